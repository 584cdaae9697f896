"""A row's power and diagrams, whose keys depend on its polarisation; and what can be derived from its tables."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property

from converter.formats.sheets.grid.cells import Cell, CellFault
from converter.formats.sheets.maps.model import DIAGRAM, SheetMap
from converter.formats.sheets.notices.diagrams import GREATEST_SHARES, in_decibels, is_all_zeros, likely_unit
from converter.formats.sheets.notices.draft import Draft
from converter.formats.sheets.notices.field_reader import FieldReader
from converter.formats.sheets.notices.fields import Binding
from converter.formats.sheets.notices.tables import MAP_FILE, Table
from converter.model.finding import Finding, counted
from converter.model.kinds import is_number
from converter.model.messages import quoted
from converter.model.names import AZIMUTHS, NOTICE
from converter.model.places import Place
from converter.spec.codes import finding
from converter.spec.notice_types import notice_type

_SIDES = {"H": "H", "V": "V", "M": "HV"}
_DIAGRAMS = ("ANT_DIAGR_H", "ANT_DIAGR_V")
_SHORTEST_RUN = 8  # columns: one for every 45 degrees


class Radiation:
    """Also gathers what is said once for a whole table."""

    def __init__(self, sheet_map: SheetMap, table: Table, binding: Binding) -> None:
        self._map, self._table, self._binding = sheet_map, table, binding
        sections = {field.entry.target.section for field in binding.fields}
        self._diagrams_read = set(_DIAGRAMS) if DIAGRAM.section in sections else sections.intersection(_DIAGRAMS)
        self._clamped: list[tuple[Place, int]] = []
        self._zeros: list[Place] = []
        self._hints: dict[str, Finding] = {}

    def add_power(self, draft: Draft, reader: FieldReader, result: str | CellFault, cell: Cell) -> None:
        index = (*reader.field.indexes, -1)[0]
        sides = _sides(draft, "power", index)
        if len(sides) == 2 and not reader.entry.mixed:
            advice = 'give power mixed = "each" (the same on both) or "total" (3 dB less on each)'
            fault = CellFault(
                "t_polar is M, and the map does not say how the power is shared", advice, "ambiguous-value", stand_in=""
            )
            draft.fault(fault, "power", cell, index)
            return
        keys = [f"t_erp_{side.lower()}_dbw" for side in sides]
        value = draft.fault(result, (*keys, "power")[0], cell, index) if isinstance(result, CellFault) else result
        if len(sides) == 2 and reader.entry.mixed == "total" and is_number(value):
            value = format(Decimal(value) - 3, "f")
        draft.lines[NOTICE] += [(key, value, index) for key in keys]

    def add_table(
        self,
        draft: Draft,
        reader: FieldReader,
        keys: Sequence[str],
        values: Sequence[str],
        indexes: Sequence[int],
        type_name: str | None,
    ) -> None:
        entry = reader.entry
        if keys and entry.target.key == "t_attn" and (entry.unit or entry.clamp):
            try:
                values, clamped = in_decibels(entry, values, type_name)
                self._clamped += [(draft.place(indexes[0]), clamped)] * bool(clamped)
            except CellFault as fault:
                draft.fault(fault, "t_attn", None, indexes[0])
                draft.explained.update(map(draft.place, indexes))
                values = [f"{value} {fault.stand_in}" for value in values]
        if keys and entry.target.key == "t_attn" and not entry.unit and "unit" not in self._hints:
            self._hint_at_unit(draft, values, indexes[0])
        if entry.target != DIAGRAM:
            draft.add_table(entry.target.section, keys, values, indexes)
        elif keys:
            sides = _sides(draft, "diagram", indexes[0])
            draft.has_lost_diagram = draft.has_lost_diagram or not sides
            for side in sides:
                draft.add_table(f"ANT_DIAGR_{side}", keys, values, indexes)

    def finish(self, draft: Draft) -> None:
        if not self._map.is_given:
            return
        cells = {key: index for key, _, index in draft.lines[NOTICE]}
        if (
            draft.get("t_polar") in ("H", "V")
            and (index := cells.get("t_erp_h_dbw", -1)) == cells.get("t_erp_v_dbw") != -1
        ):
            advice = "write power in place of both entries: it gives the one that the row's t_polar calls for"
            found = finding("needless-key", "one column is mapped to both powers", advice, at=draft.place(index))
            self._hints.setdefault("power", found)
        zeros = [name for name in _DIAGRAMS if _is_no_diagram(draft, name)]
        is_derived = "t_ant_dir" in self._map.derive and "t_ant_dir" not in cells
        if zeros and (
            draft.get("t_ant_dir") == "ND" or (is_derived and len(zeros) == len(draft.tables.keys() & _DIAGRAMS))
        ):
            self._zeros.append(draft.place(None))
            for name in zeros:
                del draft.tables[name]

    def derive(self, key: str, draft: Draft, type_name: str | None) -> None:
        """Add t_ant_dir or t_eff_hgtmax to a row that lacks it, if all that it follows from was read."""
        spec = notice_type(type_name)
        if draft.get(key) is not None or spec is None or key not in spec.keys:
            return
        value = self._directivity(draft) if key == "t_ant_dir" else _greatest_height(draft)
        if value:
            draft.lines[NOTICE].append((key, value, None))

    def _directivity(self, draft: Draft) -> str | None:
        if draft.tables.keys() & _DIAGRAMS:
            return "D"
        if draft.has_lost_diagram:
            return None
        needed = {f"ANT_DIAGR_{side}" for side in _SIDES.get(draft.get("t_polar") or "", "")}
        if self._diagrams_read and needed <= self._diagrams_read:
            return "ND"
        if "directivity" not in self._hints:
            self._hints["directivity"] = self._about_no_diagram()
        return None if self._unread_run else "ND"

    def _about_no_diagram(self) -> Finding:
        if self._unread_run:
            first = quoted(self._unread_run)
            message = f"t_ant_dir is not derived: no diagram is read for t_polar, but {first} may begin one"
        else:
            message = "t_ant_dir is derived as ND only because no column is read as the diagram for t_polar"
        advice = 'give the diagram an entry; or, if no antenna is directional, write t_ant_dir = "ND" under [constants]'
        return finding("assumed", message, advice, at=MAP_FILE, severity="warning")

    @cached_property
    def _unread_run(self) -> str | None:
        read = self._binding.indexes()
        return start_of_a_run(header for index, header in enumerate(self._table.headers) if index not in read)

    def findings(self) -> Iterator[Finding]:
        yield from self._hints.values()
        if self._clamped:
            total, rows = sum(count for _, count in self._clamped), counted(len(self._clamped), "row")
            yield finding(
                "changed", f"{counted(total, 'attenuation')} in {rows} clamped to the limit", at=self._clamped[0][0]
            )
        if self._zeros:
            notices = counted(len(self._zeros), "notice")
            message = f"36 zeros are no diagram, and are left out of {notices} with t_ant_dir = ND"
            yield finding("left-out", message, at=self._zeros[0])

    def _hint_at_unit(self, draft: Draft, values: Sequence[str], index: int) -> None:
        is_usual = ("0" in values or "0.0" in values) and "-" not in "".join(values)  # spares nearly all rows the sums
        if not is_usual and (unit := likely_unit(values)):
            message = "the diagram does not look like attenuations in dB"
            advice = f'if they are with a minus sign, give its entry in a map unit = "{unit}"'
            if unit in GREATEST_SHARES:
                advice = f'in a map, shares of the power take unit = "power", and shares of the field unit = "{unit}"'
            self._hints["unit"] = finding("wrong-unit", message, advice, at=draft.place(index), severity="warning")


def start_of_a_run(headers: Iterable[str]) -> str | None:
    """The first of many headers that differ only in their numbers, as those of a diagram do."""
    runs = defaultdict(list)
    for header in headers:
        if re.search("[0-9]", header):
            runs[re.sub("-?[0-9]+", "", header)].append(header)
    return next((run[0] for run in runs.values() if len(run) >= _SHORTEST_RUN), None)


def _sides(draft: Draft, name: str, index: int) -> str:
    sides = _SIDES.get(draft.get("t_polar") or "", "")
    if not sides:
        fault = CellFault("it is left out, since t_polar is not H, V or M", "give t_polar", "missing-key", stand_in="")
        draft.fault(fault, name, None, index)
    return sides


def _is_no_diagram(draft: Draft, name: str) -> bool:
    values = draft.tables[name][1] if name in draft.tables else ()
    return len(values) == len(AZIMUTHS) and is_all_zeros(values)


def _greatest_height(draft: Draft) -> str | None:
    heights = draft.tables["ANT_HGT"][1] if "ANT_HGT" in draft.tables else ()
    return max(heights, key=Decimal) if len(heights) == len(AZIMUTHS) and all(map(is_number, heights)) else None
