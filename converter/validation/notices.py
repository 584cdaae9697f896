"""All the rules that need no more than one notice."""

from collections.abc import Iterator
from decimal import Decimal

from converter.geography.outlines import CONTOUR_KM, NEAR_KM, has_outline, km_outside
from converter.model.finding import Finding, fix_by_setting, listed, placed
from converter.model.kinds import NOT_A_NUMBER, is_number
from converter.model.messages import quoted
from converter.model.names import TABLES, TOP_LEVEL
from converter.model.section import Section
from converter.model.tree import copied
from converter.spec.codes import finding
from converter.spec.geography import Point, position
from converter.spec.notice_types import ALL_TYPES, COVERED_TYPES, NoticeType, Role, notice_type, other_type, role_of
from converter.spec.tables import GE06_BANDS, MOROCCO, MOROCCO_BAND, symbols
from converter.validation.comparisons import implausible, rules_of
from converter.validation.conditional import conditional_findings
from converter.validation.sections import Checked, check_other, check_section

_TYPE, _POINTS = "t_notice_type", "t_nb_test_pts"
_GE06_FRAGMENTS = ("GE06A", "GE06D", "GE06L")  # the last is the List of other primary services


def check_notice(notice: Section, administration: str, findings: list[Finding]) -> Checked | None:
    """Add the notice's findings. For a covered type, give what the rules across notices need."""
    type_name = notice.get(_TYPE)
    if type_name not in ALL_TYPES and (likely := known_type(notice, type_name, findings)):
        notice = copied(notice)  # checked as what it most likely is, so that the one slip hides no other fault
        notice[_TYPE] = type_name = likely
    checked = None
    if spec := notice_type(type_name):
        checked = _check_covered(notice, spec, administration, findings)
    else:
        findings += accepted_under_ge06(notice, type_name, administration)
        findings += no_top_level_inside(notice)
        check_other(notice, findings)
    if not (checked and checked.invalid_keys and checked.invalid_keys & {"t_long", "t_lat"}):
        findings += misplaced_sites(notice)
    return checked


def _check_covered(section: Section, spec: NoticeType, administration: str, findings: list[Finding]) -> Checked:
    notice = check_section(section, spec, spec.article_of(section.get("t_fragment")), findings)
    parts = [
        check_section(child, spec.sections[child.name], None, findings, section)
        for child in section.sections
        if child.name in spec.sections
    ]
    for child in section.sections if spec.provisional else ():
        if child.name not in spec.sections:  # only a warning, which must not hide what is inside
            check_other(child, findings)
    if spec.role is Role.CONTOUR and not parts and (section.get("t_action"), section.get(_POINTS)) == ("SUPPRESS", "0"):
        findings[:] = [each for each in findings if each.key != _POINTS]  # it truly counts the points left out
    findings += conditional_findings(notice)
    for rule in rules_of(spec):
        findings += rule(notice, parts)
    findings += implausible(notice, parts, administration)
    return notice


def known_type(notice: Section, type_name: str | None, findings: list[Finding]) -> str | None:
    """For a notice whose type is none. Gives the type that was plainly meant."""
    advice = f"the types of GE06 broadcasting are {listed(COVERED_TYPES, 'and')}"
    if type_name is None:
        findings.append(finding("missing-key", f"{_TYPE} is missing", advice, key=_TYPE, at=notice._origin.place))
    if type_name is None or type_name in ("", *NOT_A_NUMBER):  # an empty one has its finding
        return None
    from converter.validation.advice import meant_type

    likely = meant_type(type_name, notice)
    message = f"{_TYPE} is {quoted(type_name)}, which is no notice type"
    found = finding("bad-code", message, f"did you mean {likely}? The notice is checked as one" if likely else advice)
    found.fix = fix_by_setting({_TYPE: likely}, own_key=_TYPE) if likely else None
    findings.append(_at_type(notice, found))
    return likely


def accepted_under_ge06(notice: Section, type_name: str | None, administration: str) -> Iterator[Finding]:
    known = other_type(type_name)
    if not known or not (advice := known.under_ge06):
        return
    if (fragment := notice.get("t_fragment")) in _GE06_FRAGMENTS:
        yield _at_type(notice, finding("wrong-notice-type", f"{type_name} is not accepted for {fragment}", advice))
    elif _in_ge06_band_and_area(notice, administration):
        message = f"{type_name} is not for a station in a GE06 band in the planning area"
        yield _at_type(notice, finding("wrong-notice-type", message, advice, severity="warning"))


def _in_ge06_band_and_area(notice: Section, administration: str) -> bool:
    area = notice.get("t_ctry") or administration
    frequency = notice.get("t_freq_assgn") or notice.get("t_trg_freq_assgn") or ""
    if area not in symbols() or not symbols()[area].in_planning_area or not is_number(frequency):
        return False
    bands = (*GE06_BANDS, MOROCCO_BAND) if area == MOROCCO else GE06_BANDS
    return any(low <= Decimal(frequency) <= high for low, high in bands)


def no_top_level_inside(section: Section) -> Iterator[Finding]:
    """Only XML and JSON can nest like this; in text it is broken nesting."""
    for child in section.sections:
        if child.name in TOP_LEVEL:
            message = f"<{child.name}> stands inside <{section.name}>"
            yield finding(
                "misplaced-section", message, "move it to the top level", key=child.name, at=child._origin.place
            )
        yield from no_top_level_inside(child)


def _at_type(notice: Section, found: Finding) -> Finding:
    index = notice.keys.index(_TYPE)
    found.key, found.value = _TYPE, notice.values[index]
    return placed(found, notice._origin.place_of(index))


_NAMES = ("t_long", "t_lat")


def misplaced_sites(section: Section) -> Iterator[Finding]:
    """For a notice of any type. A sub-section with a t_ctry of its own, such as a receiving station, is a site too."""
    area = section.get("t_ctry")
    if area and has_outline(area):
        is_contour = role_of(section) is Role.CONTOUR
        reach = CONTOUR_KM if is_contour else NEAR_KM
        for site in section.find_all("POINT") if is_contour else [section]:
            if (point := position(site)) and (distance := km_outside(area, point)) > reach:
                yield _outside(site, point, area, distance, reach)
    for child in section.sections:
        if child.name not in TABLES:
            yield from misplaced_sites(child)


def _outside(site: Section, point: Point, area: str, distance: float, reach: int) -> Finding:
    from converter.validation.advice import way_home

    advice = way_home(point, area, _NAMES, reach)
    key = next(iter(advice.fix)) if advice and advice.fix else _NAMES[0]
    what = "point" if site.name == "POINT" else "site"
    message = f"the {what} {site[_NAMES[0]]} {site[_NAMES[1]]} is {distance:,.0f} km outside {area}"
    at = site._origin.place_of(site.keys.index(key))
    found = finding("outside-area", message, "check the coordinates and t_ctry", key=key, value=site[key], at=at)
    if advice:
        found.help, found.fix = advice.help, fix_by_setting(advice.fix, own_key=key) if advice.fix else None
    return found
