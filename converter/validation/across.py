"""The rules that span the notices of all files of one call."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain

from converter.model.finding import Finding
from converter.model.kinds import shortest_number
from converter.model.messages import Text, one_of, quoted
from converter.spec.notice_types import Role, types_in_role
from converter.validation.cross_notice_index import (
    AssignedFrequency,
    CrossNoticeIndex,
    IndexedNotice,
    PlanLink,
    about,
    named,
)

_ALLOTMENT_ID = "t_associated_adm_allot_id"


def findings_across(cross_index: CrossNoticeIndex) -> Iterator[Finding]:
    yield from unique_identifiers(cross_index)
    reported: set[IndexedNotice] = set()  # for a frequency that is not their allotment's
    for found in chain(consistent_links(cross_index, reported), drawn_contours(cross_index)):
        if not (cross_index.has_gaps and found.code in ("missing-link", "missing-contour", "suppressed-contour")):
            yield found
    yield from single_frequency_networks(cross_index, reported)


def unique_identifiers(cross_index: CrossNoticeIndex) -> Iterator[Finding]:
    by_fragment: dict[tuple[str, str], dict[str, IndexedNotice]] = defaultdict(dict)
    for entry in cross_index.entries:
        first = by_fragment[entry.administration, entry.fragment].setdefault(entry.identifier, entry)
        if first is not entry:
            key, value = (
                ("t_contour_id", None) if entry.type.role is Role.CONTOUR else ("t_adm_ref_id", entry.identifier)
            )
            message = f"{quoted(entry.identifier)} is also the identifier of {named(first, entry)}"
            advice = "the later notice replaces the earlier; give each its own"
            yield about(entry, entry.place, "duplicate-identifier", message, advice, key, value)


def consistent_links(cross_index: CrossNoticeIndex, reported: set[IndexedNotice]) -> Iterator[Finding]:
    allotments: dict[tuple[str, str | None], dict[str, PlanLink]] = defaultdict(dict)
    for link in cross_index.links:
        if link.entry.type.role is Role.ALLOTMENT:
            allotments[link.entry.administration, link.entry.identifier][link.entry.type.service] = link
    linked: dict[IndexedNotice, dict[str, PlanLink]] = defaultdict(
        dict
    )  # each allotment's first linked assignment, by fragment
    stations = _stations_named(cross_index)
    for link in cross_index.links:
        if link.allotment is None or link.plan_entry in ("1", "2"):  # there, the key has its error
            continue
        candidates = allotments.get((link.entry.administration, link.allotment))
        if not candidates:
            yield from allotment_comes_along(link, stations.get((link.entry.administration, link.allotment)))
            continue
        allotment = candidates.get(link.entry.type.service) or next(iter(candidates.values()))
        # One station may be both added to the Plan and notified to the Master Register, so each fragment counts alone.
        counts = link.is_linked or link.plan_entry != allotment.plan_entry
        first = linked[allotment.entry].setdefault(link.entry.fragment, link) if counts else link
        yield from agrees_with_allotment(link, allotment, first)
        if _same_service(link, allotment) and (
            conflict := frequency_conflict(cross_index, link.entry, allotment.entry, "its allotment")
        ):
            reported.add(link.entry)
            yield conflict
    for by_type in allotments.values():
        for allotment in by_type.values():
            if allotment.entry not in linked:
                yield from assignment_comes_along(allotment)


def _stations_named(cross_index: CrossNoticeIndex) -> dict[tuple[str, str | None], IndexedNotice]:
    """The assignments whose identifier some link names. A notice that could not be read may be the allotment."""
    names = set() if cross_index.has_gaps else {link.allotment for link in cross_index.links}
    stations = (
        entry for entry in cross_index.entries if entry.identifier in names and entry.type.role is not Role.ALLOTMENT
    )
    return {(entry.administration, entry.identifier): entry for entry in stations}


def _types(role: Role, service: str = "") -> Text:
    return one_of(spec.name for spec in types_in_role(role) if service in ("", spec.service))


def _same_service(assignment: PlanLink, allotment: PlanLink) -> bool:
    return assignment.entry.type.service in ("", allotment.entry.type.service)


def allotment_comes_along(assignment: PlanLink, namesake: IndexedNotice | None) -> Iterator[Finding]:
    entry, name = assignment.entry, assignment.allotment or ""
    if namesake:
        message = f"{quoted(name)} is no allotment, but the {namesake.type_name} of {named(namesake, entry)}"
        advice = f"give the t_adm_ref_id of the {_types(Role.ALLOTMENT)}"
        yield about(entry, assignment.places[2], "plan-conflict", message, advice, _ALLOTMENT_ID, name)
    elif assignment.plan_entry == "5" and assignment.entry.fragment == "GE06D":
        message = f"the allotment {quoted(assignment.allotment or '')} is in none of the files"
        advice = "under Plan entry 5, an assignment is submitted with its allotment"
        yield about(
            assignment.entry, assignment.places[2], "missing-link", message, advice, _ALLOTMENT_ID, assignment.allotment
        )


def assignment_comes_along(allotment: PlanLink) -> Iterator[Finding]:
    if (plan_entry := allotment.plan_entry) in ("4", "5"):
        message = "no assignment in the files is linked to this allotment"
        advice = f"under Plan entry {plan_entry}, an allotment is submitted with its linked assignment"
        found = about(allotment.entry, allotment.places[0], "missing-link", message, advice, "t_plan_entry", plan_entry)
        found.severity = "warning" if allotment.is_added else "note"
        yield found


def agrees_with_allotment(assignment: PlanLink, allotment: PlanLink, first_linked: PlanLink) -> Iterator[Finding]:
    entry, theirs = assignment.entry, f"its allotment, {named(allotment.entry, assignment.entry)},"
    plan_entry_at, sfn_at, allotment_at = assignment.places
    if not _same_service(assignment, allotment):
        message = f"the notice is a {entry.type_name}, but {theirs} is a {allotment.entry.type_name}"
        advice = f"a {entry.type_name} is linked to a {_types(Role.ALLOTMENT, entry.type.service)}"
        yield about(entry, allotment_at, "plan-conflict", message, advice, _ALLOTMENT_ID, assignment.allotment)
    if allotment.plan_entry and assignment.plan_entry and assignment.plan_entry != allotment.plan_entry:
        message = f"t_plan_entry is {assignment.plan_entry}, but {theirs} has {allotment.plan_entry}"
        yield about(
            entry, plan_entry_at, "plan-conflict", message, "the two must agree", "t_plan_entry", assignment.plan_entry
        )
    if assignment.sfn and allotment.sfn and assignment.sfn != allotment.sfn:
        message = f"t_sfn_id is {quoted(assignment.sfn)}, but {theirs} has {quoted(allotment.sfn)}"
        yield about(entry, sfn_at, "plan-conflict", message, "the two must agree", "t_sfn_id", assignment.sfn)
    if allotment.plan_entry == assignment.plan_entry == "5" and first_linked.entry.identifier != entry.identifier:
        message = f"{theirs} is of Plan entry 5, and already has {named(first_linked.entry, entry)} linked to it"
        advice = "entry 5 takes one linked assignment; entry 4 takes several, in an SFN"
        yield about(entry, allotment_at, "plan-conflict", message, advice, _ALLOTMENT_ID, assignment.allotment)


def drawn_contours(cross_index: CrossNoticeIndex) -> Iterator[Finding]:
    for use in cross_index.contour_uses:
        if (name := (use.area, shortest_number(use.contour))) in cross_index.contours:
            continue
        if name in cross_index.suppressed:
            message = f"contour {name[1]} of {use.area} is suppressed in the files, and not added again"
            advice = "name the contour that takes its place"
            yield about(use.entry, use.place, "suppressed-contour", message, advice, "t_contour_id", use.contour)
        else:
            message = f"no {_types(Role.CONTOUR)} notice in the files draws contour {name[1]} of {use.area}"
            advice = "add one, unless the contour is in the Plan already"
            yield about(use.entry, use.place, "missing-contour", message, advice, "t_contour_id", use.contour)


_HALF_CHANNEL = 4  # MHz


def single_frequency_networks(cross_index: CrossNoticeIndex, reported: set[IndexedNotice]) -> Iterator[Finding]:
    """An SFN is taken to be on the frequency that most of its notices have. T-DAB and DVB-T share none."""
    networks: dict[tuple[str, str, str], list[AssignedFrequency]] = defaultdict(list)
    services: dict[tuple[str, str], str] = {}  # for the notices that name none; DVB-T, where an SFN has both
    for each in sorted(cross_index.frequencies.values(), key=lambda each: not each.entry.type.service):
        if each.sfn and each.entry not in reported:
            name = each.entry.administration, each.sfn
            if service := each.entry.type.service:
                services[name] = min(service, services.get(name, service))
            networks[(*name, service or services.get(name, ""))].append(each)
    for (_, sfn, _), members in networks.items():
        counts = Counter(each.mhz for each in members)
        usual = max(members, key=lambda each: counts[each.mhz])
        for each in members if len(counts) > 1 else ():
            if conflict := frequency_conflict(
                cross_index, each.entry, usual.entry, f"a member of its SFN {quoted(sfn)}"
            ):
                yield conflict


def frequency_conflict(
    cross_index: CrossNoticeIndex, entry: IndexedNotice, other: IndexedNotice, role: str
) -> Finding | None:
    ours, theirs = cross_index.frequencies.get(entry), cross_index.frequencies.get(other)
    # A type without a service of its own, such as GB1, need only keep within the envelope.
    leeway = 0 if entry.type.service and other.type.service else _HALF_CHANNEL
    if not ours or not theirs or abs(ours.mhz - theirs.mhz) <= leeway:
        return None
    message = f"t_freq_assgn is {ours.mhz} MHz, but {role}, {named(other, entry)}, is on {theirs.mhz} MHz"
    advice = "check both frequencies, and the identifier that ties them"
    return about(entry, ours.place, "frequency-conflict", message, advice, "t_freq_assgn", str(ours.mhz))
