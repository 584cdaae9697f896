"""Layout records: layout as JSON values, for XML and JSON to carry. docs/layout.md describes them.

A record is untrusted input. Here it is checked for its shape; the text writer checks that it changes no data.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from converter.formats.common.cleaning import is_one_trimmed_line
from converter.formats.common.context import Reading
from converter.formats.encodings.character_sets import character_set, is_unicode
from converter.model.document import Stream
from converter.model.errors import ReadError
from converter.model.layout import MAX_CTRL_Z, FileLayout, LineLayout, SectionLayout, Style, is_sound
from converter.model.limits import MAX_NOTICE
from converter.model.messages import Message, labelled, quoted
from converter.model.places import Place
from converter.model.section import Section
from converter.spec.codes import finding

VERSION = 1
Record = dict[str, Any]

_USUAL_SECTION, _USUAL_LINE = SectionLayout(), LineLayout()
_FILE_TYPES = {"encoding": str, "encoding_given": bool, "bom": bool, "char_set": str | None, "final_newline": bool}
_LINE_TYPES = {"lead": str, "name": str, "equals": str, "value": str, "trail": str, "index": int, "digest": str}
_SECTION_TYPES = {
    **dict.fromkeys(("style", "open", "close", "lines", "exact"), dict),
    **{"char_sets": list, "order": list, "after": str},
}


class DamagedRecord(Exception):
    def __init__(self, reason: Message) -> None:
        self.reason = reason


def dump(record: Record) -> str:
    return json.dumps(record)  # in ASCII, to survive tools that re-encode the file


def load(text: str) -> object:
    """Parse a record. Text that is not JSON is returned as it is, to be found damaged like any other wrong shape."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text


def file_record(layout: FileLayout) -> Record:
    """What a file's layout has that the house style has not. The text after its sections goes with the last one."""
    record = {"version": VERSION, **_departures(layout, FileLayout())}
    record.pop("after", None)
    if "style" in record:
        record["style"] = _style_record(layout.style)
    return record


def section_record(layout: SectionLayout | None) -> Record:
    if layout is None:
        return {}
    record = _departures(layout, _USUAL_SECTION)
    if layout.style:
        record["style"] = _style_record(layout.style)
    for tag in record.keys() & {"open", "close"}:
        record[tag] = _departures(record[tag], _USUAL_LINE)
    if layout.lines:
        record["lines"] = {label: _departures(line, _USUAL_LINE) for label, line in layout.lines.items()}
    return record


def with_endings(stream: Stream) -> Iterator[tuple[Section, Record | None]]:
    """Each section; the last with what its record must add about the text below it."""
    held = next(stream.sections, None)
    for section in stream.sections:
        if held is not None:
            yield held, None
        held = section
    if held is not None:
        yield held, {"after": stream.layout.after} if stream.layout and stream.layout.after else None


def _style_record(style: Style) -> Record:
    return _departures(style, Style()) | ({"leads": dict(style.leads)} if style.leads else {})


def _departures(layout: Any, usual: Any) -> Record:
    """The fields in which a layout differs from the usual one."""
    names = layout.__match_args__  # its fields
    return {name: getattr(layout, name) for name in names if getattr(layout, name) != getattr(usual, name)}


def read_file_layout(record: object, reading: Reading, place: Place) -> FileLayout | None:
    """The layout that a file's record holds. A damaged record is reported, and gives None."""
    version = as_integer(record.get("version")) if isinstance(record, dict) else None
    if version and version > VERSION:
        problem = Message("the layout is of version {version}; upgrade enotice to read it", version=version)
        raise ReadError(labelled(reading.where(place), problem))
    try:
        members = _checked_members(record, {**_FILE_TYPES, "version": int, "ctrl_z": int, "style": dict})
        if members.pop("version", None) != VERSION:
            raise DamagedRecord(Message("it has no known version"))
        layout = FileLayout(style=_read_style(members.pop("style", {})), **members)
        if character_set(layout.encoding) != layout.encoding:
            raise DamagedRecord(Message('"{name}" is not a text encoding', name=layout.encoding[:40]))
        if not 0 <= layout.ctrl_z <= MAX_CTRL_Z:
            raise DamagedRecord(Message('"ctrl_z" is out of range'))
    except DamagedRecord as damage:
        _report_damage(damage, record, reading, place)
        return None
    return layout


