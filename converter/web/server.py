"""Listening on the loopback address: what every request must show, and what every response says."""

import os
import secrets
import socket
from asyncio import CancelledError
from contextlib import closing, suppress

import uvicorn
from starlette import types as asgi
from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect, HTTPConnection
from starlette.responses import JSONResponse
from starlette.routing import Mount

from converter.jobs.drops import MAX_BYTES, TOO_MUCH
from converter.model.errors import EnoticeError
from converter.model.messages import Message, addressing, present_audience, sentences
from converter.model.suggestions import Suggestion
from converter.web.language import audience_of
from converter.web.routes import make_routes
from converter.web.session import MAX_UPLOAD, Session

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_RESPONSE_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Server:
    """It listens from the moment it is made, so that its URL can be handed out before it runs."""

    def __init__(self, session: Session, port: int = 0) -> None:
        self._session = session
        self._audience = present_audience()._replace(is_on_page=True, own_folder=session.folder.own_paths)
        self._socket = _listen(port)
        # The token is the first step of every path. A cookie would also go to any other server on this machine.
        token, port = secrets.token_urlsafe(24), self._socket.getsockname()[1]
        self.url = f"http://127.0.0.1:{port}/{token}/"
        self._prefix = f"/{token}/".encode()
        self._hosts = {f"{name}{suffix}" for name in ("127.0.0.1", "localhost") for suffix in (f":{port}", "")}
        self._app = Starlette(routes=[Mount(f"/{token}", routes=make_routes(session))])
        # Its log stays quiet, since every fault of a request is told to the page.
        settings = uvicorn.Config(
            self, log_config=None, log_level="critical", lifespan="off", ws="none", timeout_graceful_shutdown=2
        )
        self._uvicorn = uvicorn.Server(settings)

    def run(self) -> None:
        with self._socket, closing(self._session):
            self._uvicorn.run([self._socket])

    def stop(self) -> None:
        self._uvicorn.should_exit = True

    async def __call__(self, scope: asgi.Scope, receive: asgi.Receive, send: asgi.Send) -> None:
        """Answer one request."""

        async def send_with_headers(event: asgi.Message) -> None:
            if event["type"] == "http.response.start":
                MutableHeaders(scope=event).update(_RESPONSE_HEADERS)
            await send(event)

        with addressing(audience_of(HTTPConnection(scope), self._audience)):
            app: asgi.ASGIApp = self._app
            if refusal := self._check_request(scope, Headers(scope=scope)):
                status, reason = refusal
                app = JSONResponse({"error": [str(reason)]}, status, {"Connection": "close"})
            with suppress(ClientDisconnect, CancelledError):  # the user has left, or has pressed Ctrl-C
                await app(scope, receive, send_with_headers)

    def _check_request(self, scope: asgi.Scope, headers: Headers) -> tuple[int, Message] | None:
        """The status and the reason with which a request is refused, if it is."""
        host = headers.get("host", "").lower()
        if host not in self._hosts:  # a foreign site can make its own name resolve to this machine
            return 403, Message("This page answers only at 127.0.0.1.")
        if not secrets.compare_digest(scope["raw_path"][: len(self._prefix)], self._prefix):
            return 403, Message("Use the whole address that enotice has printed.")
        origin, site = headers.get("origin", f"http://{host}"), headers.get("sec-fetch-site", "same-origin")
        if scope["method"] not in ("GET", "HEAD") and (origin != f"http://{host}" or site != "same-origin"):
            return 403, Message("Another site may change nothing here.")
        length = headers.get("content-length", "")
        return (413, TOO_MUCH) if length.isdigit() and int(length) > MAX_BYTES + MAX_UPLOAD else None


def _listen(port: int) -> socket.socket:
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)  # asyncio then sends at once
    # Windows would otherwise let another program take the port over; elsewhere, a restart could not have it again.
    listener.setsockopt(socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR), 1)
    try:
        listener.bind(("127.0.0.1", port))
        listener.listen()
    except OSError as error:
        listener.close()
        problem = Message("port {port} cannot be used ({reason})", port=port, reason=os.strerror(error.errno or 0))
        raise EnoticeError(sentences(problem, Suggestion("without --port, a free one is taken"))) from error
    return listener
