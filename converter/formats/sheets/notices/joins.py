"""Adding the columns of another table, by a header that both have."""

from collections import defaultdict

from converter.formats.sheets.grid.cells import Cell, CellFault
from converter.formats.sheets.grid.number_formats import label
from converter.formats.sheets.maps.model import folded
from converter.formats.sheets.notices.tables import Row, SourceColumn, Table, about_rows
from converter.model.finding import Finding, Severity
from converter.model.messages import quoted
from converter.model.places import place_name
from converter.spec.codes import finding


def is_unjoined(table: Table, row: Row, index: int) -> bool:
    """Whether a column belongs to a joined table in which the row has no one partner."""
    return row.numbers[table.source_columns[index].part] is None


class Partners:
    """The rows of the table that is joined, by their value under `on`."""

    def __init__(self, table: Table, on: str) -> None:
        self._table, self._on = table, on
        self._index = table.find(on)[0]
        self._rows: dict[str, list[Row]] = defaultdict(list)
        self._taken: set[int | None] = set()
        for row in table.rows:
            if not isinstance(cell := row.cells[self._index], CellFault):  # two errors are no pair
                self._rows[folded(label(cell))].append(row)
        self._rows.pop("", None)

    def joined(self, table: Table, faults: dict[int | None, list[Finding]]) -> Table:
        """`faults` takes the findings by the number of their row. A table without the header stays as it is."""
        if not table.find(self._on):
            return table
        other, part = self._table, table.source_columns[-1].part + 1
        headers = ["" if index == self._index else header for index, header in enumerate(other.headers)]
        return Table(
            table.sheet,
            table.header_row,
            [*table.headers, *headers],
            [self._widened(table, row, faults[row.numbers[0]]) for row in table.rows],
            table.units | {index + len(table.headers): unit for index, unit in other.units.items()},
            [
                *table.source_columns,
                *(SourceColumn(origin.sheet, origin.column, part) for origin in other.source_columns),
            ],
            table.groups | {index + len(table.headers): text for index, text in other.groups.items()},
            table.titles,
        )

    def unused(self) -> list[Finding]:
        numbers = [row.numbers[0] for row in self._table.rows if row.numbers[0] not in self._taken]
        return about_rows(self._table.sheet, numbers, f"joined to no row by {quoted(self._on)}")

    def _widened(self, table: Table, row: Row, faults: list[Finding]) -> Row:
        index = table.find(self._on)[0]
        name = label(row.cells[index])
        alike = self._rows.get(folded(name), [])
        partners = [each for each in alike if label(each.cells[self._index]) == name] or alike
        if len(partners) == 1:
            cells: list[Cell] = [None if at == self._index else cell for at, cell in enumerate(partners[0].cells)]
            self._taken.add(number := partners[0].numbers[0])
            return Row([*row.cells, *cells], (*row.numbers, number))
        where = ", ".join(str(place_name(self._table.place(partner))) for partner in partners[:3])
        message = f"{quoted(name)} has " + (
            f"several partners ({where})" if partners else f"no partner in {quoted(self._table.sheet)}"
        )
        severity: Severity = "error" if partners else "warning"
        faults.append(
            finding(
                "unmatched-row",
                f"{message}, so the joined columns are not read, and nothing is derived",
                at=table.place(row, index),
                severity=severity,
            )
        )
        return Row([*row.cells, *[None] * len(self._table.headers)], (*row.numbers, None))
