"""From a history and NEW to the submission that lies between them, validated."""

from collections import Counter
from collections.abc import Iterator

from converter.compare.changes import Pairing
from converter.compare.files import ComparedFile, find_unpairable, refuse_if_any, require_one_administration
from converter.compare.history import History, SentNotice
from converter.compare.meaning import TARGET_BY_PLACE
from converter.compare.renumbering import check_modifications, check_unlisted
from converter.compare.results import Decision, PreparedSubmission, Step
from converter.compare.suppression import decide_suppressions
from converter.compare.targets import (
    ENDING_ACTIONS,
    action_of,
    by_identifier,
    fragment_of,
    is_request,
    references_to,
    target_of,
)
from converter.formats.layout.plain import strip_layout
from converter.jobs.archive import check_dates
from converter.jobs.checking import validate_sections, with_file_name
from converter.jobs.replaying import apply_files, check_state
from converter.model.document import Document, number_notices
from converter.model.finding import Finding, Report
from converter.model.messages import Message, Text, in_english, sentences
from converter.model.section import Section
from converter.model.suggestions import Command, ForFile, Suggestion
from converter.model.tree import copy_section, identifier
from converter.spec.notice_types import notice_type
from converter.validation.across import CrossNoticeIndex

_USUAL_NAME = "submission.txt"


def prepare_submission(
    old: list[ComparedFile], new: ComparedFile, *, suppress: bool, output: str | None = None
) -> PreparedSubmission:
    """Decide what to send, and validate it. `output` is the file that it will be written to, for the advice."""
    findings = [found for file in old for found in file.findings if found.severity != "note"]
    history = apply_files(old, findings.append)
    held = history.entries()
    refuse_if_any([*_find_unpairable_in_old(old, held), *find_unpairable(new.name, new.notices)])
    require_one_administration(old[-1], new)

    of_deciding: list[Finding] = []
    pairing = Pairing(history, new, of_deciding.append)
    decisions = _decide(history, pairing, new, of_deciding.append, suppress=suppress)
    check_modifications(pairing.pairs, held, new.name, of_deciding.append)

    sent = [each.notice for each in decisions if each.is_sent]
    numbers = {None, *(notice._origin.number for notice in sent)}
    findings += [found for found in new.findings if found.severity != "note" or found.notice in numbers]
    findings += of_deciding
    document = Document.of(copy_section(new.head), sent) if sent else None
    if document:
        findings += check_dates([old[-1], new])
        _validate(document, new.name, output, findings.append)
        findings += _check_resulting_state(held, history, pairing, new)
        document.sections[:] = number_notices(document.sections)
    return PreparedSubmission(document=document, steps=_make_steps(decisions, held), findings=findings)


def _find_unpairable_in_old(old: list[ComparedFile], held: list[SentNotice]) -> Iterator[Text]:
    """An old notice of another service may lack an identifier, but ITU returns a GE06 notice that does."""
    for entry in held:
        type_name = entry.section.get("t_notice_type")
        if not type_name or (notice_type(type_name) and not by_identifier(entry.section)):
            yield from find_unpairable(entry.file, [entry.section])
    if len(old) == 1:  # it may be last year's list, in which two rows with one identifier are two stations
        (file,) = old
        if not any(map(target_of, file.notices)):
            yield from find_unpairable(file.name, filter(by_identifier, file.notices))


def _decide(history: History, pairing: Pairing, new: ComparedFile, report: Report, *, suppress: bool) -> list[Decision]:
    """The notices of NEW that are sent, then the entries that it lacks. All that is sent is applied to the history."""
    pairing.decide()
    unlisted = decide_suppressions(history, pairing.kept, new, report, suppress=suppress)
    check_unlisted(pairing.pairs, unlisted, new, report)
    for decision in unlisted.values():
        if decision.is_sent:
            history.apply(decision.notice, new.name, report)
    pairing.add_companions()
    return [*(pair.decision for pair in pairing.pairs if pair.decision), *unlisted.values()]


