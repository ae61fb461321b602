import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data_dir():
    """The folder of real data, which is not part of the repository."""
    folder = os.environ.get("FWI_DATA_DIR")
    if not folder:
        pytest.skip("set FWI_DATA_DIR to run the tests on real data")
    return Path(folder).resolve()
