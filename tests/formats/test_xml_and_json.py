"""The published shapes, and files that other programs wrote."""

import io
import json
import re

import pytest
from lxml import etree

import converter
from converter import EnoticeError
from converter.model.errors import NotANoticeFile
from tests.support import faults, sample, text, to

HOUSE = sample("allotment")
XML, JSON = to("xml", HOUSE, plain=True).decode(), to("json", HOUSE, plain=True).decode()
BODY = XML.partition("\n")[2]


def left_out(source):
    return [each.message for each in converter.convert(source, io.BytesIO()) if each.code == "left-out"]


def test_xml_has_itus_layout():
    lines = to("xml", text("<ANT_HGT>", "t_eff_hgt@azm010 = 300", "</ANT_HGT>"), plain=True).decode().splitlines()
    assert lines[:10] == [
        '<?xml version="1.0" encoding="UTF-8"?>',
        "<ENOTICE>",
        "  <HEAD>",
        "    <t_adm>AUT</t_adm>",
        "  </HEAD>",
        "  <NOTICE>",
        "    <t_notice_type>T11</t_notice_type>",
        "    <ANT_HGT>",
        '      <t_eff_hgt azm="10">300</t_eff_hgt>',
        "    </ANT_HGT>",
    ]


def test_xml_shows_control_pictures_and_puts_foreign_keys_in_a_namespace():
    notice = etree.fromstring(to("xml", text("t_site_name = a\x01", "own = 1"))).find("NOTICE")
    assert notice.findtext("t_site_name") == "a␁"
    assert (notice[-1].tag, notice[-1].get("name"), notice[-1].text) == ("{urn:enotice:extra}key", "own", "1")


def test_json_is_typed():
    data = json.loads(JSON)
    allotment, contour, station, _ = data["notices"]
    assert (data["enotice"], data["head"]["t_adm"], data["tail"]) == (1, "AUT", {"t_num_notices": 4})
    assert (allotment["t_contour_id"], contour["t_contour_id"]) == ([12], 12)
    assert (station["t_is_pub_req"], station["t_plan_entry"], station["t_long"]) == (True, "4", "+0152500")
    assert station["COORD"] == {"t_adm": ["SVN", "HNG"]}
    assert station["t_remarks"] == ["Made-up example"]
    assert station["ANT_DIAGR_H"]["t_attn"]["160"] == 0


def test_no_number_passes_through_a_float():
    exact = text("t_freq_assgn = 0.12345678901234567890120")
    assert b": 0.12345678901234567890120" in to("json", exact, plain=True)
    assert to("text", to("json", exact, plain=True)) == exact


OTHERS_XML = {
    "BOM": XML.encode("utf-8-sig"),
    "UTF-16": XML.replace("UTF-8", "UTF-16").encode("utf-16"),
    "UTF-8 that claims UTF-16": XML.replace("UTF-8", "utf-16").encode(),
    "Latin-1": XML.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "undeclared Latin-1": BODY.encode("latin-1"),
    "CRLF": XML.replace("\n", "\r\n").encode(),
    "blank line first": ("\n" + XML).encode(),
    "minified": re.sub(r"\n *", "", XML).encode(),
    "CDATA": XML.replace(">HOCHEGG<", "><![CDATA[HOCH]]>EGG<").encode(),
    "character references": XML.encode("ascii", "xmlcharrefreplace"),
    "wrapped values": re.sub(r">([^<\n]+)</", r">\n\t \1 \n</", BODY).encode(),
    "padded azimuths": XML.replace('azm="10"', "azm='010'").encode(),
    "comments": XML.replace("HOCHEGG", "HOCH<!-- a -->EGG")
    .replace("  <NOTICE>", "<!--  </NOTICE>\n  <NOTICE>\n  </NOTICE>\n-->  <NOTICE>")
    .encode(),
    "schema location": XML.replace(
        "<ENOTICE>",
        '<ENOTICE xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="ge06.xsd">',
    ).encode(),
    "t_char_set": XML.replace("<HEAD>", "<HEAD><t_char_set>UTF-8</t_char_set>").encode(),
    "keys below sections": re.sub(r"(    <t_remarks>.*\n)((?s:.*?))(  </NOTICE>)", r"\2\1\3", XML).encode(),
    "lower-case flags": XML.replace("TRUE", "true").encode(),
}


@pytest.mark.parametrize("name", OTHERS_XML)
def test_xml_from_other_programs(name):
    assert to("text", OTHERS_XML[name]) == HOUSE


OTHERS_JSON = {
    "BOM": JSON.encode("utf-8-sig"),
    "UTF-16": JSON.encode("utf-16"),
    "Latin-1": JSON.encode("latin-1"),
    "minified": json.dumps(json.loads(JSON), separators=(",", ":")).encode(),
    "top level reversed": json.dumps(dict(reversed(json.loads(JSON).items()))).encode(),
    "numbers as strings": json.dumps(json.loads(JSON, parse_float=str, parse_int=str)).encode(),
    "single values": JSON.replace('["Made-up example"]', '"Made-up example"').replace("[12]", "12").encode(),
    "exponent": JSON.replace('"t_freq_assgn": 514', '"t_freq_assgn": 5.14e2').encode(),
    "wrapped values": JSON.replace('"HOCHEGG"', '"\\n HOCHEGG "').encode(),
    "no version": JSON.replace('"enotice": 1,', "").encode(),
}


