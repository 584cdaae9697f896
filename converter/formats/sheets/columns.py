"""What a column's header stands for, and the other way round."""

import re
from typing import NamedTuple

from converter.model.names import (
    CHAR_SET,
    COUNT,
    HEAD,
    NOTICE,
    TAIL,
    WHITE_SPACE,
    clean_key,
    is_itu_key,
    lower,
    split_azimuth,
    table_key_of,
    upper,
    with_azimuth,
)
from converter.spec.notice_types import SECTIONS

NUMBER = "notice"  # ties the rows of further sheets to their notice, and keeps the order of notices across sheets
PATH = "section"  # on a further sheet: which section a row is, such as ANTENNA[2]/RX_STATION
VERBATIM = "key:"  # marks a key that would not be understood by its name alone
GUIDE_SHEET, GUIDE_HEADER = "About", "Column (yellow if required)"  # of a template

INLINE = tuple(name for name, section in SECTIONS.items() if name not in (HEAD, TAIL) and not section.repeats)
_HOMES = {**dict.fromkeys((*SECTIONS[HEAD].keys, CHAR_SET), HEAD), COUNT: TAIL, "t_eff_hgt": "ANT_HGT"}
_SECTIONS = "|".join((HEAD, TAIL, NOTICE, *INLINE)).replace("_", "[_ ]")
_PREFIX = re.compile(rf"(?ai)({_SECTIONS})(?:[./ _]+|$|(?=@))(.*)", re.DOTALL)
_REPEAT = re.compile(r"(.*?) *#([0-9]{1,6})", re.DOTALL)
_NUMBERED = re.compile(r"(t_remarks|t_contour_id|t_adm|t_nat_srv|t_system_type)[_.]?[0-9]{1,3}")
_AZIMUTH = re.compile(r"(?:(t_[a-z_]*[a-z]))?[@_.]?(?:azm?)?_?([0-9]{1,3})")


class Column(NamedTuple):
    section: str  # NOTICE for the row's own keys, on a further sheet too
    key: str
    repeat: int = 1


def header_of(column: Column, *, on_further_sheet: bool = False) -> str:
    """The simplest header that reads back as this column."""
    repeat = f"#{column.repeat}" if column.repeat > 1 else ""
    qualified = [f"{column.section}.{column.key}", f"{column.section}.{VERBATIM}{column.key}"]
    names = qualified if column.section in INLINE else [column.key, VERBATIM + column.key, *qualified]
    headers = (name + repeat for name in names)
    fitting = (header for header in headers if column_of(header, on_further_sheet=on_further_sheet) == column)
    return next(fitting, f"{qualified[-1]}#{column.repeat}")


def column_of(header: str, *, on_further_sheet: bool = False) -> Column | None:
    """None for a header that is not understood."""
    repeat = _REPEAT.fullmatch(header)
    text = repeat[1] if repeat else header
    prefix = _PREFIX.fullmatch(text)
    section, text = (upper(prefix[1]).replace(" ", "_"), prefix[2]) if prefix else ("", text)
    key = text.removeprefix(VERBATIM) if text.startswith(VERBATIM) else _key(text, section)
    return Column(section or _home(key, on_further_sheet), key, int(repeat[2]) if repeat else 1) if key else None


def _key(text: str, section: str) -> str | None:
    name = re.sub(r"\s+", "_", lower(text.strip(WHITE_SPACE + "*")))
    if not name and section == "COORD":
        return "t_adm"
    if numbered := _NUMBERED.fullmatch(name):
        return numbered[1]
    if (cell := _AZIMUTH.fullmatch(name)) and (
        table_key := clean_key(cell[1]) if cell[1] else table_key_of(section)
    ) in ("t_attn", "t_eff_hgt"):
        # Without its section, an attenuation could be of either polarisation.
        return with_azimuth(table_key, int(cell[2])) if section or table_key in _HOMES else None
    key = clean_key(name)
    return key if is_itu_key(key) and re.fullmatch(r"[a-z0-9_@]+", key) else None


def _home(key: str, on_further_sheet: bool) -> str:
    return NOTICE if on_further_sheet else _HOMES.get(split_azimuth(key)[0], NOTICE)
