import json
import lzma
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import duckdb
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fwi.assignments.priors.serial_dictatorship import SerialDictatorship
from fwi.audit import drawing
from fwi.audit.canonical import decode, encode, from_data, to_data
from fwi.audit.recording import write_log
from fwi.components import find
from fwi.core.errors import InvalidPlan
from fwi.core.mixers import EpsilonMix
from fwi.core.weighted_list import ListedLottery
from fwi.explicit.instance import Best, ExplicitInstance, Given
from fwi.panels.instance import Quota
from fwi.panels.priors.fairest import Leximin
from fwi.runs.one_log import examine
from fwi.runs.query import combined
from tests.support import assignment_from, plan_of, random_pool, records_of, result_of, rows_of


@pytest.mark.parametrize("experiment", ["sortition", "places", "explicit"])
def test_plain_duckdb_agrees_with_the_files(fwi, experiment):
    fwi(f"+experiment={experiment}", "mixer.samples=7", "alpha=0.001", "seed=it's", "out=run")
    result = result_of("run")
    assert result["coin"] == "tails"
    with duckdb.connect("run/audit.duckdb", read_only=True) as log:

        def rows(query):
            return log.execute(query).fetchall()

        keys = ("commitment", "seed", "alpha", "coin", "samples", "value", "cost")
        assert rows(f"SELECT {', '.join(keys)} FROM draws") == [pytest.approx(tuple(map(result.get, keys)))]
        assert rows("SELECT number < threshold, threshold FROM coin_flips JOIN draws USING (draw_id)") == [
            (False, 2**64 // 1000)
        ]
        chosen = [[id_, item] if item else id_ for id_, item in rows("SELECT id, item FROM selections ORDER BY member")]
        assert chosen == result["solution"]
        samples = rows("SELECT value, weight, chosen, members FROM samples ORDER BY rank")
        assert [weight for _, weight, *_ in samples] == pytest.approx([1] * 6 + [0.993])
        assert [value for value, *_ in samples] == sorted((value for value, *_ in samples), reverse=True)
        assert [members for *_, picked, members in samples if picked] == [
            [each if isinstance(each, str) else each[0] for each in chosen]
        ]
        assert dict(rows("SELECT id, coalesce(chance, utility) FROM chances JOIN draws USING (draw_id)")) == {
            row["id"]: float(row.get("chance") or row["utility"]) for row in rows_of("run/chances.csv")
        }
        assert rows(
            "SELECT bool_and(hash = sha256(concat_ws(chr(10), prev_hash, seq, kind, "
            "strftime(recorded_at, '%Y-%m-%d %H:%M:%S.%f'), payload, ''))) FROM events"
        ) == [(True,)]


def test_sql_reads_all_of_audits_as_one(fwi):
    for seed in ("1", "=1+1", "1"):
        fwi("+experiment=explicit", f"seed={seed}")
    assert json.loads(fwi("sql", "SELECT count(DISTINCT draw_id) AS n FROM draws", "--format", "json").out) == [
        {"n": 3}
    ]
    assert fwi("sql", "SELECT max(seed) AS seed FROM draws", "--format", "csv").out == "seed\n'=1+1\n"
    assert "nope" in fwi("sql", "SELECT nope FROM draws", status=2).err
    fwi("sql", "DELETE FROM events")
    assert "3 draws on the same pool" in fwi("verify", "audits").out


def test_replay_rebuilds_the_files_and_an_ensemble_logged_by_digest(fwi, monkeypatch, tmp_path):
    monkeypatch.setattr(drawing, "LISTED_SAMPLES", 10)
    fwi("+experiment=goods", "mixer.samples=40", "alpha=0.1", "seed=1", "out=run")
    assert fwi("sql", "SELECT count(*) FROM samples", "run").out.split()[-1] == "0"
    assert "only their digest" in fwi("replay", "run", "--out", "again").out
    for name in ("commitment.txt", "result.json", "chances.csv", "assignment.csv", "report.html"):
        assert (tmp_path / "again" / name).read_bytes() == (tmp_path / "run" / name).read_bytes()
    samples = rows_of("again/samples.csv")
    assert len(samples) == 40 and sum(float(row["weight"]) for row in samples) == 36
    assert [float(row["value"]) for row in samples if row["chosen"] == "True"] == [result_of("run")["value"]]


@given(st.lists(st.text(min_size=1), min_size=1, max_size=5, unique=True), st.integers(0, 2**53 - 1))
def test_instances_survive_the_round_trip(ids, value):
    text = encode(to_data(ExplicitInstance(tuple(ids), [value] * len(ids), [1] * len(ids))))
    again = from_data(decode(text), ExplicitInstance)
    assert (again.ids, again.values[0], encode(to_data(again))) == (tuple(ids), value, text)
    assert text == json.dumps(json.loads(text), sort_keys=True, separators=(",", ":"), ensure_ascii=False)


def test_nothing_is_coerced():
    assert from_data({"epsilon": "1/3", "samples": 4}, EpsilonMix) == EpsilonMix(Fraction(1, 3), samples=4)
    for wrong in ({"samples": "4"}, {"samples": True}, {"epsilon": "0.1"}, {"bound": "loose"}, {"other": 1}):
        with pytest.raises(InvalidPlan, match=next(iter(wrong))):
            from_data(wrong, EpsilonMix)


def test_draws_on_one_pool_are_told_from_pools_of_one_size(fwi, write):
    rows = [f"{'ab'[n % 2]},{'xyz'[n % 3]}" for n in range(12)]
    pools = {"first": rows, "shuffled": rows[::-1], "edited": ["b,x", *rows[1:]], "other": ["a,x"] * 7 + ["b,y"] * 5}
    for name, lines in pools.items():
        people = write("people.csv", "\n".join(["one,two", *lines]))
        fwi("+experiment=sortition", f"instance.people={people}", "instance.size=2", f"out=runs/{name}")
    (group,) = json.loads(fwi("verify", "runs", "--json").out)["same_pool"]
    assert sorted(Path(log).parent.name for log in group) == ["edited", "first", "shuffled"]


def listed(history, side):
    """The rows that `lists` should have, from the verified plan and not from SQL."""
    lottery = history.plan.heads.lottery if side == "heads" else history.plan.lottery
    if not isinstance(lottery, ListedLottery):
        return []
    instance, rows = history.plan.instance, []
    for entry, (solution, weight) in enumerate(zip(lottery.solutions, lottery.weights.tolist(), strict=True)):
        score, labels = int(instance.scores(solution[None, :])[0]), instance.label(solution)
        members, items = map(list, zip(*labels, strict=True)) if instance.name == "assignment" else (labels, None)
        cost = pytest.approx(-score / instance.scale.unit) if instance.name == "panel" else None
        numbers = pytest.approx(weight / lottery.weights.sum()), pytest.approx(instance.scale.value(score)), cost
        rows.append((side, entry, *numbers, members, items))
    return rows


LISTS = "SELECT side, entry, probability, value, cost, members, items FROM lists WHERE entry < 200 ORDER BY side, entry"


@pytest.mark.parametrize("name", ["panel.nash", "panel.spread", "assignment.capped", "explicit.given.best.exact"])
def test_lists_is_offered_for_format_1(name, tmp_path):
    log = tmp_path / "audit.duckdb"
    log.write_bytes(lzma.decompress(next(Path(__file__).parents[1].glob(f"frozen/format1.{name}.*")).read_bytes()))
    history = examine(log, None, False)[1]
    with combined([log]) as connection:
        assert connection.execute(LISTS).fetchall() == listed(history, "heads") + listed(history, "prior")[:200]


@pytest.mark.parametrize("domain", ["panel", "assignment"])
def test_lists_of_format_2_in_plain_duckdb_and_in_fwi_sql(domain, tmp_path):
    if domain == "panel":
        parts = random_pool(8, 3, quotas=(Quota("c0", "a", 0, 2),)), Leximin()
    else:
        parts = assignment_from([[3, 1, 0], [3, 2, 1], [4, 1, 1]], [1] * 3, [1] * 3, [1] * 3, 3), SerialDictatorship()
    write_log(log := tmp_path / "audit.duckdb", records_of(plan_of(*parts, find("mechanism", "balanced", domain)())))
    history = examine(log, None, False)[1]
    want = listed(history, "heads")[:200] + listed(history, "prior")[:200]
    assert len(history.plan.heads.lottery.weights) > 1
    with duckdb.connect(log, read_only=True) as plain, combined([log]) as ours:
        for connection in (plain, ours):
            assert connection.execute(LISTS).fetchall() == want
            columns = [column[0] for column in connection.execute("FROM lists JOIN draws USING (log_id)").description]
            assert columns[:8] == ["log_id", "side", "entry", "probability", "value", "cost", "members", "items"]


def test_data_on_standard_output_is_utf_8_whatever_the_pipe(tmp_path):
    write_log(tmp_path / "audit.duckdb", records_of(plan_of(ExplicitInstance(("Łucja",), [1], [1]), Given(), Best())))
    command = [sys.executable, "-m", "fwi", "sql", "SELECT id FROM selections", tmp_path, "--format", "csv"]
    assert subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}).split() == [
        b"id",
        "Łucja".encode(),
    ]
