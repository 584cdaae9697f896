"""The rules that span the notices of all files of one call, and their index, which keeps no whole notice."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from sys import intern
from typing import NamedTuple

from converter.model.finding import Finding
from converter.model.kinds import DECIMALS, shortest_number
from converter.model.messages import Message, Text, one_of, quoted
from converter.model.places import Place
from converter.model.tree import contour_name
from converter.spec.codes import finding
from converter.spec.notice_types import NoticeType, Role, notice_type, role_of, types_in_role
from converter.validation.sections import CheckedSection

_ALLOTMENT_ID = "t_associated_adm_allot_id"
_HALF_CHANNEL = 4  # MHz


class IndexedNotice(NamedTuple):
    administration: str
    fragment: str  # for a contour, its area and action
    identifier: str  # for a contour, its number
    file: str
    number: int | None
    place: Place  # of the identifier
    type_name: str

    @property
    def type(self) -> NoticeType:
        spec = notice_type(self.type_name)
        assert spec is not None  # only notices of covered types are indexed
        return spec


class PlanLink(NamedTuple):
    """How an allotment, or an assignment that names one, enters the Plan."""

    notice: IndexedNotice
    is_added: bool
    is_linked: bool  # and not converted
    plan_entry: str | None
    plan_entry_place: Place
    sfn: str | None
    sfn_place: Place
    allotment: str | None
    allotment_place: Place


class AssignedFrequency(NamedTuple):
    """The frequency of a notice that is in an SFN, or that is or names an allotment."""

    notice: IndexedNotice
    sfn: str | None
    mhz: Decimal
    place: Place


class ContourUse(NamedTuple):
    """An allotment's mention of a contour."""

    notice: IndexedNotice
    area: str
    contour: str
    place: Place


@dataclass(eq=False, repr=False)
class CrossNoticeIndex:
    notices: list[IndexedNotice] = field(default_factory=list)
    links: list[PlanLink] = field(default_factory=list)
    contour_uses: list[ContourUse] = field(default_factory=list)
    contours: set[tuple[str, str]] = field(default_factory=set)  # those that are drawn, by area and number
    suppressed: set[tuple[str, str]] = field(default_factory=set)  # contours too
    ended_allotments: set[str] = field(default_factory=set)  # the identifiers that a history has suppressed or renamed
    frequencies: dict[IndexedNotice, AssignedFrequency] = field(default_factory=dict)
    has_gaps: bool = False  # some notice could not be read, so nothing can be said to be missing

    def add(self, notice: CheckedSection, file: str, administration: str) -> None:
        role = role_of(notice.section)
        if role is Role.CONTOUR:
            self._add_contour(notice, file, administration)
        elif identifier := notice.valid_value("t_adm_ref_id"):
            fragment, place = intern(notice.valid_value("t_fragment") or ""), notice.place_of("t_adm_ref_id")
            number = notice.section._origin.number
            indexed = IndexedNotice(administration, fragment, identifier, file, number, place, notice.spec.name)
            self.notices.append(indexed)
            if role is Role.ALLOTMENT or (role is Role.ASSIGNMENT and notice.has(_ALLOTMENT_ID)):
                self._add_link(notice, indexed)
                self._add_contour_uses(notice, indexed)
                self._add_frequency(notice, indexed)
            elif notice.has("t_sfn_id"):
                self._add_frequency(notice, indexed)

    def merge(self, other: "CrossNoticeIndex") -> None:
        """Add all that another index holds."""
        self.notices += other.notices
        self.links += other.links
        self.contour_uses += other.contour_uses
        self.contours |= other.contours
        self.suppressed |= other.suppressed
        self.ended_allotments |= other.ended_allotments
        self.frequencies |= other.frequencies
        self.has_gaps |= other.has_gaps

    def _add_contour(self, notice: CheckedSection, file: str, administration: str) -> None:
        area, written, action = map(notice.valid_value, ("t_ctry", "t_contour_id", "t_action"))
        if not area or not written:
            return
        contour, fragment = shortest_number(written), intern(f"{area} {action}")
        number, place = notice.section._origin.number, notice.place_of("t_contour_id")
        self.notices.append(IndexedNotice(administration, fragment, contour, file, number, place, notice.spec.name))
        if action == "SUPPRESS":
            self.suppressed.add((area, contour))
        else:
            self.contours.add((area, contour))

    def _add_link(self, notice: CheckedSection, indexed: IndexedNotice) -> None:
        sfn = notice.valid_value("t_sfn_id")
        if notice.valid_value("t_associated_allot_sfn_id") not in (None, sfn):  # the notice has its own finding
            sfn = None
        link = PlanLink(
            indexed,
            is_added=notice.valid_value("t_action") == "ADD",
            is_linked=notice.valid_value("t_assgn_code") != "C",
            plan_entry=notice.valid_value("t_plan_entry"),
            plan_entry_place=notice.place_of("t_plan_entry"),
            sfn=sfn,
            sfn_place=notice.place_of("t_sfn_id"),
            allotment=notice.valid_value(_ALLOTMENT_ID),
            allotment_place=notice.place_of(_ALLOTMENT_ID),
        )
        self.links.append(link)

    def _add_contour_uses(self, notice: CheckedSection, indexed: IndexedNotice) -> None:
        area, section = notice.valid_value("t_ctry"), notice.section
        if area and notice.valid_value("t_contour_id") and not notice.has("t_geo_area"):
            for index, (key, value) in enumerate(section.items()):
                if key == "t_contour_id":
                    self.contour_uses.append(ContourUse(indexed, intern(area), value, section._origin.place_of(index)))

    def _add_frequency(self, notice: CheckedSection, indexed: IndexedNotice) -> None:
        if mhz := notice.valid_value("t_freq_assgn"):
            sfn, place = notice.valid_value("t_sfn_id"), notice.place_of("t_freq_assgn")
            self.frequencies[indexed] = AssignedFrequency(indexed, sfn and intern(sfn), DECIMALS[mhz], place)


