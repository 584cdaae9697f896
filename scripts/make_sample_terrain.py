"""Write samples/made-up-terrain.tif: a few round hills on a slope. It is no model of any real ground."""

from pathlib import Path

import numpy as np
import rasterio
from rasterio.transform import from_origin

WEST, NORTH, STEP = 14.9, 47.5, 1 / 240
HILLS = [(15.25, 47.25, 900, 4), (15.55, 47.10, 520, 3), (15.45, 47.30, 700, 5), (15.20, 47.05, 350, 6)]  # E, N, m, km

longs, lats = np.meshgrid(WEST + STEP * (np.arange(240) + 0.5), NORTH - STEP * (np.arange(156) + 0.5))
ground = 350 + 400 * (lats - 47)
for long, lat, height, radius in HILLS:
    ground += height * np.exp(-(((longs - long) * 76) ** 2 + ((lats - lat) * 111) ** 2) / radius**2)

target = Path(__file__).parents[1] / "samples" / "made-up-terrain.tif"
profile = {"driver": "GTiff", "count": 1, "dtype": "int16", "compress": "deflate", "predictor": 2, "crs": "EPSG:4326"}
with rasterio.open(
    target, "w", width=240, height=156, transform=from_origin(WEST, NORTH, STEP, STEP), **profile
) as file:
    file.update_tags(TIFFTAG_IMAGEDESCRIPTION="Made up for enotice's samples; not real ground")
    file.write(ground.round().astype("int16"), 1)
