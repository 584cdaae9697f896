"""Rules that compare values within one notice."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations

from converter.model.finding import Finding, fix_by_setting
from converter.model.kinds import DECIMALS, arc_seconds, shortest_number
from converter.model.messages import Message, Plural, quoted
from converter.spec.codes import finding
from converter.spec.geography import Point
from converter.spec.notice_types import Comparison, NoticeType
from converter.spec.tables import symbols
from converter.validation.sections import CheckedSection

Segment = tuple[int, int]  # the indexes of its two points

_WITHOUT_ALLOTMENT_SFN = ("1", "2", "5")  # the Plan entries under which the key is not called for at all
_ZEROS = frozenset({"0", "0.0", "0.00"})
_LOWEST_LAND = 450  # m below the sea, at the Dead Sea
_DB_OF_4_KHZ = 10 * math.log10(4000)


def compare_values(
    notice: CheckedSection, spec: NoticeType, subsections: list[CheckedSection], administration: str
) -> Iterator[Finding]:
    """Apply the comparisons that the type's file names, and then those that hold for every type."""
    for name in spec.comparisons:
        yield from _RULES[name](notice, subsections)
    yield from check_diagrams_normalised(subsections, spec)
    yield from check_expiry_after_use(notice)
    yield from check_height_against_altitude(notice)
    if notice.has("t_pwr_dens"):
        yield from check_density_against_power(notice)
    if notice.has("t_geo_area"):
        yield from check_area_is_own(notice, administration)
    for subsection in subsections:
        if subsection.spec.name == "COORD":
            yield from check_coordination(subsection, administration)


def check_greatest_height(
    notice: CheckedSection, subsections: list[CheckedSection], *, may_be_greater: bool = False
) -> Iterator[Finding]:
    given = notice.valid_value("t_eff_hgtmax")
    heights, is_whole = next(
        (subsection.valid_table_values() for subsection in subsections if subsection.spec.name == "ANT_HGT"),
        ((), False),
    )
    if given is None or not heights:
        return
    stated, greatest = DECIMALS[given], max(map(DECIMALS.__getitem__, heights))
    if stated == greatest or (stated > greatest and (may_be_greater or not is_whole)):
        return
    if is_whole:
        message = Message(
            "t_eff_hgtmax is {value}, but the greatest effective height is {height}", value=given, height=greatest
        )
        advice = Message("write {height}, or correct <ANT_HGT>", height=greatest)
        if may_be_greater:
            advice = Message("write {height} or more, or correct <ANT_HGT>", height=greatest)
        fix = fix_by_setting({"t_eff_hgtmax": str(greatest)}, own_key="t_eff_hgtmax")
    else:
        message = Message(
            "t_eff_hgtmax is {value}, but the greatest effective height is at least {height}",
            value=given,
            height=greatest,
        )
        advice, fix = Message("fix <ANT_HGT> first"), None
    yield notice.finding_at("t_eff_hgtmax", "height-mismatch", message, advice, source=notice.spec.source, fix=fix)


def check_allotment_sfn(notice: CheckedSection, subsections: list[CheckedSection]) -> Iterator[Finding]:
    theirs, own = notice.valid_value("t_associated_allot_sfn_id"), notice.valid_value("t_sfn_id")
    if theirs and own and own != theirs and notice.valid_value("t_plan_entry") not in _WITHOUT_ALLOTMENT_SFN:
        message = Message(
            "t_associated_allot_sfn_id is {value}, but t_sfn_id is {sfn}", value=quoted(theirs), sfn=quoted(own)
        )
        advice, source = Message("an assignment is in its allotment's SFN"), notice.spec.source
        yield notice.finding_at("t_associated_allot_sfn_id", "plan-conflict", message, advice, source=source)


def check_contour_count(notice: CheckedSection, subsections: list[CheckedSection]) -> Iterator[Finding]:
    stated = notice.valid_value("t_nb_sub_areas")
    if stated is None or notice.valid_value("t_contour_id") is None or notice.has("t_geo_area"):
        return
    contours = [shortest_number(value) for value in notice.section.get_all("t_contour_id")]
    count = len(set(contours))
    if count < len(contours):
        message = Plural(
            "t_nb_sub_areas is {value}, but the notice names {count:,} contour, and that one twice",
            "t_nb_sub_areas is {value}, but the notice names {count:,} contours, one of them twice",
            count,
            value=stated,
        )
    elif count != DECIMALS[stated]:
        message = Plural(
            "t_nb_sub_areas is {value}, but the notice names {count:,} contour",
            "t_nb_sub_areas is {value}, but the notice names {count:,} contours",
            count,
            value=stated,
        )
    else:
        return
    advice = Message("give one t_contour_id for each sub-area")
    yield notice.finding_at("t_nb_sub_areas", "wrong-count", message, advice, source=notice.spec.source)


