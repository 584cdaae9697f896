"""What the page is sent, as text: HTML, in which all that is given is escaped, and the addresses of fields."""

import json
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from lxml import etree
from markupsafe import Markup, escape

from converter.compare.results import shown_identifier
from converter.model.finding import SEVERITY_NAMES
from converter.model.messages import grouped, present_audience, sentences
from converter.model.places import FieldAddress
from converter.report.terminal import one_line
from converter.report.visible import visible


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(values)


def serialise(element: etree._Element) -> Markup:
    return Markup(etree.tostring(element, method="html", encoding="unicode"))


def format_address(address: FieldAddress) -> str:
    return json.dumps(address, separators=(",", ":"))


def parse_address(text: str) -> FieldAddress:
    block_id, steps, key, nth = json.loads(text)
    path = tuple((str(name), abs(int(number))) for name, number in steps)
    return FieldAddress(int(block_id), path, None if key is None else str(key), abs(int(nth)))


_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    extensions=["jinja2.ext.i18n"],
)
_TEMPLATES.filters |= {"visible": visible, "shown_identifier": shown_identifier}
_TEMPLATES.filters |= {"format_address": format_address, "one_line": one_line, "grouped": grouped}
_TEMPLATES.globals |= {"severity_names": SEVERITY_NAMES, "sentences": sentences}
# Jinja takes a translation for HTML, but ours are plain text: a quotation mark in one must not end an attribute.
_TEMPLATES.install_gettext_callables(  # type: ignore[attr-defined]  # the extension adds it
    lambda text: escape(present_audience().translations.gettext(text)),
    lambda singular, plural, count: escape(present_audience().translations.ngettext(singular, plural, count)),
    newstyle=True,
)
