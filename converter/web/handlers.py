"""The page's requests, and the answer to each. A request names a file by its number, and never by a path."""

import json
import threading
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice
from pathlib import Path, PurePath, PureWindowsPath
from typing import Any
from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from converter.compare.diff import compare_files
from converter.compare.files import ComparedFile
from converter.compare.results import Difference, PreparedSubmission
from converter.formats.registry import FORMATS
from converter.formats.sheets.map_file import read_map_text
from converter.jobs.archive import in_order_of_sending
from converter.jobs.conversion import WriteOptions
from converter.jobs.editing import commands
from converter.jobs.editing.comparing import as_compared_file, compare_states
from converter.jobs.editing.files import Upload, prove, save
from converter.jobs.editing.workspace import State, Workspace
from converter.jobs.submitting import prepare_submission
from converter.model.errors import EnoticeError
from converter.model.limits import MB
from converter.model.messages import Message, Text, quoted
from converter.model.places import FieldAddress
from converter.model.tree import copy_section
from converter.report.html import page
from converter.report.html.content import Content
from converter.report.terminal import summary
from converter.report.visible import visible
from converter.spec.codes import is_loss
from converter.spec.notice_types import SectionSpec, covered_types
from converter.spec.skeleton import type_and_article
from converter.spec.tables import symbols
from converter.version import __version__
from converter.web.form import render_form
from converter.web.markup import format_finding, parse_address, render, serialise
from converter.web.overview import kind_of_fix
from converter.web.session import MAX_UPLOAD, TOO_LARGE, Download, OpenFile, Session

_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_ASSETS = {path.name: path for path in (*page.STATIC.glob("*.*"), *Path(__file__).with_name("static").glob("*.*"))}
_LISTED = 500  # differences, or findings of a download
_HISTORY = "history"  # as the choice of what to compare with: several files

NamedState = tuple[str, State]
Json = dict[str, Any]  # a request of the page, or the answer to it


class StaleRequest(EnoticeError):
    """The request was meant for an earlier revision of the file."""


def make_routes(session: Session) -> list[Route]:
    lock = threading.Lock()

    def post(path: str, handler: Callable[[Session, Request, bytes], Json]) -> Route:
        def answer_in_turn(http: Request, body: bytes) -> Response:
            with lock:
                return _answer(session, partial(handler, session, http, body))

        async def receive(http: Request) -> Response:
            body = bytearray()
            async for chunk in http.stream():
                body += chunk
                if len(body) > MAX_UPLOAD:  # it came without a length
                    return _respond(_refusal(TOO_LARGE), 413)
            return await run_in_threadpool(answer_in_turn, http, bytes(body))

        return Route(path, receive, methods=["POST"])

    return [
        Route("/", lambda _: _send_empty_page(session)),
        Route("/static/{name}", _send_asset),
        Route("/pulse", lambda _: _answer(session, dict)),
        Route("/downloads/{number:int}", partial(_send_download, session)),
        post("/upload", _upload),
        post("/map-text", lambda _, __, body: {"text": read_map_text(body)}),
        post("/begin", _begin),
        post("/files/{number:int}/{job}", _run_job),
    ]


def _answer(session: Session, job: Callable[[], Json]) -> Response:
    """A job's answer, and the open files. Whatever happens, the page gets a message, and the server lives on."""
    try:
        answer, status = job(), 200
    except EnoticeError as error:
        answer, status = _refusal(*error.lines), 409 if isinstance(error, StaleRequest) else 422
    except (LookupError, TypeError, ValueError) as error:
        answer, status = _refusal(Message("The request is not understood ({cause}).", cause=repr(error))), 400
    except Exception as error:
        fault = Message("internal fault ({cause}); please report it, with the file", cause=repr(error))
        answer, status = _refusal(fault), 500
    return _respond(answer | {"files": [_describe_file(file) for file in list(session.files.values())]}, status)


def _refusal(*lines: Text) -> Json:
    return {"error": list(map(visible, lines))}


