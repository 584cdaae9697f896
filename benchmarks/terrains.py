"""Sites, and made-up terrain in the forms that users download, to measure `--terrain` with."""

import multiprocessing
import random
import re
import zipfile
from itertools import product
from pathlib import Path

from plans import write_plan

FOLDERS = {
    "SRTM, 3 seconds, zipped": "srtm3",
    "SRTM, 1 second": "srtm1",
    "SRTM, 1 second, zipped": "srtm1-zipped",
    "GeoTIFF, 1 second, compressed floats": "degrees",
    "GeoTIFF, 50 m in UTM, one file": "utm",
}
_CORNERS = list(product((13, 14, 15), (46, 47, 48)))


def write_sites(path: Path, count: int) -> None:
    """In no order, all over the nine tiles."""
    dice = random.Random(12)

    def place(match: re.Match[str]) -> str:
        first, digits = (13, 3) if match[1] == "long" else (46, 2)
        seconds = first * 3600 + dice.randrange(900, 9900)
        return f"t_{match[1]} = +{seconds // 3600:0{digits}}{seconds // 60 % 60:02}{seconds % 60:02}"

    write_plan(path, count, lambda text: re.sub(r"t_(long|lat) = \S+", place, text))


def write_terrains() -> dict[str, str]:
    """In a process of its own, since a child's peak memory starts at its parent's."""
    process = multiprocessing.get_context("spawn").Process(target=_write_all)
    process.start()
    process.join()
    return FOLDERS


def _write_all() -> None:
    import numpy as np
    import rasterio
    from rasterio.transform import from_origin

    def hills(side: int) -> np.ndarray:
        waves = np.sin(np.linspace(0, 40 * np.pi, side, dtype="float32"))
        return 900 + 500 * np.outer(waves, waves) + np.random.default_rng(12).random((side, side), "float32") * 8

    def geotiff(name: str, side: int, crs: str, west: float, north: float, step: float) -> None:
        layout = {"tiled": True, "blockxsize": 1024, "blockysize": 1024, "compress": "deflate", "predictor": 3}
        transform = from_origin(west, north, step, step)
        with rasterio.open(name, "w", "GTiff", side, side, 1, crs, transform, "float32", **layout) as file:
            file.write(hills(side), 1)

    for folder in FOLDERS.values():
        Path(folder).mkdir()
    for long, lat in _CORNERS:
        name = f"N{lat}E{long:03}.hgt"
        Path("srtm1", name).write_bytes(hills(3601).astype(">i2").tobytes())
        for folder, side in (("srtm3", 1201), ("srtm1-zipped", 3601)):
            with zipfile.ZipFile(f"{folder}/{name}.zip", "w", zipfile.ZIP_DEFLATED) as archive:
                archive.writestr(name, hills(side).astype(">i2").tobytes())
        geotiff(f"degrees/{long}-{lat}.tif", 3600, "EPSG:4326", long, lat + 1, 1 / 3600)
    geotiff("utm/all.tif", 7000, "EPSG:32633", 290_000, 5_440_000, 50)
