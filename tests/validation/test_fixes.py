"""A fix removes its finding, has a short title, and is offered only where it is safe."""

import json
import random

import pytest

import converter
from converter import Section
from tests.notices import AZIMUTHS, notice, points
from tests.support import document, sample, save, to
from tests.validation.mutations import mutated
from tests.validation.rule_cases import CASES
from tests.validation.test_advice import MEANT, faulty

LONGEST_TITLE = 60


def as_lines(*notices):
    return to("text", document(*notices), transliterate=True).decode("latin-1").splitlines()


def as_bytes(lines):
    return "\r\n".join([*lines, ""]).encode("latin-1")


@pytest.fixture
def findings_of(cli):
    return lambda lines: json.loads(cli("validate", save("a.txt", as_bytes(lines)), "--format", "json").out)


def section_around(lines, index):
    """The indexes of the two tags of the innermost section at a line, and those of its own keys."""
    open_sections = []
    for number, line in enumerate(lines):
        if line.startswith("</"):
            start, keys = open_sections.pop()
            if start <= index <= number:
                return start, number, keys
        elif line.startswith("<"):
            open_sections.append((number, []))
        else:
            open_sections[-1][1].append(number)
    raise AssertionError("the line is in no section")


def apply(fix, lines, index):
    """What a program would do that knows only the JSON and the text format. `index` is the finding's line."""
    start, end, own = section_around(lines, index)
    result = list(lines)
    for edit in fix["edits"]:
        if "section" in edit:
            assert (start, lines[start]) == (index, f"<{edit['section']}>")
            if edit["action"] == "rename":
                result[start], result[end] = f"<{edit['to']}>", f"</{edit['to']}>"
            else:
                del result[start : end + 1]
            continue
        matches = [number for number in own if lines[number].partition("=")[0].strip() == edit["key"]]
        if edit["action"] == "set" and not matches:
            result[index] += f"\r\n{edit['key']} = {edit['value']}"
            continue
        at = matches[edit.get("occurrence", 1) - 1]
        if edit["action"] == "set":
            result[at] = f"{edit['key']} = {edit['value']}"
        elif edit["action"] == "rename":
            result[at] = lines[at].replace(edit["key"], edit["to"], 1)
        else:
            assert at == index
            del result[at]
    return result


def misspelled(dice):
    subject = mutated(dice)
    section = dice.choice([subject, subject, *subject.sections])
    if section is not subject and dice.random() < 0.5:
        section.name = section.name[:2] + section.name[3:]
    elif section.keys:
        key = dice.choice(section.keys)
        wrong = dice.choice([key.removeprefix("t_"), key[:2] + key[3:]])
        section.keys = tuple(wrong if each == key else each for each in section.keys)
    return subject


def test_each_fix_removes_its_finding(findings_of):
    dice = random.Random(0)
    lines = as_lines(
        *(case.notice for case in CASES if case.expected),
        *(faulty(form, given, context)[0] for form, context, given, _ in MEANT),
        *(misspelled(dice) for _ in range(200)),
    )
    starts = [index for index, line in enumerate(lines) if line in ("<NOTICE>", "<TAIL>")]
    head, tail = lines[: starts[0]], ["<TAIL>", "t_num_notices = 1", "</TAIL>"]
    findings = findings_of(lines)
    seen = set()
    for found in (each for each in findings if each["fix"]):
        fix, number, kind = found["fix"], found["notice"], (found["code"], found["key"])
        start, end = starts[number - 1], starts[number]
        fixed = apply(fix, lines[start:end], found["line"] - 1 - start)
        before = [(each["code"], each["key"]) for each in findings if each["notice"] == number]
        after = [(each.code, each.key) for each in converter.validate(as_bytes([*head, *fixed, *tail]))]
        assert after.count(kind) < before.count(kind), found
        assert len(fix["title"]) <= LONGEST_TITLE
        seen.add((found["code"], fix["edits"][0]["action"]))
    assert seen >= {
        *((code, "set") for code in ("bad-value", "bad-code", "off-raster", "outside-area", "height-mismatch")),
        *((code, "rename") for code in ("unknown-key", "ignored-key", "unknown-section")),
        *((code, "remove") for code in ("forbidden-key", "needless-key", "unknown-section", "empty-value")),
        ("duplicate-key", "remove"),
    }


def heights(*keys):
    return [Section.of("ANT_HGT", **dict.fromkeys(keys, 300))]


def with_section(form, name, new_name):
    subject = notice(form)
    subject.find(name).name = new_name
    return subject


def with_height(key, value):
    subject = notice("GT1/4")
    subject.find("ANT_HGT").add(key, value)
    return subject


HEIGHTS = [f"t_eff_hgt@azm{azimuth}" for azimuth in AZIMUTHS]
MISSPELLED_HEIGHTS = [key.replace("eff", "ef") for key in HEIGHTS]
LINE, SECTION = "Remove the line", "Remove the section"


