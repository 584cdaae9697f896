"""Checking a map against the headers of the tables that it is to read.

That some table has the map's columns is not enough: a second sheet with another header would skip a filter, or lose
its diagrams.
"""

import re
from collections.abc import Iterator

from converter.formats.common.context import Reading
from converter.formats.encodings.character_sets import encoding_label
from converter.formats.encodings.code_pages import page_that_gives
from converter.formats.sheets.columns import NUMBER, PATH, column_of
from converter.formats.sheets.grid.cells import HEADER_SEARCH, Sheet, is_blank
from converter.formats.sheets.grid.number_formats import cell_label
from converter.formats.sheets.maps.model import Filter, MapEntry, SheetMap, Variant, folded, is_like
from converter.formats.sheets.notices.assembly import section_name
from converter.formats.sheets.notices.bindings import Binding, bind_table
from converter.formats.sheets.notices.tables import SheetTable
from converter.model.errors import NotANoticeFile, ReadError
from converter.model.finding import Finding, Severity
from converter.model.messages import Message, Plural, Text, all_of, labelled, quoted, sentences
from converter.model.places import CellPlace
from converter.model.suggestions import Suggestion
from converter.spec.codes import finding
from converter.spec.files import nearest

_HEADERS_SHOWN = 5

_is_numbered = re.compile("#[0-9]+$").search  # as Min#2 is


def check_map(sheet_map: SheetMap, tables: list[SheetTable], sheets: list[Sheet], reading: Reading) -> None:
    """Refuse a table that would be misread for lack of a column, and report one that just lacks some."""
    if not tables and not sheet_map.headers():
        raise _no_header_error(sheet_map, reading.source.name)
    if not sheet_map.is_given:
        return
    if absent := [header for header in sheet_map.headers() if not any(table.find(header) for table in tables)]:
        raise _absent_headers_error(absent, sheets, reading)
    of_notices = [table for table in tables if table.rows and not _is_further(table, sheet_map)]
    for table in of_notices:
        findings = _TableCheck(table, of_notices, sheet_map).findings()
        for found in {each.message: each for each in findings}.values():
            if found.severity == "error":
                reading.refuse(found)
            else:
                reading.note(found)
    reading.note(*_check_filter_values(tables, sheet_map))


def _no_header_error(sheet_map: SheetMap, file: str) -> ReadError:
    if sheet_map.is_given:
        problem = Message("the map names no column, and no header is a key")
        advice = Message("give it an entry under [columns]; in a draft, remove the # from those that are right")
        return ReadError(labelled(file, sentences(problem, advice)))
    problem = Message("not a notice file: no row near the top is a header")
    advice = Suggestion(
        "its headers must be keys, such as t_adm_ref_id, or be named in a map, which `enotice map` drafts",
        on_page=Message("its headers must be keys, such as t_adm_ref_id, or be named in a map"),
    )
    return NotANoticeFile(labelled(file, sentences(problem, advice)))


def _absent_headers_error(absent: list[str], sheets: list[Sheet], reading: Reading) -> ReadError:
    """Explain the map's headers that no table has. A wrong guess at a CSV file's encoding is also reported."""
    present = [cell for sheet in sheets for row in sheet.rows[:HEADER_SEARCH] for cell in row if isinstance(cell, str)]
    is_guessed = not reading.options.encoding and not any(sheet.name for sheet in sheets)
    if is_guessed and (page := next(filter(None, (page_that_gives(header, present) for header in absent)), None)):
        name = encoding_label(page)
        problem = Message("the file is in another code page than it was read in")
        on_page = Message('its headers match the map\'s if you choose {encoding} under "Encoding"', encoding=name)
        remedy = Suggestion("its headers match the map's with --encoding {encoding}", encoding=name, on_page=on_page)
        reading.report(finding("suspect-encoding", problem, remedy))
        with_code = Message("{problem} [{code}]", problem=problem, code="suspect-encoding")
        return ReadError(labelled(reading.source.name, sentences(with_code, remedy)))
    shown: list[Text] = [quoted(header) for header in absent[:_HEADERS_SHOWN]]
    if len(absent) > _HEADERS_SHOWN:
        shown.append(Plural("{count} more", "{count} more", len(absent) - _HEADERS_SHOWN))
    problem = Message("the map file names columns that are not there: {headers}", headers=all_of(shown))
    return ReadError(labelled(reading.source.name, sentences(problem, _did_you_mean(nearest(absent[0], present)))))


