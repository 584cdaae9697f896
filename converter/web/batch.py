"""The view of many files: their conversion, or the audit of one tree against another."""

from pathlib import Path

from converter.jobs.batch import RECORD, Batch, count_verdicts, is_mere_copy, usual_target
from converter.jobs.drops import Drop
from converter.jobs.results import AUDIT_FAULTS, RESULT_LABELS, FileResult
from converter.model.errors import EnoticeError
from converter.model.messages import Message
from converter.report.terminal import summary
from converter.web.markup import render
from converter.web.session import Download, DroppedTree, Json, Session, read_upload

_FORMATS = ("xml", "json", "text")


def convert(session: Session, tree: DroppedTree, to: str | None = None) -> Json:
    source, to = tree.drop.root(), to or usual_target(tree.drop.files)
    name = "notices" if source == tree.drop.folder else source.name
    session.start_batch(tree, source, session.folder.new_folder() / f"{name}-{to}", to)
    return {"isBatch": True}


def audit_against(session: Session, drop: Drop) -> Json:
    tree = _present_batch(session)[0]
    session.start_batch(tree, tree.drop.root(), drop.root(), None, drop)
    return {"isBatch": True}


def start_again(session: Session, request: Json) -> Json:
    """Convert the tree to another format; or audit one of its two folders against the other."""
    tree = _present_batch(session)[0]
    if "to" in request:
        return convert(session, tree, _FORMATS[_FORMATS.index(request["to"])])
    folders, source = _two_folders(tree), int(request["source"])
    session.start_batch(tree, folders[source], folders[1 - source], None)
    return {}


def _two_folders(tree: DroppedTree) -> list[Path]:
    tops = tree.drop.tops()
    return tops if len(tops) == 2 and all(top.is_dir() for top in tops) else []


def _present_batch(session: Session) -> tuple[DroppedTree, Batch]:
    if session.tree is None or session.batch is None:
        raise EnoticeError(Message("drop the files first"))
    return session.tree, session.batch


def _as_shown(session: Session, request: Json) -> Batch:
    if request["batch"] != session.batch_number:
        raise EnoticeError(Message("Another tab has started a new batch. Load this page again."))
    return _present_batch(session)[1]


def show_batch(session: Session, request: Json) -> Json:
    """The state of the batch, and the rows that the page does not have yet."""
    tree, batch = _present_batch(session)
    is_done, rows = batch.is_done, list(batch.rows)
    first = int(request["known"]) if request.get("batch") == session.batch_number else 0
    verdicts = [row.verified.verdict for row in rows]
    head = render(
        "batch.html",
        batch=batch,
        is_done=is_done,
        done=len(rows),
        results=count_verdicts(rows, is_conversion=bool(batch.to)),
        is_mere_copy=not batch.to and is_mere_copy(rows),
        has_failed=any(verdict in AUDIT_FAULTS for verdict in verdicts),
        has_skipped=FileResult.SKIPPED in verdicts,
        has_passed=FileResult.PASSED in verdicts,
        has_only_passed=set(verdicts) == {FileResult.PASSED},
        with_errors=sum(bool(row.counts and row.counts["error"]) for row in rows),
        edited=[file.name for file in session.files.values() if file.is_edited and batch.has(file.batch_path)],
        folders=[folder.name for folder in _two_folders(tree)],
        record=RECORD,
    )
    body = render("batch_rows.html", batch=batch, rows=rows[first:], first=first, labels=RESULT_LABELS, summary=summary)
    return {"batch": session.batch_number, "isDone": is_done, "first": first, "head": head, "rows": body}


def open_row(session: Session, request: Json) -> Json:
    pair = _as_shown(session, request).rows[int(request["row"])].verified.pair
    path = Path(str(pair.converted if request.get("isConverted") else pair.source))
    file = next((file for file in session.files.values() if file.batch_path == path), None)
    if file is None:
        file = session.open(read_upload(path), None, _present_batch(session)[0].reading.map_text)
        file.batch_path = path
    return {"file": file.id}


def prepare_download(session: Session, request: Json) -> Json:
    batch = _as_shown(session, request)
    if not batch.is_done or batch.failure:
        raise EnoticeError(Message("the batch is not complete"))
    if batch.to:
        path = batch.converted.with_name(f"{batch.converted.name}.zip")
        if not path.exists():
            batch.write_zip(path.with_suffix(".tmp"))
            path.with_suffix(".tmp").replace(path)
        download = Download(path.name, path)
    else:
        download = Download(RECORD, batch.record())
    return {"url": f"downloads/{session.offer(download)}"}
