"""`validate --xsd`."""

import json
import socket

import pytest

import converter
from tests.support import ROOT, SAMPLES, sample, save, to

FAULTY = sample("allotment").replace(b"t_attn@azm010 = ", b"t_attn@azm010 = -", 1)


def schema(body):
    return f'<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">{body}</xs:schema>'.encode()


def objections(source, xsd):
    return [each for each in converter.validate(source, xsd=xsd) if each.code == "schema"]


@pytest.mark.parametrize("name", ["ge06.xsd", "ge06-1.1.xsd"])
def test_an_objection_points_at_the_line_of_the_input(name):
    xsd = ROOT / "schemas" / name
    assert (
        objections(b"banner\r\n" + sample("allotment"), xsd) == objections(to("xlsx", sample("allotment")), xsd) == []
    )
    found = next(each for each in objections(FAULTY, xsd) if each.key)
    assert (found.notice, found.key, found.source) == (3, "t_attn", name)
    assert FAULTY.splitlines()[found.line - 1].startswith(b"t_attn@azm010 = -")


def test_a_schema_may_include_its_neighbours_and_span_notices(cli):
    content = (
        '<xs:complexType><xs:sequence><xs:any processContents="skip" maxOccurs="3"/></xs:sequence></xs:complexType>'
    )
    save("my schemas/root.xsd", schema(f'<xs:element name="ENOTICE">{content}</xs:element>'))
    save("my schemas/itu.xsd", schema('<xs:include schemaLocation="root.xsd"/>'))
    assert cli("validate", SAMPLES / "GT1.txt", "--xsd", "my schemas/itu.xsd").status == 0
    result = cli("validate", SAMPLES / "allotment.txt", "--xsd", "my schemas/itu.xsd", "--format", "json")
    assert (result.status, [each["notice"] for each in json.loads(result.out)]) == (1, [3])


@pytest.mark.parametrize("how", ["include", 'import namespace="urn:a"', "override"])
@pytest.mark.parametrize("nested", [False, True])
def test_nothing_is_loaded_from_a_network(cli, how, nested):
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}/a.xsd"
        save("inner.xsd", schema(f'<xs:{how} schemaLocation="{address}"/>'))
        save("outer.xsd", schema('<xs:include schemaLocation="inner.xsd"/>'))
        result = cli("validate", SAMPLES / "GT1.txt", "--xsd", "outer.xsd" if nested else "inner.xsd")
        assert (result.status, address in result.err) == (2, True)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(
    "content", [None, b"<a", b"<a/>", schema("<xs:nonsense/>"), schema('<xs:include schemaLocation="no"/>')]
)
def test_a_faulty_schema_is_refused(cli, content):
    result = cli("validate", SAMPLES / "GT1.txt", "--xsd", save("a.xsd", content) if content else "a.xsd")
    assert (result.status, result.err.startswith("error: a.xsd: "), result.out) == (2, True, "")


VERSIONED = schema(
    '<xs:element name="ENOTICE"><xs:complexType><xs:sequence><xs:any processContents="lax" maxOccurs="unbounded"/>'
    "</xs:sequence></xs:complexType></xs:element>"
    '<xs:element xmlns:v="http://www.w3.org/2007/XMLSchema-versioning" v:maxVersion="1.1"'
    ' name="t_hgt_agl" type="xs:boolean"/>'
    '<xs:element name="t_site_alt" type="xs:positiveInteger"/>'
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("start", ["sub földer/versioned", "includes", "nested", "redefines", "imports"])
def test_a_part_that_is_only_for_xsd_1_0_is_left_out_wherever_it_stands(tmp_path, start, encoding):
    location = 'schemaLocation="sub%20f%C3%B6lder/versioned.xsd"'
    files = {
        "sub földer/versioned": VERSIONED.decode().encode(encoding),
        "includes": schema(f"<xs:include {location}/>"),
        "nested": schema('<xs:include schemaLocation="includes.xsd"/>'),
        "redefines": schema(f"<xs:redefine {location}/>"),
        "imports": schema(f"<xs:import {location}/>").replace(b">", b' targetNamespace="urn:own">', 1),
    }
    for name, content in files.items():
        save(tmp_path / f"{name}.xsd", content)
    xsd, sunken = tmp_path / f"{start}.xsd", sample("GT1").replace(b"t_site_alt = 1440", b"t_site_alt = -5")
    assert objections(sample("GT1"), xsd) == []
    assert [each.key for each in objections(sunken, xsd)] == ["t_site_alt"]
