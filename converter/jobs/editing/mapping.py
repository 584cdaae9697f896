"""A list's map, made by choosing. Each choice changes its text, and the notices depend on nothing else."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from converter.formats.common.context import Reading, ReadOptions
from converter.formats.sheets.columns import Column, column_of
from converter.formats.sheets.drafting.draft import draft_from, read_list
from converter.formats.sheets.drafting.guesses import COMBINED_ENTRIES, Guess, Members
from converter.formats.sheets.grid.cells import is_empty
from converter.formats.sheets.map_editing import MapText, target_of
from converter.formats.sheets.map_file import EACH, at_azimuth, folded, is_table, key_of, units_of
from converter.formats.sheets.notices.bindings import ignored_columns
from converter.formats.sheets.reader import read_first
from converter.jobs.checking import validate_sections, with_file_name
from converter.jobs.editing.files import Upload
from converter.jobs.editing.following import BY_POLARISATION
from converter.model.errors import EnoticeError, NotANoticeFile
from converter.model.finding import Finding
from converter.model.messages import Message, Text, all_of, quoted
from converter.model.names import AZIMUTHS, NOTICE
from converter.model.places import CellPlace
from converter.model.section import Section
from converter.spec.codes import finding
from converter.spec.notice_types import SectionSpec, notice_type
from converter.spec.skeleton import fixed_keys
from converter.typed.numbers import units_in
from converter.validation.across import CrossNoticeIndex

MAP_NAME = Path("map.toml")
# What an entry can be made from, besides a column.
FIXED, JOINED, PARTS, DERIVED = "fixed", "joined", "parts", "derived"
UNKNOWN_UNIT = "?"  # no reader takes it, so a map whose unit is still to choose gives no notices anywhere
ROWS_SHOWN = 5

_UNFINISHED: dict[str, Members] = {JOINED: {"text": ""}, PARTS: {"parts": ["", "", ""]}}
_EASILY_MISTAKEN = ("dBW", "m", "dB")  # a wrong unit for one of these still gives valid values


class Preview(NamedTuple):
    """What the first rows become."""

    sections: list[Section]
    total: int  # of the notices that the whole list gives
    from_reading: list[Finding]
    findings: list[Finding]
    refusal: list[Text]


class ListMapping:
    """Raises EnoticeError if the file has no table. Without a `text`, it begins with the draft's sure guesses."""

    def __init__(self, upload: Upload, encoding: str | None, text: str | None, spec: SectionSpec) -> None:
        self._upload, self.encoding = upload, encoding
        self._reading = Reading(upload.source(), ReadOptions(encoding))
        self._sheets = read_list(self._reading)
        self.filter_header = ""  # of the filter that is being made
        self.shows_all = False  # also the keys that are seldom needed
        self._declined: list[tuple[str, Members]] = []
        self._draft(spec, next(iter(spec.articles), None), [])
        self.text = self.drafted_text
        if text is not None:
            self.set_text(text)

    def _draft(self, spec: SectionSpec, article: int | None, sheet_names: list[str]) -> None:
        sheets = [sheet for sheet in self._sheets if sheet.name in sheet_names]
        self._drafted = draft_from(sheets or self._sheets, self._reading, spec, article)
        self.spec, self.article, self._sheet_names, self.trial = spec, article, sheet_names, self._drafted.trial
        draft = MapText(_without_comments(self._drafted.text))
        # A column stays out of `ignore` while it is in question, so that the map warns of it wherever it is used.
        for index in _columns_of(self._open_guesses(draft).values()):
            draft.set_listed("ignore", self.trial.table.headers[index], is_listed=False)
        if sheets:
            draft.set_part("sheets", sheet_names)
        self.drafted_text = str(draft)

    def set_text(self, text: str) -> None:
        """Take a text as it is, valid or not. The form follows the type and the sheets that it names."""
        self.text = text
        with suppress(EnoticeError):
            given = MapText(text)
            constants, named_sheets = given.entries("constants"), given.part("sheets", [])
            type_name, fragment = (str(constants.get(target_of(key), "")) for key in ("t_notice_type", "t_fragment"))
            spec, article, sheets = self.spec, self.article, self._sheet_names
            if named := notice_type(type_name.upper()):
                spec, article = named, named.article_of(fragment.upper()) or next(iter(named.articles), None)
            if isinstance(named_sheets, list) and len(self.sheet_choices) > 1:
                sheets = list(map(str, named_sheets))
            if (spec, article, sheets) != (self.spec, self.article, self._sheet_names):
                self._draft(spec, article, sheets)

    def in_encoding(self, encoding: str | None) -> "ListMapping":
        """A map that is still the draft is drafted again, for the same type."""
        mapping = ListMapping(self._upload, encoding, self.text, self.spec)
        if self.text == self.drafted_text:
            mapping.text = mapping.drafted_text
        return mapping

    @cached_property
    def sheet_choices(self) -> list[str]:
        return [sheet.name for sheet in self._sheets if not all(map(is_empty, sheet.rows))]

    def choose_sheet(self, name: str) -> None:
        """Begin again with a draft for this sheet; or without a name, for all that have the likeliest headers."""
        self._draft(self.spec, self.article, [name] if name else [])
        self.text, self._declined, self.filter_header = self.drafted_text, [], ""

    def set_type(self, spec: SectionSpec, article: int | None) -> None:
        """A map that is still the draft is drafted again. Any other keeps its entries."""
        edited, is_draft = MapText(self.text), self.text == self.drafted_text
        self._draft(spec, article, self._sheet_names)
        fixed = fixed_keys(spec, article)
        for key in ("t_notice_type", "t_fragment"):
            edited.set_entry("constants", key, fixed.get(key))
        self.text = self.drafted_text if is_draft else str(edited)

    # Entries

    def headed_by(self, name: str) -> list[str]:
        """The headers that name an entry's key themselves, and so need no entry."""
        target, headers = target_of(name), self.trial.table.headers
        return [header for header in headers if (column := column_of(header)) and _gives(column, target)]

    def patterns(self) -> Iterator[str]:
        """The headers, with {azimuth} in them, of the runs of 36 columns."""
        table = self.trial.table
        for index in range(len(table.headers)):
            before, found, after = self.trial.header(index).rpartition(str(AZIMUTHS[-1]))
            for pattern in (f"{before}{{azimuth}}{after}", f"{before}{{azimuth:03}}{after}") if found else ():
                if all(table.find(header) for header in headers_of(pattern)):
                    yield pattern

    def choose_source(self, name: str, source: str, header: str = "") -> None:
        """Say where an entry's values come from. All else but a prefix is dropped, as it may not fit."""
        edited, asked = MapText(self.text), self.questions()
        self._clear(edited, name)
        members = _UNFINISHED.get(source)
        if header:
            members = {"column": header} | self._stated_unit(name, header)
            if prefix := self._members(name).get("prefix"):
                members["prefix"] = prefix
        if not (source or header):
            self._declined += [(guess.name, guess.members) for guess in self._drafted.guesses if guess.name == name]
        if source == FIXED:
            edited.set_entry("constants", name, "")
        edited.set_listed("derive", name, is_listed=source == DERIVED)
        edited.set_entry("columns", name, members and _shortest(members))
        self.text = str(edited)
        self._ignore_answered(asked)

    def _clear(self, edited: MapText, name: str) -> None:
        """Remove what gives an entry now. Its columns are then left out by choice, and so need no warning."""
        old = edited.entries("columns").get(target_of(name))
        for header in (*self.headed_by(name), *headers_of(old)):
            if self.trial.table.find(header):
                edited.set_listed("ignore", header, is_listed=True)
        edited.set_entry("constants", name, None)
        edited.set_listed("derive", name, is_listed=False)

    def _stated_unit(self, name: str, header: str) -> Members:
        """Take the unit that a header states. Where it states none, the user must."""
        target = target_of(name)
        key = key_of(target) if target else None
        if target is None or key is None or header in self.headed_by(name):
            return {}
        titles = [self.trial.title(index) for index in self.trial.table.find(at_azimuth(header, 0))[:1]]
        units = {unit for title in titles for unit in units_in(title, key.unit)}
        if len(units) == 1 and units <= set(units_of(target)) and key.unit != "dB":  # dB may be a gain
            return {"unit": units.pop()}
        return {"unit": UNKNOWN_UNIT} if key.unit in _EASILY_MISTAKEN and units_of(target) else {}

    def set_fixed(self, name: str, value: str) -> None:
        edited = MapText(self.text)
        edited.set_entry("constants", name, value.strip())
        self.text = str(edited)

    def _members(self, name: str) -> Members:
        entry = MapText(self.text).entries("columns").get(target_of(name))
        return members_of_entry(entry or next(iter(self.headed_by(name)), ""))

    def _set_members(self, name: str, members: Members) -> None:
        edited = MapText(self.text)
        filled = {member: value for member, value in members.items() if value or member == "text"}
        edited.set_entry("columns", name, _shortest(filled))
        self.text = str(edited)

    def set_member(self, name: str, member: str, value: object) -> None:
        """An empty value removes the member."""
        members = self._members(name)
        if member == "y":  # the one column of a position becomes its x, or the other way round
            first = members.pop("x", "") or members.pop("column", "")
            members = {"x" if value else "column": first} | members
        self._set_members(name, members | {member: value})

    def translate(self, name: str, cell: str, value: str) -> None:
        """Say what a cell stands for. Without a value, it is read as written."""
        known = self._members(name).get("values", {})
        others = {each: new for each, new in known.items() if folded(each) != folded(cell)}
        self.set_member(name, "values", others | {cell: value} if value else others)

    def set_part_of_angle(self, name: str, index: int, header: str) -> None:
        """`index` counts degrees, minutes, seconds and hemisphere."""
        parts = four_parts(self._members(name).get("parts", []))
        parts[index] = header
        degrees, minutes, seconds, side = parts
        self.set_member(name, "parts", parts[:3] if not side else parts if minutes or seconds else [degrees, side])

    def append_column(self, name: str, header: str) -> None:
        """Add a column to a value that is built from several; after a hyphen, if it follows another."""
        text = self._members(name).get("text", "")
        self.set_member(name, "text", f"{text}{'-' if text.endswith('}') else ''}{{{header}}}")

    def set_setting(self, name: str, word: str) -> None:
        edited = MapText(self.text)
        edited.set_part(name, word)
        self.text = str(edited)

    def set_filter(self, header: str, value: str, *, keeps: bool, is_on: bool) -> None:
        edited, part = MapText(self.text), "keep" if keeps else "drop"
        given = edited.part(part, {}).get(header, [])
        values = [each for each in (given if isinstance(given, list) else [given]) if str(each) != value]
        edited.set_filter("keep" if keeps else "drop", header, [*values, value] if is_on else values)
        self.text = str(edited)

    # The draft's doubts

    def questions(self) -> dict[int, Guess]:
        """The open guesses, each by a lasting number. A column that the map ignores is not asked about."""
        try:
            text = MapText(self.text)
        except EnoticeError:
            return {}
        ignored = ignored_columns(self.trial.table, list(map(str, text.part("ignore", []))))
        return {at: guess for at, guess in self._open_guesses(text).items() if not ignored.issuperset(guess.indexes)}

    def _open_guesses(self, text: MapText) -> dict[int, Guess]:
        """Those for what a map does not give yet, unless they were declined."""
        targets = {*text.entries("columns"), *text.entries("constants")}
        targets.update(target_of(str(name)) for name in text.part("derive", []))
        given = {each for name, keys in COMBINED_ENTRIES.items() if target_of(name) in targets for each in keys}
        read = self._columns_read(text)

        def is_open(guess: Guess) -> bool:
            if (guess.name, guess.members) in self._declined or target_of(guess.name) in targets:
                return False
            if given.isdisjoint(guess.gives()) and targets.isdisjoint(map(target_of, guess.gives())):
                return True
            # A site has one position, but a further power or diagram may be that of the other polarisation.
            return not BY_POLARISATION.isdisjoint(guess.gives()) and read.isdisjoint(guess.indexes)

        return {number: guess for number, guess in enumerate(self._drafted.guesses) if is_open(guess)}

    def _columns_read(self, text: MapText) -> set[int]:
        return self.trial.table.find_all(
            each for entry in text.entries("columns").values() for each in headers_of(entry)
        )

    def answer(self, number: int, *, is_right: bool) -> None:
        guess, edited, asked = self._drafted.guesses[number], MapText(self.text), self.questions()
        if is_right:
            self._clear(edited, guess.name)
            edited.set_entry("columns", guess.name, _shortest(guess.members))
            if EACH in repr(guess.members) and not edited.part("each", []):
                edited.set_part("each", self._drafted.each)
            self.text = str(edited)
        else:
            self._declined.append((guess.name, guess.members))
        self._ignore_answered(asked)

    def _ignore_answered(self, asked: dict[int, Guess]) -> None:
        """The columns that are no longer in question, and not read, are left out by choice."""
        edited = MapText(self.text)
        answered = _columns_of(asked.values()) - _columns_of(self.questions().values())
        for index in sorted(answered - self._columns_read(edited)):
            edited.set_listed("ignore", self.trial.table.headers[index], is_listed=True)
        self.text = str(edited)

    def without_those_in_question(self, findings: Iterable[Finding]) -> list[Finding]:
        """The reader warns of each column that it does not read, which a question says better."""
        table = self.trial.table
        sources = (table.source_columns[index] for index in _columns_of(self.questions().values()))
        places = {CellPlace(source.sheet, table.header_row, source.column) for source in sources}
        return [each for each in findings if each.code != "unknown-column" or each.place not in places]

    def open_questions(self) -> list[Finding]:
        """A warning for each column that may hold something, and that the user has said nothing about."""
        findings = []
        for guess in self.questions().values():
            header = quoted(self.trial.title(guess.indexes[0]))
            message = Message("the column {header} may give {key}, but is not read", header=header, key=guess.name)
            findings.append(
                finding("unknown-column", message, Message('answer its question under "Encoding and columns"'))
            )
        return findings

    def require_units(self) -> None:
        if names := list(_without_unit(MapText(self.text))):
            raise EnoticeError(Message("choose the unit of {keys} first", keys=all_of(names)))

    # The result

    def read_options(self) -> ReadOptions:
        text = self.text if self.text.strip() else None
        return ReadOptions(self.encoding, MAP_NAME if text else None, map_text=text)

    def preview(self) -> Preview:
        """Powers and diagrams are read as vertical until there is a t_polar, so that they can be seen."""
        from_reading, findings, name = list[Finding](), list[Finding](), self._upload.name
        options = self.read_options()._replace(carry_on=True, polarisation="V")
        options = options._replace(map_text=options.map_text and _in_units_of_itu(options.map_text))
        reading = Reading(self._upload.source(), options, with_file_name(name, from_reading.append))
        try:
            first, total = read_first(reading, self._sheets, ROWS_SHOWN)
            sections = list(first)
        except NotANoticeFile:
            return Preview([], 0, [], [], [])
        except EnoticeError as error:
            return Preview([], 0, [], [], list(error.lines))
        validate_sections(iter(sections), name, findings.append, CrossNoticeIndex())
        return Preview(sections, total, self.without_those_in_question(from_reading), findings, [])


