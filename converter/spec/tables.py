"""Reference tables: channel rasters and ITU symbols."""

import re
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from converter.model.names import upper
from converter.spec.files import load_csv

GE06_BANDS = ((174, 230), (470, 862))  # MHz
MOROCCO, MOROCCO_BAND = "MRC", (170, 230)  # paragraph 8


class Channel(NamedTuple):
    name: str
    mhz: Decimal
    binding: bool  # false where the raster is not certain enough for an error
    vision: Decimal | None  # the vision carrier of analogue television
    systems: list[str]  # the television systems and the areas that use it; none for all
    areas: list[str]

    @property
    def number(self) -> str:
        """Such as 26, 12B or H1."""
        return self.name.partition(" of ")[0].rpartition(" ")[2]


class Symbol(NamedTuple):
    name: str
    iso_codes: list[str]
    is_administration: bool
    in_planning_area: bool
    notified_by: str  # the administration of an area that is none itself, where that is beyond dispute


@cache
def _channel_rows() -> list[dict[str, str]]:
    return load_csv("channels.csv")


@cache
def rasters() -> list[str]:
    return sorted({name for row in _channel_rows() for name in row["rasters"].split()})


@cache
def channels(raster: str) -> list[Channel]:
    rows = (row for row in _channel_rows() if raster in row["rasters"].split())
    return [
        Channel(
            row["channel"],
            Decimal(row["mhz"]),
            row["binding"] == "yes",
            Decimal(row["vision_mhz"]) if row["vision_mhz"] else None,
            row["systems"].split(),
            row["areas"].split(),
        )
        for row in rows
    ]


def channel_number(text: str) -> str | None:
    """26 of `K26`, and 12B of `block 12b`."""
    match = re.fullmatch(r"(?i)(?:channel|canal|kanal|block|bloc|ch|[cek])?[ .]*0?([0-9]{1,2}[A-D]?)", text)
    return match[1].upper() if match else None


def nearest_channel(raster: str, mhz: Decimal) -> Channel:
    return min(channels(raster), key=lambda channel: abs(channel.mhz - mhz))


@cache
def symbols() -> dict[str, Symbol]:
    return {
        row["symbol"]: Symbol(
            row["name"],
            row["iso_codes"].split(),
            row["administration"] == "yes",
            row["planning_area"] == "yes",
            row["notified_by"],
        )
        for row in load_csv("symbols.csv")
    }


def symbol_for(text: str) -> str | None:
    """The ITU symbol for an ISO country code or an English name."""
    wanted = text.upper()
    return next(
        (key for key, entry in symbols().items() if wanted and wanted in (*entry.iso_codes, entry.name.upper())), None
    )


def listed_symbols(text: str) -> list[str]:
    """The symbols of a text such as `F, I`; none unless it lists several and nothing else."""
    parts = upper(text).replace(",", " ").replace(";", " ").split()
    return parts if len(parts) > 1 and all(part in symbols() for part in parts) else []