@pytest.mark.parametrize(
    ("subject", "title"),
    [
        (notice("GT1/4", "-t_hgt_agl t_hgt_ag=50"), "Rename to t_hgt_agl"),
        (notice("GT1/4", "Remarks=X"), "Rename to t_remarks"),
        (notice("GT1/4", "-t_erp_h_dbw t_epr_h_dbw=30"), "Rename to t_erp_h_dbw"),
        (notice("GT1/4", sections=heights(*MISSPELLED_HEIGHTS)), "Rename to t_eff_hgt"),
        (with_section("GT1/4", "ANT_HGT", "ANT_HTG"), "Rename to ANT_HGT"),
        (with_section("GA1/4", "POINT", "PONT"), "Rename to POINT"),
        (notice("GT1/4", "t_call_sign=X"), LINE),
        (notice("GT1/4", "t_sfn_id=X"), LINE),
        (notice("G02/4", "t_oset_v_khz=1"), LINE),
        (notice("GT1/4", "t_remarks="), LINE),
        (notice("GT1/4", "t_erp_v_dbw="), LINE),
        (notice("GT1/4", sections=[Section.of("COORD", t_adm=["F", ""])]), LINE),
        (notice("GT1/4", "+t_ctry=AUT"), LINE),
        (notice("GB1/5", "t_bdwdth=7000"), LINE),
        (with_height("t_eff_hgt@azm010", 100), LINE),
        (notice("GT1/4", "+ANT_DIAGR_V"), SECTION),
        (notice("GT1/4", sections=[Section.of("EXTRA", t_a=1)]), SECTION),
    ],
)
def test_the_fix_leaves_a_clean_notice(findings_of, subject, title):
    lines = as_lines(subject)
    (found,) = findings_of(lines)
    assert found["fix"]["title"] == title
    assert converter.validate(as_bytes(apply(found["fix"], lines, found["line"] - 1))) == []
    assert converter.validate(as_bytes(lines))[0].fix is None  # programs get only values to set


UNSAFE = {
    "the key is there": notice("GT1/4", "t_hgt_ag=60"),
    "the key is there, and this one ignored": notice("GT1/4", "hgt_agl=60"),
    "the azimuth is there": with_height("t_ef_hgt@azm010", 100),
    "the section is there": notice("GT1/4", sections=[Section("ANT_HTG")]),
    "not under this article": notice("GT1/4", "t_call_sig=X"),
    "not in this type": notice("GT2/4", "hgt_agl=50"),
    "the type is not known well": notice("T11/", "hgt_agl=50"),
    "two lines for one key": notice("GT1/4", "-t_hgt_agl t_hgt_ag=50 +t_hgt_ag=60"),
    "either polarisation": notice("GT1/4", "-t_erp_h_dbw t_erp_dbw=30"),
    "the other polarisation": notice("GT1/4", "t_erp_h_dbww=30"),
    "either diagram": notice("GT1/4", "+ANT_DIAGR"),
    "another unit of power": notice("GT1/4", "-t_erp_h_dbw t_erp_h_dbm=30"),
    "another unit of height": notice("GT1/4", "-t_hgt_agl t_hgt_agl_ft=50"),
    "a key of another type": notice("GT2/4", "-t_allot_name t_site_name=X t_osev_v_khz=1"),
    "two values": notice("GT1/4", "+t_ctry=SUI"),
    "two heights": with_height("t_eff_hgt@azm010", 101),
    "two forbidden lines": notice("GT2/4", "t_contour_id=1 +t_contour_id=2"),
    "a mandatory key": notice("GT1/4", "t_hgt_agl="),
    "a key that a condition needs": notice("GT1/4", "t_erp_h_dbw="),
    "the one key of a choice": notice("G02/4", "t_osev_v_12="),
    "the one administration": notice("GT1/4", sections=[Section.of("COORD", t_adm="")]),
    "a key of an unknown need": notice("T11/", "t_own="),
    "above the sea": notice("GT1/4", "-t_hgt_agl t_hgt_asl=50"),
    "the least for the greatest": notice("GT1/4", "-t_eff_hgtmax t_eff_hgtmin=50"),
    "a section inside another": notice("GT1/4", sections=[Section.of("COORD", *points((0, 0)), t_adm="F")]),
    "wrapped sections": notice("GT1/4", sections=[Section.of("OTHERS", Section.of("COORD", t_adm="F"))]),
    "wrapped keys": notice("GT1/4", "-t_hgt_agl", [Section.of("MAST", t_hgt_agl=50)]),
    "several unknown sections": notice("GT1/4", sections=points((0, 0), (1, 1))),
}


@pytest.mark.parametrize("name", UNSAFE)
def test_no_fix_where_it_is_not_safe(findings_of, name):
    findings = [each for each in findings_of(as_lines(UNSAFE[name])) if each["severity"] != "note"]
    assert findings
    assert [each for each in findings if each["fix"]] == []


@pytest.mark.parametrize(
    ("old", "new", "title"),
    [
        ("HEAD>", "HAED>", "Rename to HEAD"),
        ("NOTICE>", "NOTCE>", "Rename to NOTICE"),
        ("TAIL>", "TAILS>", "Rename to TAIL"),
        ("<TAIL>", "<OWN>\na = 1\n</OWN>\n<TAIL>", SECTION),
        ("<TAIL>", "<COORD>\nt_adm = F\n</COORD>\n<TAIL>", None),
        ("<TAIL>", "<MAIL>\na = 1\n</MAIL>\n<TAIL>", None),
        ("<TAIL>", "<HAED>\nt_adm = F\n</HAED>\n<TAIL>", None),
    ],
)
def test_an_unknown_section_at_the_top_level(findings_of, old, new, title):
    lines = [line.strip() for line in sample("TB5").decode("latin-1").replace(old, new).splitlines()]
    (found,) = [each for each in findings_of(lines) if each["code"] == "unknown-section"]
    assert (found["fix"] and found["fix"]["title"]) == title
    if title:
        assert converter.validate(as_bytes(apply(found["fix"], lines, found["line"] - 1))) == []


def test_a_fix_in_json_says_where_it_applies(cli):
    subject = notice("GT1/4", sections=[Section.of("COORD", t_adm=["SVN", "HU"])])
    (found,) = json.loads(cli("validate", save("a.json", to("json", document(subject))), "--format", "json").out)
    assert found["fix"] == {
        "title": "Write HNG",
        "edits": [{"action": "set", "key": "t_adm", "occurrence": 2, "value": "HNG"}],
        "path": ".notices[0].COORD.t_adm",
    }
