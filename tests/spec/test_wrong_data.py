"""A wrong data file is refused with its name, and with what is wrong in it."""

import importlib
import shutil
import sys

import pytest

import converter
from converter.spec import codes, files, keys, notice_types, tables
from tests.spec.copies import DATA, PackageCopy
from tests.support import SAMPLES

GT1, GA1 = "types/GT1.toml", "types/GA1.toml"
REMARKS = 't_remarks                 = "O O"'
END = 'COORD       = "+ +"'


def in_gt1(key, entry, says):
    """A further key of GT1."""
    entry = entry.replace("{ ", '{ presence = "O", ', 1)
    return GT1, REMARKS, f"{REMARKS}\n{key} = {entry}", says


def condition(text, says):
    return GT1, END, f"{END}\n[[condition]]\n{text}", says


def caution(members, says):
    return in_gt1("t_plan", f'{{ caution = {{ advice = "a", {members} }} }}', says)


# The file, a text in it, what that is replaced with, and what the refusal must say.
FAULTS = [
    (GT1, "title =", "title", "not valid TOML"),
    (GT1, "DVB-T assignment", "\udce9", "'utf-8' codec can't decode"),
    (GT1, "title =", "titel =", "did you mean title?"),
    (GT1, 'title = "DVB-T assignment"', "title = 1", "title: it must be text"),
    (GT1, "DVB-T assignment", "", "title is missing"),
    (GT1, 'role = "assignment"', "", "role is missing"),
    (GT1, '"digital"', '"radio"', '"radio" is not one of [digital'),
    (GT1, '"assignment"', '"contour"', "contour needs POINT and t_contour_id"),
    (GT1, 'agreement = "GE06"', 'agreement = "GE-06"', "did you mean GE06?"),
    (GT1, '"beam-tilt"', '"beam-tlit"', "did you mean beam-tilt?"),
    (GT1, '"beam-tilt"', '["beam-tilt"]', "rules: "),
    (GT1, '"beam-tilt"', '"analogue-television"', "which the type does not have"),
    (GT1, '"beam-tilt"', '"point-count"', "point-count needs POINT"),
    (GT1, '4 = "GE06D"', '3 = "GE06D"', '"3" is not one of [4, 5]'),
    (GT1, '4 = "GE06D"', '4 = "NTFD_RR"', "a t_fragment of its own"),
    (GT1, '4 = "GE06D"', '4 = ""', 'the code "" must consist of'),
    (GT1, '4 = "GE06D"', '4 = "GE84"', "a TB5 cannot suppress a GT1"),
    (GT1, '"TB5"', '"TB6"', "suppressed_by: "),
    (GT1, '"TB5"', '"TB2"', "a TB2 cannot suppress a GT1"),
    (GT1, '"TB5"', '"GT1"', "a GT1 cannot suppress a GT1"),
    (GT1, 't_adm_ref_id              = "X X"', "", "a TB5 cannot suppress a GT1"),
    (GT1, 't_notice_type             = "X X"', "", "t_notice_type must be there"),
    (GT1, 't_fragment                = "X X"', 't_fragment = "O"', "t_fragment must be there, with the presence X"),
    (GT1, " t_prov ", " t_porv ", "did you mean t_prov?"),
    (GT1, " t_prov ", " t_ctry ", "t_ctry is given twice"),
    (GT1, " t_prov ", " t_emi_cls ", "must be listed under [keys]"),
    (GT1, END, 'CORD = "O"', "did you mean COORD?"),
    (GT1, END, 'HEAD = "O"', '"HEAD" is not one of'),
    (GT1, END, "COORD = 1", "it must be a table"),
    (GT1, END, f"{END}\n[in_sections]\nt_lat = {{}}", "in_sections: "),
    (GT1, END, f'{END}\n[in_sections]\nt_attn = {{ presence = "O" }}', "in_sections.t_attn: "),
    (GA1, "waived = true }\nt_remarks", 'range = "3.." }\nt_remarks', "needs the usual range of t_nb_test_pts"),
    in_gt1("t_colour", '"O"', "did you mean t_color?"),
    in_gt1("t_color", "1", "give its presence"),
    (GT1, REMARKS, "t_remarks = { length = 9 }", "give its presence"),
    (GT1, REMARKS, 't_remarks = { presence = "X", waived = true }', "no condition asks for it"),
    in_gt1("t_color", '"Y"', '"Y" is not one of [X'),
    in_gt1("t_color", '""', "give one presence"),
    in_gt1("t_color", '"X X X"', "give one presence"),
    in_gt1("t_color", '"- -"', 'not only "-"'),
    in_gt1("t_color", '{ code = "P" }', "did you mean codes?"),
    in_gt1("t_color", '{ codes = ["P"] }', "codes: it must be text"),
    in_gt1("t_color", '{ codes = "P\'" }', "must consist of"),
    in_gt1("t_color", '{ range = "1..2" }', "takes no range"),
    in_gt1("t_color", "{ instead.P = 1 }", "P: it must be text"),
    in_gt1("t_plan", "{ length = -1 }", "length must be more than 0"),
    in_gt1("t_pwr_ratio", '{ codes = "1" }', "takes no codes"),
    in_gt1("t_pwr_ratio", '{ range = "1-2" }', "low..high"),
    in_gt1("t_pwr_ratio", '{ range = "2..1" }', "low..high"),
    in_gt1("t_pwr_ratio", '{ raster = "DVBT" }', "did you mean DVB-T?"),
    in_gt1("t_pwr_ratio", '{ raster = "DVB-T" }', "each range must hold channels"),
    in_gt1("t_pwr_ratio", '{ raster = "DVB-T", range = "174..862" }', "either all or none must be binding"),
    (GT1, 't_long                    = "X X"', 't_long = { presence = "O", range = "-30..170" }', "in whole degrees"),
    (
        GT1,
        't_op_hh_fr                = "- X"',
        't_op_hh_fr = { presence = "O", range = "0600..1800" }',
        "a range of times",
    ),
    (
        GT1,
        't_is_resub                = "- X"',
        't_is_resub = { presence = "O", codes = "YES" }',
        "the kind flag takes no codes",
    ),
    caution('pattern = "x"', "says is missing"),
    caution('says = "{name} is odd", pattern = "x"', "no other placeholders"),
    caution('says = "s"', 'either "pattern" or "below"'),
    caution('says = "s", pattern = "("', "the pattern is not valid"),
    caution('says = "s", below = "1"', '"below" must be a number'),
    caution('says = "s", pattern = "x", code = "odd"', '"odd" is not one of'),
    condition('requires = ["t_ctry"]', "did you mean require?"),
    condition("when = { t_ctry = true }", "it asks for nothing"),
    condition('require = ["t_color"]', "needs t_color"),
    condition("require = [1]", "must be a list of one or more texts"),
    condition('one_of = ["t_ctry"]', "must be a list of one or more texts"),
    condition("one_of = [[]]", "must be a list of one or more texts"),
    condition('forbid = ["t_ctry"]', '"when" must name a key other than t_ctry'),
    condition('require = ["t_ctry"]\nseverity = "fatal"', '"fatal" is not one of [error'),
    condition('require = ["t_ctry"]\nwhen = { t_polar = "H" }', "must be a list of one or more texts"),
    condition('require = ["t_ctry"]\nwhen = { t_polar = ["U"] }', '"U" is not one of [H, V, M]'),
    condition('require = ["t_ctry"]\nwhen = { COORD = ["F"] }', '"COORD" is not one of'),
    condition('require = ["t_ctry"]\nwhen = { t_hgt_agl = ["0"] }', "cannot list values of t_hgt_agl"),
    ("conditions.toml", "[[condition]]", "[[conditions]]", "did you mean condition?"),
    ("conditions.toml", 'rule = "beam-tilt"', "", "rule is missing"),
    ("conditions.toml", '["MODIFY"]', '["MODIFI"]', "did you mean MODIFY?"),
    ("keys.toml", "[t_notice_type]", "[t_type]", "t_notice_type is missing"),
    ("keys.toml", "[t_plan]", "[Plan]", "a key begins with t_"),
    ("keys.toml", 'kind = "text"', 'kind = "string"', '"string" is not one of [text'),
    ("keys.toml", 'kind = "text"', "", "kind is missing"),
    ("sections.toml", "[TAIL]", "[END]", "TAIL is missing"),
    ("sections.toml", "keys.t_lat", "keys.t_latt", "did you mean t_lat?"),
    ("sections.toml", 'keys.t_lat = "X"', 'keys.t_lat = "Y"', '"Y" is not one of [X'),
    ("sections.toml", "repeats = true\n", "table = true\n", "a table has one key"),
    ("other_types.toml", "request_prefix", "prefix", '"prefix" is not'),
    ("other_types.toml", 'types = "T02"', "", "types is missing"),
    ("findings.toml", 'severity = "error"', 'severity = "fatal"', '"fatal" is not one of [error'),
    ("findings.toml", 'source = "practice"', "", "source is missing"),
    ("channels.csv", "rasters,", "raster,", "the first line must be rasters,"),
    ("channels.csv", "174.928", "174,928", "one value for each column"),
    ("channels.csv", "174.928", "x", "must be numbers"),
    ("symbols.csv", "AFG,yes", "AFG,ja", '"ja" is not one of [yes, no]'),
]


