"""The schemas against the validator: they reject nothing that it finds clean, and each fault within their reach."""

import json
import random
from functools import cache
from unittest import mock
from xml.etree import ElementTree

import jsonschema_rs
import pytest
import xmlschema
from lxml import etree

import converter
from converter.schema import published
from converter.schema.check import SchemaCheck
from converter.schema.published import SCHEMAS, rejections
from converter.spec.codes import finding
from tests.generated import generated
from tests.notices import LEAST, notice
from tests.support import ROOT, SAMPLES, TYPES, document, faults, sample, save, to
from tests.validation.mutations import DEFINED, mutated

XSD_1_0, XSD_1_1, JSON_SCHEMA = "ge06.xsd", "ge06-1.1.xsd", "ge06.schema.json"
PUBLISHED_1_1 = xmlschema.XMLSchema11(ROOT / "schemas" / XSD_1_1)
BEYOND_XSD = {"bad-contour", "ambiguous-value"}
BEYOND_JSON = BEYOND_XSD | {"height-mismatch", "plan-conflict"}
VALID_PARTS = set()  # each with its declaration


@cache
def is_valid_xsd_1_1(xml):
    """As `PUBLISHED_1_1.is_valid`, but it stops at the first error, and skips a part that has been found valid.

    No identity constraint reaches from one part into another, and the assertions above a part still see all of it.
    """
    parts = set()

    def is_known(element, declaration):
        if element.tag in ("ENOTICE", "NOTICE"):
            return False
        part = declaration, ElementTree.tostring(element)
        parts.add(part)
        return part in VALID_PARTS

    try:
        PUBLISHED_1_1.validate(xml.decode(), validation_hook=is_known)
    except xmlschema.XMLSchemaValidationError:
        return False
    VALID_PARTS.update(parts)
    return True


@cache
def xsd_1_0():
    return etree.XMLSchema(etree.fromstring(SCHEMAS[XSD_1_0]().encode()))


def is_valid_xsd_1_0(file):
    """`rejections` runs this schema only on what the XSD 1.1 rejects."""
    return xsd_1_0().validate(etree.fromstring(to("xml", file)))


def assert_agreement(file, objections):
    found = [each.split() for each in faults(file)]
    errors = {code for severity, code, _ in found if severity == "error"}
    if not errors:
        assert objections == {}
    assert XSD_1_1 in objections or not errors - BEYOND_XSD
    assert JSON_SCHEMA in objections or not errors - BEYOND_JSON


@pytest.mark.parametrize("case", DEFINED, ids=lambda case: ascii(case.name[:90]))
def test_each_rule(case):
    file = document(case.notice)
    objections = rejections(file.sections)
    assert_agreement(file, objections)
    assert (XSD_1_1 in objections) != is_valid_xsd_1_1(to("xml", file))
    assert (XSD_1_0 in objections) != is_valid_xsd_1_0(file)


@pytest.mark.parametrize("seed", range(40))
def test_what_a_schema_rejects_the_validator_reports(seed):
    dice = random.Random(seed)
    for number in range(50):
        file = document(subject := mutated(dice))
        objections = rejections(file.sections)
        is_exception = (subject.get("t_action"), subject.get("t_nb_test_pts")) == ("SUPPRESS", "0")
        assert not objections or is_exception or [each for each in faults(file) if each.startswith("error")], subject
        assert (XSD_1_0 in objections) != is_valid_xsd_1_0(file), subject
        if number < 3:
            assert (XSD_1_1 in objections) != is_valid_xsd_1_1(to("xml", file)), subject


@pytest.mark.parametrize("seed", range(120))
def test_notices_mutated_at_random(seed):
    dice = random.Random(seed)
    subject = notice(dice.choice([form for form in LEAST if not form.startswith("T")]))
    for _ in range(dice.randint(1, 3)):
        donor = dice.choice(DEFINED).notice
        key = dice.choice([key for key in donor.keys if key != "t_notice_type"])
        if key in subject and dice.random() < 0.2:
            del subject[key]
        else:
            subject[key] = donor[key]
    file = document(subject)
    assert_agreement(file, rejections(file.sections))


@pytest.mark.parametrize(
    ("changes", "is_rejected"),
    [
        ("t_hgt_agl=801", True),
        ("t_erp_h_dbw=73.1", True),
        ("t_freq_assgn=300", True),
        ("t_polar=X", True),
        ("t_long=+1700001", True),
        ("t_site_name=" + "x" * 31, True),
        ("t_d_inuse=2027-02-29", True),
        ("t_unknown=1", True),
        ("+t_ctry=F", True),
        ("t_erp_h_dbw=73", False),
        ("-t_ctry", False),
    ],
)
def test_xsd_1_0_has_what_holds_across_types(changes, is_rejected):
    assert (XSD_1_0 in rejections(document(notice("GT1/4", changes)).sections)) == is_rejected


def test_the_rules_of_the_whole_file():
    assert rejections(document(notice("GA1/4"), t_email_addr="x" * 31).sections).keys() == {XSD_1_1, JSON_SCHEMA}
    assert rejections(document(notice("G02/4"), t_email_addr="x" * 31).sections) == {}
    miscounted = sample("allotment").replace(b"notices = 4", b"notices = 3")
    assert faults(miscounted, schema=True) == ["error wrong-count t_num_notices", "error schema None"]


