"""JSON to model, a notice at a time.

`_JsonReader` goes through a file's top-level members, whatever their order, and `ObjectReader` turns each decoded
object into a section.
"""

import json
import re
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import chain, islice
from operator import itemgetter
from typing import Any, NamedTuple

from converter.formats.common.cleaning import clean_and_report, mentions_a_key, name_finding
from converter.formats.common.context import Reading
from converter.formats.encodings.character_sets import is_unicode
from converter.formats.encodings.sniffing import settle_encoding
from converter.formats.json.scanner import BadSyntax, Members, OpenText, Scanner, require_distinct, without_nulls
from converter.formats.json.shorthands import OwnSpacing, expand_shorthands, has_plain_lookalike, lookalike_findings
from converter.formats.json.vocabulary import AFTER_NOTICE, LAYOUT, MARK, MISPLACED, VERSION
from converter.formats.layout import records
from converter.model import limits
from converter.model.document import Stream
from converter.model.errors import NotANoticeFile, ReadError
from converter.model.finding import Finding, Severity
from converter.model.kinds import NUMBERS, is_number, shortest_number
from converter.model.layout import FileLayout, line_labels
from converter.model.messages import Message, labelled, quoted
from converter.model.names import HEAD, LOOSE, NOTICE, TAIL, clean_key, is_itu_key, lower, split_azimuth, upper
from converter.model.places import JsonPath, LazyPlaces, Place, place_name
from converter.model.section import Origin, Section
from converter.model.tree import SectionBuilder, walk
from converter.spec.codes import finding
from converter.spec.keys import kind_of, known_key
from converter.spec.notice_types import SECTIONS

_NOTICES = "notices"
_KNOWN = ("enotice", "head", _NOTICES, "tail", MISPLACED, LAYOUT)
_MAX_MEMBERS = 100
_ESCAPED_LETTER = re.compile(r"\\u00[5-7]")  # could spell a member's name
_CONSTANTS = {True: "TRUE", False: "FALSE", None: ""}
_PATH_SHOWN = 60


class _Misplaced(NamedTuple):
    """A top-level section of a faulty file that is out of its order."""

    after_notice: int
    name: str
    content: object
    path: str


def read(reading: Reading) -> Stream:
    encoding, start = settle_encoding(reading.source, reading.options.encoding, None, reading.report)
    text = partial(reading.source.text, encoding, start)
    if Scanner(text(), reading.source.name).peek() == "[":
        return Stream(_until_bad_syntax(_read_list(reading, text), reading))
    reader = _JsonReader(reading, text)
    sections = _until_bad_syntax(reader.sections(), reading)
    first = list(islice(sections, 1))  # by then the file's layout record has been found
    return Stream(chain(first, sections), reader.layout)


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
        scanner = Scanner(self._text(tracked=True), self._reading.source.name)
        names = scanner.members()
        has_notices = self._collect_members(scanner, names, self._members)
        seen = {**self._members, _NOTICES: None}
        if has_notices and self._needs_later_members():
            self._members = self._all_members()
        self._check_kind_of_file(has_notices)
        if LAYOUT in self._members:
            record = _as_record(self._members[LAYOUT], LAYOUT)
            self.layout = records.read_file_layout(record, self._reading, JsonPath(f".{LAYOUT}"))
        yield from self._read_member("head", HEAD)
        misplaced = deque(self._misplaced_entries())
        notices = scanner.elements() if has_notices else ()
        for index, notice in enumerate(notices):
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
        for name, content in self._members.items():
            if name not in _KNOWN:
                self._reading.note(_unknown_member_finding(name, _as_readable_text(content)))
        if self.layout:
            self.layout.after = self._objects.after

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
        scanner = Scanner(self._text(), self._reading.source.name)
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


def _unknown_member_finding(name: str, content: str) -> Finding:
    severity: Severity = "warning"
    if name == "$schema":
        severity = "note"
    elif mentions_a_key(f"{name} {content}"):
        severity = "error"
    message = Message("the member {name} has no place in the output", name=quoted(name))
    advice = Message("it holds {content}", content=quoted(content, 200))
    return finding("left-out", message, advice, value=content, severity=severity)


