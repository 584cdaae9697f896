"""Nothing in XML or JSON goes missing without a finding, and no such file passes `verify`."""

import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import converter
from tests.support import faults, sample, save, to

XML, JSON = (to(name, sample("allotment"), plain=True).decode() for name in ("xml", "json"))
MARKER = "Marker4711"


def assert_kept_or_named(source):
    out = io.BytesIO()
    try:
        findings = converter.convert(source, out, to="text")
    except converter.EnoticeError:
        with pytest.raises((converter.EnoticeError, AssertionError)):
            assert converter.verify(source).passed
        return
    if MARKER.upper().encode() not in out.getvalue().upper():
        assert [each for each in findings if MARKER in str(each) and each.severity != "note"]
        assert not converter.verify(source).passed


def marked_xml(element, way):
    if way in ("text", "tail"):
        setattr(element, way, (getattr(element, way) or "") + MARKER)
    elif way.startswith("@"):
        element.set(way[1:], MARKER)
    else:
        etree.SubElement(element, way).text = MARKER


XML_WAYS = ["text", "tail", "@unit", "@t_remarks", "@azm", "@name", "@{urn:x}a", "@{http://www.w3.org/1999/xlink}href"]
XML_WAYS += ["note", "t_remarks", "t_char_set", "COORD", "NOTICE", "{urn:x}a", "{urn:enotice:extra}key"]


@given(st.data(), st.sampled_from(XML_WAYS), st.booleans())
def test_a_marker_anywhere_in_xml(choices, way, minified):
    root = etree.fromstring(XML.encode(), etree.XMLParser(remove_blank_text=minified))
    one_of_each = list({(each.tag, each.getparent()): each for each in root.iter()}.values())
    marked_xml(choices.draw(st.sampled_from(one_of_each[way == "tail" :])), way)
    assert_kept_or_named(etree.tostring(root))


def containers(content):
    if isinstance(content, dict | list):
        yield content
        for item in content.values() if isinstance(content, dict) else content:
            yield from containers(item)


NAMES = [
    "note",
    "t_remarks",
    "t_char_set",
    "t_adm",
    "COORD",
    "COORD.t_adm",
    "ANT_HGT.x",
    "POINT",
    "10",
    "_layout",
    "head",
    "misplaced",
    "notice",
]
SHAPES = [MARKER, [MARKER], {"a": MARKER}, [{"t_a": MARKER}], {"0": [MARKER]}, [[MARKER]], [None, MARKER]]


@given(st.data(), st.sampled_from(NAMES), st.sampled_from(SHAPES), st.sampled_from(["document", "list", "rows"]))
def test_a_marker_anywhere_in_json(choices, name, shape, form):
    data = {"document": json.loads(JSON), "list": json.loads(JSON)["notices"], "rows": converter.to_rows(sample("GS2"))}
    home = choices.draw(st.sampled_from(list(containers(data[form]))))
    home.append(shape) if isinstance(home, list) else home.update({name: shape})
    assert_kept_or_named(json.dumps(data[form]).encode())


XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="ge06.xsd"'


@pytest.mark.parametrize(
    ("file", "old", "new", "named", "strict", "verified"),
    [
        (XML, "<NOTICE>", '<NOTICE t_offset="167">', "t_offset", 1, 1),
        (XML, "<t_freq_assgn>", '<t_freq_assgn unit="kHz">', "kHz", 1, 1),
        (XML, "<COORD>", "<COORD>t_adm = F", "t_adm = F", 1, 1),
        (XML, "<t_remarks>", "<COORD>F</COORD><t_remarks>", '"F"', 1, 1),
        (XML, "<NOTICE>", '<NOTICE row="7">', "row", 0, 1),
        (XML, "</HEAD>", "words</HEAD>", "words", 0, 1),
        (XML, "<HEAD>", "<HEAD><?enotice broken?>", "broken", 0, 1),
        (XML, "<HEAD>", "<HEAD><!-- t_adm = F -->", "comment", 0, 0),
        (XML, "<ENOTICE>", f"<ENOTICE {XSI}>", "ge06.xsd", 0, 0),
        (XML, "<ENOTICE>", '<ENOTICE xmlns="urn:plan">', 'namespace "urn:plan"', 0, 0),
        (JSON, '"tail"', '"more": [{"t_notice_type": "GS2"}], "tail"', "GS2", 1, 1),
        (JSON, '"tail"', '"made": 2027, "tail"', "2027", 0, 1),
        (JSON, '"tail"', '"$schema": "ge06.schema.json", "tail"', "$schema", 0, 0),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_fails_strict_and_what_fails_verify(cli, file, old, new, named, strict, verified):
    save("a", file.replace(old, new, 1).encode())
    converted, verification = cli("convert", "a", "--strict"), cli("verify", "a")
    assert (converted.status, verification.status) == (strict, verified)
    assert named in converted.err
    assert named in verification.out


def test_diff_does_not_call_files_equal_whose_keys_it_has_not_read(cli):
    save("a.xml", XML.encode()), save("b.xml", XML.replace("<NOTICE>", '<NOTICE t_offset="167">', 1).encode())
    result = cli("diff", "a.xml", "b.xml")
    assert (result.status, "t_offset" in result.err) == (1, True)


def test_a_program_that_does_not_listen_is_warned():
    lossy, heard = XML.replace("<NOTICE>", '<NOTICE t_offset="167">', 1).encode(), []
    with pytest.warns(UserWarning, match="t_offset"):
        converter.read(lossy)
    converter.read(lossy, on_finding=heard.append)
    assert [each.value for each in heard] == ["167"]


@pytest.mark.parametrize("prefix", ["", "itu:"])
def test_a_namespace_is_left_out(prefix):
    named = XML.replace("<", f"<{prefix}").replace(f"<{prefix}/", f"</{prefix}").replace(f"<{prefix}?", "<?")
    named = named.replace("ENOTICE>", f'ENOTICE xmlns{":itu" * bool(prefix)}="urn:plan">', 1)
    assert to("text", named.encode()) == sample("allotment")
    assert faults(named.encode()) == []


def test_t_char_set_is_a_fault_of_xml_and_json_as_it_is_to_their_schemas():
    in_xml = XML.replace("<HEAD>", "<HEAD><t_char_set>ISO-8859-1</t_char_set>")
    in_json = JSON.replace('"t_adm"', '"t_char_set": "KOI8-R", "t_adm"', 1)
    assert faults(in_xml.encode()) == faults(in_json.encode()) == ["error forbidden-key t_char_set"]


def test_a_head_under_an_escaped_name_is_found_below_the_notices():
    data = json.loads(JSON)
    late = json.dumps({"notices": data["notices"], "head": data["head"], "tail": data["tail"]})
    assert converter.diff(late.replace('"head"', '"\\u0068ead"').encode(), sample("allotment")) == []
