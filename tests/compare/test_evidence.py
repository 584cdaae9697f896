"""What `verify` says of a file that fails: its verdict, the line, and what differs."""

import hashlib
import io
import json
from unittest import mock

import pytest

import converter
from converter import EnoticeError, Route
from converter.compare.verify import verify_source
from converter.formats.common.context import ReadOptions
from converter.formats.encodings.source import CHUNK, open_source
from converter.formats.text.style import Speller
from tests.notices import notice
from tests.support import SAMPLES, document, sample, save, text, to

GT1 = sample("GT1")
POLISH = GT1.replace(b"SCH\xd6NKOGEL", "Łódź".encode("cp1250"))
HEAD = {"t_adm": "AUT"}
NOTICE = {"t_notice_type": "GT1", "t_adm_ref_id": "A"}
TAIL = {"t_num_notices": 1}


def as_json(**members):
    return json.dumps({"head": HEAD, "notices": [], **members}).encode()


def audited(source, against, **options):
    (route,) = converter.verify(source, against=against, **options).routes
    return route


@pytest.mark.parametrize(
    ("shorter", "longer", "section"),
    [
        (as_json(), as_json(notices=[NOTICE]), "notice 1 (A)"),
        (as_json(notices=[NOTICE]), as_json(notices=[NOTICE, NOTICE]), "notice 2 (A)"),
        (as_json(notices=[NOTICE]), as_json(notices=[NOTICE], tail=TAIL), "TAIL"),
    ],
    ids=["only notice", "last notice", "tail"],
)
def test_a_section_that_is_lost_or_added_at_the_end_fails(cli, shorter, longer, section):
    assert audited(longer, shorter) == Route("json > json", "data-differs", None, f"{section} was lost")
    assert audited(shorter, longer) == Route("json > json", "data-differs", None, f"{section} appeared")
    assert cli("verify", save("a.json", longer), "--against", save("b.json", shorter)).status == 1


def test_text_that_is_cut_short_or_goes_on_fails():
    short = GT1[: GT1.index(b"<TAIL>")]
    line = short.count(b"\n") + 1
    assert audited(GT1, to("xml", short)) == Route(
        "text > xml > text", "data-differs", line, '"<TAIL>\r\n" came back as ""; TAIL was lost'
    )
    assert audited(short, to("xml", GT1)) == Route(
        "text > xml > text", "data-differs", line, '"" came back as "<TAIL>\r\n"; TAIL appeared'
    )


