"""Rules that compare values within one notice."""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial

from converter.model.finding import Finding, counted, fix_by_setting, placed
from converter.model.kinds import DECIMALS, arc_seconds, shortest_number
from converter.model.messages import quoted
from converter.spec.codes import finding
from converter.spec.notice_types import Comparison, NoticeType
from converter.spec.tables import symbols
from converter.validation.contours import contour_fault
from converter.validation.sections import Checked

Rule = Callable[[Checked, list[Checked]], Iterator[Finding]]

_WITHOUT_ALLOTMENT_SFN = ("1", "2", "5")  # there, the key is not called for at all
_ZEROS = frozenset({"0", "0.0", "0.00"})


def greatest_height(notice: Checked, parts: list[Checked], *, at_least: bool = False) -> Iterator[Finding]:
    given = notice.valid_value("t_eff_hgtmax")
    heights, is_whole = next((part.table() for part in parts if part.spec.name == "ANT_HGT"), ((), False))
    if given is None or not heights:
        return
    stated, greatest = DECIMALS[given], max(map(DECIMALS.__getitem__, heights))
    if stated < greatest or (stated > greatest and is_whole and not at_least):
        message = (
            f"t_eff_hgtmax is {given}, but the greatest effective height is {'at least ' * (not is_whole)}{greatest}"
        )
        advice = (
            f"write {greatest}{' or more' * at_least}, or correct <ANT_HGT>" if is_whole else "mend <ANT_HGT> first"
        )
        found = notice.at("t_eff_hgtmax", finding("height-mismatch", message, advice, source=notice.spec.source))
        found.fix = fix_by_setting({"t_eff_hgtmax": str(greatest)}, own_key="t_eff_hgtmax") if is_whole else None
        yield found


def diagrams_normalised(notice: Checked, parts: list[Checked]) -> Iterator[Finding]:
    for part in parts:
        section, (values, is_whole) = part.section, part.table() if "t_attn" in part.spec.keys else ((), False)
        if is_whole and _ZEROS.isdisjoint(values) and (least := min(map(DECIMALS.__getitem__, values))):
            message = f"the least attenuation in <{section.name}> is {least} dB, not 0"
            advice = "attenuation is counted from the main direction; check the diagram against the power"
            yield finding(
                "diagram-not-normalised",
                message,
                advice,
                key=section.name,
                at=section._origin.place,
                source=notice.spec.source,
            )


def expiry_after_use(notice: Checked, parts: list[Checked]) -> Iterator[Finding]:
    if (expiry := notice.valid_value("t_d_expiry")) and (in_use := notice.valid_value("t_d_inuse")) and expiry < in_use:
        message = f"t_d_expiry is {expiry}, before the bringing into use on {in_use}"
        yield notice.at("t_d_expiry", finding("expiry-before-use", message, "check both dates"))


def one_sfn(notice: Checked, parts: list[Checked]) -> Iterator[Finding]:
    theirs = notice.valid_value("t_associated_allot_sfn_id")
    if (
        theirs
        and (own := notice.valid_value("t_sfn_id"))
        and own != theirs
        and notice.valid_value("t_plan_entry") not in _WITHOUT_ALLOTMENT_SFN
    ):
        message = f"t_associated_allot_sfn_id is {quoted(theirs)}, but t_sfn_id is {quoted(own)}"
        found = finding("plan-conflict", message, "an assignment is in its allotment's SFN", source=notice.spec.source)
        yield notice.at("t_associated_allot_sfn_id", found)


def contour_count(notice: Checked, parts: list[Checked]) -> Iterator[Finding]:
    stated = notice.valid_value("t_nb_sub_areas")
    if stated is None or notice.valid_value("t_contour_id") is None or notice.has("t_geo_area"):
        return
    named = [shortest_number(value) for value in notice.section.get_all("t_contour_id")]
    if not DECIMALS[stated] == len(named) == len(set(named)):
        message = f"t_nb_sub_areas is {stated}, but the notice names {counted(len(set(named)), 'contour')}"
        message += ", one of them twice" if len(set(named)) < len(named) else ""
        found = finding("wrong-count", message, "give one t_contour_id for each sub-area", source=notice.spec.source)
        yield notice.at("t_nb_sub_areas", found)


def point_count(notice: Checked, parts: list[Checked]) -> Iterator[Finding]:
    stated = notice.valid_value("t_nb_test_pts")
    if stated and parts and DECIMALS[stated] != len(parts) and "POINT" not in notice.members.misspelled:
        message = f"t_nb_test_pts is {stated}, but the notice has {counted(len(parts), 'point')}"
        advice = f"write {len(parts)}, or look for a lost <POINT>"
        yield notice.at("t_nb_test_pts", finding("wrong-count", message, advice, source=notice.spec.source))


