"""A log written by any release verifies in every later one. Add to tests/frozen; never change it."""

import lzma
import tarfile
from pathlib import Path

import pytest

import fwi
from fwi import components
from fwi.cli.main import main
from fwi.runs.query import combined
from tests.support import result_of

FROZEN = sorted((Path(__file__).parents[1] / "frozen").glob("*.duckdb.xz"))


def test_every_prior_and_mixer_has_a_frozen_log():
    parts = {part for path in FROZEN for part in path.name.split(".")}
    assert {name for names in components.BUILT_IN.values() for name in names} <= parts


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: path.name)
def test_a_frozen_log_verifies_and_answers_queries(path, tmp_path):
    log = tmp_path / "audit.duckdb"
    log.write_bytes(lzma.decompress(path.read_bytes()))
    verdict = fwi.verify(log)
    assert verdict.ok, verdict.failure
    with combined([log]) as connection:
        named = connection.execute("SELECT DISTINCT instance, prior, mechanism, mixer FROM draws").fetchall()
    assert named == ([tuple(path.name.split(".")[1:5])] if verdict.drawn else [])


def test_frozen_folders_verify_and_one_that_waits_draws_the_same(tmp_path):
    with tarfile.open(FROZEN[0].with_name("format2.folders.tar.xz")) as archive:
        archive.extractall(tmp_path, filter="data")
    for name in ("waiting", "places", "invitations"):
        assert fwi.verify(tmp_path / name).ok
    assert main(["verify", str(tmp_path / "first"), str(tmp_path / "second")]) == 0
    with pytest.warns(UserWarning, match="people.csv has changed or gone"):
        fwi.draw(tmp_path / "waiting", seed="1")
    assert result_of(tmp_path / "waiting") == result_of(tmp_path / "first")
