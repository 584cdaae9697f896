"""A bare list: of notices, or of flat rows under the sheets' column names. HEAD comes from its elements."""

from collections.abc import Iterator

from converter.formats.common.context import Reading
from converter.formats.json.objects import ObjectReader, check_texts
from converter.formats.json.scanner import BadSyntax, Members, OpenText, Scanner, require_distinct, without_nulls
from converter.formats.json.shorthands import lookalike_findings
from converter.formats.sheets.notices.records import Records, is_of_head_or_tail
from converter.model.messages import Message
from converter.model.names import NOTICE
from converter.model.section import Section


def read_list(reading: Reading, text: OpenText) -> Iterator[Section]:
    """HEAD, a notice for each element, and TAIL. The file is read twice, since any element may add to HEAD."""
    records, objects = Records(reading), ObjectReader(reading, drops_nulls=True)
    for path, members in _elements(Scanner(text(), reading.source.name)):
        records.add_to_head_and_tail({name: item for name, item in members if _is_of_head_or_tail(name, item)}, path)
    check_texts(head := records.head(), reading)
    yield head
    count = 0
    for path, members in _elements(Scanner(text(tracked=True), reading.source.name)):
        count += 1
        own = tuple((name, item) for name, item in members if not _is_of_head_or_tail(name, item))
        if any(isinstance(item, tuple | list) for _, item in own):
            yield objects.read_top_level(NOTICE, own, path)
        else:
            check_texts(notice := records.notice(dict(own), path), reading)
            reading.note(*lookalike_findings(notice, path, tuple(name for name, _ in own), [item for _, item in own]))
            yield notice
    check_texts(tail := records.tail(count), reading)
    yield tail


def _elements(scanner: Scanner) -> Iterator[tuple[str, Members]]:
    for index, element in enumerate(scanner.elements()):
        if type(element) is not tuple:
            raise BadSyntax(Message("{path} must be an object", path=f".[{index}]"))
        require_distinct([name for name, _ in element], f".[{index}]")
        yield f".[{index}]", without_nulls(element)
    scanner.expect_end()


def _is_of_head_or_tail(name: str, item: object) -> bool:
    return is_of_head_or_tail(name) and not isinstance(item, tuple | list)