def simple_contour(notice: Checked, parts: list[Checked]) -> Iterator[Finding]:
    places = [(part.valid_value("t_long"), part.valid_value("t_lat")) for part in parts]
    points = [(arc_seconds(long), arc_seconds(lat)) for long, lat in places if long and lat]
    allowed = notice.spec.keys["t_nb_test_pts"]
    # With too few or too many points, the count has the finding.
    if len(points) == len(parts) and allowed.in_range(DECIMALS[str(len(points))]) and (fault := contour_fault(points)):
        message, index = fault
        advice = "list the points in their order along the boundary"
        yield placed(finding("bad-contour", message, advice, key="POINT"), parts[index].section._origin.place)


_BY_NAME: dict[Comparison, Rule] = {
    Comparison.GREATEST_HEIGHT: greatest_height,
    Comparison.AT_LEAST_GREATEST_HEIGHT: partial(greatest_height, at_least=True),
    Comparison.ALLOTMENT_SFN: one_sfn,
    Comparison.CONTOUR_COUNT: contour_count,
    Comparison.POINT_COUNT: point_count,
    Comparison.SIMPLE_CONTOUR: simple_contour,
}


@cache
def rules_of(spec: NoticeType) -> list[Rule]:
    """The comparisons that a type's file names, and those that hold for every type."""
    return [*(_BY_NAME[name] for name in spec.comparisons), diagrams_normalised, expiry_after_use]


_LOWEST_LAND = 450  # m below the sea, at the Dead Sea
_DB_OF_4_KHZ = 10 * math.log10(4000)


def implausible(notice: Checked, parts: list[Checked], administration: str) -> Iterator[Finding]:
    yield from height_above_altitude(notice)
    if notice.has("t_pwr_dens"):
        yield from density_above_power(notice)
    if notice.has("t_geo_area"):
        yield from area_of_another(notice, administration)
    for part in parts:
        if part.spec.name == "COORD":
            yield from coordinated_with(part, administration)


def height_above_altitude(notice: Checked) -> Iterator[Finding]:
    greatest, site, mast = (
        notice.valid_value("t_eff_hgtmax"),
        notice.valid_value("t_site_alt"),
        notice.valid_value("t_hgt_agl"),
    )
    if greatest and site and mast and DECIMALS[greatest] > (altitude := DECIMALS[site] + DECIMALS[mast]) + _LOWEST_LAND:
        message = f"t_eff_hgtmax is {greatest} m, but the antenna is only {altitude} m above sea level"
        advice = "no land lies that low; check t_site_alt, t_hgt_agl and the effective heights"
        yield notice.at("t_eff_hgtmax", finding("implausible-value", message, advice))


def density_above_power(notice: Checked) -> Iterator[Finding]:
    density = notice.valid_value("t_pwr_dens")
    powers = [float(power) for name in ("t_erp_h_dbw", "t_erp_v_dbw") if (power := notice.valid_value(name))]
    if not density or not powers or notice.invalid_keys & {"t_erp_h_dbw", "t_erp_v_dbw"}:
        return
    whole = max(powers) + 10 * math.log10(sum(10 ** ((power - max(powers)) / 10) for power in powers))
    most = max(whole, float(notice.valid_value("t_erp_beam_tilt_dbw") or whole)) - _DB_OF_4_KHZ
    if float(density) > most + 0.1:  # both are rounded
        message = f"t_pwr_dens is {density} dB(W/Hz), but the whole power within 4 kHz would give {most:z.1f}"
        yield notice.at(
            "t_pwr_dens", finding("implausible-value", message, "it is the power in one hertz; check its sign")
        )


def area_of_another(notice: Checked, administration: str) -> Iterator[Finding]:
    area = notice.valid_value("t_geo_area") or ""
    if area in symbols() and administration in symbols():
        theirs = area if symbols()[area].is_administration else symbols()[area].notified_by
        if theirs not in ("", administration):
            message = f"t_geo_area is {area}, which is not an area of the notifying administration, {administration}"
            yield notice.at("t_geo_area", finding("implausible-value", message, "check the symbol"))


def coordinated_with(coord: Checked, administration: str) -> Iterator[Finding]:
    section = coord.section
    if not coord.has("t_adm") and "t_adm" not in coord.members.misspelled:
        advice = "give a t_adm for each administration that has agreed, or remove the section"
        yield finding(
            "missing-key", "<COORD> has no t_adm", advice, key="t_adm", at=section._origin.place, severity="warning"
        )
    if administration and administration in section.values:
        for index, line in enumerate(section.items()):
            if line == ("t_adm", administration):
                message, at = (
                    f"<COORD> names {administration}, which is the notifying administration",
                    section._origin.place_of(index),
                )
                advice = "list only the others that have agreed"
                yield finding("implausible-value", message, advice, key="t_adm", value=administration, at=at)