def check_point_count(notice: CheckedSection, subsections: list[CheckedSection]) -> Iterator[Finding]:
    stated = notice.valid_value("t_nb_test_pts")
    count = len(notice.section.find_all("POINT"))
    if stated and count and DECIMALS[stated] != count and "POINT" not in notice.members.misspelled:
        message = Plural(
            "t_nb_test_pts is {value}, but the notice has {count:,} point",
            "t_nb_test_pts is {value}, but the notice has {count:,} points",
            count,
            value=stated,
        )
        advice = Message("write {count}, or look for a lost <POINT>", count=count)
        yield notice.finding_at("t_nb_test_pts", "wrong-count", message, advice, source=notice.spec.source)


def check_simple_contour(notice: CheckedSection, subsections: list[CheckedSection]) -> Iterator[Finding]:
    subsections = [subsection for subsection in subsections if subsection.spec.name == "POINT"]
    coordinates = [(subsection.valid_value("t_long"), subsection.valid_value("t_lat")) for subsection in subsections]
    points = [(arc_seconds(long), arc_seconds(lat)) for long, lat in coordinates if long and lat]
    if len(points) < len(subsections) or not notice.spec.keys["t_nb_test_pts"].in_range(DECIMALS[str(len(points))]):
        return  # a point or the count has the finding
    if len(set(points)) < 3:
        message, start = Message("the contour has fewer than three distinct points"), 0
    elif pairs := crossings(points):
        (start, end), (other_start, other_end) = pairs[0]
        message = Message(
            "the segment from point {start} to {end} crosses or touches "
            "the one from point {other_start} to {other_end}",
            start=start + 1,
            end=end + 1,
            other_start=other_start + 1,
            other_end=other_end + 1,
        )
        if len(pairs) > 1:
            total = Plural("{count} pair of segments in all", "{count} pairs of segments in all", len(pairs))
            message = Message("{text} ({remark})", text=message, remark=total)
    else:
        return
    advice = Message("list the points in their order along the boundary")
    yield finding("bad-contour", message, advice, key="POINT", at=subsections[start].section._origin.place)


def crossings(points: list[Point]) -> list[tuple[Segment, Segment]]:
    """Each pair of segments that meet anywhere but at the corner they share. The ring closes by itself.

    Points are in whole seconds of arc, so that no rounding can make or hide a crossing.
    """
    from shapely import LinearRing, LineString

    ring = [(index, (index + 1) % len(points)) for index in range(len(points))]
    segments = [(start, end) for start, end in ring if points[start] != points[end]]
    if len(segments) < 3 or LinearRing([points[start] for start, _ in segments]).is_simple:
        return []
    lines = [LineString([points[start], points[end]]) for start, end in segments]
    found = []
    for first, second in combinations(range(len(lines)), 2):
        if not lines[first].intersects(lines[second]):
            continue
        are_neighbours = second - first in (1, len(lines) - 1)
        if not are_neighbours or lines[first].intersection(lines[second]).length:
            found.append((segments[first], segments[second]))
    return found


# Each takes a notice and its sub-sections.
_RULES: dict[Comparison, Callable[[CheckedSection, list[CheckedSection]], Iterator[Finding]]] = {
    Comparison.GREATEST_HEIGHT: check_greatest_height,
    Comparison.AT_LEAST_GREATEST_HEIGHT: partial(check_greatest_height, may_be_greater=True),
    Comparison.ALLOTMENT_SFN: check_allotment_sfn,
    Comparison.CONTOUR_COUNT: check_contour_count,
    Comparison.POINT_COUNT: check_point_count,
    Comparison.SIMPLE_CONTOUR: check_simple_contour,
}


