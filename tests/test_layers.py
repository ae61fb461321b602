"""What verifying loads. import-linter checks the layers themselves."""

import json
import lzma
import subprocess
import sys
from pathlib import Path

import pytest

FROZEN = sorted(Path(__file__).with_name("frozen").glob("*.duckdb.xz"))
# One log for each prior and mechanism is enough, and each needs a process of its own.
SPECIMENS = {(path.name.split(".")[0], *path.name.split(".")[2:4], path.name.split(".")[5]): path for path in FROZEN}
PROBE = """
import json, sys, fwi
assert fwi.verify(sys.argv[1]).ok
print(json.dumps({name: getattr(module, "__file__", None) for name, module in sys.modules.items()}))
"""
CHANGEABLE = {"solvers", "files", "wording", "tables", "reports", "analysis", "planning", "cli", "app", "effort"}
SOLVERS = {"scipy.optimize", "highspy", "clarabel", "hydra", "omegaconf", "jinja2", "sklearn"}


@pytest.mark.parametrize("path", SPECIMENS.values(), ids=lambda path: path.name)
def test_verifying_loads_little_and_nothing_that_plans_reads_or_reports(path, tmp_path):
    (tmp_path / "log").write_bytes(lzma.decompress(path.read_bytes()))
    loaded = json.loads(subprocess.check_output([sys.executable, "-c", PROBE, tmp_path / "log"]))
    ours = {name: file for name, file in loaded.items() if name.split(".")[0] == "fwi"}
    assert not [name for name in ours if CHANGEABLE & set(name.split("."))]
    assert not SOLVERS & set(loaded)
    # A course's rules under `balanced` need the longest sampler and the floors too.
    most = 3100 if {"fwi.assignments.priors.lookahead", "fwi.assignments.mechanisms.balanced"} <= set(ours) else 3000
    assert sum(Path(file).read_bytes().count(b"\n") for file in ours.values()) <= most


def test_verifying_the_example_s_folder_imports_no_heavy_library():
    probe = "import sys; from fwi.cli.main import main; assert not main(sys.argv[1:]); print(*sys.modules)"
    example = Path(__file__).parents[1] / "audits" / "example"
    last_line = subprocess.check_output([sys.executable, "-c", probe, "verify", example], text=True).splitlines()[-1]
    loaded = last_line.split()
    assert "fwi.runs.checks.page" in loaded, "the folder's files were not checked"
    assert not {"numba", "scipy", "matplotlib", "jinja2", "rich", "hydra", "rfc3161_client"} & set(loaded)
