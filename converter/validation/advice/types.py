"""The notice type that was meant."""

import re

from converter.model.section import Section
from converter.spec.keys import dictionary_name
from converter.spec.notice_types import ALL_TYPES, notice_type

_LOOK_ALIKES = str.maketrans("OIL", "011")
_LEAST_FIT = 0.8


def meant_type(written: str, notice: Section) -> str | None:
    """One that only looks the same, as GT1 and GTl do; or the one near name whose keys the notice has."""
    text = re.sub(r"[\s_.-]", "", written[:20]).upper().translate(_LOOK_ALIKES)
    if text in ALL_TYPES:
        return text
    fits = sorted(((_fit(name, notice), name) for name in ALL_TYPES if _is_one_slip(text, name)), reverse=True)
    is_clear = fits and fits[0][0] >= _LEAST_FIT and (len(fits) == 1 or fits[0][0] > fits[1][0])
    return fits[0][1] if is_clear else None


def _is_one_slip(text: str, name: str) -> bool:
    if len(text) == len(name):
        return sorted(text) == sorted(name) or sum(a != b for a, b in zip(text, name, strict=True)) == 1
    short, long = sorted((text, name), key=len)
    return any(long[:index] + long[index + 1 :] == short for index in range(len(long)))


def _fit(name: str, notice: Section) -> float:
    """The share of the notice's keys and of the type's mandatory ones on which the two agree."""
    if (spec := notice_type(name)) is None:
        return 0
    given = {dictionary_name(key): value for key, value in notice.items() if key != "t_notice_type"}
    required = set(spec.with_presence("X", None)) & spec.keys.keys() - {"t_notice_type"}
    agreed = [key for key, value in given.items() if key in spec.keys and value in (spec.keys[key].codes or [value])]
    return len(agreed) / len(given.keys() | required)
