"""What a section says, with its spelling and the order of its keys taken out."""

from collections import Counter, defaultdict

from converter.model.kinds import NUMBERS, Kind, is_number, is_time, shortest_number
from converter.model.names import NOTICE, split_azimuth, with_azimuth
from converter.model.section import Section
from converter.spec.keys import dictionary_name, kind_of
from converter.spec.notice_types import Role, role_of

SECTION_MARK = "="  # no key holds one


class NormalValue(str):
    """A value in its one normal spelling, which remembers how it was written."""

    written: str


# By name and number. Remarks and sub-sections are numbered, since their order counts. Any other key is number 1,
# with its values sorted: the administrations of COORD are a set.
NormalForm = dict[tuple[str, int], "list[NormalValue] | NormalForm"]
Identity = tuple[str, ...]

TARGET_BY_PLACE = ("t_trg_freq_assgn", "t_trg_long", "t_trg_lat")


def same_data(first: Section, second: Section) -> bool:
    return first == second or (first.name == second.name and normal_form(first) == normal_form(second))


def normal_form(section: Section) -> NormalForm:
    lines: dict[tuple[str, int], list[NormalValue]] = defaultdict(list)
    counts: Counter[str] = Counter()
    for key, written in section.items():
        value = NormalValue(normal_spelling(key, written))
        value.written = written
        counts[key] += 1
        name = with_azimuth(dictionary_name(key), split_azimuth(key)[1])
        lines[name, counts[key] if key == "t_remarks" else 1].append(value)
    tree: NormalForm = {place: sorted(values) for place, values in lines.items()}
    for child in section.sections:
        counts[SECTION_MARK + child.name] += 1
        tree[SECTION_MARK + child.name, counts[SECTION_MARK + child.name]] = normal_form(child)
    return tree


def normal_spelling(key: str, value: str) -> str:
    kind = kind_of(key)
    if kind in NUMBERS and is_number(value):
        return shortest_number(value)
    return value.replace(":", "") if kind is Kind.TIME and is_time(value) else value


def identity(section: Section) -> Identity:
    """What pairs a section with its counterpart in another file."""
    if section.name != NOTICE:
        return (section.name,)
    type_name = section.get("t_notice_type") or ""
    role = role_of(section)
    if role is Role.CONTOUR:
        keys: tuple[str, ...] = ("t_ctry", "t_contour_id")
    elif "t_adm_ref_id" in section.keys and role is not Role.REQUEST:
        keys = ("t_fragment", "t_adm_ref_id")
    elif "t_trg_adm_ref_id" in section.keys:
        keys = ("t_fragment", "t_trg_adm_ref_id")
    else:
        keys = ("t_fragment", *TARGET_BY_PLACE)
    return (NOTICE, type_name, *[normal_spelling(key, section.get(key) or "") for key in keys])
