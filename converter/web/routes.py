"""The page's requests, and who answers each. A request names a file by its number, and never by a path."""

import json
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from urllib.parse import quote

from lxml.builder import E
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from converter.jobs.drops import MAX_BYTES, MAX_FILES, TOO_MUCH
from converter.model.errors import EnoticeError, explain_error, require_language
from converter.model.languages import LANGUAGES
from converter.model.limits import MB
from converter.model.messages import Message, Text, addressing, present_audience
from converter.report.html import page
from converter.report.html.content import Content
from converter.report.visible import visible
from converter.spec.notice_types import covered_types
from converter.spec.tables import symbols
from converter.version import __version__
from converter.web import batch, editing, reading, results
from converter.web.dropping import DropReceiver, take_drop
from converter.web.markup import render, serialise
from converter.web.session import MAX_UPLOAD, TOO_LARGE, Json, OpenFile, Session

_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_ASSETS = {path.name: path for path in (*page.STATIC.glob("*.*"), *Path(__file__).with_name("static").glob("*.*"))}

_FILE_JOBS: dict[str, Callable[[Session, OpenFile, Json], Json]] = {
    "view": editing.show_file,
    "form": editing.show_form,
    "chart": lambda _, file, __: {"chart": file.overview.chart() if file.overview else None},
    "edit": editing.edit,
    "reading": reading.show_reading,
    "map": reading.change_map,
    "map-download": reading.download_map,
    "read": reading.read_again,
    "repair": reading.repair,
    "contours": reading.add_contours,
    "compare": results.show_comparison,
    "download": results.prepare_download,
    "close": lambda session, file, _: {"closed": session.files.pop(file.id).id},
}
_NEED_PRESENT_STATE = ("edit", "map", "map-download", "read", "repair", "close", "download")
_JOBS: dict[str, Callable[[Session, Json], Json]] = {
    "page": lambda _, request: {"html": _render_page_in(require_language(str(request["language"]), "language"))},
    "begin": editing.begin,
    "terrain": editing.change_terrain,
    "batch": batch.show_batch,
    "batch-start": batch.start_again,
    "batch-open": batch.open_row,
    "batch-download": batch.prepare_download,
}


class StaleRequest(EnoticeError):
    """The request was meant for an earlier revision of the file."""


def make_routes(session: Session) -> list[Route]:
    lock = threading.Lock()

    def answer_in_turn(job: Callable[[], Json]) -> Response:
        with lock:
            return _answer(session, job)

    async def receive_job(http: Request) -> Response:
        body = bytearray()
        async for chunk in http.stream():
            body += chunk
            if len(body) > MAX_UPLOAD:
                return _respond(_refusal(TOO_LARGE), 413)
        return await run_in_threadpool(answer_in_turn, partial(_run_job, session, http.path_params, body))

    async def receive_drop(http: Request) -> Response:
        """The files go to disk as they come, since they may not fit into memory."""
        with DropReceiver(session.folder.new_folder()) as receiver:
            async for chunk in http.stream():
                receiver.feed(chunk)
        return await run_in_threadpool(answer_in_turn, partial(take_drop, session, receiver, dict(http.query_params)))

    return [
        Route("/", lambda _: Response(_render_page(), media_type="text/html")),
        Route("/static/{name}", _send_asset),
        Route("/pulse", lambda _: _answer(session, dict)),
        Route("/downloads/{number:int}", partial(_send_download, session)),
        Route("/drop", receive_drop, methods=["POST"]),
        Route("/files/{number:int}/{job}", receive_job, methods=["POST"]),
        Route("/{job}", receive_job, methods=["POST"]),
    ]


def _run_job(session: Session, path: Json, body: bytearray) -> Json:
    job, request = path["job"], dict(json.loads(body))
    if "number" not in path:
        return _JOBS[job](session, request)
    file = session.file(path["number"])
    if job in _NEED_PRESENT_STATE and request.get("revision") != file.revision:
        raise StaleRequest(
            Message(
                "The file was changed in another tab, so your last step was not applied. This is its present state."
            )
        )
    return _FILE_JOBS[job](session, file, request) | {"revision": file.revision}


def _answer(session: Session, job: Callable[[], Json]) -> Response:
    """A job's answer, and the open files. Whatever happens, the page gets a message, and the server lives on."""
    try:
        answer, status = job(), 200
    except EnoticeError as error:
        answer, status = _refusal(*error.lines), 409 if isinstance(error, StaleRequest) else 422
    except (LookupError, TypeError, ValueError) as error:
        answer, status = _refusal(Message("The request is not understood ({cause}).", cause=repr(error))), 400
    except Exception as error:
        answer, status = _refusal(*explain_error(error)), 500
    files = [_describe_file(file) for file in list(session.files.values())]
    return _respond(answer | {"files": files, "hasBatch": session.batch is not None}, status)


def _refusal(*lines: Text) -> Json:
    return {"error": list(map(visible, lines))}


def _describe_file(file: OpenFile) -> Json:
    return {
        "id": file.id,
        "name": visible(file.name),
        "revision": file.revision,
        "isRead": file.overview is not None,
        "isUnsaved": file.is_unsaved,
        "hasUnsavedMap": file.has_unsaved_map,
    }


def _respond(answer: Json, status: int) -> Response:
    return Response(json.dumps(answer), status, media_type="application/json")


def _render_page_in(language: str) -> str:
    with addressing(present_audience().in_language(language)):
        return _render_page()


def _render_page() -> str:
    """The page without any file. The scripts fill it."""
    return render(
        "page.html",
        language=page.language(),
        languages=LANGUAGES,
        translations=serialise(page.embed_translations(path for path in _ASSETS.values() if path.suffix == ".js")),
        table=serialise(page.notice_table(Content(), E.button(id="select-all", type="button"))),
        map=serialise(page.map_section()),
        types=covered_types(),
        symbols=symbols(),
        max_files=MAX_FILES,
        max_bytes=MAX_BYTES,
        too_much=TOO_MUCH,
        drop_limit=MAX_BYTES // MB,
        file_limit=MAX_UPLOAD // MB,
        version=__version__,
    )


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
    headers = {"Content-Disposition": f"attachment; filename*=utf-8''{quote(download.name, '', errors='replace')}"}
    if isinstance(download.content, Path):
        return FileResponse(download.content, headers=headers, media_type="application/octet-stream")
    return Response(download.content, headers=headers, media_type="application/octet-stream")
