"""Whether a site, or a point of a contour, lies in its country."""

from collections.abc import Iterator

from converter.geography.outlines import CONTOUR_KM, NEAR_KM, has_outline, km_outside
from converter.model.finding import Finding, fix_by_setting
from converter.model.names import TABLES
from converter.model.section import Section
from converter.spec.codes import finding
from converter.spec.geography import Point, position
from converter.spec.notice_types import Role, role_of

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
    from converter.validation.advice.coordinates import way_home

    advice = way_home(point, area, _NAMES, reach)
    key = next(iter(advice.fix)) if advice and advice.fix else _NAMES[0]
    what = "point" if site.name == "POINT" else "site"
    message = f"the {what} {site[_NAMES[0]]} {site[_NAMES[1]]} is {distance:,.0f} km outside {area}"
    at = site._origin.place_of(site.keys.index(key))
    found = finding("outside-area", message, "check the coordinates and t_ctry", key=key, value=site[key], at=at)
    if advice:
        found.help, found.fix = advice.help, fix_by_setting(advice.fix, own_key=key) if advice.fix else None
    return found
