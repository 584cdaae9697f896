"""What the rules that span notices and files must remember: identifiers, never notices."""

from dataclasses import dataclass, field
from decimal import Decimal
from sys import intern
from typing import NamedTuple

from converter.model.kinds import DECIMALS, shortest_number
from converter.model.places import Place
from converter.spec.notice_types import NoticeType, Role, notice_type, role_of
from converter.validation.sections import CheckedSection

ALLOTMENT_ID = "t_associated_adm_allot_id"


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
            if role is Role.ALLOTMENT or (role is Role.ASSIGNMENT and notice.has(ALLOTMENT_ID)):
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
            allotment=notice.valid_value(ALLOTMENT_ID),
            allotment_place=notice.place_of(ALLOTMENT_ID),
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
