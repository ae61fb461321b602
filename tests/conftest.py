import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from fwi.cli.main import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Whatever a test gets wrong, neither it nor a process that it starts may reach a real relay or authority.
os.environ.update(FWI_RELAY="none", FWI_STAMP_AUTHORITY="none")


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real data, which is not part of the repository."""
    folder = os.environ.get("FWI_DATA_DIR")
    if not folder:
        pytest.skip("set FWI_DATA_DIR to run the tests on real data")
    return Path(folder).resolve()


@pytest.fixture
def fwi(capsys, tmp_path, monkeypatch):
    """Run a command in this process, in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        got = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert got == status, printed.err + printed.out
        return printed

    return run


@pytest.fixture
def write(tmp_path):
    """Save text or bytes under a name, and give the path as text."""

    def save(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(path)

    return save


@pytest.fixture
def server():
    """A loopback HTTP server. Set `answer(path)` to give a status and a body; `paths` records the requests."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            mock.paths.append(self.path)
            status, body = mock.answer(self.path)
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mock:
        mock.paths, mock.url = [], f"http://127.0.0.1:{mock.server_port}"
        mock.handle_error = lambda *arguments: None
        threading.Thread(target=mock.serve_forever, args=(0.01,), daemon=True).start()
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("no_proxy", "127.0.0.1")
            yield mock
        mock.shutdown()
