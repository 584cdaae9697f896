"""The words of the data files are messages like any other, but the generated files are always in English."""

import gettext
from dataclasses import fields, is_dataclass

from converter.model.messages import Audience, Message, addressing
from converter.schema.published import rejections
from converter.spec.codes import codes
from converter.spec.keys import KEYS, PRACTICE
from converter.spec.notice_types import ALL_TYPES, SECTIONS, covered_types, notice_type, other_type
from converter.spec.tables import channels
from scripts.catalogues import extract
from tests.generated import generated
from tests.notices import notice
from tests.support import ROOT, document


class Marked(gettext.NullTranslations):
    def gettext(self, message):
        return f"«{message}»"


def messages_in(data):
    if isinstance(data, Message):
        yield data
    elif is_dataclass(data):
        yield from messages_in([getattr(data, field.name) for field in fields(data)])
    elif isinstance(data, dict | list | tuple):
        for item in data.values() if isinstance(data, dict) else data:
            yield from messages_in(item)


def test_each_text_of_the_data_is_extracted():
    units = [key.unit_name for key in KEYS.values()]
    loaded = [KEYS, units, SECTIONS, covered_types(), codes(), [*map(other_type, ALL_TYPES)]]
    templates = {message.template for message in messages_in(loaded)}
    assert {"DVB-T assignment", "CR/262, table A3.1", "use G02", "check the year", "degrees"} <= templates
    assert templates - {message.id for message in extract()} == set()


def test_a_caution_is_a_whole_sentence():
    cautions = [key.caution for key in KEYS.values() if key.caution]
    assert all(str(each.says.with_arguments(key="K", value="V")).startswith("K is V, which ") for each in cautions)


def test_a_source_can_be_compared_with_practice():
    assert notice_type("TB5").source == KEYS["t_prov"].source == PRACTICE != notice_type("GT1").source


def test_a_channel_has_its_number_and_its_name():
    names = {str(each.name): each.number for raster in ("T-DAB", "DVB-T", "analogue") for each in channels(raster)}
    wanted = {"block 12B": "12B", "7 MHz channel 5": "5", "channel H1 of raster B-Italy": "H1", "channel 26": "26"}
    assert wanted.items() <= names.items()


def test_the_generated_files_are_in_english_and_a_finding_is_not():
    with addressing(Audience(Marked())):
        files = generated()
        objection = str(rejections(document(notice("GT1/4", "-t_ctry")).sections)["ge06-1.1.xsd"])
    assert [path for path, content in files.items() if content != (ROOT / path).read_bytes()] == []
    assert objection.startswith("«GT1 needs ")
