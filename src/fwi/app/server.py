"""The Flask application, and the server that offers it on loopback."""

import logging
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Flask
from waitress import wasyncore
from waitress.server import create_server

from fwi.app.guards import ADDRESS, REQUEST_BYTES, Guards
from fwi.app.views import balance, check, common, files, home, progress, reassign, rounds, runs, start, verify
from fwi.app.workspace import Workspace
from fwi.core.errors import InputError

_THREADS = 8


def create_app(state: common.State) -> Flask:
    """All the pages, behind the guards."""
    app = Flask(__package__ or __name__)
    # The largest table of targets has seven cells for each of 2,000 rows.
    app.config.update(MAX_CONTENT_LENGTH=REQUEST_BYTES, MAX_FORM_MEMORY_SIZE=2**22, MAX_FORM_PARTS=20_000)
    app.jinja_env.trim_blocks = True
    state.guards.protect(app)
    common.install(app, state)
    for views in (home, files, check, balance, start, runs, rounds, reassign, verify, progress):
        app.register_blueprint(views.pages)
    return app


class Server:
    """Listening already, so that `address` can be opened at once."""

    def __init__(self, state: common.State, listening: socket.socket) -> None:
        self.state, self.listening, self.address = state, listening, state.guards.address
        self._channels: dict[int, socket.socket] = {}
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        self._server = create_server(
            create_app(state),
            self._channels,
            sockets=[listening],
            threads=_THREADS,
            ident="fwi",
            max_request_body_size=REQUEST_BYTES,
            asyncore_use_poll=True,
        )

    def run(self) -> None:
        """Answer requests until `stop`, or Ctrl+C."""
        self._server.run()

    def stop(self) -> None:
        """From another thread."""
        self._server.task_dispatcher.shutdown()
        self._server.trigger.pull_trigger(lambda: wasyncore.close_all(self._channels))  # type: ignore[union-attr]


@contextmanager
def serving(folder: Path, port: int, or_any: bool = False) -> Iterator[Server]:
    """A server for a working folder, which is made if need be. With `or_any`, a port in use gives way to a free one."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the app to keep its draws in.")
    with _listening(port, or_any) as listening, TemporaryDirectory(prefix="fwi-app-") as scratch:
        folder.mkdir(parents=True, exist_ok=True)
        state = common.State(Workspace(folder), Guards(listening.getsockname()[1]), Path(scratch).resolve())
        try:
            state.tasks.warm_up()
            yield Server(state, listening)
        finally:
            state.tasks.close()


def _listening(port: int, or_any: bool) -> socket.socket:
    try:
        return socket.create_server((ADDRESS, port))
    except OSError as error:
        if or_any:
            return socket.create_server((ADDRESS, 0))
        cause = os.strerror(error.errno) if error.errno else error
        raise InputError(f"Port {port} cannot be used: {cause}. Name another, or a free one with --port 0.") from None
