"""JSON to model, a notice at a time, whatever the order of the top-level members."""

import re
from collections import deque
from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple

from converter.formats.common.cleaning import mentions_a_key
from converter.formats.common.context import Reading
from converter.formats.json.objects import ObjectReader
from converter.formats.json.scanner import BadSyntax, OpenText, Scanner, as_readable_text, as_record, require_distinct
from converter.formats.json.shorthands import OwnSpacing
from converter.formats.json.vocabulary import AFTER_NOTICE, LAYOUT, MISPLACED, VERSION
from converter.formats.layout import records
from converter.model.document import Stream
from converter.model.errors import NotANoticeFile, ReadError
from converter.model.finding import Finding, Severity
from converter.model.layout import FileLayout
from converter.model.messages import Message, labelled, quoted
from converter.model.names import HEAD, LOOSE, NOTICE, TAIL, upper
from converter.model.places import JsonPath
from converter.model.section import Origin, Section
from converter.spec.codes import finding

_NOTICES = "notices"
_KNOWN = ("enotice", "head", _NOTICES, "tail", MISPLACED, LAYOUT)
_MAX_MEMBERS = 100
_ESCAPED_LETTER = re.compile(r"\\u00[5-7]")  # could spell a member's name


class _Misplaced(NamedTuple):
    """A top-level section of a faulty file that is out of its order."""

    after_notice: int
    name: str
    content: object
    path: str


def read(reading: Reading) -> Stream:
    encoding, start = reading.settle_encoding()

    def text(*, tracked: bool = False) -> Iterator[str]:
        return reading.source.text(encoding, start, tracked=tracked)

    if Scanner(text(), reading.source.name).peek() == "[":
        from converter.formats.json.lists import read_list

        return Stream(_until_bad_syntax(read_list(reading, text), reading))
    reader = _JsonReader(reading, text)
    sections = _until_bad_syntax(reader.sections(), reading)
    first = next(sections, None)  # by then the file's layout record has been found
    return Stream(chain([] if first is None else [first], sections), reader.layout)


def _until_bad_syntax(sections: Iterator[Section], reading: Reading) -> Iterator[Section]:
    """Pass the sections on. Bad syntax ends them with a broken section, if it does not end the job."""
    try:
        yield from sections
    except BadSyntax as fault:
        reading.refuse(fault.finding)
        yield Section(LOOSE, _origin=Origin(broken=True))


class _JsonReader:
    def __init__(self, reading: Reading, text: OpenText) -> None:
        self.layout: FileLayout | None = None
        self._reading, self._text = reading, text
        self._objects = ObjectReader(reading, own_spacing=OwnSpacing(text))
        self._members: dict[str, Any] = {}  # all but the notices

    def sections(self) -> Iterator[Section]:
        scanner = self._scanner(tracked=True)
        names = scanner.members()
        has_notices = self._collect_members(scanner, names, self._members)
        seen = {**self._members, _NOTICES: None}
        if has_notices and self._needs_later_members():
            self._members = self._all_members()
        self._check_kind_of_file(has_notices)
        if LAYOUT in self._members:
            self.layout = records.read_file_layout(
                as_record(self._members[LAYOUT], LAYOUT), self._reading, JsonPath(f".{LAYOUT}")
            )
        yield from self._read_member("head", HEAD)
        misplaced = deque(self._misplaced_entries())
        for index, notice in enumerate(scanner.elements() if has_notices else ()):
            while misplaced and misplaced[0].after_notice <= index:
                entry = misplaced.popleft()
                yield self._objects.read_top_level(entry.name, entry.content, entry.path)
            path = f".{_NOTICES}[{index}]"
            yield self._objects.read_top_level(
                NOTICE, notice, path, is_plain=scanner.last_is_plain, text=scanner.last_text
            )
        self._collect_members(scanner, names, seen)
        scanner.expect_end()
        for entry in misplaced:
            yield self._objects.read_top_level(entry.name, entry.content, entry.path)
        self._members = seen
        self._check_kind_of_file(has_notices)
        yield from self._read_member("tail", TAIL)
        self._finish()

    def _scanner(self, *, tracked: bool) -> Scanner:
        return Scanner(self._text(tracked=tracked), self._reading.source.name)

    def _collect_members(self, scanner: Scanner, names: Iterator[str], members: dict[str, Any]) -> bool:
        """Decode members up to the notices. True if those are next."""
        for name in names:
            require_distinct([*members, name], Message("the top level"))
            if len(members) > _MAX_MEMBERS:
                raise self._not_notices()
            if name == _NOTICES:
                return True
            members[name] = scanner.value()
        return False

    def _needs_later_members(self) -> bool:
        """Whether something that must be known before the notices may stand after them."""
        wanted = [f'"{name}"' for name in ("head", LAYOUT, MISPLACED) if name not in self._members]
        edge = ""
        for chunk in self._text():
            has_wanted = any(name in chunk or name in edge + chunk[:16] for name in wanted)
            if has_wanted or _ESCAPED_LETTER.search(edge + chunk):
                return True
            edge = chunk[-16:]
        return False

    def _all_members(self) -> dict[str, Any]:
        """Decode the top-level members in a pass of their own, skipping the notices."""
        scanner = self._scanner(tracked=False)
        names = scanner.members()
        members: dict[str, Any] = {}
        while self._collect_members(scanner, names, members):
            members[_NOTICES] = None
            for _ in scanner.elements():
                pass
        return members

    def _check_kind_of_file(self, has_notices: bool) -> None:
        if not has_notices and not self._members.keys() & {"enotice", "head"}:
            raise self._not_notices()
        version = self._members.get("enotice", str(VERSION))
        if records.as_integer(version) != VERSION:
            problem = Message(
                '"enotice" is {found}, and this release reads version {version}',
                found=quoted(str(version), 20),
                version=VERSION,
            )
            raise ReadError(labelled(self._reading.source.name, problem))

    def _not_notices(self) -> NotANoticeFile:
        problem = Message('not a notice file: JSON without "head" and "notices"')
        return NotANoticeFile(labelled(self._reading.source.name, problem))

    def _read_member(self, member: str, name: str) -> Iterator[Section]:
        content = self._members.get(member, [])
        for item in content if isinstance(content, list) else [content]:
            if item is not None:
                yield self._objects.read_top_level(name, item, f".{member}")

    def _misplaced_entries(self) -> Iterator[_Misplaced]:
        entries = self._members.get(MISPLACED, [])
        for index, entry in enumerate(entries if isinstance(entries, list) else [entries]):
            path = f".{MISPLACED}[{index}]"
            members = dict(entry) if isinstance(entry, tuple) and len(entry) == 3 else {}
            position, name = records.as_integer(members.get(AFTER_NOTICE)), members.get("section")
            if position is None or "section" not in members or not isinstance(name, str | None):
                raise BadSyntax(Message('{path} must have just "after_notice", "section" and "content"', path=path))
            yield _Misplaced(position, upper(name or LOOSE), members.get("content"), f"{path}.content")

    def _finish(self) -> None:
        for name, content in self._members.items():
            if name not in _KNOWN:
                self._reading.note(_unknown_member_finding(name, as_readable_text(content)))
        if self.layout:
            self.layout.after = self._objects.after


def _unknown_member_finding(name: str, content: str) -> Finding:
    severity: Severity = "warning"
    if name == "$schema":
        severity = "note"
    elif mentions_a_key(f"{name} {content}"):
        severity = "error"
    message = Message("the member {name} has no place in the output", name=quoted(name))
    advice = Message("it holds {content}", content=quoted(content, 200))
    return finding("left-out", message, advice, value=content, severity=severity)