def check_diagrams_normalised(subsections: list[CheckedSection], spec: NoticeType) -> Iterator[Finding]:
    for subsection in subsections:
        if "t_attn" not in subsection.spec.keys:
            continue
        values, is_whole = subsection.valid_table_values()
        if is_whole and _ZEROS.isdisjoint(values) and (least := min(map(DECIMALS.__getitem__, values))):
            name, at = subsection.section.name, subsection.section._origin.place
            message = Message("the least attenuation in <{table}> is {least} dB, not 0", table=name, least=least)
            advice = Message("attenuation is counted from the main direction; check the diagram against the power")
            yield finding("diagram-not-normalised", message, advice, key=name, at=at, source=spec.source)


def check_expiry_after_use(notice: CheckedSection) -> Iterator[Finding]:
    expiry, in_use = notice.valid_value("t_d_expiry"), notice.valid_value("t_d_inuse")
    if expiry and in_use and expiry < in_use:
        message = Message("t_d_expiry is {value}, before the bringing into use on {date}", value=expiry, date=in_use)
        yield notice.finding_at("t_d_expiry", "expiry-before-use", message, Message("check both dates"))


# What the circular allows, and nobody is likely to mean. Such rules about one value are in `spec/data/keys.toml`.


def check_height_against_altitude(notice: CheckedSection) -> Iterator[Finding]:
    greatest = notice.valid_value("t_eff_hgtmax")
    site, mast = notice.valid_value("t_site_alt"), notice.valid_value("t_hgt_agl")
    if not (greatest and site and mast):
        return
    altitude = DECIMALS[site] + DECIMALS[mast]
    if DECIMALS[greatest] > altitude + _LOWEST_LAND:
        message = Message(
            "t_eff_hgtmax is {value} m, but the antenna is only {altitude} m above sea level",
            value=greatest,
            altitude=altitude,
        )
        advice = Message("no land lies that low; check t_site_alt, t_hgt_agl and the effective heights")
        yield notice.finding_at("t_eff_hgtmax", "implausible-value", message, advice)


def check_density_against_power(notice: CheckedSection) -> Iterator[Finding]:
    density = notice.valid_value("t_pwr_dens")
    powers = [float(power) for name in ("t_erp_h_dbw", "t_erp_v_dbw") if (power := notice.valid_value(name))]
    if not density or not powers or notice.invalid_keys & {"t_erp_h_dbw", "t_erp_v_dbw"}:
        return
    total = max(powers) + 10 * math.log10(sum(10 ** ((power - max(powers)) / 10) for power in powers))
    most = max(total, float(notice.valid_value("t_erp_beam_tilt_dbw") or total)) - _DB_OF_4_KHZ
    if float(density) > most + 0.1:  # both are rounded
        message = Message(
            "t_pwr_dens is {value} dB(W/Hz), but the whole power within 4 kHz would give {density:z.1f}",
            value=density,
            density=most,
        )
        advice = Message("it is the power in one hertz; check its sign")
        yield notice.finding_at("t_pwr_dens", "implausible-value", message, advice)


def check_area_is_own(notice: CheckedSection, administration: str) -> Iterator[Finding]:
    area = notice.valid_value("t_geo_area") or ""
    if area not in symbols() or administration not in symbols():
        return
    responsible = area if symbols()[area].is_administration else symbols()[area].notified_by
    if responsible and responsible != administration:
        message = Message(
            "t_geo_area is {area}, which is not an area of the notifying administration, {administration}",
            area=area,
            administration=administration,
        )
        yield notice.finding_at("t_geo_area", "implausible-value", message, Message("check the symbol"))


def check_coordination(coord: CheckedSection, administration: str) -> Iterator[Finding]:
    section, origin = coord.section, coord.section._origin
    if not coord.has("t_adm") and "t_adm" not in coord.members.misspelled:
        message = Message("<COORD> has no t_adm")
        advice = Message("give a t_adm for each administration that has agreed, or remove the section")
        yield finding("missing-key", message, advice, key="t_adm", at=origin.place, severity="warning")
    if not administration or administration not in section.values:
        return
    for index, (key, value) in enumerate(section.items()):
        if key == "t_adm" and value == administration:
            message = Message("<COORD> names {symbol}, which is the notifying administration", symbol=value)
            advice = Message("list only the others that have agreed")
            yield finding("implausible-value", message, advice, key=key, value=value, at=origin.place_of(index))
