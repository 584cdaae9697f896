"""What comes out of a file: its differences from another, and downloads with their verdict."""

from collections import Counter
from functools import partial
from itertools import islice
from pathlib import PurePath
from typing import Any

from converter.compare.results import PreparedSubmission
from converter.formats.registry import FORMATS
from converter.jobs.conversion import WriteOptions
from converter.jobs.editing import comparing, saving
from converter.jobs.editing.workspace import State
from converter.model.errors import EnoticeError
from converter.model.tree import copy_section
from converter.report.tally import summary
from converter.report.terminal import one_line
from converter.spec.codes import is_loss
from converter.web.markup import rendered
from converter.web.session import Download, OpenFile, Request, Session

_LISTED = 500


def _sides(session: Session, file: OpenFile, request: Request) -> list[tuple[str, State]]:
    """The old one and the new one."""
    if not request.get("other"):
        return [(f"{file.name} as it was opened", file.workspace.opened), (file.name, file.workspace.state)]
    other = session.file(int(request["other"]))
    sides = [(each.name, each.workspace.state) for each in (other, file)]
    return sides[::-1] if request.get("isOtherNew") else sides


def _submission(session: Session, file: OpenFile, request: Request) -> PreparedSubmission:
    old, new = _sides(session, file, request)
    return comparing.submission_between(old, new, suppress=bool(request.get("suppress")))


def comparison(session: Session, file: OpenFile, request: Request) -> dict[str, Any]:
    (old_name, old), (new_name, new) = _sides(session, file, request)
    found = list(islice((comparing.between if request.get("other") else comparing.edits)(old, new), _LISTED + 1))
    try:
        result, refusal = _submission(session, file, request), []
    except EnoticeError as error:
        result, refusal = PreparedSubmission(document=None, steps=[], findings=[]), list(error.lines)
    html = rendered(
        "comparison.html",
        names=(old_name, new_name),
        differences=found,
        is_respelt=not request.get("other") and old != new,
        result=result,
        faults=[one_line(each) for each in result.findings if each.severity != "note"],
        refusal=refusal,
        limit=_LISTED,
    )
    return {"html": html}


def download(session: Session, file: OpenFile, request: Request) -> dict[str, Any]:
    workspace, to = file.workspace, str(request["format"])
    writing = WriteOptions(to if to in FORMATS else None, transliterate=bool(request.get("transliterate")))
    stem, state, is_original = PurePath(file.name).stem, workspace.state, False
    if request.get("isSubmission"):
        document = _submission(session, file, request).document
        if document is None:
            raise EnoticeError("there is nothing to send")
        saved = saving.saved(f"{stem}-changes", lambda: map(copy_section, document.sections), None, writing)
    elif file.upload and (is_original := _is_wanted_as_it_came(file, writing)):
        saved = saving.proved(file.upload, comparing.sections_of(state), file.options._replace(terrain=None))
    else:
        saved = saving.saved(stem, partial(comparing.sections_of, state), state.layout, writing)
    number = session.offer(Download(saved.file, None if request.get("isSubmission") else (workspace, state)))
    counts = Counter[str](each.severity for each in saved.findings)
    losses = [] if is_original else list(filter(is_loss, workspace.findings))
    html = rendered(
        "verdict.html",
        saved=saved,
        is_original=is_original,
        summary=summary(counts),
        has_errors=bool(counts["error"]),
        notes=list(map(one_line, [*saved.from_writing[:_LISTED], *losses[:_LISTED]])),
        address=f"downloads/{number}",
    )
    return {"html": html, "passed": saved.passed}


def _is_wanted_as_it_came(file: OpenFile, writing: WriteOptions) -> bool:
    """Not a list that needs its map, or terrain: of that, the notices are wanted."""
    if file.upload is None or file.workspace.state != file.workspace.opened or file.upload.format() != writing.to:
        return False
    if file.upload.is_sheet():
        return file.name.lower().endswith(".xlsx") and not (file.options.map_text or file.options.terrain)
    return not writing.transliterate