def check_across_notices(index: CrossNoticeIndex) -> Iterator[Finding]:
    off_frequency: set[IndexedNotice] = set()  # reported against their allotment, and so not against their SFN too
    yield from check_identifiers(index)
    yield from check_links(index, off_frequency)
    if not index.has_gaps:
        yield from check_contours_drawn(index)
    yield from check_sfn_frequencies(index, off_frequency)


def check_identifiers(index: CrossNoticeIndex) -> Iterator[Finding]:
    by_fragment: dict[tuple[str, str], dict[str, IndexedNotice]] = defaultdict(dict)
    for notice in index.notices:
        first = by_fragment[notice.administration, notice.fragment].setdefault(notice.identifier, notice)
        if first is notice:
            continue
        other, name = _name_from(notice, first), notice.identifier
        if notice.type.role is Role.CONTOUR:
            key, value = "t_contour_id", None
            message = Message('"contour {number}" is also the identifier of {notice}', number=name, notice=other)
        else:
            key, value = "t_adm_ref_id", name
            message = Message("{name} is also the identifier of {notice}", name=quoted(name), notice=other)
        advice = Message("the later notice replaces the earlier; give each its own")
        yield _finding_in(notice, notice.place, "duplicate-identifier", message, advice, key, value)


def check_links(index: CrossNoticeIndex, off_frequency: set[IndexedNotice]) -> Iterator[Finding]:
    """Check each assignment against the allotment that it names. Those on another frequency go into `off_frequency`."""
    allotments: dict[tuple[str, str], dict[str, PlanLink]] = defaultdict(dict)  # by identifier, then by service
    for link in index.links:
        if link.notice.type.role is Role.ALLOTMENT:
            allotments[link.notice.administration, link.notice.identifier][link.notice.type.service] = link
    first_linked: dict[IndexedNotice, dict[str, PlanLink]] = defaultdict(dict)  # by allotment, then by fragment
    stations = _stations_named_as_allotments(index)
    for link in index.links:
        if link.allotment is None or link.plan_entry in ("1", "2"):  # there, the key has its error
            continue
        name = link.notice.administration, link.allotment
        if not (by_service := allotments.get(name)):
            if not index.has_gaps:  # else a notice that could not be read may be the allotment
                yield from _check_without_allotment(link, link.allotment, stations.get(name), index.ended_allotments)
            continue
        allotment = by_service.get(link.notice.type.service) or next(iter(by_service.values()))
        first = link
        # One station may be both added to the Plan and notified to the Master Register, so each fragment counts alone.
        if link.is_linked or link.plan_entry != allotment.plan_entry:
            first = first_linked[allotment.notice].setdefault(link.notice.fragment, link)
        yield from _check_against_allotment(link, allotment, first.notice)
        own, theirs = index.frequencies.get(link.notice), index.frequencies.get(allotment.notice)
        if own and theirs and _have_same_service(link, allotment) and not _frequencies_agree(own, theirs):
            off_frequency.add(link.notice)
            message = Message(
                "t_freq_assgn is {value} MHz, but its allotment, {notice}, is on {other_value} MHz",
                value=own.mhz,
                notice=_name_from(own.notice, theirs.notice),
                other_value=theirs.mhz,
            )
            yield _frequency_conflict(own, message)
    for by_service in allotments.values():
        for allotment in by_service.values():
            if allotment.plan_entry in ("4", "5") and allotment.notice not in first_linked and not index.has_gaps:
                yield _lacks_assignment(allotment)


