import pytest

from fwi.assignments.solvers import flow, network
from fwi.core.arrays import ints


@pytest.fixture(params=["all pairs listed", "pairs added as needed"])
def either_route(request, monkeypatch):
    """Small instances also take the route of large ones."""
    if request.param == "pairs added as needed":
        monkeypatch.setattr(flow, "SMALL", 0)
        monkeypatch.setattr(network, "SMALL", 0)
        monkeypatch.setattr(network.Pool, "spread", lambda *arguments: ints())