def _columns_of(guesses: Iterable[Guess]) -> set[int]:
    return {index for guess in guesses for index in guess.indexes}


def _without_unit(text: MapText) -> dict[str, Members]:
    """The entries whose unit is still to choose, by their names."""
    entries = {name: members_of_entry(entry) for name, entry in text.named_entries("columns")}
    return {name: members for name, members in entries.items() if members.get("unit") == UNKNOWN_UNIT}


def _in_units_of_itu(text: str) -> str:
    """A map in which the entries whose unit is still to choose have none, so that the others can be seen."""
    with suppress(EnoticeError):
        edited = MapText(text)
        for name, members in _without_unit(edited).items():
            del members["unit"]
            edited.set_entry("columns", name, members)
        return str(edited)
    return text


def _gives(column: Column, target: Column | None) -> bool:
    if target and is_table(target):
        return column.section == target.section
    prefix = "" if column.section == NOTICE else f"{column.section}."
    return target_of(f"{prefix}key:{column.key}") == target


def members_of_entry(entry: object) -> Members:
    """A copy of an entry's members, also if it is just a header. A list of entries has none."""
    if isinstance(entry, str):
        return {"column": entry}
    return dict(entry) if isinstance(entry, dict) else {}


def headers_of(entry: object) -> list[str]:
    """The columns that an entry reads, but for those in a text."""
    members = members_of_entry(entry)
    named = [str(members[name]) for name in ("column", "x", "y") if name in members]
    headers = (at_azimuth(header, azimuth) for header in named for azimuth in AZIMUTHS)
    return [*dict.fromkeys(headers), *filter(None, four_parts(members.get("parts", [])))]


def four_parts(parts: object) -> list[str]:
    """The headers of degrees, minutes, seconds and hemisphere."""
    given = list(map(str, parts)) if isinstance(parts, list) else []
    return [given[0], "", "", given[1]] if len(given) == 2 else [*given, "", "", "", ""][:4]


def _shortest(members: Members) -> object:
    return members["column"] if list(members) == ["column"] else members


def _without_comments(draft: str) -> str:
    """The form asks what a draft's comments say, and they would soon be out of date."""
    text = "\n".join(line for line in draft.splitlines() if not line.startswith("#"))
    return text.rstrip("\n") + "\n"