def _validate(document: Document, name: str, output: str | None, report: Report) -> None:
    """Check each notice. Findings point into the new file, where the faults are to be fixed."""
    report = with_file_name(name, report)
    for top in document.sections:
        for found in strip_layout(top):
            report(found)

    def report_about_submission(found: Finding) -> None:
        if found.code == "mixed-types":
            found.help = _how_to_split(document, output)
        report(found)

    validate_sections(iter(document.sections), name, report_about_submission, CrossNoticeIndex())


def _how_to_split(document: Document, output: str | None) -> Text:
    """The validator's own advice would split NEW, and not the submission."""
    rule = Message("ITU prefers digital GE06 notices in a file of their own")
    ended = set()
    for notice in document.notices:
        if action_of(notice) in ENDING_ACTIONS:
            ended.add(target_of(notice))
        elif not is_request(notice) and not ended.isdisjoint([*references_to(notice), target_of(notice) or ()]):
            return sentences(rule, Message("but keep this file whole, since its requests must come first"))
    command = Command("split", "--by", "family")
    if output:
        advice = Suggestion("split the submission with {command}", command=command)
    else:
        advice = Suggestion(
            "write it with `-o {file}`, and split that with {command}", file=_USUAL_NAME, command=command
        )
    return sentences(rule, ForFile(advice, output or _USUAL_NAME))


def _check_resulting_state(
    held: list[SentNotice], history: History, pairing: Pairing, new: ComparedFile
) -> Iterator[Finding]:
    """The findings across notices that are about one which is sent, or that the submission brings about."""
    sent = {id(pair.notice): pair.decision.notice for pair in pairing.pairs if pair.decision}

    def as_it_stands(entry: SentNotice) -> tuple[str, Section]:
        """An entry that NEW lists is shown there, where it can be fixed."""
        if notice := pairing.kept.get(entry):
            return new.name, sent.get(id(notice), notice)
        return entry.file, entry.section

    def as_it_stood(entry: SentNotice) -> tuple[str, Section]:
        return (entry.file, entry.section) if id(pairing.kept.get(entry)) in sent else as_it_stands(entry)

    def essence(found: Finding) -> tuple[object, ...]:
        return found.file, found.notice, found.identifier, found.code, found.message

    after = check_state(map(as_it_stands, history.entries()), history, new.administration)
    before = check_state(map(as_it_stood, held), history, new.administration) if after else []
    known = set(map(essence, before))
    touched = {(new.name, notice._origin.number, identifier(notice)) for notice in sent.values()}
    # For an allotment that is no ADD, a missing link is only a note. But here it is certain, if the link was there.
    had_links = {identifier(entry.section) for entry in held}
    had_links -= {found.identifier for found in before if found.code == "missing-link"}
    for found in after:
        if found.code == "missing-link" and found.identifier in had_links:
            found.severity = "warning"
        if essence(found) not in known or (found.file, found.notice, found.identifier) in touched:
            yield found


def _make_steps(decisions: list[Decision], held: list[SentNotice]) -> list[Step]:
    """A reason names the fragment where one identifier stands in several."""
    notices = [*(each.notice for each in decisions), *(entry.section for entry in held)] if decisions else []
    fragments = Counter(name for name, _ in {(identifier(each), fragment_of(each)) for each in notices})
    steps = []
    for notice, reason, is_sent in decisions:
        name, keys = identifier(notice), TARGET_BY_PLACE if is_request(notice) else ("t_freq_assgn", "t_long", "t_lat")
        if name and fragments[name] > 1 and fragment_of(notice):
            reason = Message("{reason} (in {fragment})", reason=reason, fragment=fragment_of(notice))
        step = Step(
            action=action_of(notice) if is_sent else None,
            notice_type=notice["t_notice_type"],
            identifier=in_english(name or " ".join(notice.get(key, "") for key in keys)),
            reason=str(reason),
            fragment=fragment_of(notice),
        )
        steps.append(step)
    return steps
