"""The rules that span the notices of all files of one call."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

from converter.model.finding import Finding, quoted
from converter.model.kinds import shortest_number
from converter.model.section import Place
from converter.spec.codes import finding
from converter.spec.notice_types import ALLOTMENTS
from converter.validation.ledger import Entry, Ledger, Link

_SAME_SERVICE = {"GS1": "GS2", "GT1": "GT2"}
_ALLOTMENT_ID = "t_associated_adm_allot_id"


def findings_across(ledger: Ledger) -> Iterator[Finding]:
    yield from unique_identifiers(ledger)
    for found in chain(consistent_links(ledger), drawn_contours(ledger)):
        if not (ledger.has_gaps and found.code in ("missing-link", "missing-contour")):
            yield found


def unique_identifiers(ledger: Ledger) -> Iterator[Finding]:
    by_fragment: dict[tuple[str, str], dict[str, Entry]] = defaultdict(dict)
    for entry in ledger.entries:
        first = by_fragment[entry.administration, entry.fragment].setdefault(entry.identifier, entry)
        if first is not entry:
            key, value = ("t_contour_id", None) if entry.is_contour else ("t_adm_ref_id", entry.identifier)
            message = f"{quoted(entry.identifier)} is also the identifier of {_named(first, entry)}"
            advice = "the later notice replaces the earlier; give each its own"
            yield _about(entry, entry.place, "duplicate-identifier", message, advice, key, value)


def consistent_links(ledger: Ledger) -> Iterator[Finding]:
    allotments: dict[tuple[str, str | None], dict[str, Link]] = defaultdict(dict)
    for link in ledger.links:
        if link.type_name in ALLOTMENTS:
            allotments[link.entry.administration, link.entry.identifier][link.type_name] = link
    linked: dict[Entry, dict[str, Link]] = defaultdict(dict)  # each allotment's first linked assignment, by fragment
    for link in ledger.links:
        if link.allotment is None or link.plan_entry not in ("3", "4", "5"):
            continue
        candidates = allotments.get((link.entry.administration, link.allotment))
        if not candidates:
            yield from allotment_comes_along(link)
            continue
        allotment = candidates.get(_SAME_SERVICE.get(link.type_name, "")) or next(iter(candidates.values()))
        # One station may be both added to the Plan and notified to the Master Register, so each fragment counts alone.
        counts = link.is_linked or link.plan_entry != allotment.plan_entry
        first = linked[allotment.entry].setdefault(link.entry.fragment, link) if counts else link
        yield from agrees_with_allotment(link, allotment, first)
    for by_type in allotments.values():
        for allotment in by_type.values():
            if allotment.entry not in linked:
                yield from assignment_comes_along(allotment)


def allotment_comes_along(assignment: Link) -> Iterator[Finding]:
    if assignment.plan_entry == "5" and assignment.entry.fragment == "GE06D":
        message = f"the allotment {quoted(assignment.allotment or '')} is in none of the files"
        advice = "under Plan entry 5, an assignment is submitted with its allotment"
        yield _about(
            assignment.entry, assignment.places[2], "missing-link", message, advice, _ALLOTMENT_ID, assignment.allotment
        )


def assignment_comes_along(allotment: Link) -> Iterator[Finding]:
    if allotment.is_added and allotment.plan_entry in ("4", "5"):
        message = "no assignment in the files is linked to this allotment"
        advice = f"under Plan entry {allotment.plan_entry}, an allotment is submitted with its linked assignment"
        yield _about(
            allotment.entry, allotment.places[0], "missing-link", message, advice, "t_plan_entry", allotment.plan_entry
        )


def agrees_with_allotment(assignment: Link, allotment: Link, first_linked: Link) -> Iterator[Finding]:
    entry, theirs = assignment.entry, f"its allotment, {_named(allotment.entry, assignment.entry)},"
    plan_entry_at, sfn_at, allotment_at = assignment.places
    if allotment.plan_entry and assignment.plan_entry != allotment.plan_entry:
        message = f"t_plan_entry is {assignment.plan_entry}, but {theirs} has {allotment.plan_entry}"
        yield _about(
            entry, plan_entry_at, "plan-conflict", message, "the two must agree", "t_plan_entry", assignment.plan_entry
        )
    elif assignment.sfn and allotment.sfn and assignment.sfn != allotment.sfn:
        message = f"t_sfn_id is {quoted(assignment.sfn)}, but {theirs} has {quoted(allotment.sfn)}"
        yield _about(entry, sfn_at, "plan-conflict", message, "the two must agree", "t_sfn_id", assignment.sfn)
    elif allotment.plan_entry == "5" and first_linked.entry.identifier != entry.identifier:
        message = f"{theirs} is of Plan entry 5, and already has {_named(first_linked.entry, entry)} linked to it"
        advice = "entry 5 takes one linked assignment; entry 4 takes several, in an SFN"
        yield _about(entry, allotment_at, "plan-conflict", message, advice, _ALLOTMENT_ID, assignment.allotment)


def drawn_contours(ledger: Ledger) -> Iterator[Finding]:
    for use in ledger.contour_uses:
        if (use.area, shortest_number(use.contour)) not in ledger.contours:
            message = f"no GA1 notice in the files draws contour {shortest_number(use.contour)} of {use.area}"
            advice = "add one, unless the contour is in the Plan already"
            yield _about(use.entry, use.place, "missing-contour", message, advice, "t_contour_id", use.contour)


def _named(other: Entry, seen_from: Entry) -> str:
    return f"notice {other.notice}" + (f" of {other.file}" if other.file != seen_from.file else "")


def _about(entry: Entry, place: Place, code: str, message: str, advice: str, key: str, value: str | None) -> Finding:
    found = finding(code, message, advice, key=key, value=value, at=place)
    found.file, found.notice, found.identifier = entry.file, entry.notice, entry.identifier
    return found
