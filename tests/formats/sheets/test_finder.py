"""A row that may be a station is read as one, or is skipped with a warning: never with a mere note."""

import pytest

from tests.formats.sheets import books
from tests.formats.sheets.books import Page
from tests.formats.sheets.lists import as_csv, read

HEADER = ["Area", "No", "Site", "MHz", "Height", "State"]
MAP = 'ignore = ["*"]\n[columns]\nt_adm_ref_id = "No"\nt_site_name = "Site"\nt_freq_assgn = "MHz"\nt_hgt_agl = "Height"'
ABOVE = [HEADER, ["Oise", 1, "Creil", 514, 45, "on"], ["Aisne", 2, "Laon", 522, 30, "on"]]


def about_skipped(outcome):
    return [(each.severity, each.message) for each in outcome.findings if each.code in ("skipped-rows", "left-out")]


def severities(outcome):
    return [severity for severity, _ in about_skipped(outcome)]


@pytest.mark.parametrize("book", [*books.WRITERS, lambda S: as_csv(S.rows)])
def test_the_stations_of_the_somme_are_no_totals(book):
    rows = [*ABOVE, ["Somme", 3, "Amiens", 530, 60, "on"], ["Somme", 4, "Albert", 538, 20, "on"]]
    outcome = read(book(S=Page([*rows, ["Total", 4, None, None, 155]])), MAP)
    assert outcome.values("t_site_name") == ["Creil", "Laon", "Amiens", "Albert"]
    assert [message[-24:] for _, message in about_skipped(outcome)] == ["(6) is skipped as totals"]


@pytest.mark.parametrize(
    "row",
    [
        ["Total", 3, "Refinery", 530, 75, "on"],
        ["Suma", 3, None, 530, 60, "on"],
        ["Somme", 3, None, 530, 60],
        ["Total Energies", 3, "Depot", 530],
    ],
)
def test_a_station_may_begin_with_a_word_for_a_total(row):
    outcome = read([*ABOVE, row], MAP)
    assert (outcome.values("t_adm_ref_id"), about_skipped(outcome)) == (["1", "2", "3"], [])


@pytest.mark.parametrize(
    "row",
    [
        ["Total"],
        ["Summe:", None, None, None, 75],
        ["Total", None, "2 stations"],
        ["Total: 2 stations"],
        ["Total height", None, None, None, "75 m"],
        ["Somme", 2, "-", 1036, 75, "-"],
        ["Total", None, None, "1 036"],
        ["Total", None, None, None, "#N/A"],
        ["Total", 2, 2, 518, 37.5],
    ],
)
def test_totals_are_known_by_what_they_sum_up(row):
    outcome = read([*ABOVE, row], MAP)
    assert outcome.values("t_adm_ref_id") == ["1", "2"]
    assert about_skipped(outcome) == [("note", "1 row (4) is skipped as totals")]


@pytest.mark.parametrize("row", [["Somme", 17], ["Somme", None, "Amiens"], ["Somme Nord"], ["Total", None, None, 530]])
def test_a_sparse_row_that_sums_up_nothing_gets_a_warning(row):
    outcome = read([*ABOVE, row], MAP)
    assert about_skipped(outcome) == [("warning", "1 row (4) is skipped as totals, but may hold a station")]


@pytest.mark.parametrize("row", [["-", "-", "Hill", "-", "-", "-"], [None, None, "Gradec"], [None, None, "Degerfors"]])
def test_a_first_station_is_no_row_of_units(row):
    outcome = read([HEADER, row, *ABOVE[1:]], MAP)
    assert (outcome.values("t_site_name"), about_skipped(outcome)) == ([row[2], "Creil", "Laon"], [])


@pytest.mark.parametrize(
    ("row", "severity"), [(["Unit", "-", "-", "MHz", "m"], "note"), (["-", "-", "Hill", "-", "m", "-"], "warning")]
)
def test_a_row_of_units_with_another_word(row, severity):
    outcome = read([HEADER, row, *ABOVE[1:]], MAP)
    assert (outcome.values("t_site_name"), severities(outcome)) == (["Creil", "Laon"], [severity])


@pytest.mark.parametrize(
    ("row", "severity"),
    [
        (["Stations"], "note"),
        (["As of:", "2027-03-01"], "note"),
        (["Nord", 7, "Lille"], "warning"),
        ([None, 7], "warning"),
    ],
)
def test_a_short_row_above_the_header_is_a_title_unless_it_looks_like_a_station(row, severity):
    outcome = read([row, *ABOVE], MAP)
    assert (outcome.values("t_site_name"), severities(outcome)) == (["Creil", "Laon"], [severity])


@pytest.mark.parametrize(
    ("between", "severity"),
    [
        ([[], ["Picardy"]], "note"),
        ([["Part 2: planned"]], "note"),
        ([[None, None, "Lille"], []], "warning"),
        ([[], [None, "3"]], "warning"),
    ],
)
def test_a_lone_text_above_a_second_header(between, severity):
    outcome = read([*ABOVE, *between, *ABOVE], MAP)
    assert (outcome.values("t_site_name"), severities(outcome)) == (["Creil", "Laon"] * 2, [severity])


@pytest.mark.parametrize(("row", "severity"), [(HEADER, "note"), (["Nord", "No", "Site", 530, 60, "on"], "warning")])
def test_a_last_row_that_is_taken_for_a_header(row, severity):
    assert severities(read([*ABOVE, row], MAP)) == [severity]
