"""Whatever happens, there is no log, or one that verifies and finishes with the same result."""

import errno
import json
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fwi as library
from fwi.runs.folder import STAGING
from tests.support import result_of, rows_of

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")

PEOPLE = "id,name,group\n" + "".join(f"p{n},Volunteer {n},{'abc'[n % 3]}\n" for n in range(30))
PLAN = ["+experiment=sortition", "instance.people=people.csv", "instance.size=5", "beacon.source=dice"]


def commit(folder):
    return ["commit", *PLAN, f"out={folder}"]


def draw(folder, seed="7"):
    return ["draw", folder, "--seed", seed]


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.fixture
def honest(fwi, write):
    write("people.csv", PEOPLE)
    fwi(*commit("committed"))
    shutil.copytree("committed", "drawn")
    fwi(*draw("drawn"))
    return contents("drawn")


@pytest.fixture
def crasher(honest):
    command = [sys.executable, "-W", "ignore", str(Path(__file__).with_name("crasher.py")), *commit("warm-up")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def run(*jobs):
            print(json.dumps(jobs), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield run


def assert_finishes(fwi, folder, honest):
    """Drawing verifies the log first."""
    if not Path(folder, "audit.duckdb").exists():
        fwi(*commit(folder))
    fwi(*draw(folder))
    finished = contents(folder)
    assert finished.keys() == honest.keys()
    assert all(finished[name] == honest[name] for name in honest.keys() - {"audit.duckdb", "report.html"})
    assert "– The result</title>".encode() in finished["report.html"]
    shutil.rmtree(folder)


@pytest.mark.parametrize("step", [commit, draw])
def test_kill_at_fifty_random_moments_and_between_any_two_files(fwi, honest, crasher, step):
    def attempt(seconds=None, rename=None):
        if step is draw:
            shutil.copytree("committed", "run")
        before = contents("run")
        (status,), took = crasher([step("run"), seconds, rename])
        assert step is commit or Path("run/audit.duckdb").exists()
        assert [path.parent.name for path in Path("run").rglob("*.duckdb")] in ([], ["run"])
        public = {name: data for name, data in contents("run").items() if not name.startswith("private")}
        assert not [name for name, data in public.items() if b"Volunteer" in data]
        if contents("run") != before or Path("run", STAGING).exists():
            assert_finishes(fwi, "run", honest)
        shutil.rmtree("run", ignore_errors=True)
        return status, took

    rng, (status, usual) = random.Random(0), attempt()
    assert status == 0
    # A file that would not change is not replaced.
    committed = contents("committed")
    renames = len(committed) if step is commit else sum(committed.get(name) != data for name, data in honest.items())
    assert [attempt(rename=number)[0] for number in range(renames + 1)] == [-9] * renames + [0]
    assert -9 in {attempt(seconds=rng.uniform(0, usual))[0] for _ in range(50)}


def test_two_draws_at_once(fwi, honest, crasher):
    for _ in range(3):
        shutil.copytree("committed", "run")
        assert crasher([draw("run", "7"), None, None], [draw("run", "8"), None, None])[0] == [0, 0]
        verdict = library.verify("run")
        assert verdict.ok and verdict.seed == result_of("run")["seed"]
        assert [row["id"] for row in rows_of("run/private/selected.csv")] == result_of("run")["solution"]
        shutil.rmtree("run")
    assert sorted(crasher([commit("run"), None, None], [commit("run"), None, None])[0]) == [0, 2]


@pytest.mark.parametrize("step", [commit, draw])
@pytest.mark.parametrize("room", [0, 20_000, 300_000])
def test_a_disk_that_fills_under_the_log(fwi, honest, step, room):
    if step is draw:
        shutil.copytree("committed", "run")
    before = contents("run")
    capped = f"import resource as r, fwi.cli.main as m; r.setrlimit(r.RLIMIT_FSIZE, ({room},) * 2); m.run()"
    done = subprocess.run([sys.executable, "-B", "-c", capped, *step("run")], capture_output=True, text=True)
    assert done.returncode == 2 and "Nothing was changed" in done.stderr and "Traceback" not in done.stderr
    assert contents("run") == before
    assert_finishes(fwi, "run", honest)


def test_a_disk_that_fills_under_the_report(fwi, honest, monkeypatch):
    def full(path, data):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = contents("committed")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", full)
        assert "No space left" in fwi(*draw("committed"), status=2).err
    assert contents("committed") == before
    assert_finishes(fwi, "committed", honest)


def test_a_run_is_never_overwritten(fwi, honest, write):
    fwi(*commit("drawn"), status=2)
    fwi("+experiment=goods", "out=drawn", status=2)
    assert "NOT used" in fwi(*draw("drawn", "8")).err
    fwi("replay", "committed", "--out", "drawn", status=2)
    fwi("report", "drawn", "--out", "people.csv", status=2)
    fwi("report", "drawn")
    assert contents("drawn") == honest
    write("mine/chances.csv", "mine")
    fwi(*commit("mine"), status=2)
    assert contents("mine") == {"chances.csv": b"mine"}


@pytest.mark.parametrize(
    ("state", "change"), [("has changed", lambda path: path.write_text("id\n")), ("has gone", Path.unlink)]
)
def test_the_people_file_changes_after_the_commit(fwi, honest, state, change):
    change(Path("people.csv"))
    assert f"{state} since the commit" in fwi(*draw("committed")).err
    assert contents("committed")["private/selected.csv"] == honest["private/selected.csv"]


def test_a_log_needs_nothing_private(fwi, honest):
    shutil.rmtree("committed/private")
    assert "ids alone" in fwi(*draw("committed")).err
    assert result_of("committed") == result_of("drawn") and library.verify("committed").ok
