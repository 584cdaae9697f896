"""All the rules that need no more than one notice."""

from collections.abc import Iterator
from decimal import Decimal

from converter.model.finding import Finding, listed, placed, quoted
from converter.model.kinds import NOT_A_NUMBER, is_number
from converter.model.names import TOP_LEVEL
from converter.model.section import Section
from converter.spec.codes import finding
from converter.spec.nearest import nearest
from converter.spec.notice_types import ALL_TYPES, CONTOUR, COVERED_TYPES, SectionSpec, notice_type
from converter.spec.tables import GE06_BANDS, MOROCCO, MOROCCO_BAND, symbols
from converter.validation.comparisons import RULES
from converter.validation.conditional import conditional_findings
from converter.validation.sections import Checked, check_other, check_section

_TYPE, _POINTS = "t_notice_type", "t_nb_test_pts"
_GE06_FRAGMENTS = ("GE06A", "GE06D", "GE06L")  # the last is the List of other primary services


def check_notice(notice: Section, findings: list[Finding]) -> Checked | None:
    """Add the notice's findings. For a covered type, give what the rules across notices need."""
    type_name = notice.get(_TYPE)
    if spec := notice_type(type_name):
        return _check_covered(notice, spec, findings)
    findings += known_type(notice, type_name)
    findings += accepted_under_ge06(notice, type_name)
    findings += no_top_level_inside(notice)
    check_other(notice, findings)
    return None


def _check_covered(section: Section, spec: SectionSpec, findings: list[Finding]) -> Checked:
    notice = check_section(section, spec, spec.article_of(section.get("t_fragment")), findings)
    parts = [
        check_section(child, spec.sections[child.name], None, findings)
        for child in section.sections
        if child.name in spec.sections
    ]
    if spec.name == CONTOUR and not parts and (section.get("t_action"), section.get(_POINTS)) == ("SUPPRESS", "0"):
        findings[:] = [each for each in findings if each.key != _POINTS]  # it truly counts the points left out
    findings += conditional_findings(notice)
    for rule in RULES.get(spec.name, ()):
        findings += rule(notice, parts)
    return notice


def known_type(notice: Section, type_name: str | None) -> Iterator[Finding]:
    advice = f"the types of GE06 broadcasting are {listed(COVERED_TYPES, 'and')}"
    if type_name is None:
        yield finding("missing-key", f"{_TYPE} is missing", advice, key=_TYPE, at=notice.place)
    elif type_name not in (*ALL_TYPES, "", *NOT_A_NUMBER):  # an empty one has its finding
        likely = type_name.upper().replace("O", "0")
        likely = likely if likely in ALL_TYPES else nearest(likely, ALL_TYPES) or ""
        message = f"{_TYPE} is {quoted(type_name)}, which is no notice type"
        yield _at_type(notice, finding("bad-code", message, f"did you mean {likely}?" if likely else advice))


def accepted_under_ge06(notice: Section, type_name: str | None) -> Iterator[Finding]:
    if type_name not in ("TB1", "TB4", "T02"):
        return
    advice = "use G02" if type_name == "T02" else "send the whole notice again, with t_action = MODIFY"
    if (fragment := notice.get("t_fragment")) in _GE06_FRAGMENTS:
        yield _at_type(notice, finding("wrong-notice-type", f"{type_name} is not accepted for {fragment}", advice))
    elif type_name == "T02" and _in_ge06_band_and_area(notice):
        message = "T02 is not for a station in a GE06 band in the planning area"
        yield _at_type(notice, finding("wrong-notice-type", message, advice, severity="warning"))


def _in_ge06_band_and_area(notice: Section) -> bool:
    area, frequency = notice.get("t_ctry") or "", notice.get("t_freq_assgn") or ""
    if area not in symbols() or not symbols()[area].in_planning_area or not is_number(frequency):
        return False
    bands = (*GE06_BANDS, MOROCCO_BAND) if area == MOROCCO else GE06_BANDS
    return any(low <= Decimal(frequency) <= high for low, high in bands)


def no_top_level_inside(section: Section) -> Iterator[Finding]:
    """Only XML and JSON can nest like this; in text it is broken nesting."""
    for child in section.sections:
        if child.name in TOP_LEVEL:
            message = f"<{child.name}> stands inside <{section.name}>"
            yield finding("misplaced-section", message, "move it to the top level", key=child.name, at=child.place)
        yield from no_top_level_inside(child)


def _at_type(notice: Section, found: Finding) -> Finding:
    index = notice.keys.index(_TYPE)
    found.key, found.value = _TYPE, notice.values[index]
    return placed(found, notice.place_of(index))
