"""What the rules that span notices and files must remember: identifiers, never notices."""

from dataclasses import dataclass, field
from decimal import Decimal
from sys import intern
from typing import NamedTuple

from converter.model.finding import Finding
from converter.model.kinds import DECIMALS, shortest_number
from converter.model.places import Place
from converter.spec.codes import finding
from converter.spec.notice_types import NoticeType, Role, notice_type, role_of
from converter.validation.sections import Checked

_ID, _ALLOTMENT_ID = "t_adm_ref_id", "t_associated_adm_allot_id"


class IndexedNotice(NamedTuple):
    administration: str
    fragment: str  # for a contour, its area and action
    identifier: str
    file: str
    notice: int | None
    place: Place  # of the identifier
    type_name: str

    @property
    def type(self) -> NoticeType:
        spec = notice_type(self.type_name)
        assert spec is not None  # only notices of covered types are entered
        return spec


class PlanLink(NamedTuple):
    """An allotment, or an assignment that names one."""

    entry: IndexedNotice
    is_added: bool
    plan_entry: str | None
    sfn: str | None
    allotment: str | None = None
    is_linked: bool = False
    places: tuple[Place, Place, Place] = (None, None, None)  # of the plan entry, the SFN and the allotment


class AssignedFrequency(NamedTuple):
    """Of a notice that is in an SFN, or that is or names an allotment."""

    entry: IndexedNotice
    sfn: str | None
    mhz: Decimal
    place: Place


class ContourUse(NamedTuple):
    entry: IndexedNotice
    area: str
    contour: str
    place: Place


@dataclass(eq=False, repr=False)
class CrossNoticeIndex:
    entries: list[IndexedNotice] = field(default_factory=list)
    links: list[PlanLink] = field(default_factory=list)
    contour_uses: list[ContourUse] = field(default_factory=list)
    contours: set[tuple[str, str]] = field(default_factory=set)
    suppressed: set[tuple[str, str]] = field(default_factory=set)
    frequencies: dict[IndexedNotice, AssignedFrequency] = field(default_factory=dict)
    has_gaps: bool = False  # some notice could not be read, so nothing can be said to be missing

    def enter(self, notice: Checked, file_name: str, administration: str) -> None:
        type_name = notice.spec.name
        role = role_of(notice.section)
        if role is Role.CONTOUR:
            self._enter_contour(notice, file_name, administration)
        elif identifier := notice.valid_value(_ID):
            fragment = intern(notice.valid_value("t_fragment") or "")
            entry = IndexedNotice(
                administration,
                fragment,
                identifier,
                file_name,
                notice.section._origin.number,
                _place(notice, _ID),
                type_name,
            )
            self.entries.append(entry)
            if role is Role.ALLOTMENT or (role is Role.ASSIGNMENT and notice.has(_ALLOTMENT_ID)):
                self._enter_link(notice, entry)
                self._enter_frequency(notice, entry)
            elif notice.has("t_sfn_id"):
                self._enter_frequency(notice, entry)

    def _enter_frequency(self, notice: Checked, entry: IndexedNotice) -> None:
        if mhz := notice.valid_value("t_freq_assgn"):
            sfn = notice.valid_value("t_sfn_id")
            self.frequencies[entry] = AssignedFrequency(
                entry, sfn and intern(sfn), DECIMALS[mhz], _place(notice, "t_freq_assgn")
            )

    def _enter_contour(self, notice: Checked, file_name: str, administration: str) -> None:
        area, number, action = (
            notice.valid_value("t_ctry"),
            notice.valid_value("t_contour_id"),
            notice.valid_value("t_action"),
        )
        if area and number:
            name, place = f"contour {shortest_number(number)}", _place(notice, "t_contour_id")
            self.entries.append(
                IndexedNotice(
                    administration,
                    intern(f"{area} {action}"),
                    name,
                    file_name,
                    notice.section._origin.number,
                    place,
                    notice.spec.name,
                )
            )
            (self.suppressed if action == "SUPPRESS" else self.contours).add((area, shortest_number(number)))

    def _enter_link(self, notice: Checked, entry: IndexedNotice) -> None:
        self.links.append(
            PlanLink(
                entry,
                notice.valid_value("t_action") == "ADD",
                notice.valid_value("t_plan_entry"),
                notice.valid_value("t_sfn_id")
                if notice.valid_value("t_associated_allot_sfn_id") in (None, notice.valid_value("t_sfn_id"))
                else None,
                notice.valid_value(_ALLOTMENT_ID),
                notice.valid_value("t_assgn_code") != "C",
                (_place(notice, "t_plan_entry"), _place(notice, "t_sfn_id"), _place(notice, _ALLOTMENT_ID)),
            )
        )
        if (
            (area := notice.valid_value("t_ctry"))
            and notice.valid_value("t_contour_id")
            and not notice.has("t_geo_area")
        ):
            section = notice.section
            for index, (key, value) in enumerate(section.items()):
                if key == "t_contour_id":
                    self.contour_uses.append(ContourUse(entry, intern(area), value, section._origin.place_of(index)))

    def absorb(self, other: "CrossNoticeIndex") -> None:
        self.entries += other.entries
        self.links += other.links
        self.contour_uses += other.contour_uses
        self.contours |= other.contours
        self.suppressed |= other.suppressed
        self.frequencies |= other.frequencies
        self.has_gaps |= other.has_gaps


def _place(notice: Checked, name: str) -> Place:
    return notice.section._origin.place_of(notice.members.indexes[name]) if notice.has(name) else None


def named(other: IndexedNotice, seen_from: IndexedNotice) -> str:
    return f"notice {other.notice}" + (f" of {other.file}" if other.file != seen_from.file else "")


def about(
    entry: IndexedNotice, place: Place, code: str, message: str, advice: str, key: str, value: str | None
) -> Finding:
    found = finding(code, message, advice, key=key, value=value, at=place)
    found.file, found.notice, found.identifier = entry.file, entry.notice, entry.identifier
    return found
