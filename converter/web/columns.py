"""The form for a list's map: a row for each thing that a notice needs, with what the first cells become."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from converter.formats.sheets.columns import Column
from converter.formats.sheets.drafting.guesses import COMBINED_ENTRIES, Guess, Members
from converter.formats.sheets.grid.cells import cell_label
from converter.formats.sheets.map_editing import MapText, target_of
from converter.formats.sheets.map_file import (
    DERIVABLE,
    HEMISPHERES,
    folded,
    is_table,
    key_of,
    members_of,
    parse_target,
    units_of,
)
from converter.formats.sheets.notices.tables import MAP_FILE, Row
from converter.jobs.editing.following import FROM_TERRAIN
from converter.jobs.editing.mapping import (
    DERIVED,
    FIXED,
    JOINED,
    PARTS,
    ROWS_SHOWN,
    UNKNOWN_UNIT,
    ListMapping,
    Preview,
    four_parts,
    headers_of,
    members_of_entry,
)
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.kinds import SYMBOLS
from converter.model.messages import Message, Text
from converter.model.names import HEAD, NOTICE, TABLES
from converter.model.places import CellPlace
from converter.model.section import Section
from converter.spec.keys import GROUPS, Key, dictionary_name
from converter.spec.notice_types import SECTIONS, covered_types
from converter.spec.skeleton import offered_keys
from converter.web.form import choices_of
from converter.web.markup import render
from converter.web.session import Json, chosen_type

_COLUMN = "column:"  # before a header, among the choices of a source
_COMBINED_LABELS = {
    "power": Message("Effective radiated power"),
    "diagram": Message("Antenna diagram"),
    "position": Message("Position in one column, or on a national grid"),
}
_UNIT_MEANINGS: dict[str, Text] = {
    "dB": Message("attenuation"),
    "dB-either-sign": Message("attenuation, also with a minus"),
    "gain": Message("dB, where more is stronger"),
    "field": Message("share of the field, 0 to 1"),
    "percent": Message("percent of the field"),
    "power": Message("W, kW or share of the power"),
    "channel": Message("channel or block"),
    "degrees": "15.5033",
    "degrees.minutes": "15.3012 = 15°30′12″",
    "DMS": "153012 = 15°30′12″",
    "ISO": Message("country code"),
}
_SAMPLES, _MOST_TRANSLATED, _MOST_SUGGESTED = 3, 12, 2000


@dataclass
class EntryRow:
    name: str  # of its entry in the map
    label: Text
    group: str
    key: Key | None = None  # None for a table and for an entry that gives several keys
    is_required: bool = False
    source: str = ""
    members: Members = field(default_factory=dict)
    fixed: str = ""
    is_in_text_only: bool = False  # the map has more for it than the form can show
    questions: dict[int, Guess] = field(default_factory=dict)
    cells: list[str] = field(default_factory=list)  # the few different ones, which can be translated
    samples: list[tuple[Text, Text]] = field(default_factory=list)  # cells, and what they become
    finding: Finding | None = None
    is_missing: bool = False

    @property
    def target(self) -> Column:
        return parse_target(self.name)

    @property
    def gives(self) -> tuple[str, ...]:
        return COMBINED_ENTRIES.get(self.name, (self.name.partition(".")[0],))

    @property
    def units(self) -> dict[str, Text]:
        return {unit: _UNIT_MEANINGS.get(unit, "") for unit in units_of(self.target)}

    @property
    def lacks_unit(self) -> bool:
        return self.members.get("unit") == UNKNOWN_UNIT

    @property
    def is_rare(self) -> bool:
        """Whether it is shown only on request."""
        is_usual = self.is_required or self.name in ("power", "diagram")
        return not (is_usual or self.source or self.questions or self.is_missing)

    def translation(self, cell: str) -> str:
        values = self.members.get("values")
        pairs = values.items() if isinstance(values, dict) else ()
        return next((_as_text(new) for old, new in pairs if folded(old) == folded(cell)), "")


def change_mapping(mapping: ListMapping, request: Json) -> None:
    value = request.get("value", "")
    match request["name"]:
        case "text":
            mapping.set_text(str(value))
        case "draft":
            mapping.text = mapping.drafted_text
        case "type":
            mapping.set_type(*chosen_type({"type": value}))
        case "sheet":
            mapping.choose_sheet(value)
        case "answer":
            mapping.answer(int(request["number"]), is_right=bool(request["isRight"]))
        case "setting":
            mapping.set_setting(request["entry"], value)
        case "filter":
            mapping.set_filter(request["entry"], value, keeps=bool(request["keeps"]), is_on=bool(request["isOn"]))
        case "filter-column":
            mapping.filter_header = value
        case "show-all":
            mapping.shows_all = bool(value)
        case name:
            _change_entry(mapping, name, request["entry"], request["detail"], value)


def _change_entry(mapping: ListMapping, change: str, entry: str, detail: str, value: Any) -> None:
    match change:
        case "source":
            source, _, header = value.partition(_COLUMN)
            mapping.choose_source(entry, source, header)
        case "fixed":
            mapping.set_fixed(entry, value)
        case "member":
            mapping.set_member(entry, detail, value)
        case "translation":
            mapping.translate(entry, detail, value)
        case "part":
            mapping.set_part_of_angle(entry, int(detail), value)
        case "append":
            mapping.append_column(entry, value)
        case _:
            raise ValueError(change)


def render_columns(mapping: ListMapping) -> str:
    preview, trial = mapping.preview(), mapping.trial
    table, headers = trial.table, {index: trial.header(index) for index, text in enumerate(trial.table.headers) if text}
    filled = [header for index, header in headers.items() if trial.texts(index)]
    try:
        text, rows = MapText(mapping.text), list(_offer_rows(mapping))
    except EnoticeError:  # the preview's refusal says what is wrong with it
        text, rows = MapText(""), []
    notices = [section for section in preview.sections if section.name == NOTICE]
    by_number = {row.number: row for row in table.rows}
    sources = [by_number.get(_row_number(notice, table.sheet)) for notice in notices]
    shown = list({row.number: row for row in sources if row}.values()) or table.rows[:ROWS_SHOWN]
    _fill_in_rows(rows, mapping, text)
    for row in rows:
        row.samples = list(_sample(row, mapping, preview.sections, sources))
    remarks = _attach_findings(rows, preview)
    rows = [row for row in rows if mapping.shows_all or not row.is_rare]
    return render(
        "columns.html",
        mapping=mapping,
        preview=preview,
        types=covered_types(),
        headers=headers,
        filled=filled,
        patterns=list(mapping.patterns()),
        name_of=_name_columns,
        first_rows=[(row.number + 1, [cell_label(row.cells[index]) for index in headers]) for row in shown],
        groups=[(title, own) for name, title in GROUPS.items() if (own := [row for row in rows if row.group == name])],
        remarks=remarks,
        missing=sum(row.is_missing for row in rows),
        questions=sum(bool(row.questions) for row in rows),
        filters=list(_list_filters(text)),
        filter_values=[
            value for at in table.find(mapping.filter_header)[:1] for value in sorted(trial.texts(at))[:_MOST_SUGGESTED]
        ],
        sheets=text.part("sheets", []),
        dates=text.part("dates", ""),
        hidden=text.part("hidden", ""),
        sources={"fixed": FIXED, "joined": JOINED, "parts": PARTS, "derived": DERIVED, "column": _COLUMN},
        derivable=DERIVABLE,
        from_terrain=FROM_TERRAIN,
        hemispheres=HEMISPHERES,
        choices_of=choices_of,
        four_parts=four_parts,
        is_table=is_table,
        key_of=key_of,
        members_of=members_of,
        headers_of=headers_of,
    )


def _offer_rows(mapping: ListMapping) -> Iterator[EntryRow]:
    spec, article, combined = mapping.spec, mapping.article, dict(COMBINED_ENTRIES)
    keys = [(SECTIONS[HEAD], key) for key in offered_keys(SECTIONS[HEAD], None)]
    keys += [(spec, key) for key in offered_keys(spec, article) if key.name not in ("t_notice_type", "t_fragment")]
    rows = [
        EntryRow(key.usual_name, key.label, key.group, key, home.presence_of(key, article) == "X") for home, key in keys
    ]
    for name, part in spec.sections.items():
        if part.table:
            rows.append(EntryRow(name, part.label, part.group, None, spec.presence_of(part, article) == "X"))
        elif not part.repeats:
            rows += [EntryRow(f"{name}.{key.name}", part.label, part.group, key) for key in part.keys.values()]
    for row in rows:
        for name in [name for name, gives in combined.items() if row.name in gives]:
            del combined[name]
            yield EntryRow(name, _COMBINED_LABELS[name], row.group)
        yield row


def _fill_in_rows(rows: list[EntryRow], mapping: ListMapping, text: MapText) -> None:
    """Give each row what the map says of it."""
    entries, constants, questions = text.entries("columns"), text.entries("constants"), mapping.questions()
    for row in rows:
        target, ignored = target_of(row.name), text.part("ignore", [])
        own_headers = [header for header in mapping.headed_by(row.name) if header not in ignored]
        entry = entries.get(target, own_headers[0] if len(own_headers) == 1 else own_headers or None)
        given = constants.get(target) if entry is None else entry
        row.questions = {number: guess for number, guess in questions.items() if target_of(guess.name) == target}
        row.members, row.is_in_text_only = members_of_entry(entry), isinstance(given, list)
        if entry is None and given is not None:
            row.source, row.fixed = FIXED, _as_text(given)
        elif header := row.members.get("column", row.members.get("x")):
            row.source = f"{_COLUMN}{header}"
        elif entry is not None:
            row.source = PARTS if "parts" in row.members else JOINED
        elif row.name in text.part("derive", []):
            row.source = DERIVED
        if row.key and (row.key.codes or row.key.kind in SYMBOLS) and "column" in row.members:
            cells = {
                cell for at in mapping.trial.table.find(str(row.members["column"])) for cell in mapping.trial.texts(at)
            }
            is_needed = "values" in row.members or not cells <= set(row.key.codes)
            row.cells = sorted(cells) if is_needed and len(cells) <= _MOST_TRANSLATED else []


def _as_text(value: Any) -> str:
    return str(value).upper() if isinstance(value, bool) else str(value)


def _row_number(notice: Section, sheet: str) -> int:
    place = notice._origin.place
    return place.row if isinstance(place, CellPlace) and place.sheet == sheet else -1


def _sample(
    row: EntryRow, mapping: ListMapping, sections: list[Section], sources: list[Row | None]
) -> Iterator[tuple[Text, Text]]:
    """The first few different values of an entry, each with its cells."""
    if not row.source or row.lacks_unit:
        return
    indexes = [index for header in headers_of(row.members) for index in mapping.trial.table.find(header)[:1]]
    notices, seen = [section for section in sections if section.name == NOTICE], set[tuple[Text, Text]]()
    for notice, source in zip(notices, sources, strict=True):
        home = sections[0] if row.target.section == HEAD else notice
        values = [value for key, value in home.items() if dictionary_name(key) in map(dictionary_name, row.gives)]
        values += [value for part in home.sections if part.name in row.gives for value in part.values]
        cells = [cell_label(source.cells[index]) for index in indexes] if source else []
        sample = _first_few(cells), _first_few(values)
        if values and sample not in seen and len(seen) < _SAMPLES:
            seen.add(sample)
            yield sample


def _first_few(texts: list[str]) -> Text:
    separator = "; " if any("," in text for text in texts) else ", "
    return separator.join(texts if len(texts) <= _SAMPLES + 1 else [*texts[:_SAMPLES], "…"])


def _attach_findings(rows: list[EntryRow], preview: Preview) -> list[Finding]:
    """Give each row the first finding about it. The reader's other findings are given back."""
    others = []
    is_diagram_in_question = any(row.questions and row.target.key == "t_attn" for row in rows)
    by_preference = sorted(rows, key=lambda row: (not row.source, row.name == "position"))
    for found in (*preview.from_reading, *preview.findings):
        row = next((row for row in by_preference if _is_about(found, row)), None)
        if found.code == "assumed" and found.place == MAP_FILE and is_diagram_in_question:
            continue
        if row and found.code in ("missing-key", "missing-section") and row.source in ("", FIXED, DERIVED):
            row.is_missing = row.name not in FROM_TERRAIN
        elif row and found.severity != "note":
            row.finding = row.finding or found
        elif row is None and found.notice is None and any(found is each for each in preview.from_reading):
            others.append(found)
    if not preview.total:
        for row in rows:
            row.is_missing = row.is_required and not row.source and row.name not in FROM_TERRAIN
    return [found for found in others if found.code != "skipped-rows" or found.severity != "note"]


def _is_about(found: Finding, row: EntryRow) -> bool:
    names = {row.name, *row.gives, *(TABLES[name] for name in row.gives if name in TABLES)}
    return dictionary_name(found.key or "") in map(dictionary_name, names)


def _name_columns(header: str) -> str:
    """A header; or for a pattern, the first and the last of its 36."""
    headers = headers_of(header)
    return f"{headers[0]} … {headers[-1]}" if len(headers) > 1 else header


def _list_filters(text: MapText) -> Iterator[tuple[str, str, bool]]:
    """Each header and value, and whether rows are kept for it."""
    for part in ("keep", "drop"):
        for header, given in text.part(part, {}).items():
            for value in given if isinstance(given, list) else [given]:
                yield header, str(value), part == "keep"