def change(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8", errors="surrogateescape")


@pytest.fixture
def data(tmp_path):
    return shutil.copytree(DATA, tmp_path / "data")


def fresh(module):
    return importlib.import_module(module.__name__)


def refusal(data):
    """What a fresh import of `converter.spec` says on loading all of a folder. This is quicker than a new process."""
    with pytest.MonkeyPatch.context() as patch, pytest.raises(converter.EnoticeError) as refused:
        for module in (files, tables, keys, notice_types, codes):
            patch.delitem(sys.modules, module.__name__)
            patch.delattr(module.__name__)
        fresh(files).DATA = data
        fresh(files).TYPE_FILES = frozenset(path.stem for path in data.glob("types/*"))
        fresh(notice_types).covered_types()
        fresh(notice_types).other_type("T02")
        fresh(tables).symbols()
        fresh(codes).codes()
    return str(refused.value)


@pytest.mark.parametrize(("file", "old", "new", "says"), FAULTS, ids=[f"{each[0]} {each[3]}" for each in FAULTS])
def test_each_fault_is_named(data, file, old, new, says):
    change(data / file, old, new)
    message = refusal(data)
    assert message.startswith(f"spec/data/{file}") and says in message


@pytest.mark.parametrize("name", ["gt9", "GT-9", "COORD"])
def test_a_file_that_cannot_name_a_type(data, name):
    shutil.copy(data / GT1, data / "types" / f"{name}.toml")
    assert refusal(data).startswith(f"spec/data/types/{name}.toml: the name of a type")


def test_a_lost_file(data):
    (data / "conditions.toml").unlink()
    assert refusal(data).startswith("spec/data/conditions.toml: the file cannot be read")


def test_two_types_that_name_each_other(data):
    change(data / GT1, '"TB5"', '"GS1"')
    change(data / "types/GS1.toml", '"TB5"', '"GT1"')
    assert refusal(data).endswith("a GT1 cannot suppress a GS1")


@pytest.mark.parametrize(
    ("file", "command"),
    [
        (GT1, ["validate", SAMPLES / "GT1.txt"]),
        (GT1, ["schema"]),
        ("conditions.toml", ["explain", "GT1"]),
        ("keys.toml", ["validate", SAMPLES / "GT1.txt"]),
        ("sections.toml", ["template", "GT1"]),
    ],
)
def test_the_command_ends_with_status_2(tmp_path, file, command):
    package = PackageCopy(tmp_path)
    change(package.data / file, "\n", "\nnonsense = 1\n")
    result = package.enotice(*command)
    assert (result.status, f"spec/data/{file}" in result.err, "Traceback" in result.err) == (2, True, False)