def test_a_section_in_place_of_another_is_a_loss_and_a_change_is_named():
    source = to("xml", as_json(notices=[NOTICE], tail=TAIL), plain=True)
    line = source.splitlines().index(b"  <NOTICE>") + 1
    assert audited(source, as_json(tail=TAIL)) == Route("xml > json", "data-differs", line, "notice 1 (A) was lost")
    changed = as_json(notices=[NOTICE | {"t_polar": "H"}], tail=TAIL)
    assert audited(source, changed) == Route("xml > json", "data-differs", line, 'notice 1 (GT1 A): t_polar: added "H"')
    assert audited(source, as_json(notices=[NOTICE], tail=TAIL)) == Route("xml > json", "same-data")


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-16"])
@pytest.mark.parametrize("line_end", ["\r\n", "\n", "\r"])
@pytest.mark.parametrize("remarks", [0, 3 * CHUNK // 1000])
def test_the_first_line_that_differs_is_found_in_a_file_of_any_size(encoding, line_end, remarks):
    filler = [f"t_remarks = {'x' * 988}"] * remarks

    def file(line):
        return text(*filler, line, *filler).decode().replace("\r\n", line_end).encode(encoding)

    route = audited(file("t_site_name = NORD"), to("json", file("t_site_name =NORD")))
    assert (route.route, route.verdict, route.line) == ("text > json > text", "bytes-differ", remarks + 7)
    assert route.detail.startswith(f'"t_site_name = NORD{line_end}" came back as "t_site_name =NORD{line_end}"')


def test_a_difference_in_the_first_line_or_its_end_is_shown_there():
    assert audited(b"one\r\n" + GT1, to("xml", b"two\r\n" + GT1)) == Route(
        "text > xml > text", "bytes-differ", 1, '"one\r\n" came back as "two\r\n"'
    )
    assert audited(b"one\r\n" + GT1, to("xml", b"one\n" + GT1)).line == 1
    assert audited(b"one\n" + GT1, to("xml", b"one \n" + GT1)).line == 1


def test_the_record_names_both_files():
    source, converted = SAMPLES / "GT1.txt", SAMPLES / "GT1.xml"
    digests = [hashlib.sha256(path.read_bytes()).hexdigest() for path in (source, converted)]
    audit, trip = converter.verify(source, against=converted), converter.verify(source)
    assert (audit.file, audit.against, audit.sha256, audit.against_sha256) == (str(source), str(converted), *digests)
    assert (trip.file, trip.sha256, trip.notices) == (str(source), digests[0], 1)


def test_a_converted_file_that_cannot_be_read_is_refused_with_the_cause():
    assert audited(GT1, b"") == Route("text > ?", "refused", None, "<bytes>: the file is empty")
    route = audited(GT1, to("json", GT1)[:-40])
    assert (route.route, route.verdict, "cut off" in route.detail) == ("text > json > text", "refused", True)


def test_a_round_trip_that_is_refused_gives_the_cause():
    (route,) = converter.verify(as_json(notices=[{"t_site_name": "Ж"}])).routes
    assert (route.verdict, "ISO-8859-1 lacks; --transliterate" in route.detail) == ("refused", True)
    with pytest.raises(EnoticeError, match="a sheet keeps no layout"):
        converter.verify(to("xlsx", GT1))


def test_what_is_written_and_cannot_be_read_back_fails():
    spell = Speller.spell
    with mock.patch.object(Speller, "spell", lambda *arguments: spell(*arguments).replace("</NOTICE>", "")):
        (there,) = converter.verify(SAMPLES / "GT1.json").routes
        back, _ = converter.verify(GT1).routes
    assert (there.route, there.verdict, there.line) == ("json > text > json", "refused", None)
    assert (there.detail.startswith("its text:"), back.verdict) == (True, "data-differs")
    assert "; its text again:" in back.detail


def test_text_in_a_given_encoding_is_read_back_in_it():
    as_xml = to("xml", POLISH, encoding="cp1250")
    assert converter.verify(as_xml).routes == (Route("xml > text > xml", "identical"),)
    assert audited(as_xml, POLISH) == Route("xml > text", "same-data")
    spell = Speller.spell
    with mock.patch.object(Speller, "spell", lambda *arguments: spell(*arguments).replace("t_ctry = ", "t_ctry=")):
        assert {route.verdict for route in converter.verify(POLISH, encoding="cp1250").routes} == {"bytes-differ"}


def test_a_list_that_only_its_map_makes_readable_is_audited():
    sheet, options = (SAMPLES / "stations.csv").read_bytes(), {"map_file": SAMPLES / "stations.toml"}
    route = audited(sheet, to("text", sheet, **options), **options)
    assert (route.route, route.verdict) == ("csv > text", "same-data")


def test_the_spellings_of_text_are_no_remarks_but_a_doubtful_encoding_is():
    typed = GT1.replace(b"43.0", b"43,0")
    assert [route.detail for route in converter.verify(typed).routes] == ["", ""]
    russian = GT1.replace(b"SCH\xd6NKOGEL", "Останкино".encode("cp1251"))
    (doubt,) = [each for each in converter.validate(russian) if each.code == "suspect-encoding"]
    assert converter.verify(russian).routes[0].detail == f"{doubt.message} (line {doubt.line})"


def test_a_loss_is_named_with_its_place_in_either_file(cli):
    plain = to("xml", GT1, plain=True)
    save("whole.xml", plain), save("lossy.xml", plain.replace(b"<COORD>", b'<COORD own="F">'))
    line = plain.splitlines().index(b"    <COORD>") + 1
    for route in (audited("lossy.xml", "whole.xml"), converter.verify("lossy.xml").routes[0]):
        assert (route.verdict, route.line) == ("data-differs", line)
        assert f"has no place in the output (line {line})" in route.detail
    assert f"has no place in the output (lossy.xml, line {line})" in audited("whole.xml", "lossy.xml").detail


def test_a_loss_without_a_place_shows_what_it_held():
    assert audited(as_json(own="draft"), as_json()).detail == (
        'the member "own" has no place in the output: it holds "draft"'
    )
    assert audited(as_json(notices=[{"t_polar": "h"}]), as_json(notices=[{"t_polar": "H"}])).detail == (
        't_polar is written "h", and is read as H (.notices[0].t_polar)'
    )


@pytest.mark.parametrize(("losses", "ending"), [(20, 'it holds "19"'), (23, 'it holds "19"; and 3 more')])
def test_twenty_losses_are_named_and_the_others_counted(losses, ending):
    route = audited(as_json(**{f"own{number}": number for number in range(losses)}), as_json())
    assert (route.detail.count("has no place"), route.detail.endswith(ending)) == (20, True)


@pytest.mark.parametrize(("format_name", "steps"), [("text", [0.25, 0.5, 0.75, 1]), ("xml", [0.5, 1])])
def test_progress_rises_evenly_over_all_legs(tmp_path, format_name, steps):
    seen = []
    with open_source(save(tmp_path / "a", to(format_name, document(notice("GT1/4")))), seen.append) as source:
        verify_source(source, ReadOptions())
    assert list(dict.fromkeys(seen)) == steps


def ending_at_a_chunk(first_line):
    """The sample below a preamble, such that a chunk ends between the CR and the LF of its last line."""
    return first_line + b"\r\n" + b";" * (CHUNK - len(GT1) - len(first_line) - 3) + b"\r\n" + GT1


def test_the_edge_of_a_chunk_hides_no_difference_and_adds_no_line():
    whole = ending_at_a_chunk(b"one")
    assert audited(whole, to("xml", ending_at_a_chunk(b"two"))).line == 1
    assert whole[CHUNK:] == b"\n"
    route = audited(whole[:CHUNK], to("xml", whole))
    assert (route.verdict, route.line) == ("bytes-differ", whole.count(b"\n"))


def test_a_long_line_is_shown_up_to_a_hundred_characters():
    line = "é" * 300  # the excerpt ends within a letter
    one, two = ((f"{line}{end}\r\n" + GT1.decode("latin-1")).encode("utf-8-sig") for end in "12")
    shown = ("\ufeff" + line)[:97]
    assert audited(one, to("xml", two)).detail.startswith(f'"{shown}..." came back as "{shown}..."')


def test_xml_that_comes_back_changed_is_shown_by_its_data():
    spell = Speller.spell
    with mock.patch.object(Speller, "spell", lambda *arguments: spell(*arguments).replace("= 95", "= 96")):
        (route,) = converter.verify(SAMPLES / "GT1.xml").routes
    line = (SAMPLES / "GT1.xml").read_bytes().splitlines().index(b"  <NOTICE>") + 1
    assert (route.line, route.detail) == (line, 'notice 1 (GT1 AUT-TV-001): t_hgt_agl: "95" > "96"')


def test_what_the_text_writer_doubts_is_passed_on():
    garbled = as_json(notices=[{"t_site_name": "CafÃ©"}])
    written = converter.write(converter.read(garbled), io.BytesIO())
    (doubt,) = [each.message for each in written if each.code == "suspect-encoding"]
    assert doubt in converter.verify(garbled).routes[0].detail
    assert doubt in audited(GT1, garbled).detail