def _as_readable_text(content: object, depth: int = 0) -> str:
    """Decoded JSON, for a person to know it by."""
    if depth > limits.MAX_DEPTH:
        return "..."
    if isinstance(content, tuple):
        return "{" + ", ".join(f"{name}: {_as_readable_text(item, depth + 1)}" for name, item in content) + "}"
    if isinstance(content, list):
        return "[" + ", ".join(_as_readable_text(item, depth + 1) for item in content) + "]"
    return content if isinstance(content, str) else json.dumps(content)


def _read_list(reading: Reading, text: OpenText) -> Iterator[Section]:
    """Read a bare list: of notices, or of flat rows under the sheets' column names.

    The file is read twice, since any element may add to HEAD.
    """
    from converter.formats.sheets.notices.assembly import Records, is_of_head_or_tail

    def is_shared(name: str, item: object) -> bool:
        return is_of_head_or_tail(name) and not isinstance(item, tuple | list)

    rows, objects = Records(reading), ObjectReader(reading, drops_nulls=True)
    for path, members in _elements(Scanner(text(), reading.source.name)):
        rows.add_to_head_and_tail({name: item for name, item in members if is_shared(name, item)}, path)
    head = rows.head()
    _check_texts(head, reading)
    yield head
    count = 0
    for path, members in _elements(Scanner(text(tracked=True), reading.source.name)):
        count += 1
        own = tuple((name, item) for name, item in members if not is_shared(name, item))
        if any(isinstance(item, tuple | list) for _, item in own):
            yield objects.read_top_level(NOTICE, own, path)
        else:
            notice = rows.notice(dict(own), path)
            _check_texts(notice, reading)
            reading.note(*lookalike_findings(notice, path, tuple(name for name, _ in own), [item for _, item in own]))
            yield notice
    tail = rows.tail(count)
    _check_texts(tail, reading)
    yield tail


def _elements(scanner: Scanner) -> Iterator[tuple[str, Members]]:
    for index, element in enumerate(scanner.elements()):
        path = f".[{index}]"
        if type(element) is not tuple:
            raise BadSyntax(Message("{path} must be an object", path=path))
        require_distinct([name for name, _ in element], path)
        yield path, without_nulls(element)
    scanner.expect_end()


