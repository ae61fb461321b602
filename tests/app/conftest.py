import threading

import pytest

from fwi.app.server import serving
from tests.app.driving import Client


@pytest.fixture(scope="session")
def app(tmp_path_factory):
    """One app for all the tests, since a worker is slow to start. It can reach no relay or authority unasked."""
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"FWI_RELAY": "none", "FWI_STAMP_AUTHORITY": "none", "no_proxy": "127.0.0.1"}.items():
            patch.setenv(name, value)
        with serving(tmp_path_factory.mktemp("app") / "work", 0) as server:
            thread = threading.Thread(target=server.run, daemon=True)
            thread.start()
            yield Client(server)
            server.stop()
            thread.join(10)
