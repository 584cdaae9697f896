"""How one notice names another: the references to an entry, the target of a notice, and the keys that hold it.

An entry is what ITU keeps: an assignment, an allotment or a contour. A request only acts on one.
"""

import re
from collections.abc import Hashable

from converter.compare.meaning import identity, normal_spelling, same_data
from converter.model.section import Section
from converter.model.tree import copy_section
from converter.spec.geography import contour_names
from converter.spec.notice_types import Role, role_of

Reference = tuple[str, ...]  # a fragment with an identifier, or with a frequency and a site; or a contour's identity

IDENTIFIER, TARGET, ALLOTMENT = "t_adm_ref_id", "t_trg_adm_ref_id", "t_associated_adm_allot_id"
ENDING_ACTIONS = ("SUPPRESS", "WITHDRAW")
PLANS, MASTER_REGISTER = ("GE06D", "GE06A"), "NTFD_RR"
_TARGET_PREFIX = "t_trg_"
_PLACE = ("freq_assgn", "long", "lat")  # each after t_ or t_trg_


def action_of(notice: Section) -> str:
    return notice.get("t_action", "")


def fragment_of(notice: Section) -> str:
    return notice.get("t_fragment", "")


def is_request(notice: Section) -> bool:
    return action_of(notice) in ENDING_ACTIONS or role_of(notice) is Role.REQUEST


def by_identifier(entry: Section) -> Reference | None:
    if role_of(entry) is Role.CONTOUR:
        return identity(entry) if entry.get("t_contour_id") else None
    return (fragment_of(entry), entry[IDENTIFIER]) if entry.get(IDENTIFIER) else None


def by_place(notice: Section, prefix: str = "t_") -> Reference | None:
    frequency, long, lat = (notice.get(prefix + key) for key in _PLACE)
    if not (frequency and long and lat):
        return None
    return fragment_of(notice), normal_spelling("t_freq_assgn", frequency), long, lat


def references_to(entry: Section) -> list[Reference]:
    """The ways in which a target can name an entry. Old notices may have no identifier."""
    return [reference for reference in (by_identifier(entry), by_place(entry)) if reference]


def loosely(identifier: str) -> str:
    """An identifier without what a spreadsheet or a typist may change: leading zeros, letter case and spaces."""
    return re.sub(r"(?<![0-9])0+(?=[0-9])|\.0+$|\s", "", identifier.casefold())


def whereabouts(entry: Section) -> Hashable:
    """What tells a station apart without its identifier: the fragment, the frequency, and the site or area."""
    if place := by_place(entry):
        return place
    frequency = normal_spelling("t_freq_assgn", entry.get("t_freq_assgn", ""))
    return fragment_of(entry), frequency, entry.get("t_geo_area"), frozenset(contour_names(entry))


def linked_allotment(assignment: Section) -> Reference | None:
    """The allotment that forms one Plan entry with this assignment."""
    allotment = assignment.get(ALLOTMENT)
    return (fragment_of(assignment), allotment) if allotment and assignment.get("t_assgn_code") == "L" else None


def stated_target(notice: Section) -> Reference | None:
    """The target that a notice names. An identifier counts before a place."""
    if role_of(notice) is Role.CONTOUR:
        return by_identifier(notice)
    return (fragment_of(notice), notice[TARGET]) if notice.get(TARGET) else by_place(notice, _TARGET_PREFIX)


def target_of(notice: Section) -> Reference | None:
    """What a MODIFY or a request acts on. If it names nothing, that is the entry with its own identifier."""
    if action_of(notice) != "MODIFY" and not is_request(notice):
        return None
    return stated_target(notice) or by_identifier(notice)


def targets_in_any_plan(request: Section) -> list[Reference]:
    """A request may go to one fragment and be about an entry of another, as a TB2 is."""
    target = target_of(request)
    if target is None or action_of(request) in ENDING_ACTIONS:
        return [target] if target else []
    return [(fragment, *target[1:]) for fragment in dict.fromkeys((fragment_of(request), *PLANS))]


def has_other_target(notice: Section) -> bool:
    """Whether the target is not the entry as the notice itself gives it: it has another identifier or place."""
    target = target_of(notice)
    return target is not None and target not in references_to(notice)


def target_lines(notice: Section) -> list[tuple[str, str]]:
    return [(key, value) for key, value in notice.items() if key.startswith(_TARGET_PREFIX)]


def fits_target(entry: Section, notice: Section) -> bool:
    """Whether each t_trg_ key of a notice has the value that the entry has, as t_trg_lat has that of t_lat."""
    lines = [(key.replace(_TARGET_PREFIX, "t_"), value) for key, value in target_lines(notice)]
    return all(normal_spelling(key, value) == normal_spelling(key, entry.get(key, "")) for key, value in lines)


def data_of(notice: Section, *, leaving_out: tuple[str, ...] = ()) -> Section:
    """An entry without the keys that say how it was sent. It shares its sub-sections, so it is only for comparing."""
    if is_request(notice):
        return notice
    unwanted = ("t_action", *leaving_out)
    lines = [line for line in notice.items() if line[0] not in unwanted and not line[0].startswith(_TARGET_PREFIX)]
    return Section(notice.name, tuple(key for key, _ in lines), tuple(value for _, value in lines), notice.sections)


def same_entry(first: Section, second: Section) -> bool:
    """Whether two notices give the same data, however each was sent."""
    return same_data(data_of(first), data_of(second))


def turn_into_addition(entry: Section) -> None:
    """Make a notice an ADD without a target. An action that is not known stays, so that it is seen."""
    _set_target(entry, {})
    if action_of(entry) == "MODIFY":
        entry["t_action"] = "ADD"


def as_modification(notice: Section, entry: Section) -> Section:
    """A copy that modifies the entry. A target of its own stays if all of it fits."""
    result = copy_section(notice)
    if action_of(notice) == "MODIFY" and stated_target(notice) and fits_target(entry, notice):
        return result
    keys = ("adm_ref_id",) if entry.get(IDENTIFIER) else _PLACE
    result["t_action"] = "MODIFY"
    _set_target(result, {_TARGET_PREFIX + key: entry[f"t_{key}"] for key in keys})
    return result


def _set_target(notice: Section, target: dict[str, str]) -> None:
    for key in dict(target_lines(notice)).keys() - target.keys():
        del notice[key]
    for key, value in target.items():
        notice[key] = value