class ObjectReader:
    def __init__(self, reading: Reading, *, own_spacing: OwnSpacing | None = None, drops_nulls: bool = False) -> None:
        self.after = ""  # the text that a layout record puts below the last section
        self._reading, self._own_spacing, self._drops_nulls = reading, own_spacing, drops_nulls
        self._text: Callable[[], str] | None = None

    def read_top_level(
        self, name: str, content: object, path: str, *, is_plain: bool = False, text: Callable[[], str] | None = None
    ) -> Section:
        """Read a top-level object. `text` gives it as the file spells it.

        `is_plain` promises that the object is short and has no escapes, which spares checking its texts.
        """
        self._text = text
        try:
            section = self._read_section(name, content, path, 0)
            if not is_plain:
                _check_texts(section, self._reading)
        except BadSyntax as fault:
            self._reading.refuse(fault.finding)
            return Section(name, _origin=Origin(JsonPath(path), broken=True))
        clean_and_report(section, self._reading, ".json")
        return section

    def _read_section(self, name: str, members: object, path: str, depth: int) -> Section:
        if type(members) is not tuple:
            raise BadSyntax(Message("{path} must be an object", path=path))
        if depth >= limits.MAX_DEPTH:
            raise limits.nested_too_deep(self._reading.where(JsonPath(path[:_PATH_SHOWN])))
        members = without_nulls(members) if self._drops_nulls else members
        names, contents = _unzip(members)
        require_distinct(names, path)
        needs_care = has_plain_lookalike(name, names, contents)
        if needs_care and (longer := expand_shorthands(name, members, names, path, self._is_key)) is not members:
            names, contents = _unzip(longer)
            require_distinct(names, path)
        keys: list[str] = []
        values: list[str] = []
        section = Section(name, (), (), [], Origin(JsonPath(path)))
        for member, key, content in zip(names, _clean_keys(names), contents, strict=True):
            if isinstance(content, str) and key == member:
                keys.append(key)
                values.append(content)
            elif member != LAYOUT:
                self._add_member(section, keys, values, member, key, content, path, depth)
        section.keys, section.values = tuple(keys), tuple(values)
        if LAYOUT in names:
            self.after = _apply_record(section, contents[names.index(LAYOUT)], path, self._reading) or self.after
        section._origin.key_places = _KeyPaths(path, section.keys)
        if needs_care:
            self._reading.note(*lookalike_findings(section, path, names, contents))
        return section

    def _is_key(self, name: str, content: object) -> bool:
        return self._own_spacing is not None and self._own_spacing.shows_key(name, content, self._text)

    def _add_member(
        self,
        section: Section,
        keys: list[str],
        values: list[str],
        member: str,
        key: str,
        content: object,
        parent_path: str,
        depth: int,
    ) -> None:
        """Add a member that is more than one value under a clean key: an array, a table, a sub-section or a flag."""
        path = f"{parent_path}.{member}"
        items = content if isinstance(content, list) else [content]
        if None in items and _names_a_section(member):
            items = [item for item in items if item is not None]
        if not items or (content == () and is_itu_key(member)):
            self._report_empty_member(member, key, path)
        for index, item in enumerate(items):
            if type(item) is tuple and not is_itu_key(member):
                if not member:
                    raise BadSyntax(Message("a section in {path} has no name", path=parent_path))
                name, place = upper(member), f"{path}[{index}]" if items is content else path
                section.sections.append(self._read_section(name, item, place, depth + 1))
            elif type(item) is tuple:
                name = key
                _add_table(keys, values, key, without_nulls(item) if self._drops_nulls else item, path)
            else:
                name = key
                keys.append(key)
                values.append(_scalar(item, path))
            if index == 0 and name != member.removesuffix(MARK) and "@" not in name:
                self._reading.note(name_finding(member, name, JsonPath(path), extension=".json"))

    def _report_empty_member(self, member: str, key: str, path: str) -> None:
        """An empty list is how a program says that there are no remarks or points. Another name might mean more."""
        if not known_key(key) and upper(member) not in SECTIONS:
            message = Message("the empty member {name} has no place in the output", name=quoted(member))
            self._reading.note(finding("left-out", message, value=member, at=JsonPath(path), severity="note"))


class _KeyPaths(LazyPlaces):
    """The jq path of each key of a section."""

    __slots__ = ("_keys", "_path")

    def __init__(self, path: str, keys: tuple[str, ...]) -> None:
        self._path, self._keys = path, keys

    def __len__(self) -> int:
        return len(self._keys)

    def place(self, index: int) -> Place:
        name, azimuth = split_azimuth(self._keys[index])
        return JsonPath(f"{self._path}.{name}" + ("" if azimuth is None else f'["{azimuth}"]'))


def _check_texts(top: Section, reading: Reading) -> None:
    """Refuse names and values that no output can hold: too long, not Unicode, or not ITU's outside every section."""
    top_path = place_name(top._origin.place)
    if top.name == LOOSE and (top.sections or len(top.keys) != 1 or not is_itu_key(top.keys[0])):
        raise BadSyntax(Message("{path} must hold one of ITU's keys", path=top_path))
    for section in walk(top):
        for text in (section.name, *section.keys, *section.values):
            if len(text) > limits.MAX_LINE:
                place = section._origin.place
                shortened = JsonPath(place.path[:_PATH_SHOWN]) if isinstance(place, JsonPath) else place
                raise limits.line_too_long(reading.where(shortened))
            if not is_unicode(text):
                raise BadSyntax(Message("{path} holds half of a surrogate pair, which is no character", path=top_path))


def _names_a_section(member: str) -> bool:
    return upper(member) in SECTIONS or (member.isupper() and not is_itu_key(lower(member)))


