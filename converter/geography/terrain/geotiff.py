"""GeoTIFF, in any coordinate system, with the files beside it that say how to read it.

GDAL would follow what a file names, to a network too: the sources of a VRT, an overview file, a mask beside it. So only
its TIFF driver is allowed, no overview is asked for, and pixels are read with the files beside them hidden. A mask file
is opened here, as a TIFF of its own.
"""

import codecs
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from converter.geography.extra import load_pyproj
from converter.geography.terrain import metadata
from converter.geography.terrain.metadata import StatedUnit
from converter.geography.terrain.raster import Bounds, PixelWindow, Raster, transformer_to
from converter.model.errors import ReadError
from converter.model.messages import Message, Plural, Text, labelled, sentences

_PAGE_SIDE = 2048
_LARGEST_BLOCK = 1 << 24  # pixels; GDAL unpacks a block whole
_COARSEST_CELL = 2000  # metres
_EARTH_RADIUS = 6_371_000  # metres
_WGS_84_RADIUS = 6_378_137  # metres, at the equator
_SETTINGS = {
    "GDAL_CACHEMAX": 32,
    "PROJ_NETWORK": "OFF",
    # The rest are set so that the user's environment hides nothing that a file says.
    "GDAL_DISABLE_READDIR_ON_OPEN": "FALSE",
    "GDAL_PAM_ENABLED": "YES",
    "GTIFF_REPORT_COMPD_CS": "YES",
}
_WITHOUT_SIDE_FILES = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR"}
_WORLD_FILES = (".tfw", ".tifw", ".tiffw", ".wld")
# What GDAL knows within the band of an .aux.xml, in lower case.
_BAND_ELEMENTS = {
    *("description", "nodatavalue", "offset", "scale", "unittype", "metadata", "histograms"),
    *("colorinterp", "colortable", "categorynames", "gdalrasterattributetable", "minimum", "maximum"),
    *("mean", "standarddeviation"),
}


def side_files(path: Path) -> list[Path]:
    """Give the names under which GIS programs keep what belongs to a GeoTIFF, whether or not the files exist."""
    added = [Path(f"{path}{ending}") for ending in (".aux.xml", ".msk", ".ovr", ".msk.ovr", ".prj")]
    return added + [path.with_suffix(ending) for ending in (".prj", *_WORLD_FILES)]


def open_raster(path: Path) -> Raster:
    """Read all that a file says about its heights, but none of the heights."""
    doubts: list[Text] = []
    with _open_dataset(path) as dataset:
        _refuse_unless_heights(path, dataset)
        systems = _read_coordinate_systems(path, dataset, doubts)
        raster = _place_raster(path, dataset, systems)
        items = metadata.read_items(dataset) + _read_fgdc_items(path)
        scale, offset = dataset.scales[0], dataset.offsets[0]
        unit = _read_height_unit(path, dataset, systems, items, doubts)
        metres = unit.metres if unit else 1
        mask = _find_mask(path, dataset.shape, doubts)
        fills = [fill for fill in metadata.fill_values(items) if fill != dataset.nodata]
        doubts += metadata.check_scale_and_offset(path, items, scale, offset)
        if scale * metres == 1:
            doubts += metadata.check_factors(path, items)
        if not unit:
            doubts += metadata.check_unit_in_name(path)
        doubts += metadata.check_datum(path, items)
        doubts += metadata.check_content(path, items)
        doubts += _check_cells(path, dataset, _horizontal_system(systems[0])[0], raster.bounds)
        doubts += _check_unread_parts(path, dataset)
        if raster.crs and not _has_known_datum(raster.crs):
            doubts.append(
                Message(
                    "{file} has a datum with no known way to WGS 84, so it may lie some hundred metres off", file=path
                )
            )
        if unit:
            description = Message("{file} (unit: {unit})", file=path, unit=unit.name)
        else:
            description = Message("{file} (no unit stated, so metres)", file=path)
        return replace(
            raster,
            read=partial(_read_page, mask=mask, fills=fills),
            no_data=dataset.nodata,
            scale=scale * metres,
            offset=offset * metres,
            description=description,
            doubts=tuple(dict.fromkeys(doubts)),
        )


def open_refused_raster(path: Path, refusal: ReadError) -> Raster:
    """Place a file that `open_raster` refuses, so that the refusal can wait until a height is asked of it."""
    try:
        with _open_dataset(path) as dataset:
            raster = _place_raster(path, dataset, _read_coordinate_systems(path, dataset, []))
    except ReadError:
        raise refusal from None  # it may lie anywhere
    return replace(raster, refusal=refusal.lines)


