"""Layout stays small, and data always wins over it."""

import io
import json
import re

import pytest
from lxml import etree

import converter
from converter import EnoticeError
from converter.formats.common.context import Reading, ReadOptions
from converter.formats.encodings.source import open_source
from converter.formats.registry import read_stream
from converter.model.finding import fix_by_setting
from tests.support import changed_lines, sample, text, to

HOUSE = sample("allotment")


def records(xml):
    return re.findall(rb"<\?enotice (.*?)\?>", xml)


def written(source, **options):
    """The text, and the codes of the findings on the way."""
    out = io.BytesIO()
    codes = [finding.code for finding in converter.convert(source, out, to="text", **options)]
    return out.getvalue(), codes


def edited_json(source, edit):
    data = json.loads(to("json", source))
    edit(data)
    return json.dumps(data).encode()


STYLES = {
    "house": HOUSE,
    "tight": HOUSE.replace(b" = ", b"=").replace(b"\r\n", b"\n").rstrip(),
    "indented": re.sub(rb"(?m)^(?=t_|</?[ACP])", b"\t", HOUSE),
    "spaced": HOUSE.replace(b"\r\n", b"\r\n\r\n").rstrip() + b"\r\n",
    "aligned": re.sub(rb"(?m)^(t_\S+) =", lambda match: match[1].ljust(28) + b"=", HOUSE),
    "upper case": re.sub(rb"(?m)^t_\S+", lambda match: match[0].upper(), HOUSE),
    "short azimuths": re.sub(rb"@azm0+(?=\d)", b"@azm", HOUSE),
    "trailing blanks": HOUSE.replace(b"\r\n", b" \r\n"),
    "utf-16": HOUSE.decode("latin-1").encode("utf-16"),
}


@pytest.mark.parametrize("style", STYLES)
def test_a_consistent_style_needs_one_short_record(style):
    (record,) = records(to("xml", STYLES[style]))
    assert len(record) < 200
    assert to("xml", STYLES[style], plain=True) == to("xml", HOUSE, plain=True)
    assert to("text", STYLES[style], plain=True) == HOUSE


def test_a_notice_in_another_style_needs_one_more_record():
    last = HOUSE.rindex(b"<NOTICE>")
    tail = HOUSE.index(b"<TAIL>")
    mixed = HOUSE[:last] + HOUSE[last:tail].replace(b" = ", b"=").replace(b"\r\n", b"\n") + HOUSE[tail:]
    assert len(records(to("xml", mixed))) == 2
    assert to("text", to("xml", mixed)) == mixed


@pytest.mark.parametrize("name", ["xml", "json"])
def test_an_edited_value_drops_its_spelling_and_keeps_its_spacing(name):
    original = text("  t_freq_assgn=177,5", "t_site_alt = +500")
    changed = re.sub(rb"(?<=[> ])177\.5", b"184.5", to(name, original))
    assert changed_lines(original, to("text", changed)) == [b"  t_freq_assgn=184.5\r\n"]


def test_a_number_edited_in_json_drops_its_sign_and_zeros():
    original = text("t_site_alt = +0500")
    changed = edited_json(original, lambda data: data["notices"][0].update(t_site_alt=600))
    assert changed_lines(original, to("text", changed)) == [b"t_site_alt = 600\r\n"]


def test_notices_take_their_layout_along_when_moved_or_removed():
    head, *notices, tail = re.split(rb"(?=<NOTICE>|<TAIL>)", HOUSE)
    notices[1] = notices[1].replace(b"t_ctry = AUT", b"; checked\r\nt_ctry=aut")
    original = b"".join([head, *notices, tail])
    expected = b"".join([head, notices[3], notices[1], notices[2], tail])

    root = etree.fromstring(to("xml", original))
    elements = root.findall("NOTICE")
    root.replace(elements[0], elements[3])
    assert to("text", etree.tostring(root)) == expected
    assert (
        to("text", edited_json(original, lambda data: data.update(notices=[data["notices"][i] for i in (3, 1, 2)])))
        == expected
    )


def test_a_stray_line_stays_when_the_key_below_it_is_deleted():
    original = text("t_ctry = AUT", "; why", "t_hgt_agl = 5", "t_site_alt = 7")
    assert to("text", edited_json(original, lambda data: data["notices"][0].pop("t_hgt_agl"))) == original.replace(
        b"t_hgt_agl = 5\r\n", b""
    )


def test_the_lines_of_a_repeated_key_keep_their_own_layout():
    original = text("t_remarks=one", "t_remarks = two", "t_remarks  =  three")
    assert to("text", edited_json(original, lambda data: data["notices"][0]["t_remarks"].pop(0))) == original.replace(
        b"t_remarks=one\r\n", b""
    )


def test_a_key_added_in_json_is_written_in_the_files_style():
    original = STYLES["tight"]
    result = to("text", edited_json(original, lambda data: data["notices"][0].update(t_remarks=["new"])))
    assert result.replace(b"t_remarks=new\n", b"", 1) == original != result


def test_only_plain_corrects_the_count_and_it_says_what_it_drops():
    original = text("wrapped text").replace(b"notices = 1", b"notices = 9")
    assert b"t_num_notices = 9" in to("text", to("xml", original))
    out = io.BytesIO()
    messages = [
        each.message for each in converter.convert(original, out, to="text", plain=True) if each.severity == "note"
    ]
    assert out.getvalue() == text()
    assert 'the stray line "wrapped text" is left out' in messages
    assert 't_num_notices is corrected from "9" to 1' in messages


