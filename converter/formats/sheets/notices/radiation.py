"""A row's power and diagrams, whose keys depend on its polarisation; and what can be derived from its tables."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from converter.formats.sheets.grid.cells import Cell, CellFault
from converter.formats.sheets.maps.model import DIAGRAM, SheetMap
from converter.formats.sheets.notices.diagrams import in_decibels, is_all_zeros, likely_unit
from converter.formats.sheets.notices.draft import Draft
from converter.formats.sheets.notices.field_reader import FieldReader
from converter.model.finding import Finding, counted
from converter.model.kinds import is_number
from converter.model.names import AZIMUTHS, NOTICE
from converter.spec.codes import finding
from converter.spec.notice_types import notice_type

_SIDES = {"H": "H", "V": "V", "M": "HV"}
_DIAGRAMS = ("ANT_DIAGR_H", "ANT_DIAGR_V")


class Radiation:
    """Also gathers what is said once for a whole table."""

    def __init__(self, sheet_map: SheetMap) -> None:
        self._map = sheet_map
        self._clamped: list[tuple[str, int]] = []
        self._zeros: list[str] = []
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
        sides = _sides(draft, "diagram", indexes[0]) if entry.target == DIAGRAM and keys else ""
        for name in [f"ANT_DIAGR_{side}" for side in sides] if entry.target == DIAGRAM else [entry.target.section]:
            draft.add_table(name, keys, values, indexes)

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
            self._hints["unit"] = finding(
                "wrong-unit",
                message,
                f'if so, give its entry in a map unit = "{unit}"',
                at=draft.place(index),
                severity="warning",
            )


def _sides(draft: Draft, name: str, index: int) -> str:
    sides = _SIDES.get(draft.get("t_polar") or "", "")
    if not sides:
        fault = CellFault("it is left out, since t_polar is not H, V or M", "give t_polar", "missing-key", stand_in="")
        draft.fault(fault, name, None, index)
    return sides


def _is_no_diagram(draft: Draft, name: str) -> bool:
    values = draft.tables[name][1] if name in draft.tables else ()
    return len(values) == len(AZIMUTHS) and is_all_zeros(values)


def derive(key: str, draft: Draft, type_name: str | None) -> None:
    spec = notice_type(type_name)
    if draft.get(key) is not None or spec is None or key not in spec.keys:
        return
    heights = draft.tables["ANT_HGT"][1] if "ANT_HGT" in draft.tables else ()
    if key == "t_ant_dir":
        draft.lines[NOTICE].append((key, "D" if draft.tables.keys() & _DIAGRAMS else "ND", None))
    elif heights and all(map(is_number, heights)):
        draft.lines[NOTICE].append((key, max(heights, key=Decimal), None))
