"""The report as one file, with its style, script and data inside."""

import base64
import hashlib
import json
import re
from pathlib import Path

from lxml import etree
from lxml.builder import E

from converter.model.finding import counted
from converter.report.html.chart import chart
from converter.report.html.content import Content
from converter.report.html.parts import finding_list, map_frame, notice_table, summary_cards
from converter.report.visible import visible
from converter.version import __version__

STATIC = Path(__file__).with_name("static")
_MODULES = ("dom.js", "polar.js", "map.js", "table.js", "report.js")


def page(content: Content) -> bytes:
    style, script, places = (STATIC / "page.css").read_text(encoding="utf-8"), _script(), chart(content)
    names = [visible(Path(file).name) for file in content.files]
    title = names[0] if len(names) == 1 else counted(len(names), "file")
    data = {"details": [notice.details for notice in content.notices], "chart": places}
    details = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    html = E.html(
        E.head(
            E.meta(charset="utf-8"),
            E.meta({"http-equiv": "Content-Security-Policy"}, content=policy),
            E.meta(name="viewport", content="width=device-width, initial-scale=1"),
            E.title(f"{title}: notice report"),
            E.style(style),
        ),
        E.body(
            E.header(E.h1(title), E.p(f"Checked against ITU-R Circular Letter CR/262 (2006) by enotice {__version__}")),
            summary_cards(content),
            E.div({"class": "overview"}, finding_list(content), *([map_frame()] if places else [])),
            notice_table(content, E.button("Open all shown", id="open-all", type="button")),
            E.script(details, id="details", type="application/json"),
            E.script(script),
        ),
        lang="en",
    )
    return etree.tostring(html, method="html", encoding="utf-8", doctype="<!DOCTYPE html>") + b"\n"


def _script() -> str:
    """The modules as one script, since a file that stands alone can import nothing."""
    joined = "\n".join((STATIC / name).read_text(encoding="utf-8") for name in _MODULES)
    return '"use strict";\n' + re.sub(r"(?m)^import .*\n|^export ", "", joined)
