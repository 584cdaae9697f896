"""The page's requests. Each names a file by its number; none names a path."""

import json
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Any
from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request as Http
from starlette.responses import Response
from starlette.routing import Route

from converter.formats.sheets.maps.loading import read_map_text
from converter.jobs.editing import commands
from converter.jobs.editing.upload import Upload
from converter.jobs.editing.workspace import State, Workspace
from converter.model.errors import EnoticeError
from converter.model.limits import MB
from converter.model.messages import addressing, present_audience, quoted
from converter.model.places import FieldAddress
from converter.report.html.content import Content
from converter.report.html.page import STATIC
from converter.report.html.parts import map_frame, notice_table
from converter.report.terminal import one_line
from converter.report.visible import visible
from converter.spec.notice_types import COVERED_TYPES, SectionSpec, notice_type
from converter.spec.skeleton import type_and_article
from converter.spec.tables import symbols
from converter.version import __version__
from converter.web import results
from converter.web.form import form
from converter.web.markup import rendered, serialised
from converter.web.overview import is_mendable
from converter.web.session import MAX_UPLOAD, TOO_LARGE, OpenFile, Request, Session

Answer = dict[str, Any]
_MEDIA = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_ASSETS = {path.name: path for folder in (STATIC, Path(__file__).with_name("static")) for path in folder.glob("*.*")}


class Stale(EnoticeError):
    pass


def routes(session: Session) -> list[Route]:
    lock = threading.Lock()

    def answering(handler: Callable[[Session, Http, bytes], Answer]) -> Callable[[Http], Any]:
        def in_turn(http: Http, body: bytes) -> Response:
            with lock:
                return _answered(session, partial(handler, session, http, body))

        async def endpoint(http: Http) -> Response:
            body = bytearray()
            async for chunk in http.stream():
                body += chunk
                if len(body) > MAX_UPLOAD:  # it came without a length
                    return _json({"error": [TOO_LARGE]}, 413)
            return await run_in_threadpool(in_turn, http, bytes(body))

        return endpoint

    return [
        Route("/", lambda _: Response(shell(session), media_type="text/html")),
        Route("/static/{name}", _asset),
        Route("/pulse", lambda _: _answered(session, dict)),
        Route("/downloads/{number:int}", partial(_download, session)),
        Route("/upload", answering(_upload), methods=["POST"]),
        Route("/map-text", answering(lambda _, __, body: {"text": read_map_text(body)}), methods=["POST"]),
        Route("/begin", answering(_begin), methods=["POST"]),
        Route("/files/{number:int}/{job}", answering(_on_file), methods=["POST"]),
    ]


def _json(answer: Answer, status: int = 200) -> Response:
    return Response(json.dumps(answer), status, media_type="application/json")


def _answered(session: Session, job: Callable[[], Answer]) -> Response:
    """Whatever happens, the page gets a message, and the server lives on."""
    try:
        with addressing(present_audience()._replace(is_on_page=True)):
            answer, status = job(), 200
    except EnoticeError as error:
        answer, status = {"error": list(map(visible, error.lines))}, 409 if isinstance(error, Stale) else 422
    except (LookupError, TypeError, ValueError) as error:
        answer, status = {"error": [visible(f"The request is not understood ({error!r}).")]}, 400
    except Exception as error:
        answer, status = {"error": [visible(f"internal fault ({error!r}); please report it, with the file")]}, 500
    return _json(answer | {"files": [file.status() for file in list(session.files.values())]}, status)


def _asset(http: Http) -> Response:
    path = _ASSETS.get(http.path_params["name"])
    return Response(path.read_bytes(), media_type=_MEDIA[path.suffix]) if path else Response(status_code=404)


def _download(session: Session, http: Http) -> Response:
    download = session.downloads.get(http.path_params["number"])
    if download is None:
        return Response(status_code=404)
    if download.of:
        workspace, state = download.of
        workspace.saved = state
    headers = {"Content-Disposition": f"attachment; filename*=utf-8''{quote(download.file.name, '', errors='replace')}"}
    return Response(download.file.data, headers=headers, media_type="application/octet-stream")


def _upload(session: Session, http: Http, body: bytes) -> Answer:
    name = PureWindowsPath(http.query_params.get("name", "")).name[-200:]
    return {"file": session.add(Upload(name or "notices", body)).id}


def _begin(session: Session, _: Http, body: bytes) -> Answer:
    spec, article = chosen_type(json.loads(body))
    file = session.begin()
    file.workspace.advance(commands.add_notice(file.workspace, spec, article))
    file.workspace.saved = file.workspace.state
    return {"file": file.id, "added": max(file.workspace.pages)}


def _on_file(session: Session, http: Http, body: bytes) -> Answer:
    file, job, request = session.file(http.path_params["number"]), http.path_params["job"], dict(json.loads(body))
    if job in ("edit", "read", "close", "download") and request.get("revision") != file.revision:
        raise Stale(
            "The file was changed in another tab, so your last step was not applied. This is its present state."
        )
    return _JOBS[job](session, file, request) | {"revision": file.revision}


def _view(file: OpenFile, request: Request, *, is_whole: bool) -> Answer:
    if file.overview is None:
        return {}
    return file.overview.view(is_whole=is_whole) | _form(file, request.get("page"))


def _form(file: OpenFile, number: int | None) -> Answer:
    page = file.workspace.pages.get(-1 if number is None else number)
    return {"page": number, "form": form(file.overview, page)} if page and file.overview else {"page": None}