def _stations_named_as_allotments(index: CrossNoticeIndex) -> dict[tuple[str, str], IndexedNotice]:
    names = {link.allotment for link in index.links}
    return {
        (notice.administration, notice.identifier): notice
        for notice in index.notices
        if notice.identifier in names and notice.type.role not in (Role.ALLOTMENT, Role.CONTOUR)
    }


def _check_without_allotment(
    assignment: PlanLink, name: str, namesake: IndexedNotice | None, ended: set[str]
) -> Iterator[Finding]:
    notice, place = assignment.notice, assignment.allotment_place
    if namesake:
        message = Message(
            "{name} is no allotment, but the {type} of {notice}",
            name=quoted(name),
            type=namesake.type_name,
            notice=_name_from(notice, namesake),
        )
        advice = Message("give the t_adm_ref_id of the {types}", types=_type_names(Role.ALLOTMENT))
        yield _finding_in(notice, place, "plan-conflict", message, advice, _ALLOTMENT_ID, name)
    elif name in ended:
        message = Message("the allotment {name} is suppressed or renamed, but is still named here", name=quoted(name))
        advice = Message("keep the allotment, name another, or suppress the assignment too")
        yield _finding_in(notice, place, "missing-link", message, advice, _ALLOTMENT_ID, name)
    elif assignment.plan_entry == "5" and notice.fragment == "GE06D":
        message = Message("the allotment {name} is in none of the files", name=quoted(name))
        advice = Message("under Plan entry 5, an assignment is submitted with its allotment")
        yield _finding_in(notice, place, "missing-link", message, advice, _ALLOTMENT_ID, name)


def _lacks_assignment(allotment: PlanLink) -> Finding:
    entry, place = allotment.plan_entry or "", allotment.plan_entry_place
    message = Message("no assignment in the files is linked to this allotment")
    advice = Message("under Plan entry {entry}, an allotment is submitted with its linked assignment", entry=entry)
    found = _finding_in(allotment.notice, place, "missing-link", message, advice, "t_plan_entry", entry)
    found.severity = "warning" if allotment.is_added else "note"
    return found


def _check_against_allotment(link: PlanLink, allotment: PlanLink, first_linked: IndexedNotice) -> Iterator[Finding]:
    notice = link.notice

    def conflict(key: str, value: str | None, place: Place, message: Message, advice: Message) -> Finding:
        return _finding_in(notice, place, "plan-conflict", message, advice, key, value)

    def difference(key: str, value: str, other_value: str) -> Message:
        return Message(
            "{key} is {value}, but its allotment, {notice}, has {other_value}",
            key=key,
            value=value,
            notice=_name_from(notice, allotment.notice),
            other_value=other_value,
        )

    if not _have_same_service(link, allotment):
        message = Message(
            "the notice is a {type}, but its allotment, {notice}, is a {other_type}",
            type=notice.type_name,
            notice=_name_from(notice, allotment.notice),
            other_type=allotment.notice.type_name,
        )
        types = _type_names(Role.ALLOTMENT, notice.type.service)
        advice = Message("a {type} is linked to a {other_types}", type=notice.type_name, other_types=types)
        yield conflict(_ALLOTMENT_ID, link.allotment, link.allotment_place, message, advice)
    if link.plan_entry and allotment.plan_entry and link.plan_entry != allotment.plan_entry:
        message = difference("t_plan_entry", link.plan_entry, allotment.plan_entry)
        yield conflict("t_plan_entry", link.plan_entry, link.plan_entry_place, message, Message("the two must agree"))
    if link.sfn and allotment.sfn and link.sfn != allotment.sfn:
        message = difference("t_sfn_id", quoted(link.sfn), quoted(allotment.sfn))
        yield conflict("t_sfn_id", link.sfn, link.sfn_place, message, Message("the two must agree"))
    if link.plan_entry == "5" and allotment.plan_entry == "5" and first_linked.identifier != notice.identifier:
        message = Message(
            "its allotment, {notice}, is of Plan entry 5, and already has {other_notice} linked to it",
            notice=_name_from(notice, allotment.notice),
            other_notice=_name_from(notice, first_linked),
        )
        advice = Message("entry 5 takes one linked assignment; entry 4 takes several, in an SFN")
        yield conflict(_ALLOTMENT_ID, link.allotment, link.allotment_place, message, advice)