def _unzip(members: Members) -> tuple[tuple[str, ...], tuple[Any, ...]]:
    names, contents = zip(*members, strict=True) if members else ((), ())
    return names, contents


@lru_cache(maxsize=512)
def _clean_keys(names: tuple[str, ...]) -> list[str]:
    return ["" if name == LAYOUT else clean_key(name.removesuffix(MARK)) for name in names]


def _add_table(keys: list[str], values: list[str], name: str, table: Members, path: str) -> None:
    azimuths, cells = _unzip(table)
    require_distinct(azimuths, path)
    table_keys, order = _table_keys(name, azimuths)
    if order is None and set(map(type, cells)) == {str}:
        keys += table_keys
        values += cells
        return
    for key, index in zip(table_keys, order or range(len(cells)), strict=True):
        for cell in cells[index] if type(cells[index]) is list else [cells[index]]:
            keys.append(key)
            values.append(_scalar(cell, f'{path}["{azimuths[index]}"]'))


@lru_cache(maxsize=64)
def _table_keys(name: str, azimuths: tuple[str, ...]) -> tuple[list[str], list[int] | None]:
    """The keys by rising azimuth, and their indexes unless they came that way. Sorting puts "100" before "20"."""
    keys = [clean_key(f"{name}@azm{azimuth}") for azimuth in azimuths]
    order = sorted(range(len(keys)), key=lambda index: split_azimuth(keys[index])[1] or 0)
    return [keys[index] for index in order], None if order == list(range(len(keys))) else order


def _scalar(content: object, path: str) -> str:
    if isinstance(content, str):
        return content
    if isinstance(content, bool) or content is None:
        return _CONSTANTS[content]
    raise BadSyntax(Message("{path} must be a string, a number, true or false", path=path))


def _apply_record(section: Section, record: object, path: str, reading: Reading) -> str:
    """Apply a layout record, which in JSON also holds the order of lines and the spelling of numbers.

    Returns the text that the record puts below the section.
    """
    extras = records.apply_record(_as_record(record, f"{path}.{LAYOUT}"), section, reading)
    if extras.order:
        _reorder(section, extras.order)
    if extras.exact:
        lines = zip(line_labels(section.keys), section.keys, section.values, strict=True)
        section.values = tuple(_restore_exact(key, value, extras.exact.get(label)) for label, key, value in lines)
    return extras.after


def _as_record(content: object, path: str, depth: int = 0) -> object:
    """A layout record with dicts for its objects."""
    if depth > limits.MAX_DEPTH:
        return None
    if isinstance(content, tuple):
        require_distinct([member for member, _ in content], path)
        return {member: _as_record(item, path, depth + 1) for member, item in content}
    return [_as_record(item, path, depth + 1) for item in content] if isinstance(content, list) else content


def _restore_exact(key: str, value: str, exact: str | None) -> str:
    """The recorded spelling of a number, unless the number in the JSON has been edited since."""
    if exact is None or kind_of(key) not in NUMBERS or not is_number(exact) or not is_number(value):
        return value
    return exact if shortest_number(exact) == shortest_number(value) else value


def _reorder(section: Section, order: list[str]) -> None:
    """Put the lines in their recorded order. One that is new stays below the line that it follows."""
    ranks: dict[str, deque[int]] = defaultdict(deque)
    for rank, name in enumerate(order):
        ranks[name].append(rank)
    items: list[tuple[str, str | Section]] = list(section.items())
    items += [(MARK + child.name, child) for child in section.sections]
    ranked = []
    rank = 0  # the sort is stable, so new lines at the very top stay there
    for name, item in items:
        if ranks[name]:
            rank = ranks[name].popleft()
        ranked.append((rank, name, item))
    builder = SectionBuilder(section.name, section._origin.place)
    for _, name, item in sorted(ranked, key=itemgetter(0)):
        if isinstance(item, Section):
            builder.add_section(item)
        else:
            builder.add(name, item, None)
    ordered = builder.finish()
    section.keys, section.values, section.sections = ordered.keys, ordered.values, ordered.sections