@pytest.mark.parametrize("name", OTHERS_JSON)
def test_json_from_other_programs(name):
    assert to("text", OTHERS_JSON[name]) == HOUSE.replace(b"= 0012", b"= 12")


def test_sorted_json_has_the_same_data_and_rising_azimuths():
    result = to("text", json.dumps(json.loads(JSON), sort_keys=True).encode())
    assert converter.diff(result, HOUSE) == []
    assert re.findall(rb"@azm\d+", result) == re.findall(rb"@azm\d+", HOUSE)


def test_a_layout_record_below_the_notices_is_found():
    tight = HOUSE.replace(b" = ", b"=")
    assert to("text", json.dumps(dict(reversed(json.loads(to("json", tight)).items()))).encode()) == tight


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("<ENOTICE>", "<!-- top --><ENOTICE>", 'comment "top"'),
        ("</ENOTICE>", "<!-- low --></ENOTICE>", 'comment "low"'),
        ("</ENOTICE>", "</ENOTICE><!-- end -->", 'comment "end"'),
        ("<HEAD>", "<HEAD><?style x?>", "processing instruction"),
        ("<t_email_addr>", '<t_email_addr kind="work">', 'attribute "kind"'),
        ("</HEAD>", "words</HEAD>", 'text "words"'),
        ("  <TAIL>", "words<TAIL>", 'text "words"'),
        ("<HEAD>", "<HEAD><t_char_set>UTF-8</t_char_set>", "t_char_set"),
    ],
)
def test_what_has_no_place_in_the_output_is_said_once(old, new, said):
    (message,) = left_out(XML.replace(old, new).encode())
    assert said in message


def test_an_unknown_top_level_member_is_said():
    assert left_out(JSON.replace('"tail"', '"made": 2027, "tail"').encode()) == [
        'the member "made" has no place in the output'
    ]


def test_null_is_an_empty_value():
    assert faults(JSON.replace('"HOCHEGG"', "null").encode()) == ["error empty-value t_site_name"]


@pytest.mark.parametrize(
    ("old", "member"), [('"t_ctry"', "t_ctry"), ('"10"', "10"), ('"tail"', "tail"), ('"tail"', "notices")]
)
def test_a_duplicate_member_is_refused(old, member):
    with pytest.raises(EnoticeError, match=f'member "{member}" twice'):
        converter.read(JSON.replace(old, f'"{member}": [], {old}', 1).encode())


def test_findings_name_the_line_in_xml_and_the_path_in_json():
    faulty = HOUSE.replace(b"t_attn@azm010 = ", b"t_attn@azm010 = 9", 1).replace(
        b"t_attn@azm010 = 9", b"t_attn@azm010 = 99", 1
    )
    as_xml = to("xml", faulty)
    (finding,) = converter.validate(as_xml)
    assert b'<t_attn azm="10">99' in as_xml.splitlines()[finding.line - 1]
    (finding,) = converter.validate(to("json", faulty))
    assert (finding.line, finding.path) == (None, '.notices[2].ANT_DIAGR_H.t_attn["10"]')


def test_lines_are_right_deep_in_a_long_xml_file():
    long = to("xml", sample("TB5"), plain=True).replace(b"</HEAD>", b"</HEAD>" + b"\n" * 70_000)
    long = long.replace(b">SUPPRESS<", b"><").replace(b"<t_fragment>GE06A</t_fragment>", b"")
    lines = long.splitlines()
    assert [lines[each.line - 1].strip() for each in converter.validate(long)] == [
        b"<NOTICE>",
        b"<t_action></t_action>",
    ]


@pytest.mark.parametrize("file", [BODY, JSON], ids=["xml", "json"])
def test_an_undeclared_code_page_is_pointed_out(file):
    cyrillic = file.replace("HOCHEGG", "Витоша").encode("cp1251", "replace")
    assert faults(cyrillic) == ["warning suspect-encoding None"]
    assert converter.read(cyrillic, encoding="cp1251").notices[2]["t_site_name"] == "Витоша"


def test_an_html_entity_is_named_with_its_line():
    line = XML[: XML.index("HOCHEGG")].count("\n") + 1
    with pytest.raises(EnoticeError, match=f":{line}: .*'nbsp' not defined"):
        converter.read(XML.replace("HOCHEGG", "A&nbsp;B").encode())


def test_xml_without_layout_keeps_its_spellings_through_json():
    assert to("xml", to("json", XML.encode())).decode() == XML


def test_an_encoding_meant_for_text_does_not_garble_the_xml_beside_it():
    polish = HOUSE.replace(b"HOCHEGG", "Łódź".encode("cp1250"))
    assert converter.diff(polish, to("xml", polish, encoding="cp1250"), encoding="cp1250") == []


@pytest.mark.parametrize("data", [b'<?xml version="1.0"?>', b"<svg/>", b'{"a": 1}', b"\x01<HEAD>\r\n"])
def test_other_files_are_refused_as_not_notice_files(data):
    with pytest.raises(NotANoticeFile, match="not a notice file"):
        converter.read(data)
