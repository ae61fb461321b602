import json
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from fwi.audit.drawing import all_draws
from fwi.audit.events import SeedSource
from fwi.audit.plan import DrawSeries
from fwi.core.mixers import EpsilonMix, SimpleMix
from fwi.core.stream import Stream
from fwi.runs.job import Job
from tests.support import best_fair_value, rows_of

VALUES, PRIOR = [0, 2, 2, 5, 10], [0.3, 0.2, 0.1, 0.3, 0.1]


def frontier(folder):
    return {(float(row["alpha"]), row["mixer"]): row for row in rows_of(f"{folder}/frontier.csv")}


def test_an_explicit_frontier_is_the_optimum_and_answers_both_questions(fwi, write):
    rows = "".join(f"s{at},{value},{chance}\n" for at, (value, chance) in enumerate(zip(VALUES, PRIOR, strict=True)))
    table = write("table.csv", f"solution,value,probability\n{rows}")
    asked = ["frontier.welfare=6.55", "frontier.chance=0.03"]
    out = fwi("frontier", "+experiment=explicit", f"instance.solutions={table}", *asked, "out=f").out
    for (alpha, mixer), row in frontier("f").items():
        want = best_fair_value(VALUES, PRIOR, alpha) if mixer in ("best", "exact") else 10 * alpha + 3.1 * (1 - alpha)
        assert row["stderr"] == "0"
        assert (
            float(row["welfare"]) >= want - 1e-9 if mixer == "epsilon" else float(row["welfare"]) == pytest.approx(want)
        )
    assert re.search(r"simple +0\.5 +0\.7\n", out) and re.search(r"best +0\.357 +0\.27\n", out)
    assert Path("f/frontier.png").read_bytes().startswith(b"\x89PNG")
    assert "nothing is overwritten" in fwi("frontier", "+experiment=explicit", "out=f", status=2).err


@pytest.mark.parametrize("experiment", ["goods", "sortition"])
def test_the_frontier_agrees_with_real_draws_and_uses_none_of_their_words(fwi, monkeypatch, experiment):
    labels, words = set(), Stream.words
    monkeypatch.setattr(Stream, "words", lambda self, *at: labels.add((self.label[:5], self.seed)) or words(self, *at))
    fwi("frontier", f"+experiment={experiment}", "alphas=[0.3]", "seed=secret", "out=f")
    assert labels == {("plan/", "")}
    settings = [DrawSeries(Fraction(3, 10), mixer, 1500) for mixer in (SimpleMix(), EpsilonMix())]
    job = Job.of({"experiment": experiment})
    plan = job.order(settings, SeedSource()).plan(job.read())
    scores = np.array([outcome.selection.score for outcome, _ in all_draws(plan, "1")])
    for name, values in zip(("simple", "epsilon"), plan.instance.scale.values(scores).reshape(2, -1), strict=True):
        row = frontier("f")[0.3, name]
        assert abs(float(row["welfare"]) - values.mean()) < 4 * np.hypot(values.std() / 1500**0.5, float(row["stderr"]))


def test_the_best_lottery_never_moves_mass_to_a_worse_a(fwi):
    warning = fwi("frontier", "+experiment=reviewers", "mechanism=greedy", "frontier.samples=500", "out=f").err
    rows = frontier("f")
    assert "A is worse" in warning and float(rows[1, "simple"]["welfare"]) < float(rows[0, "simple"]["welfare"])
    assert float(rows[1, "best"]["welfare"]) >= float(rows[0, "best"]["welfare"])


@pytest.mark.parametrize(
    ("experiment", "samples"), [("goods", [1, 4794, 23609, 847731]), ("aamas2016", [1, 50]), ("adult", [1, 50])]
)
def test_a_shrunk_protocol_logs_every_draw(fwi, data_dir, experiment, samples):
    shrunk = ["alphas=[0.5]", "rounds=3", "batches=2", "seed=1", f"data_dir={data_dir}"]
    fwi(f"+experiment=paper/{experiment}", *shrunk, "out=run")
    query = """SELECT avg(mean) AS mean, stddev(mean) AS std, max(samples) AS samples, sum(n) AS n FROM (
        SELECT mixer, epsilon, avg(value) AS mean, max(samples) AS samples, count(*) AS n
        FROM draws GROUP BY mixer, epsilon, batch
    ) GROUP BY mixer, epsilon ORDER BY samples"""
    logged, rows = json.loads(fwi("sql", query, "run", "--format", "json").out), rows_of("run/results.csv")
    assert list(rows[0]) == ["alpha", "mixer", "epsilon", "mean", "std"]
    assert [(each["samples"], each["n"]) for each in logged] == [(count, 6) for count in samples]
    for key in ("mean", "std"):
        assert [float(row[key]) for row in rows] == pytest.approx([each[key] for each in logged])
    assert fwi("sql", "SELECT count(DISTINCT draw_id) FROM selections", "run").out.split()[-1] == str(6 * len(samples))
    assert all(Path(f"run/figure{number}.png").stat().st_size > 5000 for number in (1, 2))
    assert "Draw 7" in fwi("replay", "run", "--draw", 7).out


@pytest.mark.parametrize(("experiment", "worse"), [("aamas2015", True), ("aamas2016", False)])
def test_a_protocol_warns_when_a_is_worse(fwi, data_dir, experiment, worse):
    shrunk = ["alphas=[0.5]", "rounds=1", "batches=1", f"data_dir={data_dir}"]
    assert ("A is worse" in fwi(f"+experiment=paper/{experiment}", *shrunk).err) == worse


def test_a_protocol_of_one_draw_warns_once(fwi, data_dir):
    one_draw = ["alphas=[0.5]", "mixer=simple", "rounds=1", "batches=1", f"data_dir={data_dir}"]
    assert fwi("+experiment=paper/aamas2015", *one_draw).err.count("worse than the fair lottery's mean") == 1


def test_panel_sizes(fwi, data_dir):
    fwi("+experiment=paper/panel_sizes", f"data_dir={data_dir}", "sizes=[1,200]", "rounds=3", "batches=2", "out=run")
    value = {(row["k"], row["method"]): float(row["mean"]) for row in rows_of("run/figure3.csv")}
    assert value["200", "kmeans_pp"] > value["200", "random_replace"] > value["1", "random_replace"]
    assert "2 of 2 logs verified" in fwi("verify", "run").out and Path("run/figure3.png").exists()
