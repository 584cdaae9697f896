"""Make converter/geography/data/ from Natural Earth's countries at 1:10m, which are in the public domain.

npm pack world-atlas@2.0.2 && tar -xzf world-atlas-2.0.2.tgz
pip install -e ".[outlines]" && python scripts/make_outlines.py package/countries-10m.json
"""

import json
import sys
import tomllib
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pycountry
import shapely
from shapely.affinity import translate

from converter.geography.outlines import CELL, CELLS, LAND, UNIT
from converter.spec.tables import symbol_for

AREAS = tomllib.loads(Path(__file__).with_name("areas.toml").read_text(encoding="utf-8"))
TOLERANCE = 0.004  # degrees, or 450 m
REACH_KM = 16  # of a cell's centre; its corners are at most 8 km further
KM_PER_DEGREE = 111.2


class Piece(NamedTuple):
    symbols: str
    polygons: list[shapely.Polygon]
    is_drawn: bool = True


def features(topology: dict[str, Any]) -> Iterator[tuple[str, str | None, list[shapely.Polygon]]]:
    """TopoJSON keeps each border once, so two neighbours get the same simplified line."""
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [_simplified(np.cumsum(arc, axis=0) * scale + shift) for arc in topology["arcs"]]

    def ring(indexes: list[int]) -> shapely.Geometry:
        points = np.concatenate([arcs[index] if index >= 0 else arcs[~index][::-1] for index in indexes])
        points[:, 0] = np.unwrap(points[:, 0], period=360)
        area = shapely.make_valid(shapely.Polygon(points)) if len(points) > 3 else shapely.Polygon()
        return area if area.area > TOLERANCE**2 else _speck(points[0])

    for feature in topology["objects"]["countries"]["geometries"]:
        if (name := feature["properties"]["name"]) != "Antarctica":  # no border matters there
            polygons = feature["arcs"] if feature["type"] == "MultiPolygon" else [feature["arcs"]]
            areas = [
                _valid(ring(outer)) - shapely.union_all([_valid(ring(hole)) for hole in holes])
                for outer, *holes in polygons
            ]
            yield name, feature.get("id"), [part for area in areas for part in _within_one_world(area)]


def _simplified(points: np.ndarray) -> np.ndarray:
    points[:, 0] = np.unwrap(points[:, 0], period=360)
    return shapely.get_coordinates(shapely.LineString(points).simplify(TOLERANCE))


def _speck(place: Any) -> shapely.Polygon:
    return shapely.Point(place).buffer(TOLERANCE, cap_style="square")


def _polygons(geometry: shapely.Geometry) -> list[shapely.Polygon]:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if isinstance(part, shapely.Polygon) and not part.is_empty]


def _valid(geometry: shapely.Geometry) -> shapely.Geometry:
    return shapely.union_all(_polygons(geometry))


def _within_one_world(area: shapely.Geometry) -> Iterator[shapely.Polygon]:
    for turn in (-360, 0, 360):
        yield from _polygons(translate(area, turn) & shapely.box(-180, -90, 180, 90))


def pieces(name: str, iso_number: str | None, polygons: list[shapely.Polygon]) -> Iterator[Piece]:
    own = AREAS["features"].get(name)
    if own is None and (own := symbol_for(pycountry.countries.get(numeric=iso_number).alpha_2)) is None:
        sys.exit(f"areas.toml must say what {name} counts for")
    groups = defaultdict(list)
    for polygon in polygons:
        boxes = AREAS["parts"].get(name, {}).items()
        groups[next((symbols for symbols, box in boxes if shapely.box(*box).contains(polygon)), own)].append(polygon)
    yield from (Piece(symbols, group) for symbols, group in groups.items())
    for symbols, box in AREAS["claims"].get(name, {}).items():
        if claimed := [part for polygon in polygons for part in _polygons(polygon & shapely.box(*box))]:
            yield Piece(symbols, claimed, is_drawn=False)


def cells_near(polygons: list[shapely.Polygon]) -> np.ndarray:
    """For each cell of the world, whether its centre is on the land or within reach of its edge."""
    size = CELL / 3600
    near = np.zeros((round(180 / size), round(360 / size)), bool)
    for polygon in polygons:
        west, south, east, north = (
            ((np.reshape(polygon.bounds, (2, 2)) + np.array([180, 90])) // size).astype(int).ravel()
        )
        rows, columns = np.mgrid[south : north + 1, west : min(east + 1, near.shape[1])]
        near[rows, columns] |= shapely.contains_xy(polygon, (columns + 0.5) * size - 180, (rows + 0.5) * size - 90)
    x, y = (shapely.get_coordinates(shapely.segmentize(polygons, size / 5)) + np.array([180, 90])).T / size
    for up in range(-2, 3):
        for across in range(-3, 4):
            rows, columns = np.floor(y + up), np.floor(x + across)
            distance = np.hypot((columns + 0.5 - x) * np.cos(np.radians(y * size - 90)), rows + 0.5 - y)
            reached = distance * size * KM_PER_DEGREE <= REACH_KM
            near[rows[reached].astype(int), columns[reached].astype(int) % near.shape[1]] = True
    return near


def cell_line(symbol: str, near: np.ndarray) -> str:
    """The lengths of the alternating runs of far and near cells, row after row from the south-west."""
    edges = np.flatnonzero(np.diff(near.ravel(), prepend=False, append=False))
    return " ".join([symbol, *map(str, np.diff(edges, prepend=0))])


def encoded(polygons: list[shapely.Polygon]) -> str:
    """Each ring as steps east and north, the first from 0° 0°."""
    rings = (np.rint(shapely.get_coordinates(ring) * 3600 / UNIT) for ring in shapely.get_rings(polygons))
    steps = [np.diff(ring.astype(int), axis=0, prepend=[[0, 0]]).ravel().tolist() for ring in rings]
    return json.dumps(steps, separators=(",", ":"))


def main(source: str) -> None:
    land = [piece for feature in features(json.loads(Path(source).read_bytes())) for piece in pieces(*feature)]
    land += [Piece(symbol, [_speck(at) for at in places.values()]) for symbol, places in AREAS["islets"].items()]
    index = [
        [piece.symbols.split(), piece.is_drawn, np.rint(shapely.total_bounds(piece.polygons) * 3600).tolist()]
        for piece in land
    ]
    members = {"index": json.dumps(index)} | {str(number): encoded(piece.polygons) for number, piece in enumerate(land)}
    with zipfile.ZipFile(LAND, "w") as archive:
        for name, content in members.items():
            archive.writestr(
                zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 9
            )  # undated, so that it is repeatable
    by_symbol = sorted(
        ((symbol, piece) for piece in land for symbol in piece.symbols.split()), key=lambda pair: pair[0]
    )
    lines = (
        cell_line(symbol, cells_near([polygon for _, piece in group for polygon in piece.polygons]))
        for symbol, group in groupby(by_symbol, lambda pair: pair[0])
    )
    CELLS.write_bytes("".join(f"{line}\n" for line in lines).encode())


if __name__ == "__main__":
    main(sys.argv[1])