def _edit(_: Session, file: OpenFile, request: Request) -> Answer:
    outcome = perform(file.workspace, request)
    file.revision += 1
    shown = request if outcome.get("added") is None else {"page": outcome["added"]}
    return outcome | _view(file, shown, is_whole=False)


def _settings(file: OpenFile) -> Answer:
    return {
        "hasSource": file.upload is not None,
        "isSheet": bool(file.upload and file.upload.is_sheet()),
        "encoding": file.options.encoding or "",
        "map": file.options.map_text or "",
        "refusal": file.refusal,
    }


def _read(session: Session, file: OpenFile, request: Request) -> Answer:
    session.read(file, str(request.get("encoding") or "") or None, str(request.get("map") or "") or None)
    return _settings(file)


def _draft(session: Session, file: OpenFile, request: Request) -> Answer:
    if file.upload is None or not file.upload.is_sheet():
        raise EnoticeError("only a sheet has a map")
    options = file.options._replace(encoding=str(request.get("encoding") or "") or None, map_file=None)
    text, findings = file.upload.drafted_map(options, *chosen_type(request))
    return {"text": text, "notes": list(map(one_line, findings))}


_JOBS: dict[str, Callable[[Session, OpenFile, Request], Answer]] = {
    "view": lambda _, file, request: _view(file, request, is_whole=True),
    "form": lambda _, file, request: _form(file, request.get("page")),
    "chart": lambda _, file, __: {"chart": file.overview.chart() if file.overview else None},
    "settings": lambda _, file, __: _settings(file),
    "edit": _edit,
    "read": _read,
    "draft": _draft,
    "compare": results.comparison,
    "download": results.download,
    "close": lambda session, file, _: {"closed": session.files.pop(file.id).id},
}


def chosen_type(request: Request) -> tuple[SectionSpec, int | None]:
    """The page sends both as one choice, such as "GT1 4"."""
    name, _, article = str(request["type"]).partition(" ")
    return type_and_article(name, int(article) if article else None, "form")


def _spot(request: Request) -> FieldAddress:
    return FieldAddress.parse(request["spot"])


def _fix_all(workspace: Workspace, request: Request) -> State:
    model = workspace.findings[request["finding"]]
    alike = (each for each in workspace.findings if (each.code, each.key) == (model.code, model.key))
    return commands.apply_fixes(workspace, filter(is_mendable, alike))


_COMMANDS: dict[str, Callable[[Workspace, Request], State]] = {
    "set": lambda file, request: commands.set_value(file, _spot(request), str(request["text"])),
    "remove": lambda file, request: commands.remove(file, _spot(request)),
    "rename": lambda file, request: commands.rename(file, _spot(request), str(request["text"])),
    "add-line": lambda file, request: commands.add_line(file, _spot(request), str(request["text"])),
    "add-part": lambda file, request: commands.add_part(file, _spot(request)),
    "move-up": lambda file, request: commands.move_part(file, _spot(request), -1),
    "move-down": lambda file, request: commands.move_part(file, _spot(request), +1),
    "paste": lambda file, request: commands.paste_table(file, _spot(request), str(request["text"])),
    "fix": lambda file, request: commands.apply_fixes(file, [file.findings[request["finding"]]]),
    "fix-all": _fix_all,
    "heights": lambda file, request: commands.calculate_heights(file, _spot(request).page),
    "add": lambda file, request: commands.add_notice(file, *chosen_type(request)),
    "copy": lambda file, request: commands.copy_notice(file, _spot(request).page),
    "delete": lambda file, request: commands.delete_page(file, _spot(request).page),
    "add-frame": lambda file, _: commands.add_frame(file),
    "tidy": lambda file, _: commands.tidy(file),
}


def perform(workspace: Workspace, request: Request) -> dict[str, Any]:
    """Gives what the page is to say, and the page that was added."""
    name, before = request["name"], workspace.pages.keys()
    if name in ("undo", "redo"):
        (workspace.undo if name == "undo" else workspace.redo)()
        return {}
    workspace.advance(_COMMANDS[name](workspace, request), str(request.get("gesture", "")))
    outcome: dict[str, Any] = {"added": min(workspace.pages.keys() - before, default=None)}
    if name == "set" and (value := commands.value_at(workspace, _spot(request)) or "") != request["text"].strip():
        outcome["said"] = f"{quoted(request['text'])} is read as {quoted(value)}."
    return outcome


_ENCODINGS = {
    "UTF-8": "Unicode",
    "windows-1252": "Western European",
    "windows-1250": "Central European",
    "windows-1251": "Cyrillic",
    "windows-1253": "Greek",
    "windows-1254": "Turkish",
    "windows-1255": "Hebrew",
    "windows-1256": "Arabic",
    "windows-1257": "Baltic",
    "cp850": "MS-DOS, Western European",
    "cp852": "MS-DOS, Central European",
    "cp866": "MS-DOS, Cyrillic",
}


def shell(session: Session) -> str:
    return rendered(
        "page.html",
        table=serialised(notice_table(Content())),
        map=serialised(map_frame()),
        types=list(filter(None, map(notice_type, COVERED_TYPES))),
        symbols=symbols(),
        encodings=_ENCODINGS,
        limit=MAX_UPLOAD,
        limit_in_mb=MAX_UPLOAD // MB,
        too_large=TOO_LARGE,
        has_terrain=session.terrain is not None,
        version=__version__,
    )