def check_contours_drawn(index: CrossNoticeIndex) -> Iterator[Finding]:
    for use in index.contour_uses:
        area, number = use.area, shortest_number(use.contour)
        if (area, number) in index.contours:
            continue
        if (area, number) in index.suppressed:
            code, advice = "suppressed-contour", Message("name the contour that takes its place")
            message = Message(
                "contour {number} of {area} is suppressed in the files, and not added again", number=number, area=area
            )
        else:
            code, advice = "missing-contour", Message("add one, unless the contour is in the Plan already")
            types = _type_names(Role.CONTOUR)
            message = Message(
                "no {types} notice in the files draws contour {number} of {area}", types=types, number=number, area=area
            )
        yield _finding_in(use.notice, use.place, code, message, advice, "t_contour_id", use.contour)


def check_sfn_frequencies(index: CrossNoticeIndex, left_out: set[IndexedNotice]) -> Iterator[Finding]:
    """An SFN is taken to be on the frequency that most of its notices have. T-DAB and DVB-T share none."""
    networks: dict[tuple[str, str, str], list[AssignedFrequency]] = defaultdict(list)
    services: dict[tuple[str, str], str] = {}  # for the notices that name none; DVB-T, where an SFN has both
    for each in sorted(index.frequencies.values(), key=lambda each: not each.notice.type.service):
        if each.sfn and each.notice not in left_out:
            name = each.notice.administration, each.sfn
            if service := each.notice.type.service:
                services[name] = min(service, services.get(name, service))
            networks[(*name, service or services.get(name, ""))].append(each)
    for (_, sfn, _), members in networks.items():
        counts = Counter(each.mhz for each in members)
        usual = max(members, key=lambda each: counts[each.mhz])
        for each in members:
            if not _frequencies_agree(each, usual):
                message = Message(
                    "t_freq_assgn is {value} MHz, but a member of its SFN {sfn}, {notice}, is on {other_value} MHz",
                    value=each.mhz,
                    sfn=quoted(sfn),
                    notice=_name_from(each.notice, usual.notice),
                    other_value=usual.mhz,
                )
                yield _frequency_conflict(each, message)


def _frequencies_agree(own: AssignedFrequency, other: AssignedFrequency) -> bool:
    if own.mhz == other.mhz:
        return True
    # A type without a service of its own need only keep within the envelope.
    return not (own.notice.type.service and other.notice.type.service) and abs(own.mhz - other.mhz) <= _HALF_CHANNEL


def _frequency_conflict(own: AssignedFrequency, message: Message) -> Finding:
    advice = Message("check both frequencies, and the identifier that ties them")
    return _finding_in(own.notice, own.place, "frequency-conflict", message, advice, "t_freq_assgn", str(own.mhz))


def _have_same_service(assignment: PlanLink, allotment: PlanLink) -> bool:
    return assignment.notice.type.service in ("", allotment.notice.type.service)


def _type_names(role: Role, service: str = "") -> Text:
    return one_of(spec.name for spec in types_in_role(role) if service in ("", spec.service))


def _name_from(here: IndexedNotice, other: IndexedNotice) -> Message:
    """What to call the other notice in a finding about this one."""
    if other.file == here.file:
        return Message("notice {number}", number=other.number or 0)
    return Message("notice {number} of {file}", number=other.number or 0, file=other.file)


def _finding_in(
    notice: IndexedNotice, place: Place, code: str, message: Message, advice: Message, key: str, value: str | None
) -> Finding:
    found = finding(code, message, advice, key=key, value=value, at=place)
    found.file, found.notice, found.identifier = notice.file, notice.number, notice.identifier
    if notice.type.role is Role.CONTOUR:
        found.identifier = contour_name(notice.identifier)
    return found
