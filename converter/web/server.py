"""Listening on the loopback address."""

import os
import secrets
import socket

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.routing import Mount
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from converter.model.errors import EnoticeError
from converter.web.handlers import routes
from converter.web.session import MAX_UPLOAD, TOO_LARGE, Session


class Server:
    """It listens from the moment it is made, so that its address can be handed out before it runs."""

    def __init__(self, session: Session, port: int = 0) -> None:
        self._socket = socket.socket(
            socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP
        )  # asyncio then sends at once
        # Windows would otherwise let another program take the port over; elsewhere, a restart could not have it again.
        self._socket.setsockopt(socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR), 1)
        try:
            self._socket.bind(("127.0.0.1", port))
            self._socket.listen()
        except OSError as error:
            self._socket.close()
            reason = os.strerror(error.errno or 0)
            raise EnoticeError(f"port {port} cannot be used ({reason}); without --port, a free one is taken") from error
        token, port = secrets.token_urlsafe(24), self._socket.getsockname()[1]
        self.address = f"http://127.0.0.1:{port}/{token}/"
        app = Guard(Starlette(routes=[Mount(f"/{token}", routes=routes(session))]), token, port)
        settings = uvicorn.Config(
            app, log_config=None, access_log=False, lifespan="off", ws="none", timeout_graceful_shutdown=2
        )
        self._uvicorn = uvicorn.Server(settings)

    def run(self) -> None:
        with self._socket:
            self._uvicorn.run([self._socket])

    def stop(self) -> None:
        self._uvicorn.should_exit = True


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


class Guard:
    """The token is the first step of every path. A cookie would also go to any other server on this machine."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._prefix = app, f"/{token}/".encode()
        self._hosts = {f"{name}{suffix}" for name in ("127.0.0.1", "localhost") for suffix in (f":{port}", "")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_RESPONSE_HEADERS)
            await send(message)

        refusal = self._refusal(scope, Headers(scope=scope))
        app = JSONResponse({"error": [refusal[1]]}, refusal[0], {"Connection": "close"}) if refusal else self._app
        await app(scope, receive, with_headers)

    def _refusal(self, scope: Scope, headers: Headers) -> tuple[int, str] | None:
        host = headers.get("host", "").lower()
        if host not in self._hosts:  # a foreign site can make its own name resolve to this machine
            return 403, "This page answers only at 127.0.0.1."
        if not secrets.compare_digest(scope["raw_path"][: len(self._prefix)], self._prefix):
            return 403, "Use the whole address that enotice open has printed."
        origin, site = headers.get("origin", f"http://{host}"), headers.get("sec-fetch-site", "same-origin")
        if scope["method"] not in ("GET", "HEAD") and (origin != f"http://{host}" or site != "same-origin"):
            return 403, "Another site may change nothing here."
        length = headers.get("content-length", "")
        return (413, TOO_LARGE) if length.isdigit() and int(length) > MAX_UPLOAD else None
