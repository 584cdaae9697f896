"""A notice type is its data file: the one in the recipe of `spec/data/README.md` is added to a copy of the package."""

import json

import pytest

import converter
from converter.spec.notice_types import Comparison
from converter.validation.comparisons import _RULES
from tests.notices import notice, table
from tests.spec.copies import PackageCopy, recipe
from tests.support import document, save, to

IN_BRAZIL = (
    "t_fragment=GE84 t_action=ADD t_adm_ref_id=FM1 t_freq_assgn=98.1 t_ctry=B t_long=-0475500 t_lat=-154700 "
    "t_eff_hgtmax=300"
)
HEIGHTS = [table("ANT_HGT", [300] * 36)]


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    copy = PackageCopy(tmp_path_factory.mktemp("package"))
    copy.follow("Add a type")
    return copy


def x01(changes="", sections=()):
    return notice("X01/", f"{IN_BRAZIL} {changes}", sections)


def saved(path, *notices):
    return save(path, to("text", document(*notices, t_adm="B")))


def test_the_recipe_is_one_file():
    assert [(file, where) for file, where, _ in recipe("Add a type")] == [("types/X01.toml", "a new file")]


def test_good_notices_from_outside_the_planning_area_pass_the_validator_and_the_schemas(package, tmp_path):
    file = saved(tmp_path / "a.txt", x01(), x01("t_adm_ref_id=FM2 t_fragment=NTFD_RR t_d_inuse=2027-01-01", HEIGHTS))
    result = package.enotice("validate", file, "--schema", "--format", "json")
    assert (result.status, json.loads(result.out)) == (0, [])


def test_it_gets_the_general_rules_and_its_own_and_the_schemas_reject_the_errors(package, tmp_path):
    rich = ["ge06-1.1.xsd", "ge06.schema.json"]
    cases = [
        (x01("-t_ctry"), "missing-key t_ctry", rich),
        (x01("t_freq_assgn=474"), "out-of-range t_freq_assgn", rich),
        (x01("t_fragment=GE06D"), "bad-code t_fragment", rich),
        (x01("t_polar=H"), "unknown-key t_polar", rich),
        (x01("t_d_expiry=2027-02-30"), "bad-value t_d_expiry", ["ge06.xsd", *rich]),
        (x01("t_d_inuse=2027-01-01 t_d_expiry=2026-01-01"), "expiry-before-use t_d_expiry", []),
        (x01("t_ctry=ARG"), "outside-area t_long", []),
        (x01("t_action=MODIFY"), "missing-key t_trg_adm_ref_id", rich),
        (x01("t_eff_hgtmax=301", HEIGHTS), "height-mismatch t_eff_hgtmax", ["ge06-1.1.xsd"]),
        (x01("t_fragment=NTFD_RR"), "missing-key t_d_inuse", rich),
    ]
    for number, (each, _, _) in enumerate(cases):
        each["t_adm_ref_id"] = f"FM{number}"
    file = saved(tmp_path / "a.txt", *(each for each, _, _ in cases))
    result = package.enotice("validate", file, "--schema", "--format", "json")
    found = [
        (each["notice"], each["message"].split()[0] if each["code"] == "schema" else f"{each['code']} {each['key']}")
        for each in json.loads(result.out)
    ]
    expected = [(number, each) for number, (_, own, schemas) in enumerate(cases, 1) for each in (own, *schemas)]
    assert (result.status, sorted(found)) == (1, sorted(expected))


def test_its_name_and_its_codes_are_read_in_any_letter_case(package, tmp_path):
    file = saved(tmp_path / "a.txt", x01("t_notice_type=x01 t_fragment=ge84"))
    (read,) = json.loads(package.enotice("convert", file, "--to", "json").out)["notices"]
    assert (read["t_notice_type"], read["t_fragment"]) == ("X01", "GE84")


def test_schema_explain_and_template_know_it(package, tmp_path):
    assert package.enotice("schema", "-o", tmp_path).status == 0
    assert ["X01" in path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == [True] * 3
    explained = package.enotice("explain", "X01").out
    assert explained.startswith("X01: Made-up FM sound assignment")
    assert "- A X01 in which t_fragment is NTFD_RR needs t_d_inuse." in explained
    (blank,) = converter.read(package.enotice("template", "X01").data).notices
    assert (blank["t_notice_type"], blank["t_freq_assgn"], blank.sections[0].name) == ("X01", "", "ANT_HGT")


def test_it_is_never_suppressed_with_a_tb5(package, tmp_path):
    old = saved(tmp_path / "old.txt", x01(), x01("t_adm_ref_id=FM2"))
    new = saved(tmp_path / "new.txt", x01("t_freq_assgn=99.1"))
    result = package.enotice("changes", old, new, "--suppress", "-o", tmp_path / "sent.txt")
    sent = converter.read(tmp_path / "sent.txt").notices
    assert (result.status, [(each["t_notice_type"], each["t_action"]) for each in sent]) == (0, [("X01", "MODIFY")])
    assert "FM2" in result.out + result.err


def test_a_change_is_refused_if_the_type_has_no_key_for_a_target(tmp_path):
    package = PackageCopy(tmp_path)
    keys = "\n".join(f'{key} = "X"' for key in ("t_notice_type", "t_adm_ref_id", "t_remarks"))
    about = 'title = "Short"\nsource = "practice"\nfamily = "other-services"\nrole = "assignment"'
    (package.data / "types/X02.toml").write_text(f"{about}\n[keys]\n{keys}\n", encoding="utf-8")
    old, new = (saved(tmp_path / f"{name}.txt", notice("X02/", f"t_adm_ref_id=A t_remarks={name}")) for name in "ab")
    result = package.enotice("changes", old, new)
    assert (result.status, result.out, "how a X02 is modified is not known" in result.err) == (1, "", True)


def test_a_cell_is_not_read_by_the_bands_of_ge06(tmp_path):
    package = PackageCopy(tmp_path)
    package.follow("Add a type")
    file = package.data / "types/X01.toml"
    file.write_text(file.read_text("utf-8").replace("[keys]", '[keys]\nt_trg_freq_assgn = "O"'), "utf-8")
    rows = save(tmp_path / "a.csv", b't_notice_type,t_adm_ref_id,t_trg_freq_assgn\nX01,A,"1,452"\n')
    assert "can mean 1.452 or 1452" in package.enotice("validate", rows).out


def test_each_comparison_has_its_function():
    assert set(_RULES) == set(Comparison)
