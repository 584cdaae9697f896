"""The shapes in which other programs write notices as JSON."""

import json

import pytest

import converter
from converter import EnoticeError
from tests.support import faults, sample, save, text, to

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


def with_member(member, *, plain):
    """The sample as enotice spaces it, with a member typed in above its tables and in place of its COORD."""
    file = converter.read(GT1)
    file.notices[0].sections.remove(file.notices[0].find("COORD"))
    return to("json", file, plain=plain).replace(b'"t_polar"', member.encode() + b',\n      "t_polar"')


def errors(file):
    return [each for each in faults(file) if each.startswith("error")]


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_a_key_without_its_mark_stays_a_key(plain, line_end):
    file = with_member('"ANT_DIAGR_V": ["see annex", "page 2"]', plain=plain).replace(b"\n", line_end)
    assert converter.read(file).notices[0].get_all("ANT_DIAGR_V") == ["see annex", "page 2"]
    assert errors(file) == []


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize(
    "member",
    [
        '"COORD": ["SVN", "HNG"]',
        '"coord": "SVN, HUN"',
        '"COORD.t_adm": "SVN"',
        '"COORDS": ["SVN"]',
        '"ANT_DIAGR_V": "0, 1.5, 3"',
        '"ant-diagr-v": [0, 1.5, 3]',
        '"ANT_DIAGR_V": 3',
        '"POINT": ["+471200 +0152800", "+471300 +0152900"]',
        '"POINT.t_lat": 47.2',
    ],
)
def test_a_key_that_holds_a_sections_data_is_an_error_until_it_is_marked(member, plain):
    name = member.split('"')[1]
    assert errors(with_member(member, plain=plain)) == [f"error ambiguous-value {name}"]
    marked = with_member(member.replace('":', '=":'), plain=plain)
    assert (errors(marked), name in converter.read(marked).notices[0]) == ([], True)
    assert errors(to("json", marked)) == []


def test_strict_writes_nothing_for_such_a_key_and_the_advice_gives_the_section(cli):
    file = with_member('"COORD": ["SVN", "HNG"]', plain=False)
    result = cli("convert", save("a.json", file), "--strict")
    assert (result.status, result.data, '"COORD": {"t_adm": [...]}' in result.err) == (1, b"", True)
    assert converter.diff(with_member('"COORD": {"t_adm": ["SVN", "HNG"]}', plain=False), GT1) == []


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize(
    ("member", "section", "values"),
    [
        ('"COORD": ["SVN","HNG"]', "COORD", ("SVN", "HNG")),
        ('"COORD": ["SVN"]', "COORD", ("SVN",)),
        (f'"ANT_DIAGR_V": {list(range(36))}', "ANT_DIAGR_V", tuple(map(str, range(36)))),
    ],
)
def test_a_member_that_enotice_would_spell_otherwise_is_the_section(member, section, values, plain):
    assert converter.read(with_member(member, plain=plain)).notices[0].find(section).values == values


@pytest.mark.parametrize(("remarks", "ending"), [([], ""), (["on lines of its own"], "\n")])
def test_another_programs_indented_file_is_not_taken_for_a_plain_one(remarks, ending):
    data = {"enotice": 1, "head": {"t_adm": "AUT"}, "notices": [{"COORD": "SVN, HNG", "t_remarks": remarks}]}
    (notice,) = converter.read((json.dumps(data, indent=2) + ending).encode()).notices
    assert notice.find("COORD").values == ("SVN", "HNG")


def test_a_flat_row_with_a_table_in_one_cell_is_an_error():
    assert "error ambiguous-value ANT_HGT" in errors(b'[{"t_adm": "AUT", "t_notice_type": "GT1", "ANT_HGT": "1, 2"}]')


def test_a_program_that_does_not_listen_is_warned_of_such_a_key():
    with pytest.warns(UserWarning, match="ambiguous-value"):
        converter.read(with_member('"COORD": ["SVN", "HNG"]', plain=True))
