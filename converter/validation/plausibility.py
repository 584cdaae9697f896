"""What the circular allows, and nobody is likely to mean. Those about one value are in `spec/data/keys.toml`."""

import math
from collections.abc import Iterator

from converter.model.finding import Finding
from converter.model.kinds import DECIMALS
from converter.spec.codes import finding
from converter.spec.tables import symbols
from converter.validation.sections import Checked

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
    greatest, site, mast = notice.sound("t_eff_hgtmax"), notice.sound("t_site_alt"), notice.sound("t_hgt_agl")
    if greatest and site and mast and DECIMALS[greatest] > (altitude := DECIMALS[site] + DECIMALS[mast]) + _LOWEST_LAND:
        message = f"t_eff_hgtmax is {greatest} m, but the antenna is only {altitude} m above sea level"
        advice = "no land lies that low; check t_site_alt, t_hgt_agl and the effective heights"
        yield notice.at("t_eff_hgtmax", finding("implausible-value", message, advice))


def density_above_power(notice: Checked) -> Iterator[Finding]:
    density = notice.sound("t_pwr_dens")
    powers = [float(power) for name in ("t_erp_h_dbw", "t_erp_v_dbw") if (power := notice.sound(name))]
    if not density or not powers or notice.unsound & {"t_erp_h_dbw", "t_erp_v_dbw"}:
        return
    whole = max(powers) + 10 * math.log10(sum(10 ** ((power - max(powers)) / 10) for power in powers))
    most = max(whole, float(notice.sound("t_erp_beam_tilt_dbw") or whole)) - _DB_OF_4_KHZ
    if float(density) > most + 0.1:  # both are rounded
        message = f"t_pwr_dens is {density} dB(W/Hz), but the whole power within 4 kHz would give {most:z.1f}"
        yield notice.at(
            "t_pwr_dens", finding("implausible-value", message, "it is the power in one hertz; check its sign")
        )


def area_of_another(notice: Checked, administration: str) -> Iterator[Finding]:
    area = notice.sound("t_geo_area") or ""
    if area in symbols() and administration in symbols():
        theirs = area if symbols()[area].is_administration else symbols()[area].notified_by
        if theirs not in ("", administration):
            message = f"t_geo_area is {area}, which is not an area of the notifying administration, {administration}"
            yield notice.at("t_geo_area", finding("implausible-value", message, "check the symbol"))


def coordinated_with(coord: Checked, administration: str) -> Iterator[Finding]:
    section = coord.section
    if not coord.has("t_adm") and "t_adm" not in coord.members.misspelt:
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
