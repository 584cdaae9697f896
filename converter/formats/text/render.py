"""The general way to write text: line by line, with each line's recorded layout."""

from collections.abc import Iterator

from converter.formats.text.line_layouts import match_lines
from converter.formats.text.speller import Speller, key_role, require_writable, tag_role
from converter.model.layout import LineLayout, SectionLayout
from converter.model.names import LOOSE
from converter.model.section import Section
from converter.model.tree import in_order
from converter.typed.notice_files import clean_value

_USUAL = LineLayout()


def render(section: Section, speller: Speller, type_name: str, depth: int = 0) -> Iterator[str]:
    require_writable(section.name, section.keys, depth)
    layout = section._origin.layout or SectionLayout()
    lines, orphans = match_lines(section)
    yield _tag_line(section.name, False, layout.open or _USUAL, speller, depth)
    for item in in_order(section):
        if isinstance(item, Section):
            yield from render(item, speller, type_name, depth + 1)
            continue
        key, value, line = section.keys[item], section.values[item], lines.get(item, _USUAL)
        still_meant = line.value is not None and clean_value(key, line.value, type_name) == value
        name = speller.names[key]
        yield orphans.get(item, "")
        yield _or(line.lead, speller.lead(key_role(depth)))
        yield _or(line.name, name) + _or(line.equals, speller.equals(name))
        yield _or(line.value if still_meant else None, value) + _or(line.trail, speller.key_trail)
    yield orphans.get(len(section.keys), "")
    yield _tag_line(section.name, True, layout.close or _USUAL, speller, depth)


def _tag_line(name: str, closes: bool, line: LineLayout, speller: Speller, depth: int) -> str:
    if name == LOOSE:
        return ""
    lead = _or(line.lead, speller.lead(tag_role(name, closes, depth)))
    return lead + _or(line.name, speller.tag(name, closes)) + _or(line.trail, speller.tag_trail)


def _or(recorded: str | None, usual: str) -> str:
    return usual if recorded is None else recorded
