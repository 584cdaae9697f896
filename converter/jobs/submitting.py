"""From two files to the submission that lies between them, validated."""

from dataclasses import replace
from typing import NamedTuple

from converter.compare.changes import Decision, Register, Unsendable, decide_changes
from converter.compare.meaning import TARGET_BY_PLACE
from converter.compare.results import PreparedSubmission, Step
from converter.formats.common.context import Reading, ReadOptions
from converter.formats.encodings.character_sets import LATIN_1
from converter.formats.encodings.source import Source
from converter.formats.layout.plain import strip_layout
from converter.formats.text.charset import transliterate_section
from converter.jobs.checking import check_count, read_with_terrain, validate_sections, with_file_name
from converter.model.document import Document, number_notices
from converter.model.finding import Finding, Report, report_within
from converter.model.messages import Message, labelled, sentences
from converter.model.section import Section
from converter.model.suggestions import Suggestion
from converter.model.tree import copy_section, identifier
from converter.spec.codes import ABOUT_LAYOUT, is_loss
from converter.spec.geography import contour_names
from converter.spec.notice_types import Role, role_of
from converter.validation.across import CrossNoticeIndex, check_across_notices


class ComparedFile(NamedTuple):
    """OLD or NEW, with the findings of reading it."""

    register: Register
    findings: list[Finding]


def read_compared_file(given: Source | Document, options: ReadOptions, *, transliterate: bool = False) -> ComparedFile:
    """Transliterating comes first, since a former submission has its names so."""
    findings: list[Finding] = []
    name = "<document>" if isinstance(given, Document) else given.name

    def note(found: Finding) -> None:
        """The layout of the inputs does not reach the submission, and so neither do its faults."""
        findings.append(replace(found, severity="note") if found.code in ABOUT_LAYOUT else found)

    report = with_file_name(name, note, options)
    if isinstance(given, Document):
        sections = number_notices(map(copy_section, given.sections))
    else:
        sections = read_with_terrain(Reading(given, options, report)).sections
    if transliterate:
        sections = (_transliterate(section, report) for section in sections)
    return ComparedFile(Register(name, check_count(sections, report)), findings)


def _transliterate(section: Section, report: Report) -> Section:
    changes: list[Finding] = []
    result = transliterate_section(section, LATIN_1, changes)
    report_within(section, changes, report)
    return result


def prepare_submission(old: ComparedFile, new: ComparedFile, *, suppress: bool) -> PreparedSubmission:
    """Decide what to send, and validate it."""
    decisions = decide_changes(old.register, new.register, suppress=suppress)
    sent = [each.notice for each in decisions if each.is_sent]
    if any(notice._origin.number is None for notice in sent):  # a suppression, which stands in neither file
        _require_complete(new)
    numbers = {None, *(notice._origin.number for notice in sent)}
    findings = [each for each in old.findings if each.severity != "note"]
    findings += [each for each in new.findings if each.severity != "note" or each.notice in numbers]
    document = Document.of(copy_section(new.register.head), sent) if sent else None
    if document:
        _validate(document, old.register, new.register.name, with_file_name(new.register.name, findings.append))
        document.sections[:] = number_notices(document.sections)
    return PreparedSubmission(document=document, steps=list(map(_make_step, decisions)), findings=findings)


def _require_complete(new: ComparedFile) -> None:
    """A notice that was lost on the way must not be taken for one that was removed."""
    for found in new.findings:
        is_cut = found.code in ("wrong-count", "missing-section") and found.notice is None
        are_rows_unread = found.code == "skipped-rows" or (found.code == "unknown-column" and not found.path)
        if is_cut or (is_loss(found) and (are_rows_unread or found.severity == "error")):
            refusal = Message("nothing is suppressed while notices may be missing: {cause}", cause=found.message)
            raise Unsendable(labelled(found.file, refusal))


def _validate(document: Document, old: Register, name: str, report: Report) -> None:
    """Findings point into the new file, where the faults are to be fixed."""
    for top in document.sections:
        for found in strip_layout(top):
            report(found)

    def report_about_submission(found: Finding) -> None:
        if found.code == "mixed-types":  # its advice would name the new file
            found.help = sentences(
                Message("ITU prefers digital GE06 notices in a file of their own"),
                Suggestion("`enotice split` can split the submission by family"),
            )
        report(found)

    cross_index = CrossNoticeIndex()
    validate_sections(iter(document.sections), name, report_about_submission, cross_index)
    added = set(cross_index.contours)
    held = (entry for entry in old.entries.values() if role_of(entry) is Role.CONTOUR)
    cross_index.contours |= {(area or "", number) for entry in held for area, number in contour_names(entry)}
    cross_index.contours -= cross_index.suppressed - added
    for found in check_across_notices(cross_index):
        report(found)


def _make_step(decision: Decision) -> Step:
    notice = decision.notice
    place = " ".join(notice.get(key, "") for key in TARGET_BY_PLACE)
    action = notice.get("t_action", "") if decision.is_sent else None
    return Step(
        action=action,
        notice_type=notice["t_notice_type"],
        identifier=str(name) if (name := identifier(notice)) else place,
        reason=str(decision.reason),
    )