def _did_you_mean(likely: str | None) -> Text:
    return Message("did you mean {name}?", name=quoted(likely)) if likely else ""


def _is_further(table: SheetTable, sheet_map: SheetMap) -> bool:
    return bool(section_name(table, sheet_map) or (table.sheet and table.find(NUMBER) and table.find(PATH)))


def _check_filter_values(tables: list[SheetTable], sheet_map: SheetMap) -> Iterator[Finding]:
    """A misspelled value under [keep] would leave its rows out, and one under [drop] would let them in."""
    filters = (
        (part, header, pattern)
        for variant in sheet_map.variants
        for part, given in (("keep", variant.keep), ("drop", variant.drop))
        for header, patterns in given.items()
        for pattern in patterns
    )
    for part, header, pattern in dict.fromkeys(filters):
        cells = (row.cells[index] for table in tables for index in table.find(header)[:1] for row in table.rows)
        texts = set(map(cell_label, cells))
        if not any(is_like(text, pattern) for text in texts):
            likely = nearest(pattern, texts)
            message = Message(
                "no row has {value} under {header}, as [{part}] asks",
                value=quoted(pattern),
                header=quoted(header),
                part=part,
            )
            severity: Severity = "warning" if likely or part == "keep" else "note"
            yield finding("unmatched-row", message, _did_you_mean(likely), severity=severity)


