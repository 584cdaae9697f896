"""What comes out of a file: its differences from another, and downloads with their verdict."""

from collections import Counter
from itertools import islice
from pathlib import PurePath

from converter.compare.diff import compare_files
from converter.compare.results import PreparedSubmission
from converter.formats.registry import FORMATS
from converter.jobs.conversion import WriteOptions
from converter.jobs.editing.comparing import as_compared_file, compare_states
from converter.jobs.editing.saving import prove, save
from converter.jobs.editing.workspace import State
from converter.jobs.submitting import prepare_submission
from converter.model.errors import EnoticeError
from converter.model.messages import Message
from converter.model.tree import copy_section
from converter.report.tally import summary
from converter.spec.codes import is_loss
from converter.web.markup import render
from converter.web.session import Download, Json, OpenFile, Session

_LISTED = 500


def show_comparison(session: Session, file: OpenFile, request: Json) -> Json:
    (old_name, old), (new_name, new) = _old_and_new(session, file, request)
    is_one_file = not request.get("other")
    differences = compare_states(old, new) if is_one_file else compare_files(old.copy_sections(), new.copy_sections())
    try:
        submission, refusal = _prepare_submission(session, file, request), []
    except EnoticeError as error:
        submission, refusal = PreparedSubmission(document=None, steps=[], findings=[]), list(error.lines)
    html = render(
        "comparison.html",
        old_name=old_name,
        new_name=new_name,
        differences=list(islice(differences, _LISTED + 1)),
        is_edited=is_one_file and old != new,
        submission=submission,
        faults=[each for each in submission.findings if each.severity != "note"],
        refusal=refusal,
        limit=_LISTED,
    )
    return {"html": html}


def _old_and_new(session: Session, file: OpenFile, request: Json) -> list[tuple[str, State]]:
    """The two states that a request compares, each with its name."""
    if not request.get("other"):
        old_name = str(Message("{file} as it was opened", file=file.name))
        return [(old_name, file.workspace.opened), (file.name, file.workspace.state)]
    other = session.file(int(request["other"]))
    files = (file, other) if request.get("isOtherNew") else (other, file)
    return [(each.name, each.workspace.state) for each in files]


def _prepare_submission(session: Session, file: OpenFile, request: Json) -> PreparedSubmission:
    old, new = (as_compared_file(name, state) for name, state in _old_and_new(session, file, request))
    return prepare_submission(old, new, suppress=bool(request.get("suppress")))


def prepare_download(session: Session, file: OpenFile, request: Json) -> Json:
    workspace, to = file.workspace, str(request["format"])
    writing = WriteOptions(to if to in FORMATS else None, transliterate=bool(request.get("transliterate")))
    stem, state, is_original = PurePath(file.name).stem, workspace.state, False
    if request.get("isSubmission"):
        document = _prepare_submission(session, file, request).document
        if document is None:
            raise EnoticeError(Message("there is nothing to send"))
        saved = save(f"{stem}-changes", lambda: map(copy_section, document.sections), None, writing)
    elif file.upload and (is_original := _is_wanted_as_it_came(file, writing)):
        saved = prove(file.upload, state.copy_sections(), file.options._replace(terrain=None))
    else:
        saved = save(stem, state.copy_sections, state.layout, writing)
    number = session.offer(Download(saved.file, None if request.get("isSubmission") else (workspace, state)))
    counts = Counter[str](each.severity for each in saved.findings)
    losses = [] if is_original else list(filter(is_loss, workspace.findings))
    html = render(
        "verdict.html",
        saved=saved,
        is_original=is_original,
        summary=summary(counts),
        has_errors=bool(counts["error"]),
        notes=[*saved.from_writing[:_LISTED], *losses[:_LISTED]],
        url=f"downloads/{number}",
    )
    return {"html": html, "passed": saved.passed}


def _is_wanted_as_it_came(file: OpenFile, writing: WriteOptions) -> bool:
    """Whether the uploaded bytes will do. Of a list that needs its map or terrain, the notices are wanted instead."""
    if file.upload is None or file.workspace.state != file.workspace.opened or file.upload.format() != writing.to:
        return False
    if file.upload.is_sheet():
        return file.name.lower().endswith(".xlsx") and not (file.options.map_text or file.options.terrain)
    return not writing.transliterate