def _describe_file(file: OpenFile) -> Json:
    return {
        "id": file.id,
        "name": visible(file.name),
        "revision": file.revision,
        "isRead": file.overview is not None,
        "isUnsaved": file.is_unsaved,
    }


def _respond(answer: Json, status: int) -> Response:
    return Response(json.dumps(answer), status, media_type="application/json")


def _send_empty_page(session: Session) -> Response:
    html = render(
        "page.html",
        language=page.language(),
        translations=serialise(page.embed_translations(path for path in _ASSETS.values() if path.suffix == ".js")),
        table=serialise(page.notice_table(Content())),
        map=serialise(page.map_section()),
        types=covered_types(),
        symbols=symbols(),
        limit=MAX_UPLOAD,
        limit_in_mb=MAX_UPLOAD // MB,
        too_large=TOO_LARGE,
        has_terrain=session.terrain is not None,
        version=__version__,
    )
    return Response(html, media_type="text/html")


def _send_asset(http: Request) -> Response:
    path = _ASSETS.get(http.path_params["name"])
    return Response(path.read_bytes(), media_type=_MEDIA_TYPES[path.suffix]) if path else Response(status_code=404)


def _send_download(session: Session, http: Request) -> Response:
    download = session.downloads.get(http.path_params["number"])
    if download is None:
        return Response(status_code=404)
    if download.saves:
        workspace, state = download.saves
        workspace.saved = state
    headers = {"Content-Disposition": f"attachment; filename*=utf-8''{quote(download.file.name, '', errors='replace')}"}
    return Response(download.file.data, headers=headers, media_type="application/octet-stream")


def _upload(session: Session, http: Request, body: bytes) -> Json:
    name = PureWindowsPath(http.query_params.get("name", "")).name[-200:]
    return {"file": session.add(Upload(name or "notices", body)).id}


def _begin(session: Session, _: Request, body: bytes) -> Json:
    file = session.begin(*_chosen_type(json.loads(body)))
    return {"file": file.id, "added": max(file.workspace.blocks)}


def _run_job(session: Session, http: Request, body: bytes) -> Json:
    file, job, request = session.file(http.path_params["number"]), http.path_params["job"], dict(json.loads(body))
    if job in ("edit", "read", "close", "download") and request.get("revision") != file.revision:
        raise StaleRequest(
            Message(
                "The file was changed in another tab, so your last step was not applied. This is its present state."
            )
        )
    return _JOBS[job](session, file, request) | {"revision": file.revision}


def _show_file(file: OpenFile, block_id: int | None, *, is_whole: bool) -> Json:
    """The overview, and the form of the block that is open."""
    return file.overview.render(is_whole=is_whole) | _show_form(file, block_id) if file.overview else {}


def _show_form(file: OpenFile, block_id: int | None) -> Json:
    if block_id not in file.workspace.blocks or file.overview is None:
        return {"block": None}
    return {"block": block_id, "form": render_form(file.overview, file.workspace.blocks[block_id])}


def _show_settings(file: OpenFile) -> Json:
    lines = list(map(visible, file.refusal.lines)) if file.refusal else []
    if len(file.errors) > 1:  # a single one is the refusal itself
        lines += map(format_finding, file.errors)
    return {
        "hasSource": file.upload is not None,
        "isSheet": bool(file.upload and file.upload.is_sheet()),
        "encoding": file.options.encoding or "",
        "map": file.options.map_text or "",
        "refusal": lines,
        "refusalKind": type(file.refusal).__name__ if file.refusal else None,
    }


def _read(session: Session, file: OpenFile, request: Json) -> Json:
    session.read(file, _optional_text(request, "encoding"), _optional_text(request, "map"))
    return _show_settings(file)


