"""What is wrong with a file, where it is, and the edits that put it right."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from converter.model.messages import Message, Plural, Text, quoted, sentences
from converter.model.places import CellPlace, Place, place_name
from converter.model.section import Section
from converter.model.tree import identifier

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")
SEVERITY_NAMES = {"error": Message("error"), "warning": Message("warning"), "note": Message("note")}

_LONGEST_VALUE_IN_TITLE = 30


class Edit(NamedTuple):
    """One change in the section that a finding is about."""

    action: Literal["set", "remove", "rename"]
    name: str
    to: str = ""  # the new value, or the new name
    is_section: bool = False  # `name` is that of a section and not of a key
    occurrence: int = 1  # which line of that key, counted from 1


class Fix(NamedTuple):
    """Offered only where it is known what was meant."""

    title: Message  # short enough for a button
    edits: tuple[Edit, ...]

    @property
    def values(self) -> dict[str, str]:
        """The keys that it sets, with their values."""
        return {edit.name: edit.to for edit in self.edits if edit.action == "set"}

    def at_line(self, keys: tuple[str, ...], index: int) -> "Fix":
        """The same fix, for the line at `index` of a section with these keys, where its key may repeat."""
        key = keys[index]
        if keys.index(key) == index:
            return self
        occurrence = keys[: index + 1].count(key)
        edits = (edit._replace(occurrence=occurrence) if edit.name == key else edit for edit in self.edits)
        return Fix(self.title, tuple(edits))


def fix_by_setting(values: Mapping[str, str], *, own_key: str | None = None) -> Fix:
    """The title need not name `own_key`, which the finding is about."""
    edits = tuple(Edit("set", key, value) for key, value in values.items())
    shown = [value if list(values) == [own_key] else f"{key} = {value}" for key, value in values.items()]
    if len(shown) > 2 or any(len(text) > _LONGEST_VALUE_IN_TITLE for text in shown):
        return Fix(Plural("Write the value", "Write the {count} values", len(edits)), edits)
    if len(shown) == 2:
        return Fix(Message("Write {first} and {second}", first=shown[0], second=shown[1]), edits)
    return Fix(Message("Write {value}", value=shown[0]), edits)


def fix_by_removing(name: str, *, is_section: bool = False) -> Fix:
    title = Message("Remove the section") if is_section else Message("Remove the line")
    return Fix(title, (Edit("remove", name, is_section=is_section),))


def fix_by_renaming(name: str, new_name: str, *, is_section: bool = False) -> Fix:
    return Fix(Message("Rename to {name}", name=new_name), (Edit("rename", name, new_name, is_section),))


@dataclass(slots=True, kw_only=True)
class Finding:
    """One thing that is wrong with a file, or worth knowing about it. `api/results.py` gives it to programs as text."""

    code: str
    severity: Severity
    message: Text
    help: Text = ""  # what is allowed, and the likely fix
    source: Text = ""  # where CR/262 says so, or "practice"
    key: str | None = None  # without its azimuth; or a section's name
    value: str | None = None  # the text to point at
    file: str = ""
    place: Place = None
    notice: int | None = None
    identifier: Text | None = None
    fix: Fix | None = None

    @property
    def line(self) -> int | None:
        return self.place if isinstance(self.place, int) else None

    @property
    def path(self) -> Text:
        """The JSON path or the cell, where there is no line."""
        return "" if isinstance(self.place, int) else place_name(self.place)

    @property
    def column(self) -> str | None:
        """The user's own header above the cell."""
        return self.place.header if isinstance(self.place, CellPlace) else None


Report = Callable[[Finding], None]


def full_message(message: Text, advice: Text, path: Text, source: Text) -> Text:
    """All that a finding says, on one line."""
    text = sentences(message, advice)
    if path:
        text = Message("{text} (at {place})", text=text, place=path)
    return Message("{text} [{source}]", text=text, source=source) if source else text


def with_column(path: Text, column: str | None) -> Text:
    return Message("{cell}, column {header}", cell=path, header=quoted(column)) if column else path


def placed(finding: Finding, place: Place) -> Finding:
    """A copy at the given place. The original may be a remembered verdict, shared by many notices."""
    return replace(finding, place=place)


def report_within(section: Section, findings: Iterable[Finding], report: Report) -> None:
    """Report findings as belonging to a top-level section."""
    number = section._origin.number
    name = identifier(section) if number is not None else None
    for finding in findings:
        finding.notice, finding.identifier = number, name
        report(finding)
