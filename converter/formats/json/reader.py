"""JSON to model, a notice at a time, whatever the order of the top-level members."""

from collections import deque
from collections.abc import Iterator
from itertools import chain
from typing import Any

from converter.formats.common.cleaning import tidy
from converter.formats.common.context import Reading
from converter.formats.encodings import sniffing
from converter.formats.encodings.character_sets import is_unicode
from converter.formats.encodings.code_pages import warn_if_suspect
from converter.formats.json.decoded import BadSyntax, as_record, require_distinct
from converter.formats.json.objects import ObjectReader
from converter.formats.json.scanner import Scanner
from converter.formats.json.vocabulary import AFTER_NOTICE, LAYOUT, MISPLACED, VERSION
from converter.formats.layout import records
from converter.model import limits
from converter.model.document import Stream
from converter.model.errors import ReadError
from converter.model.finding import Severity, quoted
from converter.model.layout import FileLayout
from converter.model.names import HEAD, LOOSE, NOTICE, TAIL, is_itu_key, upper
from converter.model.section import Section
from converter.model.tree import walk
from converter.spec.codes import finding

_NOTICES = "notices"
_KNOWN = ("enotice", "head", _NOTICES, "tail", MISPLACED, LAYOUT)
_MAX_MEMBERS = 100


def read(reading: Reading) -> Stream:
    reader = _Reader(reading)
    sections = reader.sections()
    first = next(sections, None)  # by then the file's layout record has been found
    return Stream(chain([] if first is None else [first], sections), reader.layout)


class _Reader:
    def __init__(self, reading: Reading) -> None:
        self.layout: FileLayout | None = None
        self._reading = reading
        self._encoding, self._start = sniffing.settle(reading.source, reading.options.encoding, None)
        warn_if_suspect(reading, self._encoding, self._start)
        self._objects = ObjectReader(reading)
        self._members: dict[str, Any] = {}  # all but the notices

    def sections(self) -> Iterator[Section]:
        try:
            yield from self._sections()
        except BadSyntax as fault:
            self._refuse(fault)
            yield Section(LOOSE, broken=True)

    def _sections(self) -> Iterator[Section]:
        scanner = self._scanner(tracked=True)
        names = scanner.members()
        has_notices = self._collect(scanner, names, self._members)
        seen = {**self._members, _NOTICES: None}
        if has_notices and self._needs_later_members():
            self._members = self._all_members()
        self._check_kind_of_file(has_notices)
        if LAYOUT in self._members:
            self.layout = records.file_layout(as_record(self._members[LAYOUT], LAYOUT), self._reading, f".{LAYOUT}")
        yield from self._member("head", HEAD)
        misplaced = deque(self._misplaced())
        for index, notice in enumerate(scanner.elements() if has_notices else ()):
            while misplaced and misplaced[0][0] <= index:
                yield self._section(*misplaced.popleft()[1:])
            is_plain = scanner.last_size <= limits.MAX_LINE and not scanner.last_has_escapes
            yield self._section(NOTICE, notice, f".{_NOTICES}[{index}]", is_plain=is_plain)
        self._collect(scanner, names, seen)
        scanner.expect_end()
        yield from (self._section(*entry[1:]) for entry in misplaced)
        self._members = seen
        self._check_kind_of_file(has_notices)
        yield from self._member("tail", TAIL)
        self._finish()

    def _scanner(self, *, tracked: bool) -> Scanner:
        source = self._reading.source
        return Scanner(source.text(self._encoding, self._start, tracked=tracked), source.name)

    def _collect(self, scanner: Scanner, names: Iterator[str], members: dict[str, Any]) -> bool:
        """Decode members up to the notices. True if those are next."""
        for name in names:
            require_distinct([*members, name], "the top level")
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
        for chunk in self._reading.source.text(self._encoding, self._start):
            if any(name in chunk or name in edge + chunk[:16] for name in wanted):
                return True
            edge = chunk[-16:]
        return False

    def _all_members(self) -> dict[str, Any]:
        scanner = self._scanner(tracked=False)
        names = scanner.members()
        members: dict[str, Any] = {}
        while self._collect(scanner, names, members):
            members[_NOTICES] = deque(scanner.elements(), maxlen=0)
        return members

    def _check_kind_of_file(self, has_notices: bool) -> None:
        if not has_notices and not self._members.keys() & {"enotice", "head"}:
            raise self._not_notices()
        version = self._members.get("enotice", str(VERSION))
        if records.as_integer(version) != VERSION:
            shown = quoted(str(version), 20)
            raise ReadError(
                f'{self._reading.source.name}: "enotice" is {shown}, and this release reads version {VERSION}'
            )

    def _not_notices(self) -> ReadError:
        return ReadError(f'{self._reading.source.name}: not a notice file: JSON without "head" and "notices"')

    def _member(self, member: str, name: str) -> Iterator[Section]:
        content = self._members.get(member, [])
        for item in content if isinstance(content, list) else [content]:
            yield self._section(name, item, f".{member}")

    def _misplaced(self) -> Iterator[tuple[int, str, object, str]]:
        entries = self._members.get(MISPLACED, [])
        for index, entry in enumerate(entries if isinstance(entries, list) else [entries]):
            path = f".{MISPLACED}[{index}]"
            members = dict(entry) if isinstance(entry, tuple) and len(entry) == 3 else {}
            position, name = records.as_integer(members.get(AFTER_NOTICE)), members.get("section", 0)
            if position is None or not isinstance(name, str | None):
                raise BadSyntax(f'{path} must have just "{AFTER_NOTICE}", "section" and "content"')
            yield position, upper(name or LOOSE), members.get("content"), f"{path}.content"

    def _section(self, name: str, content: object, path: str, *, is_plain: bool = False) -> Section:
        try:
            section = self._objects.section(name, content, path)
            if not is_plain:
                self._check_texts(section)
        except BadSyntax as fault:
            self._refuse(fault)
            return Section(name, place=path, broken=True)
        self._reading.note(*tidy(section))
        return section

    def _check_texts(self, top: Section) -> None:
        if top.name == LOOSE and (top.sections or len(top.keys) != 1 or not is_itu_key(top.keys[0])):
            raise BadSyntax(f"{top.place} must hold one of ITU's keys")
        for section in walk(top):
            for text in (section.name, *section.keys, *section.values):
                if len(text) > limits.MAX_LINE:
                    raise limits.line_too_long(self._reading.where(str(section.place)[:60]))
                if not is_unicode(text):
                    raise BadSyntax(f"{top.place} holds half of a surrogate pair, which is no character")

    def _finish(self) -> None:
        for name in sorted(self._members.keys() - _KNOWN):
            severity: Severity = "note" if name == "$schema" else "warning"
            self._reading.note(
                finding("left-out", f"the member {quoted(name)} has no place in the output", severity=severity)
            )
        if self.layout:
            self.layout.after = self._objects.after

    def _refuse(self, fault: BadSyntax) -> None:
        self._reading.refuse(finding("bad-syntax", f"the JSON cannot be read: {fault}", at=fault.line))
