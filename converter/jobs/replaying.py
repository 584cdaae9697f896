"""From the submissions of a history to the entries that stand, validated."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from converter.compare.files import ComparedFile, require_one_administration
from converter.compare.history import History
from converter.compare.targets import IDENTIFIER, fragment_of, is_request, turn_into_addition
from converter.formats.layout.plain import strip_layout
from converter.jobs.archive import check_dates
from converter.jobs.checking import with_file_name
from converter.model.document import Document, number_notices
from converter.model.finding import Finding, Report, report_within
from converter.model.messages import Message
from converter.model.names import NOTICE, TAIL
from converter.model.section import Section
from converter.model.tree import copy_section
from converter.spec.geography import contour_names
from converter.spec.notice_types import Role, notice_type, role_of
from converter.validation.across import CrossNoticeIndex, check_across_notices
from converter.validation.file import FileValidator
from converter.validation.sections import check_section


class ReplayedHistory(NamedTuple):
    document: Document
    findings: list[Finding]


def apply_files(files: list[ComparedFile], report: Report) -> History:
    require_one_administration(*files)
    for found in check_dates(files):
        report(found)
    history = History()
    for file in files:
        for notice in file.notices:
            history.apply(notice, file.name, report)
        history.end_file(report)
    return history


def replay_files(files: list[ComparedFile]) -> ReplayedHistory:
    """The result has the last file's HEAD. Its findings point into the files, and leave out what no longer stands."""
    of_history: list[Finding] = []
    history = apply_files(files, of_history.append)
    standing = history.standing()
    numbers = {(each.file, each.section._origin.number) for each in standing}
    findings = [
        found
        for file in files
        for found in file.findings
        if found.severity != "note" or found.notice is None or (file.name, found.notice) in numbers
    ]
    findings += of_history
    notices = [(each.file, each.section) for each in standing]
    for _, notice in notices:
        if not is_request(notice):
            turn_into_addition(notice)  # a copy would double the memory
    head = copy_section(files[-1].head)
    _validate([(files[-1].name, head), *notices], findings.append)
    findings += check_state(notices, history, files[-1].administration)
    document = Document.of(head, [notice for _, notice in notices])
    document.sections[:] = number_notices(document.sections)
    return ReplayedHistory(document, findings)


def _validate(sections: list[tuple[str, Section]], report: Report) -> None:
    """Check the sections as one file, though each finding names the file that its section came from."""
    head_file = file = sections[0][0]

    def report_in_file(found: Finding) -> None:
        if found.code == "unchecked-type":
            found.help = Message("they are kept all the same")
        # The result is no submission, so it may mix types, or have no notice.
        if found.code != "mixed-types" and (found.code, found.key) != ("missing-section", NOTICE):
            with_file_name(file, report)(found)

    def feed() -> Iterator[Section]:
        nonlocal file
        for file, section in sections:  # noqa: B007 - report_in_file reads it
            report_within(section, strip_layout(section), report_in_file)
            yield section
        file = head_file
        yield Section.of(TAIL, t_num_notices=len(sections) - 1)

    for _ in FileValidator(head_file, report_in_file, CrossNoticeIndex()).check_sections(feed()):
        pass


def check_state(entries: Iterable[tuple[str, Section]], history: History, administration: str) -> list[Finding]:
    """The rules across notices, on entries of many files. The history tells which contours and allotments are gone."""
    index = CrossNoticeIndex()
    for file, entry in entries:
        if (spec := notice_type(entry.get("t_notice_type"))) and not is_request(entry):
            index.add(check_section(entry, spec, spec.article_of(fragment_of(entry)), []), file, administration)
    for former in history.former_entries():
        if role_of(former) is Role.CONTOUR:
            index.suppressed.update((area or "", number) for area, number in contour_names(former))
        elif role_of(former) is Role.ALLOTMENT and IDENTIFIER in former:
            index.ended_allotments.add(former[IDENTIFIER])
    return list(check_across_notices(index))