def test_layout_findings_return_when_text_is_written_with_that_layout():
    as_xml = to("xml", b"\xef\xbb\xbf" + text("t_freq_assgn = 177,5"))
    assert {each.code for each in converter.validate(as_xml)} == {"unchecked-type"}
    assert {"encoding", "typed-value"} < set(written(as_xml)[1])
    assert written(as_xml, plain=True)[1] == ["unchecked-type"]


INJECTED = "t_evil = 1"
HOSTILE_LINES = [
    {"lead": f"{INJECTED}\r\n"},
    {"lead": f"; x\r{INJECTED}\n"},
    {"lead": ";"},
    {"lead": "</NOTICE>\r\n<NOTICE>\r\n"},
    {"name": "t_evil"},
    {"equals": " = 1"},
    {"equals": ""},
    {"value": f"AUT\r\n{INJECTED}"},
    {"value": "F"},
    {"trail": f"\r\n{INJECTED}\r\n"},
    {"trail": ""},
    {"lead": 5},
    {"lead": "\ud800"},
    {"unknown": ""},
]
HOSTILE_STYLES = [
    {"equals": "=x"},
    {"newline": f"\n{INJECTED}\n"},
    {"leads": {"key0": ";"}},
    {"key_width": 10**12},
    {"key_case": "swap"},
]
HOSTILE_SECTIONS = [
    *({"lines": {"t_ctry": line}} for line in HOSTILE_LINES),
    *({"style": style} for style in HOSTILE_STYLES),
    {"open": {"lead": f"{INJECTED}\r\n"}},
    {"open": {"name": "<TAIL>"}},
    {"close": {"lead": f"{INJECTED}\r\n"}},
    {"lines": {"gone": {"lead": f"{INJECTED}\r\n", "index": 1}}},
    {"exact": {"t_ctry": "F", "t_hgt_agl": "6"}},
    {"order": ["t_evil", 5]},
    {"after": f"{INJECTED}\r\n"},
    {"after": INJECTED},
    [],
]
HOSTILE_FILES = [
    *({"style": style} for style in HOSTILE_STYLES),
    *(
        {"encoding": codec, "encoding_given": True}
        for codec in ("hex", "rot_13", "zlib", "unicode_escape", "utf-7", "cp037", "idna", "x\0")
    ),
    {"encoding": "cp850"},
    {"char_set": "windows-1251"},
    {"char_set": f"ISO-8859-1\r\n{INJECTED}"},
    {"ctrl_z": 10**12},
    {"version": 0},
]
VICTIM = text("t_ctry = AUT", "t_hgt_agl = 5", "t_site_name = É")


def with_record(format_name, record, *, of_file):
    if format_name == "json":
        return edited_json(VICTIM, lambda data: (data if of_file else data["notices"][0]).update(_layout=record))
    instruction = f"<?enotice {json.dumps(record)}?>".encode()
    xml = to("xml", VICTIM)
    return (
        re.sub(rb"<\?enotice.*\?>", lambda _: instruction, xml)
        if of_file
        else xml.replace(b"<NOTICE>", b"<NOTICE>" + instruction)
    )


@pytest.mark.parametrize("name", ["xml", "json"])
@pytest.mark.parametrize("record", HOSTILE_SECTIONS, ids=ascii)
def test_an_altered_section_record_changes_nothing(name, record):
    assert written(with_record(name, record, of_file=False))[0] == VICTIM


@pytest.mark.parametrize("name", ["xml", "json"])
@pytest.mark.parametrize("record", HOSTILE_FILES, ids=ascii)
def test_an_altered_file_record_is_ignored_with_a_warning(name, record):
    result, codes = written(with_record(name, {"version": 1, **record}, of_file=True))
    assert result == VICTIM
    assert "bad-layout" in codes


@pytest.mark.parametrize("name", ["xml", "json"])
def test_a_record_of_a_later_version_asks_for_an_upgrade(name):
    with pytest.raises(EnoticeError, match="version 2; upgrade"):
        converter.read(with_record(name, {"version": 2}, of_file=True))


def findings_of_reading(data):
    findings = []
    with open_source(data) as source:
        _, stream = read_stream(Reading(source, ReadOptions(carry_on=True), findings.append))
        list(stream.sections)
    return findings


@pytest.mark.parametrize("name", ["text", "xml"])
def test_a_typed_value_has_a_fix_that_programs_do_not_get(name):
    data = to(name, text("<ANT_DIAGR_H>", "t_attn@azm010 = 3.5", "</ANT_DIAGR_H>")).replace(b"3.5", b"3,5")
    (found,) = findings_of_reading(data)
    assert (found.code, str(found.fix.title)) == ("typed-value", "Write 3.5")
    assert found.fix == fix_by_setting({"t_attn@azm010": "3.5"}, own_key="t_attn@azm010")
    assert [each.fix for each in converter.validate(data) if each.code == "typed-value"] == [None]


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (text("t_action = add"), "spelling"),
        (text().replace(b"t_adm =", b"t_char_set = ISO-8859-1\r\nt_adm ="), "duplicate-key"),
        (to("xml", text()).replace(b"<t_adm>", b"<t_char_set>UTF-8</t_char_set><t_adm>"), "forbidden-key"),
    ],
    ids=["letter case", "t_char_set twice", "t_char_set in XML"],
)
def test_other_findings_of_reading_have_no_fix(data, code):
    assert [(each.code, each.fix) for each in findings_of_reading(data)] == [(code, None)]
