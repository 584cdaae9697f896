from pathlib import Path

import pytest

import converter
from tests.notices import notice
from tests.support import SAMPLES, document, faults, sample, save, to


def parts():
    return {
        path.name: [each["t_notice_type"] for each in converter.read(path).notices] for path in Path("out").iterdir()
    }


def test_merge_joins_any_formats_and_counts_right(cli):
    result = cli("merge", SAMPLES / "allotment.txt", SAMPLES / "GT1.json", save("c.xml", to("xml", sample("GS1"))))
    expected = [each for name in ("allotment", "GT1", "GS1") for each in converter.read(sample(name)).notices]
    assert list(converter.read(result.data).notices) == expected
    assert faults(result.data) == []
    assert result.data.startswith(sample("allotment").partition(b"<TAIL>")[0])


def test_merge_refuses_two_administrations(cli):
    result = cli(
        "merge",
        SAMPLES / "GT1.txt",
        save("b.txt", sample("GS1").replace(b"t_adm = AUT", b"t_adm = SVN")),
        "-o",
        "out.txt",
    )
    assert (result.status, '"AUT"' in result.err, '"SVN"' in result.err, Path("out.txt").exists()) == (
        2,
        True,
        True,
        False,
    )


def test_merge_says_what_it_leaves_out(cli):
    err = cli(
        "merge", SAMPLES / "GT1.txt", save("b.txt", b"banner\r\n" + sample("GS1").replace(b"plan@", b"other@"))
    ).err
    assert "other@example.org" in err
    assert "banner" in err


def test_merge_does_not_garble_a_second_encoding(cli):
    save("b.txt", sample("GS1").replace(b"ISO-8859-1", b"windows-1251"))
    assert cli("merge", SAMPLES / "GT1.txt", "b.txt").status == 2
    merged = cli("merge", SAMPLES / "GT1.txt", "b.txt", "--output-encoding", "utf-8").data
    assert [each["t_site_name"] for each in converter.read(merged).notices] == ["SCHÖNKOGEL", "GRЬNBERG"]


MIXED = to("text", document(*map(notice, ["GT1/4", "T11/", "G02/4", "GA1/4", "TB5/", "GT1/5"])))


@pytest.mark.parametrize(
    ("criterion", "expected"),
    [
        ("family", {"digital": ["GT1", "GA1", "GT1"], "other-broadcasting": ["G02", "TB5"], "other-services": ["T11"]}),
        ("type", {"GT1": ["GT1", "GT1"], **{name: [name] for name in ("T11", "G02", "GA1", "TB5")}}),
    ],
)
def test_split_by_kind(cli, criterion, expected):
    assert cli("split", save("a.txt", MIXED), "--by", criterion, "-o", "out").status == 0
    assert parts() == {f"a-{name}.txt": types for name, types in expected.items()}
    assert faults(*Path("out").iterdir()) == []
    assert converter.diff(MIXED, cli("merge", "out").data) == []


def test_split_by_count_keeps_an_allotment_with_its_contour_and_assignments(cli):
    allotment, contour, first, second = converter.read(sample("allotment")).notices
    singles = [notice("GS1/4", f"t_adm_ref_id=N{number}") for number in range(3)]
    save("a.xml", to("xml", document(singles[0], contour, singles[1], first, allotment, singles[2], second)))
    assert "kept together" in cli("split", "a.xml", "--count", "2", "-o", "out").err
    assert parts() == {"a-1.xml": ["GS1"], "a-2.xml": ["GA1", "GT1", "GT2", "GT1"], "a-3.xml": ["GS1", "GS1"]}
    assert [converter.validate(path) for path in Path("out").iterdir()] == [[]] * 3


def test_split_writes_all_parts_or_none(cli):
    assert cli("split", SAMPLES / "allotment.txt", "--by", "type", "--to", "csv", "-o", "out").status == 2
    assert parts() == {}


def test_a_type_cannot_steer_the_name_of_a_part(cli):
    cli("split", save("a.txt", sample("TB5").replace(b"= TB5", b"= ../x")), "--by", "type", "-o", "out")
    assert parts() == {"a-unknown.txt": ["../x"]}


@pytest.mark.parametrize("command", ["merge", "split --by type"])
@pytest.mark.parametrize(
    ("data", "said"),
    [
        (sample("GT1").replace(b"notices = 1", b"notices = 9"), 't_num_notices is "9", and the file has 1 notice'),
        (sample("GT1").replace(b"t_num_notices = 1\r\n", b""), "t_num_notices is missing"),
        (sample("GT1").partition(b"<TAIL>")[0], "does not end with a <TAIL>"),
        (to("xml", sample("GT1")).replace(b"43.0", b"43,0"), "is read as 43.0"),
    ],
    ids=["wrong count", "no count", "no TAIL", "typed value"],
)
def test_what_the_result_no_longer_shows_is_reported(cli, command, data, said):
    assert said in cli(*command.split(), save("a", data)).err


def test_files_joined_end_to_end_each_have_their_own_count(cli):
    assert "wrong-count" not in cli("merge", save("a.txt", sample("GT1") + sample("GS1"))).err
