"""Listening on the loopback address."""

import os
import secrets
import socket

import uvicorn
from starlette.applications import Starlette
from starlette.routing import Mount

from converter.model.errors import EnoticeError
from converter.web.desk import Desk
from converter.web.guard import Guard
from converter.web.routes import routes


class Server:
    """It listens from the moment it is made, so that its address can be handed out before it runs."""

    def __init__(self, desk: Desk, port: int = 0) -> None:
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
        app = Guard(Starlette(routes=[Mount(f"/{token}", routes=routes(desk))]), token, port)
        settings = uvicorn.Config(
            app, log_config=None, access_log=False, lifespan="off", ws="none", timeout_graceful_shutdown=2
        )
        self._uvicorn = uvicorn.Server(settings)

    def run(self) -> None:
        with self._socket:
            self._uvicorn.run([self._socket])

    def stop(self) -> None:
        self._uvicorn.should_exit = True
