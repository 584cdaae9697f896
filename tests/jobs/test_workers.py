import gettext
from unittest import mock

import pytest

from converter.jobs import parallel
from converter.model.errors import ReadError
from converter.model.finding import fix_by_setting
from converter.model.messages import Audience, Message, Plural, addressing, all_of, sentences
from converter.model.places import CellPlace
from converter.model.suggestions import ForFile, Suggestion, clean_up
from converter.spec.codes import finding
from tests.support import SAMPLES


class Capitals(gettext.NullTranslations):
    def gettext(self, message):
        return message if "{" in message else message.upper()


def send_back(task, _):
    if isinstance(task, Exception):
        raise task
    return task, str(Message("in words"))


def test_messages_findings_errors_and_the_audience_pass_to_and_from_spawned_workers():
    message = sentences(Message("{keys} differ", keys=all_of("abc")), Plural("{count} row", "{count} rows", 2))
    advice = ForFile(Suggestion("run {command}", command=clean_up(), on_page=Message("download it")), "a.txt")
    found = finding("spelling", message, advice, at=CellPlace("", 1, 2), fix=fix_by_setting({"t_polar": "H"}))
    tasks = [message, found, ReadError(message, advice)]
    with (
        mock.patch("os.cpu_count", return_value=2),
        mock.patch.object(parallel, "_WORTH_A_POOL", 0),
        mock.patch.object(parallel, "_BATCH_TASKS", 2),
        addressing(Audience(Capitals())),
    ):
        results = parallel.run_all(send_back, tasks, [str(SAMPLES / "GT1.txt")] * 3, lambda _: None)
        assert next(results) == (message, "IN WORDS")
        returned, _ = next(results)
        with pytest.raises(ReadError) as refusal:
            next(results)
    assert returned == found
    assert returned is not found
    assert returned.help.render(Audience(is_on_page=True)) == "download it"
    assert refusal.value.lines == (message, advice)
    assert str(refusal.value) == "a, b and c differ; 2 rows\nrun `enotice convert a.txt --plain -o a-clean.txt`"


def test_small_files_share_a_batch_and_a_large_one_has_its_own():
    sizes = [10] * 40 + [parallel._BATCH_BYTES] * 2 + [10]
    batches = list(parallel._in_batches(range(len(sizes)), sizes))
    assert batches == [list(range(32)), list(range(32, 40)), [40], [41], [42]]
