"""Checking a file of any size against the three published schemas, in batches of notices and on all cores."""

import os
from collections import defaultdict, deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from decimal import Decimal

from converter.model.errors import EnoticeError, WriteError
from converter.model.finding import Finding, Report, report_within
from converter.model.kinds import is_number
from converter.model.messages import Message, Plural, in_runs
from converter.model.names import COUNT, HEAD, LOOSE, NOTICE, TAIL
from converter.model.places import Place
from converter.model.section import Origin, Section
from converter.model.tree import copy_section, walk
from converter.schema.published import Objections, rejections
from converter.spec.codes import finding
from converter.spec.notice_types import ALL_TYPES, COVERED_TYPES, Family, family_of, notice_type

# In characters of text. libxml2 should work for long on each call, since it lets other threads run meanwhile.
_BATCH_SIZE = 200_000
_SIZE_OF_KEY, _SIZE_OF_FINDING = 20, 200
_MAX_THREADS = 8
_GOOD_HEAD = Section.of(HEAD, t_adm="SUI")


@dataclass(eq=False, repr=False)
class _Notice:
    section: Section
    is_suspect: bool  # the validator has found an error in it
    result: Objections | WriteError = field(default_factory=dict)


Batch = list[_Notice | Finding]  # in the order in which they must be reported


class SchemaCheck:
    """Notices are checked some way behind the reader. So all other findings pass through `report`, to stay in order."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._threads = min((os.cpu_count() or 1) + 1, _MAX_THREADS)  # one more, since some wait to run Python
        self._pool = ThreadPoolExecutor(self._threads)  # which starts none for a file of less than one batch
        self._batch: Batch = []
        self._batch_size = 0
        self._running: deque[Future[Batch]] = deque()
        self._has_met_error = False  # since the last notice
        self._sample: Section | None = None  # a notice that passed, to check the file's own HEAD and TAIL beside

    def report(self, found: Finding) -> None:
        if found.severity == "error":
            self._has_met_error = True
        if self._batch or self._running:
            self._add(found, _SIZE_OF_FINDING)
        else:
            self._report(found)

    def check_sections(self, sections: Iterator[Section]) -> Iterator[Section]:
        """Pass the sections on. All has been reported by the time that they end, even if that is with an error."""
        above: list[Section] = []
        below: list[Section] = []
        uncovered: dict[str, list[int]] = defaultdict(list)  # the numbers of each type's notices
        first_places: dict[str, Place] = {}
        notices = 0
        with self._pool:
            try:
                for section in sections:
                    type_name = section.get("t_notice_type") or ""
                    if section.name != NOTICE:
                        (below if notices else above).append(section)
                    else:
                        notices += 1
                        if type_name in ALL_TYPES and type_name not in COVERED_TYPES:
                            uncovered[type_name].append(notices)
                            first_places.setdefault(type_name, section._origin.place)
                        elif not section._origin.broken:
                            self._add_notice(section)
                    yield section
            except EnoticeError:
                self._catch_up()
                raise
            self._catch_up()
        if self._sample is not None and not any(section._origin.broken for section in above + below):
            frame = Section(LOOSE, _origin=Origin((above or [self._sample])[0]._origin.place))
            file = [*above, self._sample, *(_with_count_of_one(section, notices) for section in below)]
            self._report_objections(frame, rejections(file))
        for type_name, numbers in uncovered.items():
            self._report(_not_covered(type_name, numbers, first_places[type_name]))

    def _add_notice(self, section: Section) -> None:
        size = sum(len("".join(part.values)) + _SIZE_OF_KEY * (len(part.keys) + 1) for part in walk(section))
        self._add(_Notice(section, is_suspect=self._has_met_error), size)
        self._has_met_error = False

    def _add(self, item: _Notice | Finding, size: int) -> None:
        self._batch.append(item)
        self._batch_size += size
        if self._batch_size >= _BATCH_SIZE:
            self._running.append(self._pool.submit(_check_batch, self._batch))
            self._batch, self._batch_size = [], 0
        if len(self._running) > 2 * self._threads:
            self._report_batch(self._running.popleft().result())

    def _catch_up(self) -> None:
        last, self._batch = _check_batch(self._batch), []
        while self._running:
            self._report_batch(self._running.popleft().result())
        self._report_batch(last)

    def _report_batch(self, batch: Batch) -> None:
        for item in batch:
            if isinstance(item, Finding):
                self._report(item)
            elif isinstance(item.result, WriteError):
                self._running.clear()  # the check ends at this notice
                self._batch.clear()
                raise item.result
            elif item.result:
                self._report_objections(item.section, item.result)
            elif self._sample is None or family_of(item.section.get("t_notice_type")) is Family.DIGITAL:
                self._sample = item.section  # a digital one limits HEAD

    def _report_objections(self, subject: Section, objections: Objections) -> None:
        spec = notice_type(subject.get("t_notice_type"))
        severity = spec.severity if spec else "error"
        for schema, reason in objections.items():
            if subject.name == NOTICE:
                message = Message("{schema} rejects the notice: {reason}", schema=schema, reason=reason)
            else:
                message = Message("{schema} rejects HEAD or TAIL: {reason}", schema=schema, reason=reason)
            found = finding("schema", message, at=subject._origin.place, severity=severity, source=schema)
            report_within(subject, [found], self._report)


def _not_covered(type_name: str, numbers: list[int], place: Place) -> Finding:
    message = Plural(
        "the schemas do not cover {type}: {count:,} notice ({numbers})",
        "the schemas do not cover {type}: {count:,} notices ({numbers})",
        len(numbers),
        type=type_name,
        numbers=in_runs(numbers),
    )
    found = finding("schema-not-covered", message, key="t_notice_type", at=place)
    found.notice = numbers[0]
    return found


def _with_count_of_one(section: Section, notices: int) -> Section:
    """A TAIL that is as right or wrong for one notice as it was for all."""
    section = copy_section(section)
    if section.name == TAIL and is_number(stated := section.get(COUNT) or ""):
        section[COUNT] = abs(Decimal(stated) - notices) + 1
    return section


def _check_batch(batch: Batch) -> Batch:
    """Notices that do not pass together are each checked in a file of their own, so that no fault can hide another."""
    notices = [item for item in batch if isinstance(item, _Notice)]
    likely_good = [notice for notice in notices if not notice.is_suspect]
    are_good = len(likely_good) > 1 and not _check_together(likely_good)
    for notice in notices:
        if notice.is_suspect or not are_good:
            notice.result = _check_together([notice])
    return batch


def _check_together(notices: list[_Notice]) -> Objections | WriteError:
    tail = Section.of(TAIL, t_num_notices=len(notices))
    try:
        return rejections([_GOOD_HEAD, *(notice.section for notice in notices), tail])
    except WriteError as error:  # it is raised in its turn, after the findings above it
        return error