@dataclass(eq=False, repr=False)
class Extras:
    """What a section's record holds for XML or JSON themselves, beside the layout of its text."""

    exact: dict[str, str] = field(default_factory=dict)  # values that the format shows in another spelling, by label
    order: list[str] = field(default_factory=list)  # of the lines, where JSON's grouping hides it
    after: str = ""  # the text below the file's last section


def apply_record(record: object, section: Section, reading: Reading) -> Extras:
    """Give a section the layout that its record holds."""
    try:
        members = _checked_members(record, _SECTION_TYPES)
        extras = Extras(_checked_texts(members.pop("exact", {})), members.pop("order", []), members.pop("after", ""))
        if not all(isinstance(name, str) for name in extras.order):
            raise DamagedRecord(Message('"order" is not a list of names'))
        section._origin.layout = _read_section_layout(members) if members else None
    except DamagedRecord as damage:
        _report_damage(damage, record, reading, section._origin.place)
        return Extras()
    return extras


def _read_section_layout(members: Record) -> SectionLayout:
    return SectionLayout(
        style=_read_style(members["style"]) if "style" in members else None,
        open=_read_line(members["open"]) if "open" in members else None,
        close=_read_line(members["close"]) if "close" in members else None,
        lines={label: _read_line(line) for label, line in members.get("lines", {}).items()},
        char_sets=_read_char_sets(members["char_sets"]) if "char_sets" in members else None,
    )


def _read_line(record: object) -> LineLayout:
    return LineLayout(**_checked_members(record, _LINE_TYPES))


def _read_char_sets(pairs: list[object]) -> list[tuple[int, str]]:
    entries: list[tuple[int, str]] = []
    for pair in pairs:
        lowest = entries[-1][0] + 1 if entries else 0
        index, value = (as_integer(pair[0]), pair[1]) if isinstance(pair, list) and len(pair) == 2 else (None, None)
        is_value = isinstance(value, str) and is_unicode(value) and is_one_trimmed_line(value)
        if index is None or not lowest <= index < MAX_NOTICE or not is_value:
            raise DamagedRecord(Message('"char_sets" is not a list of rising indexes with a value each'))
        entries.append((index, str(value)))
    return entries


def _read_style(record: object) -> Style:
    types = {trait: type(usual) for trait, usual in Style._field_defaults.items()}
    members = _checked_members(record, {**types, "leads": dict})
    style = Style(leads=tuple(sorted(_checked_texts(members.pop("leads", {})).items())), **members)
    if not is_sound(style):
        raise DamagedRecord(Message("its style holds more than spacing and letter case"))
    return style


def _checked_texts(record: Record) -> dict[str, str]:
    return _checked_members(record, dict.fromkeys(record, str))


def _report_damage(damage: DamagedRecord, record: object, reading: Reading, place: Place) -> None:
    text = record if isinstance(record, str) else json.dumps(record)
    message = Message(
        "the layout record {record} is damaged, and is ignored: {reason}", record=quoted(text), reason=damage.reason
    )
    reading.note(finding("bad-layout", message, value=text, at=place))


def _checked_members(record: object, types: dict[str, Any]) -> Record:
    """The members of a record, each of which must be named in `types` and be of that type."""
    if not isinstance(record, dict):
        raise DamagedRecord(Message("it, or a part of it, is not a JSON object"))
    members = {name: as_integer(value) if types.get(name) is int else value for name, value in record.items()}
    for name, value in members.items():
        if name not in types or not isinstance(value, types[name]):
            raise DamagedRecord(Message('"{name}" is unknown or of the wrong type', name=name[:40]))
        if isinstance(value, str) and not is_unicode(value):
            raise DamagedRecord(Message('"{name}" holds half of a surrogate pair', name=name[:40]))
    return members


def as_integer(content: object) -> int | None:
    """A whole number that is not negative, or None. It may come as text, as the JSON reader gives every number."""
    match = re.fullmatch(r"([0-9]{1,18})(\.0+)?", str(content)) if isinstance(content, str | int | float) else None
    return int(match[1]) if match else None
