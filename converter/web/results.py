"""What comes of an open file: its changes, and its download with the verdict."""

from collections import Counter
from collections.abc import Iterable
from itertools import islice
from pathlib import PurePath

from converter.compare.diff import compare_files
from converter.compare.files import ComparedFile
from converter.compare.results import Difference, PreparedSubmission
from converter.formats.registry import FORMATS
from converter.jobs.archive import in_order_of_sending
from converter.jobs.conversion import WriteOptions
from converter.jobs.editing.comparing import as_compared_file, compare_states
from converter.jobs.editing.files import prove, save
from converter.jobs.editing.state import State
from converter.jobs.submitting import prepare_submission
from converter.model.errors import EnoticeError
from converter.model.finding import Finding
from converter.model.messages import Message
from converter.model.tree import copy_section
from converter.report.terminal import summary
from converter.web.markup import render
from converter.web.session import Download, Json, OpenFile, Session

_LISTED = 500  # differences, or findings of a download
_HISTORY = "history"  # as the choice of what to compare with: several files

NamedState = tuple[str, State]


def show_comparison(session: Session, file: OpenFile, request: Json) -> Json:
    olds, (new_name, new) = _old_and_new(session, file, request)
    differences: Iterable[Difference] = ()
    if not request.get("other"):
        differences = compare_states(olds[0][1], new)
    elif request["other"] != _HISTORY:
        differences = compare_files(olds[0][1].copy_sections(), new.copy_sections())
    submission, history, refusal = PreparedSubmission(document=None, steps=[], findings=[]), [], []
    try:
        history = _as_history(olds)
        submission = prepare_submission(
            history, as_compared_file(new_name, new), suppress=bool(request.get("suppress"))
        )
    except EnoticeError as error:
        refusal = list(error.lines)
    html = render(
        "comparison.html",
        is_history=request.get("other") == _HISTORY,
        history=history,
        old_name=olds[0][0] if olds else "",
        new_name=new_name,
        differences=list(islice(differences, _LISTED + 1)),
        is_edited=not request.get("other") and olds[0][1] != new,
        submission=submission,
        faults=[each for severity in ("error", "warning") for each in submission.findings if each.severity == severity],
        refusal=refusal,
        limit=_LISTED,
    )
    return {"html": html}


def _old_and_new(session: Session, file: OpenFile, request: Json) -> tuple[list[NamedState], NamedState]:
    """The states that a request compares: all that ITU was sent, and what it should hold."""

    def named(each: OpenFile) -> NamedState:
        return each.name, each.workspace.state

    if not request.get("other"):
        return [(str(Message("{file} as it was opened", file=file.name)), file.workspace.opened)], named(file)
    if request["other"] == _HISTORY:
        return [named(session.file(int(number))) for number in request["history"]], named(file)
    other = session.file(int(request["other"]))
    return ([named(file)], named(other)) if request.get("isOtherNew") else ([named(other)], named(file))


def _as_history(states: list[NamedState]) -> list[ComparedFile]:
    if not states:
        raise EnoticeError(Message("tick the files that ITU was sent"))
    return in_order_of_sending([as_compared_file(name, state) for name, state in states])


def _prepare_submission(session: Session, file: OpenFile, request: Json) -> PreparedSubmission:
    olds, new = _old_and_new(session, file, request)
    return prepare_submission(_as_history(olds), as_compared_file(*new), suppress=bool(request.get("suppress")))


def prepare_download(session: Session, file: OpenFile, request: Json) -> Json:
    workspace, to = file.workspace, str(request["format"])
    writing = WriteOptions(to if to in FORMATS else None, transliterate=bool(request.get("transliterate")))
    stem, state, terrain = PurePath(file.name).stem, workspace.state, workspace.terrain
    is_submission = bool(request.get("isSubmission"))
    is_original = not is_submission and _is_wanted_as_it_came(file, writing)
    if is_submission:
        document = _prepare_submission(session, file, request).document
        if document is None:
            raise EnoticeError(Message("there is nothing to send"))
        saved = save(f"{stem}-changes", lambda: map(copy_section, document.sections), None, writing, terrain)
    elif file.upload and is_original:
        saved = prove(file.upload, state.copy_sections(), file.options._replace(terrain=terrain))
    else:
        saved = save(stem, state.copy_sections, state.layout, writing, terrain)
    number = session.offer(Download(saved.file.name, saved.file.data, None if is_submission else (workspace, state)))
    shown = saved.findings if is_submission else workspace.findings
    counts = Counter[str](each.severity for each in saved.findings)
    remarks = [each for each in workspace.remarks if each.severity != "note"]
    html = render(
        "verdict.html",
        saved=saved,
        is_original=is_original and not file.is_repaired,
        counts=counts,
        summary=summary(counts),
        only_in_download=_without(saved.findings, shown)[:_LISTED],
        only_on_page=_without(shown, saved.findings)[:_LISTED],
        from_writing=saved.from_writing[:_LISTED],
        remarks=list(map(workspace.as_in_opened_file, remarks[:_LISTED])),
        remark_summary=summary(Counter(each.severity for each in remarks)),
        has_unused_map=file.has_unused_map,
        url=f"downloads/{number}",
    )
    return {"html": html, "passed": saved.passed}


def _without(findings: list[Finding], others: list[Finding]) -> list[Finding]:
    """The findings that have no like among the others. Places are not compared, since each format has its own."""
    unmatched, rest = Counter(map(_kind, others)), []
    for found in findings:
        unmatched[_kind(found)] -= 1
        if unmatched[_kind(found)] < 0:
            rest.append(found)
    return rest


def _kind(found: Finding) -> tuple[object, ...]:
    return found.notice, found.severity, found.code, found.key


def _is_wanted_as_it_came(file: OpenFile, writing: WriteOptions) -> bool:
    """Whether the uploaded bytes will do. Of a list that needs its map or terrain, the notices are wanted instead."""
    if file.upload is None or file.workspace.state != file.workspace.opened or file.upload.format() != writing.to:
        return False
    if file.upload.is_sheet():
        return file.name.lower().endswith(".xlsx") and not (file.options.map_text or file.workspace.terrain)
    return not writing.transliterate
