"""Reference tables: channel rasters and ITU symbols."""

import re
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from converter.model.kinds import is_number
from converter.model.messages import Message, Text, from_data
from converter.model.names import upper
from converter.spec.files import check_among, load_csv, refusal

GE06_BANDS = ((174, 230), (470, 862))  # MHz
MOROCCO, MOROCCO_BAND = "MRC", (170, 230)  # paragraph 8

_CHANNEL_COLUMNS = ["rasters", "number", "width_mhz", "variant", "mhz", "binding", "vision_mhz", "systems", "areas"]
_SYMBOL_COLUMNS = ["symbol", "name", "iso_codes", "administration", "planning_area", "notified_by"]


class Channel(NamedTuple):
    number: str  # such as 26, 12B or H1
    mhz: Decimal
    is_block: bool  # as T-DAB calls its channels
    width_mhz: str  # given only where two channels have one number and differ in this
    variant: str  # of the analogue raster in Band III, such as B or K1
    binding: bool  # false where the raster is not certain enough for an error
    vision: Decimal | None  # the vision carrier of analogue television
    systems: list[str]  # the television systems and the areas that use it; none for all
    areas: list[str]

    @property
    def name(self) -> Text:
        if self.is_block:
            return Message("block {number}", number=self.number)
        if self.width_mhz:
            return Message("{width} MHz channel {number}", width=self.width_mhz, number=self.number)
        if self.variant:
            return Message("channel {number} of raster {raster}", number=self.number, raster=self.variant)
        return Message("channel {number}", number=self.number)


class Symbol(NamedTuple):
    name: str
    iso_codes: list[str]
    is_administration: bool
    in_planning_area: bool
    notified_by: str  # the administration of an area that is none itself, where that is beyond dispute

    @property
    def label(self) -> Text:
        """Its name in the reader's language."""
        return from_data(self.name)


@cache
def _channels_by_raster() -> dict[str, list[Channel]]:
    by_raster: dict[str, list[Channel]] = {}
    for row in load_csv("channels.csv", _CHANNEL_COLUMNS):
        where = f"channels.csv, {row['rasters']} {row['number']}"
        if not is_number(row["mhz"]) or not is_number(row["vision_mhz"] or "0"):
            raise refusal(where, Message("mhz and vision_mhz must be numbers"))
        channel = Channel(
            number=row["number"],
            mhz=Decimal(row["mhz"]),
            is_block=row["rasters"] == "T-DAB",
            width_mhz=row["width_mhz"],
            variant=row["variant"],
            binding=_is_yes(row["binding"], where),
            vision=Decimal(row["vision_mhz"]) if row["vision_mhz"] else None,
            systems=row["systems"].split(),
            areas=row["areas"].split(),
        )
        for raster in row["rasters"].split():
            by_raster.setdefault(raster, []).append(channel)
    return by_raster


def _is_yes(cell: str, where: str) -> bool:
    check_among(where, [cell], ("yes", "no"))
    return cell == "yes"


def rasters() -> list[str]:
    return sorted(_channels_by_raster())


def raster_name(raster: str) -> Text:
    return Message("analogue") if raster == "analogue" else raster


def channels(raster: str) -> list[Channel]:
    return _channels_by_raster().get(raster, [])


def channel_number(text: str) -> str | None:
    """The number in a channel's name as people write it: 26 in `K26`, and 12B in `block 12b`."""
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
            _is_yes(row["administration"], f"symbols.csv, {row['symbol']}"),
            _is_yes(row["planning_area"], f"symbols.csv, {row['symbol']}"),
            row["notified_by"],
        )
        for row in load_csv("symbols.csv", _SYMBOL_COLUMNS)
    }


def symbol_for(text: str) -> str | None:
    """The ITU symbol for an ISO country code or an English name."""
    wanted = text.upper()
    for symbol, entry in symbols().items():
        if wanted and wanted in (*entry.iso_codes, entry.name.upper()):
            return symbol
    return None


def listed_symbols(text: str) -> list[str]:
    """The symbols of a text such as `F, I`; none unless it lists several and nothing else."""
    parts = upper(text).replace(",", " ").replace(";", " ").split()
    return parts if len(parts) > 1 and all(part in symbols() for part in parts) else []
