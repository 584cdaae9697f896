"""The clean names of keys and sections, which are the same in every format."""

import re
import string

from converter.model.memo import Memo

HEAD, NOTICE, TAIL = "HEAD", "NOTICE", "TAIL"
TOP_LEVEL = (HEAD, NOTICE, TAIL)
LOOSE = ""  # names the pseudo-section that holds a key standing outside every section

CHAR_SET = "t_char_set"
COUNT = "t_num_notices"
ITU_PREFIXES = ("t_", "rrc_")
AZIMUTHS = range(0, 360, 10)
TABLES = {"ANT_HGT": "t_eff_hgt", "ANT_DIAGR_H": "t_attn", "ANT_DIAGR_V": "t_attn"}

# What is trimmed from names and values. A bare strip() would also take 0x85 and the control characters.
BLANKS = " \t\xa0\u2007\u202f\ufeff"
WHITE_SPACE = BLANKS + "\r\n"

_WITH_AZIMUTH = re.compile(r"([^@]+)@azm([0-9]{1,6})")
# str.upper() turns "ß" into "SS" and takes "ÿ" out of Latin-1.
_TO_UPPER = str.maketrans(string.ascii_lowercase, string.ascii_uppercase)
_TO_LOWER = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)


def upper(text: str) -> str:
    return text.upper() if text.isascii() else text.translate(_TO_UPPER)


def lower(text: str) -> str:
    return text.lower() if text.isascii() else text.translate(_TO_LOWER)


def is_itu_key(key: str) -> bool:
    """Whether ITU reads this clean key. It ignores all others."""
    return key.startswith(ITU_PREFIXES)


def split_azimuth(key: str) -> tuple[str, int | None]:
    if "@" in key and is_itu_key(key) and (match := _WITH_AZIMUTH.fullmatch(key)):
        return match[1], int(match[2])
    return key, None


def with_azimuth(name: str, azimuth: int | None) -> str:
    return name if azimuth is None else f"{name}@azm{azimuth:03}"


def table_key_of(section: str) -> str:
    """The one key of an azimuth table; empty for any other section."""
    return TABLES.get(section, "")


def table_keys(name: str) -> tuple[str, ...]:
    return tuple(with_azimuth(name, azimuth) for azimuth in AZIMUTHS)


def clean_key(written: str) -> str:
    """`T_ATN@AZM10` is `t_attn@azm010`. A key that is not ITU's stays as it is."""
    key = lower(written)
    if not is_itu_key(key):
        return written
    name, azimuth = split_azimuth(key)
    return with_azimuth("t_attn" if name == "t_atn" else name, azimuth)  # the circular's own misprint, in A2.2


CLEAN_KEYS = Memo(clean_key)
