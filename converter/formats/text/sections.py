"""Reading one passage of text the general way: a top-level section and whatever stands above it."""

from collections import defaultdict
from collections.abc import Iterator

from converter.formats.common.cleaning import clean
from converter.formats.text.findings import char_set_findings, layout_findings, style_findings
from converter.formats.text.line_layouts import attach_spellings, layout_of, mark_repeats
from converter.formats.text.parser import Parser
from converter.formats.text.speller import speller_for
from converter.formats.text.style import infer_style
from converter.model.finding import Finding
from converter.model.layout import Style
from converter.model.names import HEAD
from converter.model.section import Section
from converter.model.tree import walk

_FEW_DEPARTURES = 4


def parse_passage(text: str, line: int, style: Style, file_name: str, *, ends_file: bool) -> Parser:
    """Parse in the file's style; or in a style of the passage's own, if that leaves far fewer lines to record."""
    parsed = Parser(speller_for(style), file_name).parse(text, line, ends_file=ends_file)
    if parsed.departures > _FEW_DEPARTURES and (own := infer_style(text, style)) != style:
        restyled = Parser(speller_for(own), file_name).parse(text, line, ends_file=ends_file)
        if restyled.departures * 2 <= parsed.departures:
            for section in restyled.sections:
                layout_of(section).style = own
            return restyled
    return parsed


def record_spellings(top: Section, *, is_clean: bool = False) -> None:
    """Clean the typed values, and keep how they were written as layout."""
    typed: dict[int, dict[int, str]] = defaultdict(dict)
    for section, index, written in () if is_clean else clean(top):
        typed[id(section)][index] = written
    for section in walk(top):
        if id(section) in typed:
            attach_spellings(section, typed[id(section)])
        mark_repeats(section)


def passage_findings(top: Section, file_style: Style) -> Iterator[Finding]:
    own = top._origin.layout.style if top._origin.layout else None
    if own and (own.key_case, own.tag_case) != (file_style.key_case, file_style.tag_case):
        yield from style_findings(own, top._origin.place if isinstance(top._origin.place, int) else None)
    yield from layout_findings(top)
    if top.name == HEAD:
        yield from char_set_findings(top)