def _draft_map(_: Session, file: OpenFile, request: Json) -> Json:
    if file.upload is None or not file.upload.is_sheet():
        raise EnoticeError(Message("only a sheet has a map"))
    options = file.options._replace(encoding=_optional_text(request, "encoding"), map_file=None)
    text, findings = file.upload.draft_map(options, *_chosen_type(request))
    return {"text": text, "notes": list(map(format_finding, findings))}


def _edit(_: Session, file: OpenFile, request: Json) -> Json:
    """Run a command. The answer shows the block that it added, or else the one that was open."""
    workspace, name, answer = file.workspace, request["name"], Json()
    if name == "undo":
        workspace.undo()
    elif name == "redo":
        workspace.redo()
    else:
        before = workspace.blocks.keys()
        workspace.advance(_COMMANDS[name](workspace, request), str(request.get("gesture", "")))
        if added := workspace.blocks.keys() - before:
            answer["added"] = min(added)
    if name == "set" and (value := workspace.value_at(_address(request))) != request["text"].strip():
        answer["status"] = str(
            Message("{typed} is read as {value}.", typed=quoted(request["text"]), value=quoted(value))
        )
    file.revision += 1
    return answer | _show_file(file, answer.get("added", request.get("block")), is_whole=False)


def _fix_all(workspace: Workspace, request: Json) -> State:
    kind = kind_of_fix(workspace.findings[request["finding"]])
    return commands.apply_fixes(workspace, (each for each in workspace.findings if kind_of_fix(each) == kind))


def _address(request: Json) -> FieldAddress:
    return parse_address(request["address"])


def _optional_text(request: Json, member: str) -> str | None:
    return str(request[member]) if request.get(member) else None


def _chosen_type(request: Json) -> tuple[SectionSpec, int | None]:
    """The type and the article, which the page sends as one choice, such as "GT1 4"."""
    name, _, article = str(request["type"]).partition(" ")
    return type_and_article(name, int(article) if article else None, "form")


def _show_comparison(session: Session, file: OpenFile, request: Json) -> Json:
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


def _prepare_download(session: Session, file: OpenFile, request: Json) -> Json:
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


_JOBS: dict[str, Callable[[Session, OpenFile, Json], Json]] = {
    "view": lambda _, file, request: _show_file(file, request.get("block"), is_whole=True),
    "form": lambda _, file, request: _show_form(file, request.get("block")),
    "chart": lambda _, file, __: {"chart": file.overview.chart() if file.overview else None},
    "settings": lambda _, file, __: _show_settings(file),
    "edit": _edit,
    "read": _read,
    "draft": _draft_map,
    "compare": _show_comparison,
    "download": _prepare_download,
    "close": lambda session, file, _: {"closed": session.files.pop(file.id).id},
}
_COMMANDS: dict[str, Callable[[Workspace, Json], State]] = {
    "set": lambda file, request: commands.set_value(file, _address(request), str(request["text"])),
    "remove": lambda file, request: commands.remove(file, _address(request)),
    "rename": lambda file, request: commands.rename(file, _address(request), str(request["text"])),
    "add-line": lambda file, request: commands.add_line(file, _address(request), str(request["text"])),
    "add-subsection": lambda file, request: commands.add_subsection(file, _address(request)),
    "move-up": lambda file, request: commands.move_subsection(file, _address(request), -1),
    "move-down": lambda file, request: commands.move_subsection(file, _address(request), +1),
    "paste": lambda file, request: commands.paste_table(file, _address(request), str(request["text"])),
    "fix": lambda file, request: commands.apply_fixes(file, [file.findings[request["finding"]]]),
    "fix-all": _fix_all,
    "heights": lambda file, request: commands.calculate_heights(file, _address(request).block_id),
    "add": lambda file, request: commands.add_notice(file, *_chosen_type(request)),
    "copy": lambda file, request: commands.copy_notice(file, _address(request).block_id),
    "delete": lambda file, request: commands.delete_block(file, _address(request).block_id),
    "add-head-and-tail": lambda file, _: commands.add_head_and_tail(file),
    "tidy": lambda file, _: commands.tidy(file),
}