def test_the_committed_schemas_take_the_samples_with_their_layout():
    xsd_1_0 = etree.XMLSchema(file=ROOT / "schemas" / XSD_1_0)
    schema = json.loads((ROOT / "schemas" / JSON_SCHEMA).read_bytes())
    assert jsonschema_rs.meta.is_valid(schema)
    for name in (*TYPES, "allotment"):
        untidy = b"banner\r\n" + sample(name).replace(b"t_action = ", b"own = 1\r\nt_action=").replace(
            b"<ANT_HGT>", b"<ANT_HGT>\r\nx=1"
        )
        as_xml = to("xml", untidy)
        assert xsd_1_0.validate(etree.fromstring(as_xml)), name
        assert PUBLISHED_1_1.is_valid(as_xml.decode()), name
        assert jsonschema_rs.is_valid(schema, json.loads(to("json", untidy))), name


def test_validate_names_the_rule_and_the_notices_not_covered():
    file = document(notice("T11/"), notice("T11/"), notice("G02/4", "t_polar=U"), notice("T11/"))
    messages = [each.message for each in converter.validate(file, schema=True) if "schema" in each.code]
    assert "ge06-1.1.xsd rejects the notice: In GS1, GT1, G02 and GB1, t_polar is H, V or M." in messages
    assert "the schemas do not cover T11: 3 notices (1 to 2, 4)" in messages
    assert converter.validate(SAMPLES / "allotment.txt", schema=True) == []


@pytest.mark.parametrize(("path", "content"), generated().items(), ids=list(generated()))
def test_generated_files_are_in_step(path, content):
    assert (ROOT / path).read_bytes() == content, "run: python -m tests.generated"


def mixed_notices():
    """Good ones, ones that the validator faults, and ones that only a schema rejects."""
    kinds = [notice("GT1/4")] * 5 + [notice("GT1/4", "t_hgt_agl=801"), notice("GT1/4", "+own=1")]
    kinds.append(notice("GA1/4", "t_action=SUPPRESS t_nb_test_pts=0"))
    kinds[-1].sections.clear()
    return [random.Random(seed).choice(kinds) for seed in range(60)]


@pytest.mark.parametrize("batch", [1, 2000, 6000, 10**6])
def test_a_batch_gives_each_notice_its_own_objections_and_keeps_the_findings_in_order(batch):
    notices = mixed_notices()
    data = to("text", document(*notices)).replace(b"<NOTICE>", b"<NOTICE>\r\n; checked")
    with mock.patch("converter.schema.check._BATCH_SIZE", batch):
        findings = converter.validate(data, schema=True)
    expected = [
        (number, name) for number, each in enumerate(notices, 1) for name in rejections(document(each).sections)
    ]
    assert [(each.notice, each.source) for each in findings if each.code == "schema"] == expected
    assert len({number for number, _ in expected}) > 10
    assert [each for each in findings if each.code != "schema"] == converter.validate(data)
    in_order = [(each.notice, each.code == "schema") for each in findings if each.code in ("schema", "stray-text")]
    assert in_order == sorted(in_order)


def test_the_objections_above_a_refusal_are_still_reported(cli):
    faulty = to("text", document(*[notice("GT1/4", "t_hgt_agl=801")] * 3))
    save("a.txt", faulty.replace(b"<TAIL>", b"<NOTICE>\r\n" + b"<A>\r\n" * 40))
    with mock.patch("converter.schema.check._BATCH_SIZE", 2000):
        result = cli("validate", "a.txt", "--schema", "--format", "json")
    findings = json.loads(result.out)
    assert {each["notice"] for each in findings if each["code"] == "schema"} == {1, 2, 3}
    assert (result.status, findings[-1]["code"]) == (2, "unreadable")


@pytest.mark.parametrize("batch", [1, 10**9])
def test_a_notice_too_large_to_check_ends_the_check_in_its_turn(cli, batch):
    faulty, large = notice("GT1/4", "t_hgt_agl=801"), notice("GT1/4")
    for _ in range(5):
        large.add("t_remarks", "&" * 900_000)
    save("a.txt", to("text", document(faulty, faulty, large, *[faulty] * 20)))
    with mock.patch("converter.schema.check._BATCH_SIZE", batch):
        findings = json.loads(cli("validate", "a.txt", "--schema", "--format", "json").out)
    assert {each["notice"] for each in findings if each["code"] == "schema"} == {1, 2}
    assert "larger than the limit" in findings[-1]["message"]


def test_findings_do_not_pile_up_behind_one_notice():
    reported = []
    check = SchemaCheck(reported.append)

    def sections():
        yield notice("GT1/4")
        for _ in range(50_000):
            check.report(finding("stray-text", "any"))
        assert len(reported) > 25_000

    assert len(list(check.check_sections(sections()))) == 1
    assert len(reported) >= 50_000


def test_schemas_are_compiled_one_at_a_time():
    def compile_alone(schema):
        assert published._COMPILING.locked()
        return schema

    with mock.patch.object(etree, "XMLSchema", side_effect=compile_alone) as compiling:
        published._compile_structure(XSD_1_0)
    assert compiling.call_count == 1
