from decimal import Decimal

import numpy
import pytest

import converter
from converter import Section
from tests.support import changed_lines, sample, to


def test_a_default():
    section = Section.of("NOTICE", t_remarks="")
    assert (section.get("t_remarks", "none"), section.get("t_sfn_id", "none")) == ("", "none")


def test_typed_values_are_read():
    (station,) = converter.read(sample("GT1")).notices
    assert (str(station.get_decimal("t_erp_h_dbw")), station.get_degrees("t_lat")) == ("43.0", 47.2)
    assert station.get_table("ant_hgt")[:2] == [Decimal(476), Decimal(527)]
    assert [station.get_decimal("t_offset"), station.get_degrees("t_trg_lat"), station.get_table("ANT_DIAGR_V")] == [
        None
    ] * 3


@pytest.mark.parametrize(
    ("key", "degrees", "text"),
    [("t_long", -0.133333, "-0000800"), ("t_lat", 46.99999, "+470000"), ("t_trg_long", numpy.float32(7.1), "+0070600")],
)
def test_degrees_are_set(key, degrees, text):
    section = Section("NOTICE")
    section.set_degrees(key, degrees)
    assert section[key] == text


def test_setting_a_table_changes_only_the_lines_that_differ():
    file = converter.read(sample("GT1"))
    heights = file.notices[0].get_table("ANT_HGT")
    heights[1] += 1
    file.notices[0].set_table("ANT_HGT", heights)
    assert changed_lines(sample("GT1"), to("text", file)) == [b"t_eff_hgt@azm010 = 528\r\n"]
    file.notices[0].set_table("ANT_DIAGR_V", numpy.arange(36) / 2)
    assert file.notices[0].find("ANT_DIAGR_V")["t_attn@azm350"] == "17.5"


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda section: section.get_decimal("t_lat"), "not a number"),
        (lambda section: section.get_degrees("t_lat"), "not a latitude"),
        (lambda section: section.set_degrees("t_lat", 91), "from -90 to 90"),
        (lambda section: section.set_degrees("t_polar", 9), "not a coordinate"),
        (lambda section: section.get_table("ANT_HGT"), "each of the azimuths"),
        (lambda section: section.get_table("COORD"), "not one of the tables"),
        (lambda section: section.set_table("ANT_HGT", [1] * 37), "36 values"),
        (lambda section: section.set_table("ANT_HGT", [float("nan")] * 36), "not a number"),
    ],
)
def test_nothing_is_guessed(call, said):
    with pytest.raises(ValueError, match=said):
        call(Section.of("NOTICE", Section.of("ANT_HGT"), t_lat="47N"))


def test_numpy_scalars_and_any_sequence():
    scalars = [numpy.int16(5), numpy.float32(0.1), numpy.bool_(True), numpy.datetime64("2027-03-01"), numpy.str_("a")]
    section = Section.of("NOTICE", a=scalars, b=("x", "y"), c=numpy.array([1.5, 2]))
    assert section.values == ("5", "0.1", "TRUE", "2027-03-01", "a", "x", "y", "1.5", "2.0")