class _TableCheck:
    """Compares one table of notices with the map, and with all such tables."""

    def __init__(self, table: SheetTable, tables: list[SheetTable], sheet_map: SheetMap) -> None:
        self._table, self._tables, self._map = table, tables, sheet_map
        self._name = _table_name(table)
        self._place = CellPlace(table.sheet, table.header_row)

    def findings(self) -> Iterator[Finding]:
        yield from self._check_filters_and_joins()
        yield from self._check_repeated_headers()
        if self._table is not self._tables[0]:
            yield from self._check_column_order(self._tables[0])
        for variant in self._map.variants:
            yield from self._check_entries(variant)

    def _check_filters_and_joins(self) -> Iterator[Finding]:
        for variant in self._map.variants:
            for part, filters in (("keep", variant.keep), ("drop", variant.drop)):
                for header in filters:
                    if not self._table.find(header) and not self._is_filtered_otherwise(header, filters):
                        message = Message(
                            "{table} has no column {header}, so [{part}] cannot be applied",
                            table=self._name,
                            header=quoted(header),
                            part=part,
                        )
                        yield self._refusal(header, message)
        for join in self._map.joins:
            other_headers = (header for header in self._map.headers() if header != join.on)
            if not self._table.find(join.on) and not all(map(self._table.find, other_headers)):
                message = Message(
                    "{table} has no column {header}, so {name} cannot be joined",
                    table=self._name,
                    header=quoted(join.on),
                    name=join.file or join.sheet,
                )
                yield self._refusal(join.on, message)

    def _is_filtered_otherwise(self, header: str, filters: Filter) -> bool:
        """Whether the map also filters by this table's own name for the column."""
        return any(self._table.find(other) and not self._occur_together(header, other) for other in filters)

    def _occur_together(self, header: str, other: str) -> bool:
        """Two headers that some table has side by side are not two names for one column."""
        return any(table.find(header) and table.find(other) for table in self._tables)

    def _check_repeated_headers(self) -> Iterator[Finding]:
        """An entry's `column` repeats its key for a header that stands twice. Anything else takes only the first."""
        table = self._table
        read_once = [join.on for join in self._map.joins]
        for variant in self._map.variants:
            read_once += [*variant.keep, *variant.drop]
            for entry in variant.entries:
                if entry.text or (len(entry.headers) > 1 and not entry.is_table):
                    read_once += entry.headers
        numbered = {index for header in self._map.headers() if _is_numbered(header) for index in table.find(header)}
        for header in read_once:
            indexes = table.find(header)
            unread = set(indexes[1:]) - numbered
            if any(row.cells[index] != row.cells[indexes[0]] for index in unread for row in table.rows):
                message = Message(
                    "{table} has several columns {header}, of which only the first is read",
                    table=self._name,
                    header=quoted(header),
                )
                advice = Message("say which is meant, as in {header}", header=quoted(header + "#1"))
                yield finding("assumed", message, advice, at=self._place, severity="warning")

    def _check_column_order(self, first: SheetTable) -> Iterator[Finding]:
        """A header such as Min#2, or H below a group's header, means what it does only by where it stands."""
        table = self._table
        for header in self._map.headers():
            for own, other in zip(table.find(header), first.find(header), strict=False):
                if _is_numbered(header) and _landmark(table, own) != _landmark(first, other):
                    message = Message(
                        "{header} stands in another place in {table} than in {other_table}",
                        header=quoted(header),
                        table=self._name,
                        other_table=_table_name(first),
                    )
                    advice = Message("give those columns headers of their own")
                    yield finding("unknown-column", message, advice, at=self._place, severity="error")
                elif folded(table.group(own)) != folded(first.group(other)) and table.groups and first.groups:
                    message = Message(
                        "above its header, {table} has {text} where {other_table} has {other_text}, "
                        "but both are read alike",
                        table=self._name,
                        text=quoted(table.group(own)),
                        other_table=_table_name(first),
                        other_text=quoted(first.group(other)),
                    )
                    advice = Message("if their columns differ in meaning, give each a map of its own")
                    yield finding("assumed", message, advice, at=self._place, severity="warning")

    def _check_entries(self, variant: Variant) -> Iterator[Finding]:
        binding = bind_table(self._table, self._map, variant)
        has_directivity = any(bound.entry.target.key == "t_ant_dir" for bound in binding.entries)
        for entry in variant.entries:
            absent = [header for header in entry.headers if not self._table.find(header)]
            if not absent or _is_given_otherwise(entry, binding):
                continue
            table, header = self._name, quoted(absent[0])
            if entry.is_table and len(absent) < len(entry.headers):
                message = Message(
                    "{table} has no column {header}, but it has others of those 36", table=table, header=header
                )
            elif entry.target.key == "t_attn" and "t_ant_dir" in self._map.derive and not has_directivity:
                message = Message(
                    "{table} has no column {header}, so t_ant_dir cannot be derived", table=table, header=header
                )
            elif self._likely_header(absent[0]):
                message = Message("{table} has no column {header}, but one like it", table=table, header=header)
            else:
                yield self._lacking_column(absent[0])
                continue
            yield self._refusal(absent[0], message)

    def _lacking_column(self, header: str) -> Finding:
        message = Message(
            "{table} has no column {header}, so its notices do not get what that holds",
            table=self._name,
            header=quoted(header),
        )
        if candidates := self._candidates_for(header):
            advice = Message("it may be {header}; if not, name that under ignore", header=quoted(candidates[0]))
            return finding("unknown-column", message, advice, at=self._place)
        return finding("unknown-column", message, at=self._place, severity="note")

    def _refusal(self, header: str, message: Message) -> Finding:
        if likely := self._likely_header(header):
            advice = Message("if {header} is that column, rename it", header=quoted(likely))
        else:
            advice = Message("give it that column")
        if self._table.sheet:
            advice = Message(
                "{advice}; or name the sheets to read under sheets, and give this one a map of its own", advice=advice
            )
        return finding("unknown-column", message, advice, at=self._place, severity="error")

    def _likely_header(self, absent: str) -> str | None:
        by_name = {folded(header): header for header in self._candidates_for(absent)}
        same_start = (name for name in by_name if name.startswith(folded(absent)) or folded(absent).startswith(name))
        return by_name.get(nearest(folded(absent), by_name) or next(same_start, ""))

    def _candidates_for(self, absent: str) -> list[str]:
        """The headers that an absent one may have been renamed to: those of filled columns that nothing reads."""
        named = {index for header in (*self._map.headers(), *self._map.ignore) for index in self._table.find(header)}
        return [
            header
            for index, header in enumerate(self._table.headers)
            if header
            and index not in named
            and not column_of(header)
            and not self._occur_together(absent, header)
            and not all(is_blank(row.cells[index]) for row in self._table.rows)
        ]


def _is_given_otherwise(entry: MapEntry, binding: Binding) -> bool:
    """Whether an entry's key is read from a column that the key heads, or by another entry that has its columns."""
    return any(
        bound.entry.target[:2] == entry.target[:2] and len(bound.indexes) >= len(bound.entry.headers)
        for bound in binding.entries
        if bound.entry is not entry
    )


def _landmark(table: SheetTable, index: int) -> str:
    """What tells a repeated header's column from the others: its group, or else the nearest sole header before it."""
    before = reversed(table.headers[:index])
    return folded(table.group(index)) or next((folded(header) for header in before if len(table.find(header)) == 1), "")


def _table_name(table: SheetTable) -> Message:
    return Message("the sheet {sheet}", sheet=quoted(table.sheet)) if table.sheet else Message("the table")
