"""A table of points to its rings. Rows are joined into one ring only where nothing suggests that they are several."""

from itertools import pairwise

from converter.formats.common.context import ignore
from converter.formats.shapes.point_angles import in_order, read_pairs
from converter.formats.shapes.point_columns import (
    COORDINATES,
    Column,
    Content,
    Table,
    find_columns,
    is_angle,
    is_header,
)
from converter.formats.shapes.point_rows import Row
from converter.formats.shapes.shape import Degrees, Shape, refusal
from converter.formats.sheets.grid.cells import HEADER_SEARCH
from converter.model.errors import ReadError
from converter.model.finding import Finding, Report
from converter.model.kinds import Kind
from converter.model.messages import Message, Text, in_runs, labelled, quoted, sentences, with_commas
from converter.spec.codes import finding

_FEWEST = 3  # points of a ring
_NAME_THE_RINGS = Message('if the table has several contours, name them in a column "contour"')


def may_hold_points(rows: list[Row]) -> bool:
    """Whether a table is meant as points, so that a fault in it is worth naming."""
    return any(is_header(row) or sum(map(is_angle, row.cells)) > 1 for row in rows[:HEADER_SEARCH])


def has_only_points(rows: list[Row]) -> bool:
    """Names may be those of stations, so a table that has any is not plainly one of points."""
    if len(rows) < _FEWEST:
        return False
    table = find_columns(rows)
    read_pairs(table, ignore)
    return table.columns == table.columns_of(*COORDINATES, Content.POINT_NUMBER, Content.RING)


def read_rings(
    rows: list[Row], area: str | None, report: Report, label: Text = "", first: Kind | None = None
) -> list[Shape]:
    """`label` names the sheet. `first` is the kind of the first coordinate, for a table that does not tell it."""

    def report_with_label(found: Finding) -> None:
        found.message = labelled(label, found.message)
        report(found)

    try:
        table = find_columns(rows)
        if not table.rows:
            raise ReadError(Message("there are no points below the header"))
        points = in_order(table, read_pairs(table, report_with_label), area, report_with_label, first)
        names = _ring_names(table, points, report_with_label)
        spans = list(pairwise([0, *_ring_starts(table, points, names), len(points)]))
        for column in table.columns_of(Content.POINT_NUMBER):
            _check_numbers(table, column, points, spans, report_with_label)
    except ReadError as error:
        raise refusal(label, *error.lines) from error
    shapes = []
    for start, end in spans:
        rows_label = Message("rows {first} to {last}", first=table.rows[start].number, last=table.rows[end - 1].number)
        parts = [label, rows_label if len(spans) > 1 else "", names[start] and quoted(names[start])]
        shapes.append(Shape(points[start:end], names[start], with_commas(parts)))
    return shapes


def _ring_names(table: Table, points: list[Degrees], report: Report) -> list[str]:
    """The name of each row's ring. Reports the columns that are of no use."""
    naming = []
    for column in table.columns_of(Content.RING, Content.NAME, Content.EXTRA, Content.UNKNOWN):
        names = _filled_down(column.cells)
        starts = [0, *_changes(names), len(names)]
        has_groups = all(end - start >= _FEWEST for start, end in pairwise(starts))
        is_filled = all(column.cells)
        if column.content is Content.RING or (column.content is Content.NAME and has_groups and is_filled):
            naming.append(names)
        elif column.content is Content.EXTRA or (column.content is Content.NAME and _names_points(column, points)):
            report(finding("left-out", labelled(column.label, Message("it is left out, as a contour has only points"))))
        elif column.content is Content.NAME or (has_groups and len(starts) > 2):
            problem = Message("it is not clear whether it tells several contours apart")
            raise refusal(column.label, problem, Message('if it does, give it the header "contour"; else remove it'))
        else:
            report(finding("unknown-column", labelled(column.label, Message("it is not understood, and is left out"))))
    return [" ".join(filter(None, parts)) for parts in zip(*naming, strict=True)] or [""] * len(points)


def _filled_down(cells: list[str]) -> list[str]:
    """A ring's name may stand in its first row only."""
    filled = cells[:1]
    for cell in cells[1:]:
        filled.append(cell or filled[-1])
    return filled


def _changes(names: list[str]) -> list[int]:
    return [index for index in range(1, len(names)) if names[index] != names[index - 1]]


def _names_points(column: Column, points: list[Degrees]) -> bool:
    """Whether each row has a name, and no two points have the same."""
    return all(column.cells) and len(set(column.cells)) == len(set(zip(column.cells, points, strict=True)))


def _ring_starts(table: Table, points: list[Degrees], names: list[str]) -> list[int]:
    """The indexes at which a further ring begins: where the name changes, or after a ring that is closed."""
    named = _changes(names)
    seen = {names[0]}
    for index in named:
        if names[index] in seen:
            problem = Message("the contour {name} goes on here, after another one", name=quoted(names[index]))
            raise refusal(table.rows[index].label, problem, Message("keep the rows of each contour together"))
        seen.add(names[index])
    gaps = {index for index, (above, row) in enumerate(pairwise(table.rows), 1) if row.number > above.number + 1}
    if len(gaps) == len(points) - 1:  # the table is double-spaced
        gaps = set()
    starts, start = [], 0
    for index in range(1, len(points)):
        is_closed = index - start > _FEWEST and points[index - 1] == points[start] != points[index]
        if names[index] != names[index - 1] or (is_closed and index in gaps):
            starts.append(start := index)
        elif index in gaps:
            problem = Message("an empty row stands above it, but the points before that do not close a ring")
            raise refusal(table.rows[index].label, problem, sentences(_NAME_THE_RINGS, Message("else remove that row")))
        elif is_closed and len(set(points[start:index])) >= _FEWEST:
            problem = Message("the points go on here, though the row above has closed the ring")
            raise refusal(table.rows[index].label, problem, _NAME_THE_RINGS)
    return starts


def _check_numbers(
    table: Table, column: Column, points: list[Degrees], spans: list[tuple[int, int]], report: Report
) -> None:
    """Numbers that do not rise show a further ring, or rows that were sorted by something else."""
    if not all(cell.isdecimal() and len(cell) < 10 for cell in column.cells):
        if not _names_points(column, points) and len(spans) == 1:
            raise refusal(column.label, Message("it does not give each point a name of its own"), _NAME_THE_RINGS)
        return
    after_gaps = []
    for start, end in spans:
        last = end - 1 if points[end - 1] == points[start] else end  # a closing row may have the first number again
        for index in range(start + 1, last):
            before, number = int(column.cells[index - 1]), int(column.cells[index])
            if number <= before:
                problem = Message("point {number} comes after point {before}", number=number, before=before)
                advice = sentences(_NAME_THE_RINGS, Message("else sort the rows by their numbers"))
                raise refusal(table.rows[index].label, problem, advice)
            if number > before + 1:
                after_gaps.append(table.rows[index].number)
    if after_gaps:
        message = Message("the numbers of the points have a gap above these rows: {rows}", rows=in_runs(after_gaps))
        report(finding("assumed", message, Message("see that no point is lost"), severity="warning"))
