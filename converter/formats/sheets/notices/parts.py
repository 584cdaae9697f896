"""The rows of further sheets, which are sections of the notices on other sheets."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from converter.formats.common.context import Reading
from converter.formats.sheets.columns import INLINE, NUMBER, PATH, column_of
from converter.formats.sheets.maps.model import SheetMap
from converter.formats.sheets.notices.tables import Table
from converter.model import limits
from converter.model.finding import Finding, counted
from converter.model.kinds import is_number
from converter.model.messages import quoted
from converter.model.names import HEAD, TAIL, upper
from converter.model.places import Place
from converter.model.section import Origin, Section
from converter.spec.codes import finding
from converter.spec.notice_types import Role, role_of

# The sections that a sheet may be named after, each with the one that it lies in.
HOMES = {**dict.fromkeys((*INLINE, "POINT", "ANTENNA"), ""), "RX_STATION": "ANTENNA", "TX_STATION": "ANTENNA"}
ID = "t_adm_ref_id"

_STEP = re.compile(r"([^/\[\]]+)(?:\[([1-9][0-9]{0,6})\])?")
_PLACE = ("t_lat", "t_long")


@dataclass(slots=True)
class Read:
    """A row's section, and what was found about it."""

    section: Section
    number: str
    errors: list[Finding]
    refusals: list[Finding]
    explained: set[Place]
    children: dict[tuple[int, str], list[Section]] = field(default_factory=lambda: defaultdict(list))


class Part(NamedTuple):
    row: Read
    path: str  # from the column `section`; or empty, if the sheet's name says what the row is
    name: str


def section_name(table: Table, sheet_map: SheetMap) -> str:
    """The section that a sheet is named after, if its rows are that. Empty for notices, and for rows with a path."""
    name = "_".join(upper(table.sheet).split())
    name = "POINT" if name == "POINTS" else name
    if name not in (HEAD, TAIL, *HOMES) or (table.find(NUMBER) and table.find(PATH)):
        return ""
    keys = {column.key for column in map(column_of, table.headers) if column}
    keys |= {entry.target.key for entry in sheet_map.variants[0].entries if all(map(table.find, entry.headers))}
    is_tied = name in (HEAD, TAIL, "POINT") or ID in keys or table.find(NUMBER)
    return name if is_tied and (name == "POINT" or "t_notice_type" not in keys) else ""


def attach_parts(parts: list[Part], notices: list[Read], reading: Reading) -> None:
    owners = _owners(notices) if parts else {}
    unplaced: dict[str, list[Section]] = defaultdict(list)  # of MULTIPOINT rows, by key
    for part in sorted(parts, key=lambda part: part.path.count("/") + bool(HOMES.get(part.name))):
        section = part.row.section
        if part.path.count("/") + 1 >= limits.MAX_DEPTH:
            raise limits.nested_too_deep(reading.where(section._origin.place))
        column, value = _link(part)
        found = owners.get((column, value), [])
        if len(found) != 1:
            message = f"the row belongs to {'several notices' if found else 'no notice'}"
            reading.refuse(
                finding(
                    "bad-cell",
                    message,
                    f'its column "{column}" must match that of one notice',
                    at=section._origin.place,
                )
            )
        elif not (
            _by_path(found[0], part.path, section) if part.path else _by_name(found[0], part.name, section, unplaced)
        ):
            message = f"the notice has no one place {quoted(part.path or part.name)} for the row"
            reading.refuse(finding("bad-cell", message, at=section._origin.place))
        else:
            found[0].errors += part.row.errors
            found[0].refusals += part.row.refusals
            found[0].explained |= part.row.explained
    for key, rows in unplaced.items():
        message = f"{key} of {counted(len(rows), 'MULTIPOINT row')} is left out, since a POINT has only its place"
        reading.note(finding("left-out", message, key=key, at=rows[0]._origin.place, severity="warning"))


def _owners(notices: list[Read]) -> dict[tuple[str, object], list[Read]]:
    owners: dict[tuple[str, object], list[Read]] = defaultdict(list)
    for notice in notices:
        section, contour = notice.section, notice.section.get("t_contour_id", "")
        for link in ((NUMBER, notice.number), (ID, section.get(ID))):
            owners[link] += [notice] * bool(link[1])
        if role_of(section) is Role.CONTOUR and is_number(contour):
            owners["t_contour_id", Decimal(contour)].append(notice)
    return owners


def _link(part: Part) -> tuple[str, object]:
    """The column that names the row's notice, which is no key of the section itself; and its value."""
    section = part.row.section
    if not part.row.number:
        for key in (ID, "t_contour_id"):
            if (value := section.get(key)) and (key == ID or is_number(value)):
                del section[key]
                return key, value if key == ID else Decimal(value)
    return NUMBER if part.path or part.name == "POINT" or part.row.number else ID, part.row.number


def _by_path(notice: Read, path: str, section: Section) -> bool:
    matches = [match for step in path.split("/") if (match := _STEP.fullmatch(step.strip()))]
    if len(matches) != path.count("/") + 1:
        return False
    parent = notice.section
    for step in matches[:-1]:
        siblings, index = notice.children[id(parent), upper(step[1])], int(step[2] or 1) - 1
        if index >= len(siblings):
            return False
        parent = siblings[index]
    _add(notice, parent, upper(matches[-1][1]), section)
    return True


def _by_name(notice: Read, name: str, section: Section, unplaced: dict[str, list[Section]]) -> bool:
    parent = notice.section
    if home := HOMES[name]:
        parents = parent.find_all(home) or [
            _add(notice, parent, home, Section(home, _origin=Origin(section._origin.place)))
        ]
        if len(parents) > 1:
            return False
        parent = parents[0]
    if upper(section.get("t_geo_type", "")) == "MULTIPOINT":
        _add_point(notice, parent, name, section, unplaced)
    elif name in INLINE and (earlier := parent.find(name)):  # it stands once, so its rows add up
        earlier._origin.key_places = [
            *map(earlier._origin.place_of, range(len(earlier.keys))),
            *map(section._origin.place_of, range(len(section.keys))),
        ]
        earlier.keys, earlier.values = earlier.keys + section.keys, earlier.values + section.values
    else:
        _add(notice, parent, name, section)
    return True


def _add_point(notice: Read, parent: Section, name: str, row: Section, unplaced: dict[str, list[Section]]) -> None:
    stations = (each for each in parent.find_all(name) if each.get("t_geo_type") == "MULTIPOINT")
    station = next(stations, None) or _add(
        notice, parent, name, Section(name, ("t_geo_type",), ("MULTIPOINT",), [], Origin(row._origin.place))
    )
    for key in sorted({*row.keys, *(part.name for part in row.sections)} - {"t_geo_type", *_PLACE}):
        unplaced[key].append(row)
    kept = [index for key in _PLACE for index, other in enumerate(row.keys) if other == key]
    keys, values = (tuple(items[index] for index in kept) for items in (row.keys, row.values))
    station.sections.append(
        Section("POINT", keys, values, [], Origin(row._origin.place, [row._origin.place_of(index) for index in kept]))
    )


def _add(notice: Read, parent: Section, name: str, section: Section) -> Section:
    section.name = name
    parent.sections.append(section)
    notice.children[id(parent), name].append(section)
    return section
