"""GeoTIFF, in any coordinate system.

GDAL would follow what a file names, to a network too: the sources of a VRT, an overview file, a mask beside it. So only
its TIFF driver is allowed, no overview is asked for, and pixels are read with the files beside them hidden.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from converter.geography.extra import geo_module
from converter.geography.terrain.raster import Raster, Window, from_degrees
from converter.model.errors import ReadError

_PAGE_SIDE = 2048
_LARGEST_BLOCK = 1 << 24  # pixels; GDAL unpacks a block whole
_METRES = {"ft": 0.3048, "foot": 0.3048, "feet": 0.3048, "us survey foot": 1200 / 3937, "dm": 0.1, "cm": 0.01}


@contextmanager
def _opened(path: Path, **settings: str) -> Iterator[Any]:
    rasterio = geo_module("rasterio", "--terrain")
    try:
        with warnings.catch_warnings(), rasterio.Env(GDAL_CACHEMAX=32, PROJ_NETWORK="OFF", **settings):
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.open(path.absolute(), driver="GTiff") as dataset:
                yield dataset
    except rasterio.errors.RasterioError as error:
        raise ReadError(f"{path}: not a GeoTIFF that can be read ({error.__cause__ or error})") from error


def open_raster(path: Path) -> Raster:
    with _opened(path) as dataset:
        if dataset.count != 1:
            raise ReadError(f"{path}: it has {dataset.count} bands, as a picture does; an elevation file has one")
        if not dataset.crs or dataset.transform.is_identity or dataset.transform.is_degenerate:
            raise ReadError(f"{path}: the file does not say where it lies, or in which coordinate system")
        (block_height, block_width), width, height = dataset.block_shapes[0], dataset.width, dataset.height
        if block_height * block_width > _LARGEST_BLOCK:
            raise ReadError(f"{path}: its blocks are too large to read; save it as a tiled GeoTIFF")
        xs, ys = np.reshape(dataset.transform, (3, 3))[:2] @ [[0, width, 0, width], [0, 0, height, height], [1] * 4]
        crs = "" if dataset.crs.to_string() == "EPSG:4326" else dataset.crs.to_wkt()
        metres = _METRES.get((dataset.units[0] or "").lower(), 1)
        is_in_strips = block_width == width  # which are unpacked in their whole width anyway
        return Raster(
            path,
            _read,
            _in_degrees(path, crs, (min(xs), min(ys), max(xs), max(ys))),
            (width, height),
            (width, max(_PAGE_SIDE**2 // width, 2)) if is_in_strips else (_PAGE_SIDE, _PAGE_SIDE),
            tuple(~dataset.transform)[:6],
            crs,
            west=min(xs) - 1e-9 if dataset.crs.is_geographic else None,
            no_data=dataset.nodata,
            scale=dataset.scales[0] * metres,
            offset=dataset.offsets[0] * metres,
        )


def _in_degrees(path: Path, crs: str, bounds: tuple[float, float, float, float]) -> tuple[float, float, float, float]:
    try:
        west, south, east, north = from_degrees(crs).transform_bounds(*bounds, direction="INVERSE") if crs else bounds
    except geo_module("pyproj", "--terrain").exceptions.ProjError as error:
        raise ReadError(f"{path}: its coordinate system has no known way to WGS 84") from error
    if not np.isfinite([west, south, east, north]).all():
        return -180, -90, 180, 90
    return west, south, east + 360 * (east < west), north


def _read(path: Path, window: Window) -> NDArray[Any]:
    spans = (window.top, window.top + window.height), (window.left, window.left + window.width)
    with _opened(path, GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR") as dataset:
        page: NDArray[Any] = dataset.read(1, window=spans)
        # Asking for a mask makes GDAL look for overviews.
        if not dataset.tags(ns="OVERVIEWS") and "per_dataset" in [flag.name for flag in dataset.mask_flag_enums[0]]:
            page = np.where(dataset.read_masks(1, window=spans), page, np.float32("nan"))
        return page
