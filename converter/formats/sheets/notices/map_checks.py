"""Whether each table has the columns that the map names. That some table has them does not do: a second sheet with
another header would skip a filter, or lose its diagrams."""

import re
from collections.abc import Iterator

from converter.formats.common.context import Reading
from converter.formats.encodings.alphabets import page_that_gives
from converter.formats.encodings.character_sets import label as encoding_label
from converter.formats.sheets.columns import NUMBER, PATH, column_of
from converter.formats.sheets.grid.cells import HEADER_SEARCH, Sheet, is_blank
from converter.formats.sheets.grid.number_formats import label
from converter.formats.sheets.maps.model import Filter, MapEntry, SheetMap, Variant, folded, is_like
from converter.formats.sheets.notices.assembly import section_name
from converter.formats.sheets.notices.bindings import Binding, bind
from converter.formats.sheets.notices.tables import SheetTable
from converter.model.errors import ReadError
from converter.model.finding import Finding, listed
from converter.model.messages import quoted
from converter.model.places import CellPlace, Place
from converter.spec.codes import finding
from converter.spec.nearest import nearest


def require_like_headers(tables: list[SheetTable], sheet_map: SheetMap, reading: Reading) -> None:
    """Refuse a table of notices that would be misread for lack of a column, and report one that just lacks some."""
    if not sheet_map.is_given:
        return
    of_notices = [table for table in tables if table.rows and not _holds_parts(table, sheet_map)]
    for table in of_notices:
        findings = [*_about_filters(table, of_notices, sheet_map), *_about_repeated_headers(table, sheet_map)]
        findings += _about_places(table, of_notices[0], sheet_map)
        for variant in sheet_map.variants:
            findings += _about_entries(table, of_notices, sheet_map, variant)
        for found in {each.message: each for each in findings}.values():
            if found.severity == "error":
                reading.refuse(found)
            else:
                reading.note(found)


def _holds_parts(table: SheetTable, sheet_map: SheetMap) -> bool:
    return bool(section_name(table, sheet_map) or (table.sheet and table.find(NUMBER) and table.find(PATH)))


def _about_filters(table: SheetTable, tables: list[SheetTable], sheet_map: SheetMap) -> Iterator[Finding]:
    for variant in sheet_map.variants:
        for part, filters in (("keep", variant.keep), ("drop", variant.drop)):
            for header in filters:
                if not table.find(header) and not _has_stand_in(table, header, filters, tables):
                    yield _refusal(table, header, f"so [{part}] cannot be applied", tables, sheet_map)
    for join in sheet_map.joins:
        partners_headers = (header for header in sheet_map.headers() if header != join.on)
        if not table.find(join.on) and not all(map(table.find, partners_headers)):
            yield _refusal(table, join.on, f"so {join.file or join.sheet} cannot be joined", tables, sheet_map)


def _has_stand_in(table: SheetTable, header: str, filters: Filter, tables: list[SheetTable]) -> bool:
    """Whether the map also filters by this table's own name for the column: one that no table has beside it."""
    own = (other for other in filters if table.find(other))
    return any(not any(each.find(header) and each.find(other) for each in tables) for other in own)


def _about_entries(
    table: SheetTable, tables: list[SheetTable], sheet_map: SheetMap, variant: Variant
) -> Iterator[Finding]:
    binding = bind(table, sheet_map, variant)
    for entry in variant.entries:
        absent = [header for header in entry.headers if not table.find(header)]
        if not absent or _is_given_otherwise(entry, binding):
            continue
        strangers = _strangers(table, absent[0], tables, sheet_map)
        gives_directivity = any(field.entry.target.key == "t_ant_dir" for field in binding.fields)
        if entry.is_table and len(absent) < len(entry.headers):
            yield _refusal(table, absent[0], "but it has others of those 36", tables, sheet_map)
        elif entry.target.key == "t_attn" and "t_ant_dir" in sheet_map.derive and not gives_directivity:
            yield _refusal(table, absent[0], "so t_ant_dir cannot be derived", tables, sheet_map)
        elif _likely(absent[0], strangers):
            yield _refusal(table, absent[0], "but one like it", tables, sheet_map)
        else:
            message = f"{_name(table)} has no column {quoted(absent[0])}, so its notices do not get what that holds"
            advice = f"it may be {quoted(strangers[0])}; if not, name that under ignore" if strangers else ""
            yield finding("unknown-column", message, advice, at=_place(table), severity=None if strangers else "note")


def _is_given_otherwise(entry: MapEntry, binding: Binding) -> bool:
    """By a column that the key itself heads, or by another entry for it, which has this table's headers."""
    others = (field for field in binding.fields if field.entry is not entry)
    whole = (field for field in others if not field.entry.headers or len(field.indexes) >= len(field.entry.headers))
    return any(field.entry.target[:2] == entry.target[:2] for field in whole)


def _strangers(table: SheetTable, absent: str, tables: list[SheetTable], sheet_map: SheetMap) -> list[str]:
    """The filled columns that the absent one may have become: no table has them beside it, and the map not at all."""
    named = {index for header in (*sheet_map.headers(), *sheet_map.ignore) for index in table.find(header)}
    return [
        header
        for index, header in enumerate(table.headers)
        if header
        and index not in named
        and not column_of(header)
        and not any(other.find(absent) and other.find(header) for other in tables)
        and not all(is_blank(row.cells[index]) for row in table.rows)
    ]


def _likely(absent: str, strangers: list[str]) -> str | None:
    by_name = {folded(header): header for header in strangers}
    longer = (name for name in by_name if name.startswith(folded(absent)) or folded(absent).startswith(name))
    return by_name.get(nearest(folded(absent), by_name) or next(longer, ""))