@contextmanager
def _open_dataset(path: Path, **settings: str) -> Iterator[Any]:
    rasterio = import_module("rasterio")
    try:
        with warnings.catch_warnings(), rasterio.Env(**(_SETTINGS | settings)):
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.open(path.absolute(), driver="GTiff") as dataset:
                yield dataset
    # Before rasterio 1.4, the second is no kind of the first.
    except (rasterio.errors.RasterioError, rasterio.errors.RasterioIOError) as error:
        problem = Message("it is not a GeoTIFF that can be read ({cause})", cause=str(error.__cause__ or error))
        raise ReadError(labelled(path, problem)) from error


def _place_raster(path: Path, dataset: Any, systems: list[Any]) -> Raster:
    """Give a raster that knows where it lies, but not yet what its values mean."""
    if not systems or dataset.transform.is_identity or dataset.transform.is_degenerate:
        raise ReadError(labelled(path, Message("the file does not say where it lies, or in which coordinate system")))
    system, crs = _horizontal_system(systems[0])
    width, height = dataset.width, dataset.height
    xs, ys = _corners(dataset)
    is_in_strips = dataset.block_shapes[0][1] == width  # which are unpacked in their whole width anyway
    return Raster(
        path,
        _read_page,
        _bounds_in_degrees(path, crs, (min(xs), min(ys), max(xs), max(ys))),
        (width, height),
        (width, max(_PAGE_SIDE**2 // width, 2)) if is_in_strips else (_PAGE_SIDE, _PAGE_SIDE),
        tuple(~dataset.transform)[:6],
        crs,
        west=min(xs) - 1e-9 if system.is_geographic else None,
    )


def _refuse_unless_heights(path: Path, dataset: Any) -> None:
    value_type, scale, offset = dataset.dtypes[0], dataset.scales[0], dataset.offsets[0]
    if dataset.count != 1:
        problem: Message = Plural(
            "it has {count} band, as a picture does; an elevation file has one",
            "it has {count} bands, as a picture does; an elevation file has one",
            dataset.count,
        )
    elif not value_type.startswith(("int", "uint", "float")):
        problem = Message("its values are of the type {type}, which holds no heights", type=value_type)
    elif scale == 0 or not math.isfinite(scale + offset):
        problem = Message("its scale of {scale:g} and offset of {offset:g} give no heights", scale=scale, offset=offset)
    elif math.prod(dataset.block_shapes[0]) > _LARGEST_BLOCK:
        problem = Message("its blocks are too large to read; save it as a tiled GeoTIFF")
    else:
        return
    raise ReadError(labelled(path, problem))


def _find_beside(stem: Path, *endings: str) -> Path | None:
    """Find a file that is named as `stem` with one of the endings, in lower or upper case."""
    for ending in (*endings, *map(str.upper, endings)):
        if (candidate := Path(f"{stem}{ending}")).is_file():
            return candidate
    return None


def _read_coordinate_systems(path: Path, dataset: Any, doubts: list[Text]) -> list[Any]:
    """Give the file's own system, and then that of a .prj beside it. Either may be missing."""
    systems = [_parse_wkt(dataset.crs.to_wkt())] if dataset.crs else []
    for prj in filter(None, (_find_beside(path.with_suffix(""), ".prj"), _find_beside(path, ".prj"))):
        try:
            systems.append(_parse_wkt(prj.read_text("utf-8-sig", errors="replace")))
        except load_pyproj().exceptions.CRSError:
            doubts.append(
                Message(
                    "{file} has {side_file} beside it, which is not in WKT and was not read",
                    file=path,
                    side_file=prj.name,
                )
            )
    return systems


@lru_cache(maxsize=256)
def _parse_wkt(wkt: str) -> Any:
    return load_pyproj().CRS.from_wkt(wkt)


@lru_cache(maxsize=256)
def _horizontal_system(system: Any) -> tuple[Any, str]:
    """Give a system without its vertical axis, and its WKT, which is empty for WGS 84."""
    flat = system.to_2d() if len(system.axis_info) > 2 else system
    return flat, "" if flat.equals("EPSG:4326", ignore_axis_order=True) else flat.to_wkt()


@lru_cache(maxsize=256)
def _has_known_datum(crs: str) -> bool:
    """Tell whether the change of datum is known, or is too small to matter."""
    pyproj, ellipsoid = load_pyproj(), _parse_wkt(crs).ellipsoid
    # By custom, a grid on a sphere takes the angles of WGS 84 as they are.
    if ellipsoid.semi_major_metre in (_WGS_84_RADIUS, ellipsoid.semi_minor_metre):
        return True
    try:
        pyproj.Transformer.from_crs("EPSG:4326", crs, allow_ballpark=False)
    except pyproj.exceptions.ProjError:
        return False
    return True


def _corners(dataset: Any) -> NDArray[np.float64]:
    """Give the x and the y of the four corners, in the file's own system."""
    width, height = dataset.width, dataset.height
    in_cells = [[0, width, 0, width], [0, 0, height, height], [1, 1, 1, 1]]
    return np.asarray(np.reshape(dataset.transform, (3, 3))[:2] @ in_cells, float)


def _bounds_in_degrees(path: Path, crs: str, bounds: Bounds) -> Bounds:
    try:
        west, south, east, north = transformer_to(crs).transform_bounds(*bounds, direction="INVERSE") if crs else bounds
    except load_pyproj().exceptions.ProjError as error:
        raise ReadError(labelled(path, Message("its coordinate system has no known way to WGS 84"))) from error
    if not np.isfinite([west, south, east, north]).all():
        return -180, -90, 180, 90  # its corners lie off the globe, so it is asked about every site
    if south > 90 or north < -90:
        raise ReadError(labelled(path, Message("its coordinate system is in degrees, but its coordinates are not")))
    if east < west:
        east += 360
    return west, south, east, north


def _read_fgdc_items(path: Path) -> list[metadata.Item]:
    """Read the unit from the FGDC metadata that ArcGIS keeps beside a file."""
    notes = _find_beside(path, ".xml")
    if notes is None:
        return []
    data = notes.read_bytes()
    encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8"
    names = re.findall(r"<altunits\b[^>]*>([^<]*)<", data.decode(encoding, errors="replace"))
    return [metadata.Item(notes.name, name, "altunits") for name in names]


def _read_height_unit(
    path: Path, dataset: Any, systems: list[Any], items: list[metadata.Item], doubts: list[Text]
) -> StatedUnit | None:
    """Gather the unit from the vertical axis, the band and the metadata."""
    stated = [unit for system in systems for unit in _read_vertical_axes(path, system, doubts)]
    # GDAL repeats the axis's unit as the band's, and an axis may have one that is known only by its length.
    band_unit = metadata.read_band_text(dataset, "units")
    if band_unit not in [each.name for each in stated]:
        stated += metadata.parse_unit(path, band_unit, Message("its band"), doubts)
    unit = metadata.choose_height_unit(path, stated, items, dataset.scales[0], doubts)
    if unit and unit.metres != 1 and math.isclose(unit.metres, dataset.scales[0], rel_tol=1e-4):
        doubt = Message(
            "{file} has the unit {unit} and a scale of {scale:g}, which may mean the same; both are applied",
            file=path,
            unit=unit.name,
            scale=unit.metres,
        )
        doubts.append(doubt)
    grid_axis = systems[0].axis_info[0]
    if not unit and systems[0].is_projected and grid_axis.unit_conversion_factor != 1:
        doubt = Message(
            "{file} states no unit for its heights, which are taken as metres, but its grid's is {unit}",
            file=path,
            unit=grid_axis.unit_name,
        )
        doubts.append(doubt)
    return unit


def _read_vertical_axes(path: Path, system: Any, doubts: list[Text]) -> Iterator[StatedUnit]:
    for axis in system.axis_info[2:]:
        if axis.direction != "up":
            raise ReadError(labelled(path, Message("its coordinate system says that it holds depths, not heights")))
        if "ellipsoid" in axis.name.lower() or not system.is_compound:
            doubt = Message("{file} has heights above the ellipsoid, which is up to 100 m from sea level", file=path)
            doubts.append(doubt)
        yield StatedUnit(axis.unit_name, axis.unit_conversion_factor, Message("its coordinate system"))


def _find_mask(path: Path, shape: tuple[int, int], doubts: list[Text]) -> Path | None:
    """Find the mask beside a file, if it has one that can be applied."""
    mask = _find_beside(path, ".msk")
    if mask is None:
        return None
    try:
        with _open_dataset(mask, **_WITHOUT_SIDE_FILES) as dataset:
            if dataset.shape == shape:
                return mask
        doubt = Message("{file} is read without its mask, since {mask} is of another size", file=path, mask=mask.name)
    except ReadError:
        doubt = Message(
            "{file} is read without its mask, since {mask} is no TIFF that can be read", file=path, mask=mask.name
        )
    doubts.append(doubt)
    return None


def _check_cells(path: Path, dataset: Any, system: Any, bounds: Bounds) -> Iterator[Text]:
    """Doubt cells that are too large, or that can hold too few values, to show the ground."""
    # The factor leads to metres, or for angles to radians.
    across, down = (side * system.axis_info[0].unit_conversion_factor for side in dataset.res)
    if system.is_geographic:
        _, south, _, north = bounds
        across *= _EARTH_RADIUS * math.cos(math.radians((south + north) / 2))
        down *= _EARTH_RADIUS
    if (side := max(across, down)) > _COARSEST_CELL:
        yield Message(
            "{file} has cells of {km:.1f} km, too coarse to show the ground from 3 to 15 km out",
            file=path,
            km=side / 1000,
        )
    if dataset.dtypes[0] in ("uint8", "int8") and dataset.scales[0] == 1:
        yield Message("{file} has only 256 levels, as a hillshade or another picture does", file=path)


def _check_unread_parts(path: Path, dataset: Any) -> Iterator[Text]:
    """Name all in the file or beside it that may bear on the heights, but is not read."""
    if len(dataset.subdatasets) > 1:
        yield Plural(
            "{file} holds {count} image, of which only the first is read",
            "{file} holds {count} images, of which only the first is read",
            len(dataset.subdatasets),
            file=path,
        )
    yield from _check_aux_files(path)
    if world := _find_beside(path.with_suffix(""), *_WORLD_FILES):
        with _open_dataset(path, GDAL_GEOREF_SOURCES="WORLDFILE") as placed:
            if np.abs(_corners(placed) - _corners(dataset)).max() > max(dataset.res):
                yield Message(
                    "{file} does not lie where {side_file} puts it; its own position is used",
                    file=path,
                    side_file=world.name,
                )
    if dataset.tags(ns="OVERVIEWS"):
        with _open_dataset(path, **_WITHOUT_SIDE_FILES) as alone:
            if alone.tags(ns="OVERVIEWS"):
                yield Message(
                    "{file} names another file for its overviews, so a mask within it, if it has one, is not read",
                    file=path,
                )


def _check_aux_files(path: Path) -> Iterator[Text]:
    def say_unread(side_file: Path) -> Message:
        return Message(
            "{file} is read without {side_file}, which may hold its unit or its no-data value",
            file=path,
            side_file=side_file.name,
        )

    aux_xml = Path(f"{path}.aux.xml")  # GDAL reads it under no other name
    misnamed = _find_beside(path.with_suffix(""), ".aux.xml")
    if not misnamed and not aux_xml.is_file():
        misnamed = _find_beside(path, ".aux.xml", ".aux.xml.txt")  # Notepad adds the .txt
    if misnamed:
        yield sentences(say_unread(misnamed), Message("name it {name}", name=aux_xml.name))
    if erdas := _find_beside(path.with_suffix(""), ".aux") or _find_beside(path, ".aux"):
        yield Message(
            "{file} has {side_file} beside it, which may hold its unit or its no-data value and was not read",
            file=path,
            side_file=erdas.name,
        )
    if aux_xml.is_file() and (fault := _find_fault_in_aux_xml(aux_xml)):
        yield sentences(say_unread(aux_xml), fault)


def _find_fault_in_aux_xml(path: Path) -> Message | None:
    """Find why GDAL would pass over the file or a part of it, which it does without a word."""
    data = path.read_bytes().removeprefix(codecs.BOM_UTF8).lstrip()
    if b"\0" in data:
        return Message("{file} is not saved as UTF-8", file=path.name)
    if not data.startswith(b"<PAMDataset"):  # so no DTD reaches the parser either
        return Message("{file} does not begin with <PAMDataset>", file=path.name)
    try:
        root = ElementTree.fromstring(data.decode("latin-1"))  # GDAL takes any bytes as letters, and so does Latin-1
    except ElementTree.ParseError:
        return Message("{file} is damaged", file=path.name)
    for part in root:
        if part.tag.lower() in _BAND_ELEMENTS - {"metadata"}:
            return Message("{file} has <{element}> outside <PAMRasterBand>", file=path.name, element=part.tag)
        if part.tag.lower() != "pamrasterband":
            continue
        if part.get("band") != "1":
            return Message('{file} has a <PAMRasterBand> without band="1"', file=path.name)
        if unknown := [each.tag for each in part if each.tag.lower() not in _BAND_ELEMENTS]:
            return Message("{file} has the unknown element <{element}>", file=path.name, element=unknown[0])
    return None


def _read_page(path: Path, window: PixelWindow, mask: Path | None = None, fills: Sequence[float] = ()) -> NDArray[Any]:
    """Read a page, in which masked cells and fill values are NaN."""
    spans = (window.top, window.top + window.height), (window.left, window.left + window.width)
    with _open_dataset(path, **_WITHOUT_SIDE_FILES) as dataset:
        page: NDArray[Any] = dataset.read(1, window=spans)
        # Asking for a mask makes GDAL look for overviews.
        if not dataset.tags(ns="OVERVIEWS") and "per_dataset" in [flag.name for flag in dataset.mask_flag_enums[0]]:
            page = np.where(dataset.read_masks(1, window=spans), page, np.float32("nan"))
    for fill in fills:
        with np.errstate(over="ignore"):  # the metadata may name a value that the page's type cannot hold
            page = np.where(page == fill, np.float32("nan"), page)
    if mask:
        with _open_dataset(mask, **_WITHOUT_SIDE_FILES) as dataset:
            page = np.where(dataset.read(1, window=spans), page, np.float32("nan"))
    return page
