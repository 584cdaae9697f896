"""What a section says, with its spelling and the order of its keys taken out."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from converter.model.names import NOTICE, split_azimuth, with_azimuth
from converter.model.section import Section
from converter.spec.keys import dictionary_name, kind_of
from converter.spec.kinds import NUMBERS, Kind, is_number, is_time, shortest_number
from converter.spec.notice_types import CONTOUR

ORDERED_KEY = "t_remarks"  # remarks read as a text; other repeated keys, such as COORD's administrations, are a set
SECTION_MARK = "="  # no key holds one


@dataclass(frozen=True, order=True, slots=True)
class Value:
    normal: str
    written: str | None = field(compare=False)


# A key gives its values, and a marked name the sub-sections of that name.
Meaning = dict[str, list[Any]]
Identity = tuple[str, ...]

_TARGET = ("t_trg_freq_assgn", "t_trg_long", "t_trg_lat")


def same_data(first: Section, second: Section) -> bool:
    return first == second or (first.name == second.name and meaning(first) == meaning(second))


def meaning(section: Section) -> Meaning:
    tree: Meaning = defaultdict(list)
    for key, value in section.items():
        tree[with_azimuth(dictionary_name(key), split_azimuth(key)[1])].append(Value(_normal(key, value), value))
    for key in tree.keys() - {ORDERED_KEY}:
        tree[key].sort()
    for child in section.sections:
        tree[SECTION_MARK + child.name].append(meaning(child))
    return tree


def _normal(key: str, value: str) -> str:
    kind = kind_of(key)
    if kind in NUMBERS and is_number(value):
        return shortest_number(value)
    return value.replace(":", "") if kind is Kind.TIME and is_time(value) else value


def identity(section: Section) -> Identity:
    """What pairs a section with its counterpart in another file."""
    if section.name != NOTICE:
        return (section.name,)
    type_name = section.get("t_notice_type") or ""
    if type_name == CONTOUR:
        keys: tuple[str, ...] = ("t_ctry", "t_contour_id")
    elif "t_adm_ref_id" in section.keys and not type_name.startswith("TB"):
        keys = ("t_fragment", "t_adm_ref_id")
    else:
        keys = ("t_fragment", "t_trg_adm_ref_id") if "t_trg_adm_ref_id" in section.keys else ("t_fragment", *_TARGET)
    return (NOTICE, type_name, *[_normal(key, section.get(key) or "") for key in keys])
