"""What a column's header stands for, and the other way round."""

import re
from typing import NamedTuple

from converter.model import names
from converter.model.messages import Message
from converter.model.names import CHAR_SET, COUNT, HEAD, NOTICE, TAIL, WHITE_SPACE
from converter.spec.notice_types import SECTIONS

NUMBER = "notice"  # ties the rows of further sheets to their notice, and keeps the order of notices across sheets
PATH = "section"  # on a further sheet: which section a row is, such as ANTENNA[2]/RX_STATION
VERBATIM = "key:"  # marks a key that would not be understood by its name alone
# A template's guide holds no notices. It is known by its English name and first header, or else by the mark there.
GUIDE_SHEET, GUIDE_HEADER, GUIDE_MARK = Message("About"), Message("Column (yellow if required)"), "[enotice]"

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

    @property
    def section_and_key(self) -> tuple[str, str]:
        """What the columns of a repeated key have in common."""
        return self.section, self.key


def header_of(column: Column, *, on_further_sheet: bool = False) -> str:
    """The simplest header that reads back as this column."""
    repeat = f"#{column.repeat}" if column.repeat > 1 else ""
    qualified = [f"{column.section}.{column.key}", f"{column.section}.{VERBATIM}{column.key}"]
    spellings = qualified if column.section in INLINE else [column.key, VERBATIM + column.key, *qualified]
    headers = (name + repeat for name in spellings)
    fitting = (header for header in headers if column_of(header, on_further_sheet=on_further_sheet) == column)
    return next(fitting, f"{qualified[-1]}#{column.repeat}")


def column_of(header: str, *, on_further_sheet: bool = False) -> Column | None:
    """The column that a header names; None if it is not understood."""
    text, repeat, section = header, 1, ""
    if match := _REPEAT.fullmatch(text):
        text, repeat = match[1], int(match[2])
    if match := _PREFIX.fullmatch(text):
        section, text = names.upper(match[1]).replace(" ", "_"), match[2]
    key = text.removeprefix(VERBATIM) if text.startswith(VERBATIM) else _parse_key(text, section)
    if not key:
        return None
    if not section:
        section = NOTICE if on_further_sheet else _HOMES.get(names.split_azimuth(key)[0], NOTICE)
    return Column(section, key, repeat)


def _parse_key(text: str, section: str) -> str | None:
    name = re.sub(r"\s+", "_", names.lower(text.strip(WHITE_SPACE + "*")))
    if not name and section == "COORD":
        return "t_adm"
    if numbered := _NUMBERED.fullmatch(name):
        return numbered[1]
    if match := _AZIMUTH.fullmatch(name):
        table_key = names.clean_key(match[1]) if match[1] else names.table_key_of(section)
        if table_key in ("t_attn", "t_eff_hgt"):
            # Without its section, an attenuation could be of either polarisation.
            return names.with_azimuth(table_key, int(match[2])) if section or table_key in _HOMES else None
    key = names.clean_key(name)
    return key if names.is_itu_key(key) and re.fullmatch(r"[a-z0-9_@]+", key) else None
