"""HTML as text. Both ways of making it escape whatever they are given."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from lxml import etree
from markupsafe import Markup

from converter.report.visible import visible

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {"visible": visible, "sentence": lambda text: f"{text[:1].upper()}{text[1:]}."}


def rendered(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(values)


def serialised(element: etree._Element) -> Markup:
    return Markup(etree.tostring(element, method="html", encoding="unicode"))