def _refusal(table: SheetTable, header: str, so: str, tables: list[SheetTable], sheet_map: SheetMap) -> Finding:
    likely = _likely(header, _strangers(table, header, tables, sheet_map))
    advice = f"if {quoted(likely)} is that column, rename it" if likely else "give it that column"
    if table.sheet:
        advice += "; or name the sheets to read under sheets, and give this one a map of its own"
    message = f"{_name(table)} has no column {quoted(header)}, {so}"
    return finding("unknown-column", message, advice, at=_place(table), severity="error")


def _about_repeated_headers(table: SheetTable, sheet_map: SheetMap) -> Iterator[Finding]:
    """An entry's `column` repeats its key for a header that stands twice. Anything else can take only one of them."""
    singular = [join.on for join in sheet_map.joins]
    for variant in sheet_map.variants:
        singular += [*variant.keep, *variant.drop]
        built = (entry for entry in variant.entries if entry.text or (len(entry.headers) > 1 and not entry.is_table))
        singular += [header for entry in built for header in entry.headers]
    numbered = {at for header in sheet_map.headers() if re.search("#[0-9]+$", header) for at in table.find(header)}
    for header in singular:
        first, *others = table.find(header) or [0]
        differing = (at for at in others if any(row.cells[at] != row.cells[first] for row in table.rows))
        if set(differing) - numbered:
            message = f"{_name(table)} has several columns {quoted(header)}, of which only the first is read"
            advice = f"say which is meant, as in {quoted(header + '#1')}"
            yield finding("assumed", message, advice, at=_place(table), severity="warning")


def _about_places(table: SheetTable, first: SheetTable, sheet_map: SheetMap) -> Iterator[Finding]:
    """A header such as Min#2, or H below a group's header, means what it does only by where it stands."""
    for header in sheet_map.headers() if table is not first else ():
        for own, other in zip(table.find(header), first.find(header), strict=False):
            if re.search("#[0-9]+$", header) and _follows(table, own) != _follows(first, other):
                message = f"{quoted(header)} stands in another place in {_name(table)} than in {_name(first)}"
                advice = "give those columns headers of their own"
                yield finding("unknown-column", message, advice, at=_place(table), severity="error")
            elif folded(table.group(own)) != folded(first.group(other)) and table.groups and first.groups:
                groups = f"{quoted(table.group(own))} where {_name(first)} has {quoted(first.group(other))}"
                message = f"above its header, {_name(table)} has {groups}, but both are read alike"
                advice = "if their columns differ in meaning, give each a map of its own"
                yield finding("assumed", message, advice, at=_place(table), severity="warning")


def _follows(table: SheetTable, index: int) -> str:
    """What tells a repeated header's column from the others: its group, or else the nearest sole header before it."""
    before = reversed(table.headers[:index])
    return folded(table.group(index)) or next((folded(header) for header in before if len(table.find(header)) == 1), "")


def _name(table: SheetTable) -> str:
    return f"the sheet {quoted(table.sheet)}" if table.sheet else "the table"


def _place(table: SheetTable) -> Place:
    return CellPlace(table.sheet, table.header_row, None)


def report_idle_filters(tables: list[SheetTable], sheet_map: SheetMap, reading: Reading) -> None:
    """A misspelt value under [keep] would leave its rows out, and one under [drop] would let them in."""
    filters = (
        (part, header, pattern)
        for variant in sheet_map.variants
        for part, given in (("keep", variant.keep), ("drop", variant.drop))
        for header, patterns in given.items()
        for pattern in patterns
    )
    for part, header, pattern in dict.fromkeys(filters):
        cells = (row.cells[index] for table in tables for index in table.find(header)[:1] for row in table.rows)
        texts = set(map(label, cells))
        if not any(is_like(text, pattern) for text in texts):
            likely = nearest(pattern, texts)
            message = f"no row has {quoted(pattern)} under {quoted(header)}, as [{part}] asks"
            advice = f"did you mean {quoted(likely)}?" if likely else ""
            reading.note(
                finding("unmatched-row", message, advice, severity="warning" if likely or part == "keep" else "note")
            )


_NAMED = 5


def require_map_fits(tables: list[SheetTable], sheets: list[Sheet], sheet_map: SheetMap, reading: Reading) -> None:
    name = reading.source.name
    if not tables and not sheet_map.headers() and sheet_map.is_given:
        advice = "give it an entry under [columns]; in a draft, remove the # from those that are right"
        raise ReadError(f"{name}: the map names no column, and no header is a key; {advice}")
    if not tables and not sheet_map.headers():
        advice = "its headers must be keys, such as t_adm_ref_id, or be named in a map, which `enotice map` drafts"
        raise ReadError(f"{name}: not a notice file: no row near the top is a header; {advice}")
    absent = [header for header in sheet_map.headers() if not any(table.find(header) for table in tables)]
    if not absent:
        return
    present = [cell for sheet in sheets for row in sheet.rows[:HEADER_SEARCH] for cell in row if isinstance(cell, str)]
    shown = [quoted(header) for header in absent[:_NAMED]] + [f"{len(absent) - _NAMED} more"] * (len(absent) > _NAMED)
    message = f"the map file names columns that are not there: {listed(shown, 'and')}"
    is_guessed = not reading.options.encoding and not any(sheet.name for sheet in sheets)
    if is_guessed and (page := next(filter(None, (page_that_gives(header, present) for header in absent)), None)):
        advice = f"its headers match the map's with --encoding {encoding_label(page)}"
        message = "the file is in another code page than it was read in"
        reading.report(finding("suspect-encoding", message, advice))
        raise ReadError(f"{name}: {message} [suspect-encoding]; {advice}")
    likely = nearest(absent[0], present)
    raise ReadError(f"{name}: {message}" + (f"; did you mean {quoted(likely)}?" if likely else ""))
