"""Model to XML: indented, one key a line, with layout in processing instructions."""

from collections.abc import Iterator
from functools import lru_cache
from typing import IO, NamedTuple

from converter.formats.common.context import Writing
from converter.formats.common.output import Template, require_within_limits
from converter.formats.layout import records
from converter.formats.xml import vocabulary
from converter.formats.xml.vocabulary import LAYOUT_TARGET, NAMESPACE, ROOT
from converter.model.document import Stream
from converter.model.finding import Finding, report_within
from converter.model.layout import line_labels
from converter.model.messages import Message
from converter.model.names import LOOSE, split_azimuth
from converter.model.section import Section
from converter.model.tree import in_order, is_mingled, walk
from converter.spec.codes import finding

_INDENT = "  "


class _Markup(NamedTuple):
    """All of a section's element but its values and sub-sections."""

    opening: str
    lines: list[tuple[str, str]]  # the markup before and after each value
    template: Template  # the opening and all the lines
    closing: str


def write(stream: Stream, out: IO[bytes], writing: Writing) -> None:
    keeps_layout = not writing.plain
    out.write(f'<?xml version="1.0" encoding="UTF-8"?>\n<{ROOT}>\n'.encode())  # not a message
    if stream.layout:
        out.write(f"{_INDENT}{_instruction(records.file_record(stream.layout))}\n".encode())
    for section, ending in records.with_endings(stream):
        text = _spell_element(section, 1, ending, keeps_layout=keeps_layout)
        if not keeps_layout and not text.isascii():
            report_within(section, _picture_findings(section), writing.report)
        out.write(require_within_limits(text.encode(), section))
    out.write(f"</{ROOT}>\n".encode())


def _spell_element(section: Section, depth: int, ending: records.Record | None = None, *, keeps_layout: bool) -> str:
    markup = _markup_of(section.name, section.keys, depth)
    if ending or section.name == LOOSE or is_mingled(section) or not _needs_no_escapes(section.values):
        return _spell_line_by_line(section, markup, depth, ending, keeps_layout=keeps_layout)
    parts = [markup.template.fill(section.values)]
    if section._origin.layout and keeps_layout and (record := records.section_record(section._origin.layout)):
        parts = [markup.opening, _record_line(record, depth), parts[0][len(markup.opening) :]]
    for child in section.sections:
        parts.append(_spell_element(child, depth + 1, keeps_layout=keeps_layout))
    parts.append(markup.closing)
    return "".join(parts)


def _needs_no_escapes(values: tuple[str, ...]) -> bool:
    text = "".join(values)
    return text.isprintable() and "&" not in text and "<" not in text and ">" not in text


def _spell_line_by_line(
    section: Section, markup: _Markup, depth: int, ending: records.Record | None, *, keeps_layout: bool
) -> str:
    """The general way: for values that need escapes, keys below sub-sections, and the last section's record."""
    shown = [vocabulary.with_pictures(value) for value in section.values]
    texts = [vocabulary.escape(value) for value in shown]
    record = records.section_record(section._origin.layout) | (ending or {})
    lines = zip(line_labels(section.keys), section.values, shown, strict=True)
    if exact := {label: value for label, value, pictured in lines if value != pictured}:
        record["exact"] = exact
    parts = [markup.opening]
    if record and keeps_layout and section.name == LOOSE:
        texts[0] += _instruction(record)
    elif record and keeps_layout:
        parts.append(_record_line(record, depth))
    for item in in_order(section):
        if isinstance(item, int):
            parts.append(texts[item].join(markup.lines[item]))
        else:
            parts.append(_spell_element(item, depth + 1, keeps_layout=keeps_layout))
    return "".join([*parts, markup.closing])


@lru_cache(maxsize=512)
def _markup_of(name: str, keys: tuple[str, ...], depth: int) -> _Markup:
    if name == LOOSE and depth == 1:
        opening, closing, depth = "", "", 0
    else:
        tags = (name, name) if vocabulary.section_has_element(name) else _extra_tags("section", name)
        opening, closing = f"{_INDENT * depth}<{tags[0]}>\n", f"{_INDENT * depth}</{tags[1]}>\n"
    lines = [(f"{_INDENT * (depth + 1)}<{start}>", f"</{end}>\n") for start, end in map(_key_tags, keys)]
    return _Markup(opening, lines, Template.of_lines(opening, lines), closing)


def _key_tags(key: str) -> tuple[str, str]:
    name, azimuth = split_azimuth(key)
    if not vocabulary.key_has_element(name):
        return _extra_tags("key", key)
    return name if azimuth is None else f'{name} azm="{azimuth}"', name  # not a message


def _extra_tags(kind: str, name: str) -> tuple[str, str]:
    """What stands in the start and end tags of a key or section whose name cannot be that of an element."""
    attributes = f'xmlns:x="{NAMESPACE}" name="{vocabulary.name_attribute(name)}"'
    return f"x:{kind} {attributes}", f"x:{kind}"


def _record_line(record: records.Record, depth: int) -> str:
    return f"{_INDENT * (depth + 1)}{_instruction(record)}\n"


def _instruction(record: records.Record) -> str:
    return f"<?{LAYOUT_TARGET} " + records.dump(record).replace("?>", "?\\u003e") + "?>"


def _picture_findings(top: Section) -> Iterator[Finding]:
    for section in walk(top):
        if _needs_no_escapes(section.values):
            continue
        for key, value in section.items():
            if vocabulary.with_pictures(value) != value:
                message = Message(
                    "XML cannot hold a control character in {key}; its picture is written instead", key=key
                )
                yield finding("changed", message, key=split_azimuth(key)[0])
