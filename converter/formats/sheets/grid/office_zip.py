"""What .xlsx and .xlsb have in common. calamine reads their values, but gives an error as an empty cell."""

import posixpath
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from lxml import etree
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from converter.formats.encodings.source import Source
from converter.formats.sheets.grid.cells import Cell, CellFault, Sheet, Span, formatted, too_many_cells
from converter.model import limits
from converter.model.errors import ReadError


@dataclass(eq=False, repr=False)
class Overlay:
    """What a sheet has beside its values."""

    extent: int = 0  # rows times columns, where that may be near the limit
    hidden_rows: set[int] = field(default_factory=set)
    merged: list[Span] = field(default_factory=list)
    faults: dict[tuple[int, int], CellFault] = field(default_factory=dict)
    formats: Iterable[tuple[int, int, str]] = ()


class Package:
    """The parts of a workbook, whose names count in any letter case."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._names

    def read(self, name: str) -> bytes:
        return self._archive.read(self._names[name.lower()]) if name in self else b""

    def xml(self, name: str) -> etree._Element:
        return etree.fromstring(self.read(name) or b"<none/>", etree.XMLParser(resolve_entities=False, huge_tree=True))

    def sheet_parts(self, workbook: str, relations: dict[str, str]) -> dict[str, str]:
        """For each sheet's name and relation, the name of its part."""
        targets = {each.get("Id"): each.get("Target", "") for each in self.xml(f"xl/_rels/{workbook}.rels")}
        return {
            name: posixpath.normpath(posixpath.join("/xl", targets.get(relation, ""))).lstrip("/")
            for name, relation in relations.items()
        }


def sheets(
    source: Source, package: Package, parts: dict[str, str], overlay_of: Callable[[str], Overlay]
) -> Iterator[Sheet]:
    source.file.seek(0)
    workbook = CalamineWorkbook.from_filelike(source.file)
    for entry in workbook.sheets_metadata:
        if entry.typ != SheetTypeEnum.WorkSheet:
            continue
        if parts.get(entry.name, "") not in package:
            raise ReadError(f"the workbook is damaged: the content of its sheet {entry.name} is missing")
        overlay = overlay_of(parts[entry.name])
        if overlay.extent > limits.MAX_CELLS:  # before calamine makes room for all of them
            raise too_many_cells(entry.name)
        rows: Any = workbook.get_sheet_by_name(entry.name).to_python(skip_empty_area=False)
        sheet = Sheet(entry.name, rows, entry.visible != SheetVisibleEnum.Visible, overlay.hidden_rows)
        _lay_over(sheet, overlay)
        del overlay, rows
        yield sheet


def _lay_over(sheet: Sheet, overlay: Overlay) -> None:
    rows = sheet.rows
    for row, column, code in overlay.formats:
        cell: Cell = rows[row][column] if row < len(rows) and column < len(rows[row]) else None
        if isinstance(cell, float | int) and not isinstance(cell, bool):
            rows[row][column] = formatted(cell, code)
    for (row, column), fault in overlay.faults.items():
        sheet.put(row, column, fault)
    sheet.unmerge(overlay.merged)
