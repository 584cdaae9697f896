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
from converter.model.errors import EnoticeError
from converter.model.messages import addressing, present_audience
from converter.report.html.page import STATIC
from converter.report.terminal import one_line
from converter.report.visible import visible
from converter.web import actions, results
from converter.web.actions import Request
from converter.web.desk import Desk, OpenFile
from converter.web.form import form
from converter.web.guard import MAX_UPLOAD, TOO_LARGE
from converter.web.shell import shell

Answer = dict[str, Any]
_MEDIA = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_ASSETS = {path.name: path for folder in (STATIC, Path(__file__).with_name("static")) for path in folder.glob("*.*")}


class Stale(EnoticeError):
    pass


def routes(desk: Desk) -> list[Route]:
    lock = threading.Lock()

    def answering(handler: Callable[[Desk, Http, bytes], Answer]) -> Callable[[Http], Any]:
        def in_turn(http: Http, body: bytes) -> Response:
            with lock:
                return _answered(desk, partial(handler, desk, http, body))

        async def endpoint(http: Http) -> Response:
            body = bytearray()
            async for chunk in http.stream():
                body += chunk
                if len(body) > MAX_UPLOAD:  # it came without a length
                    return _json({"error": [TOO_LARGE]}, 413)
            return await run_in_threadpool(in_turn, http, bytes(body))

        return endpoint

    return [
        Route("/", lambda _: Response(shell(desk), media_type="text/html")),
        Route("/static/{name}", _asset),
        Route("/pulse", lambda _: _answered(desk, dict)),
        Route("/downloads/{number:int}", partial(_download, desk)),
        Route("/upload", answering(_upload), methods=["POST"]),
        Route("/map-text", answering(lambda _, __, body: {"text": read_map_text(body)}), methods=["POST"]),
        Route("/begin", answering(_begin), methods=["POST"]),
        Route("/files/{number:int}/{job}", answering(_on_file), methods=["POST"]),
    ]


def _json(answer: Answer, status: int = 200) -> Response:
    return Response(json.dumps(answer), status, media_type="application/json")


def _answered(desk: Desk, job: Callable[[], Answer]) -> Response:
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
    return _json(answer | {"files": [file.status() for file in list(desk.files.values())]}, status)


def _asset(http: Http) -> Response:
    path = _ASSETS.get(http.path_params["name"])
    return Response(path.read_bytes(), media_type=_MEDIA[path.suffix]) if path else Response(status_code=404)


def _download(desk: Desk, http: Http) -> Response:
    download = desk.downloads.get(http.path_params["number"])
    if download is None:
        return Response(status_code=404)
    if download.of:
        workspace, state = download.of
        workspace.saved = state
    headers = {"Content-Disposition": f"attachment; filename*=utf-8''{quote(download.file.name, '', errors='replace')}"}
    return Response(download.file.data, headers=headers, media_type="application/octet-stream")


def _upload(desk: Desk, http: Http, body: bytes) -> Answer:
    name = PureWindowsPath(http.query_params.get("name", "")).name[-200:]
    return {"file": desk.add(Upload(name or "notices", body)).id}


def _begin(desk: Desk, _: Http, body: bytes) -> Answer:
    spec, article = actions.chosen_type(json.loads(body))
    file = desk.begin()
    file.workspace.advance(commands.add_notice(file.workspace, spec, article))
    file.workspace.saved = file.workspace.state
    return {"file": file.id, "added": max(file.workspace.pages)}


def _on_file(desk: Desk, http: Http, body: bytes) -> Answer:
    file, job, request = desk.file(http.path_params["number"]), http.path_params["job"], dict(json.loads(body))
    if job in ("edit", "read", "close", "download") and request.get("revision") != file.revision:
        raise Stale(
            "The file was changed in another tab, so your last step was not applied. This is its present state."
        )
    return _JOBS[job](desk, file, request) | {"revision": file.revision}


def _view(file: OpenFile, request: Request, *, is_whole: bool) -> Answer:
    if file.overview is None:
        return {}
    return file.overview.view(is_whole=is_whole) | _form(file, request.get("page"))


def _form(file: OpenFile, number: int | None) -> Answer:
    page = file.workspace.pages.get(-1 if number is None else number)
    return {"page": number, "form": form(file.overview, page)} if page and file.overview else {"page": None}


def _edit(_: Desk, file: OpenFile, request: Request) -> Answer:
    outcome = actions.perform(file.workspace, request)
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


def _read(desk: Desk, file: OpenFile, request: Request) -> Answer:
    desk.read(file, str(request.get("encoding") or "") or None, str(request.get("map") or "") or None)
    return _settings(file)


def _draft(desk: Desk, file: OpenFile, request: Request) -> Answer:
    if file.upload is None or not file.upload.is_sheet():
        raise EnoticeError("only a sheet has a map")
    options = file.options._replace(encoding=str(request.get("encoding") or "") or None, map_file=None)
    text, findings = file.upload.drafted_map(options, *actions.chosen_type(request))
    return {"text": text, "notes": list(map(one_line, findings))}


_JOBS: dict[str, Callable[[Desk, OpenFile, Request], Answer]] = {
    "view": lambda _, file, request: _view(file, request, is_whole=True),
    "form": lambda _, file, request: _form(file, request.get("page")),
    "chart": lambda _, file, __: {"chart": file.overview.chart() if file.overview else None},
    "settings": lambda _, file, __: _settings(file),
    "edit": _edit,
    "read": _read,
    "draft": _draft,
    "compare": results.comparison,
    "download": results.download,
    "close": lambda desk, file, _: {"closed": desk.files.pop(file.id).id},
}
