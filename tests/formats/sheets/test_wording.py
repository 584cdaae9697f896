"""What the reader says is data, so the page can word it without the command line."""

import pytest

from converter.formats.common.context import Reading, ReadOptions
from converter.formats.encodings.source import open_source
from converter.formats.sheets import reader
from converter.model.errors import NotANoticeFile
from converter.model.messages import Audience, addressing
from tests.formats.sheets.lists import as_csv
from tests.support import save

PAGE = Audience(is_on_page=True)


def findings_of(rows):
    findings = []
    with open_source(save("list.csv", as_csv(rows))) as source:
        reading = Reading(source, ReadOptions(), findings.append)
        list(reading.deliver(reader.read(reading).sections))
    return findings


def test_a_list_without_a_header_is_not_a_notice_file():
    with pytest.raises(NotANoticeFile, match="`enotice map`") as refusal:
        findings_of([["Site", "Power"], ["Wien", "10"]])
    with addressing(PAGE):
        assert str(*refusal.value.lines).endswith("or be named in a map")


@pytest.mark.parametrize("header", ["Owner", "site_nam", "attn 10"])
def test_the_page_names_no_option_for_an_unknown_column(header):
    (found,) = findings_of([["t_notice_type", "t_adm_ref_id", header], ["GT1", "A", "1"]])
    assert "--map" in str(found.help)
    with addressing(PAGE):
        assert "a map" in str(found.help).lower()
        assert "--" not in str(found.help)
