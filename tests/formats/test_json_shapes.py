"""The shapes in which other programs write notices as JSON."""

import json

import pytest

import converter
from converter import EnoticeError
from tests.support import faults, sample, text, to

GT1 = sample("GT1")


def reshaped(change, **options):
    data = json.loads(to("json", GT1))
    change(data["notices"][0])
    return json.dumps(data, **options).encode()


def heights(notice):
    return notice.pop("ANT_HGT")["t_eff_hgt"]


SHORTHANDS = {
    "table as list": lambda notice: notice.update(ANT_HGT=list(heights(notice).values())),
    "table's key as list": lambda notice: notice.update(ANT_HGT={"t_eff_hgt": list(heights(notice).values())}),
    "azimuths as members": lambda notice: notice.update(ant_hgt=heights(notice)),
    "sheet's names": lambda notice: notice.update(
        {f"ANT_HGT.t_eff_hgt@azm{a:0>3}": h for a, h in heights(notice).items()}
    ),
    "pandas' names": lambda notice: notice.update({f"ANT_HGT.t_eff_hgt.{a}": h for a, h in heights(notice).items()}),
    "COORD as list": lambda notice: notice.update(COORD=notice.pop("COORD")["t_adm"]),
    "COORD as text": lambda notice: notice.update(COORD=", ".join(notice.pop("COORD")["t_adm"])),
    "COORD flat": lambda notice: notice.update(
        zip(["COORD.t_adm", "COORD.t_adm#2"], notice.pop("COORD")["t_adm"], strict=True)
    ),
    "null sections": lambda notice: notice.update(ANT_DIAGR_V=None, POINT=[None], ANTENNA=None),
}


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("name", SHORTHANDS)
def test_a_shorthand_is_read_as_what_it_plainly_is(name, indent):
    file = reshaped(SHORTHANDS[name], indent=indent)
    assert converter.diff(file, GT1) == []
    assert [each for each in faults(file) if "spelling" not in each] == []


def test_a_list_that_is_no_whole_table_is_refused():
    with pytest.raises(EnoticeError, match="ANT_HGT lists 35 values"):
        converter.read(reshaped(lambda notice: notice.update(ANT_HGT=[1] * 35)))


def test_keys_that_are_named_like_shorthands_stay_keys():
    original = text("COORD = F", "COORD.t_adm = I", "<ANT_HGT>", "10 = 1", *["t_eff_hgt = 2"] * 36, "</ANT_HGT>")
    assert to("text", json.dumps(json.loads(to("json", original))).encode()) == original


def test_a_bare_list_of_notices_takes_its_head_from_them():
    data = json.loads(to("json", sample("allotment")))
    notices = [{"t_offset": None, **notice} for notice in data["notices"]]
    notices[-1] |= data["head"]
    assert converter.diff(json.dumps(notices).encode(), sample("allotment")) == []


def test_flat_rows_are_read_as_those_of_a_sheet():
    rows = [
        {"t_adm": "AUT", "t_notice_type": "GT1", "t_long": "'+0134900", "t_hgt_agl": 48.0, "t_sfn_id": None},
        {"t_adm": None, "t_notice_type": "GT1", "t_lat": 47.5, "t_offset": float("nan"), "COORD.t_adm": "F", "own": 1},
    ]
    file = converter.read(json.dumps(rows).encode())
    assert [converter.to_dict(section) for section in file.sections] == [
        {"t_adm": "AUT"},
        {"t_notice_type": "GT1", "t_long": "+0134900", "t_hgt_agl": 48},
        {"t_notice_type": "GT1", "t_lat": "+473000", "own": "1", "COORD": {"t_adm": ["F"]}},
        {"t_num_notices": 2},
    ]


def test_rows_of_two_administrations_are_refused():
    with pytest.raises(EnoticeError, match=r'\.\[1\]\.t_adm: t_adm is "F", but "D" at \.\[0\]\.t_adm'):
        converter.read(b'[{"t_adm": "D"}, {"t_adm": "F"}]')


@pytest.mark.parametrize("banner", [b'{"made": "2027"}', b'[{"made": "2027"}]'])
def test_text_under_a_banner_of_json_is_text(banner):
    assert converter.diff(banner + b"\r\n" + GT1, GT1) == []
