"""What format 2 adds, in the JavaScript verifier."""

import lzma
from fractions import Fraction
from pathlib import Path

import pytest
from attrs import evolve

from fwi.audit.events import About
from fwi.audit.plan import DrawSeries
from fwi.core.mixers import EpsilonMix, ExactMix, SimpleMix
from fwi.core.model import ListProposal
from fwi.explicit.instance import Best, Given
from fwi.panels.instance import PanelInstance
from fwi.panels.mechanisms.medoids import Medoids
from fwi.panels.priors.uniform import Uniform
from fwi.planning import make_plan
from fwi.runs import lifecycle
from tests.reports.pages import log
from tests.reports.test_verify_js import (
    LOTTERY,
    NODE,
    assert_failures,
    edited,
    lottery_rows,
    payloads,
    recommitted,
    rows_of,
    verified,
)
from tests.support import ORGANISER, names, plan_of, random_pool

pytestmark = pytest.mark.skipif(NODE is None, reason="install Node.js to test verify.js")


@pytest.fixture
def listing(monkeypatch):
    """The mechanism `best` proposes a weighted list."""
    monkeypatch.setattr(Best, "solve", lambda *_: ListProposal([[4], [0], [2]], [1, 2, 4]))
    monkeypatch.setattr(Best, "score_bound", lambda *_: None)


def test_heads_draws_from_a_list_with_every_mixer(listing):
    mixers = [SimpleMix(), EpsilonMix(epsilon="0.2"), ExactMix()]
    many = rows_of(make_plan(LOTTERY, Given(), Best(), [DrawSeries(Fraction(2, 3), each, 20) for each in mixers]))
    assert {pick["entry"] for pick in payloads(many, "pick")} == {0, 1, 2}
    one = lottery_rows(alpha="1")
    assert verified([many, one])[1]["solution"] == ["eac"[payloads(one, "pick")[0]["entry"]]]


def test_a_forged_list_or_pick_fails(listing):
    rows, mechanism = lottery_rows(alpha="1"), "event 3 (mechanism): "
    assert_failures(
        [
            (edited(rows, "pick.entry", (payloads(rows, "pick")[0]["entry"] + 1) % 3), "event 10 (pick): entry"),
            (edited(rows, "mechanism.weights.0", 9), "event 6 (commitment)"),
            (recommitted(edited(rows, "mechanism.weights.0", 0)), mechanism + "weights"),
            (recommitted(edited(rows, "mechanism.scores.1", 9)), mechanism + "scores[1]"),
            (recommitted(edited(rows, "mechanism.solutions.1", [5])), mechanism + "solutions[1]"),
            (edited(rows, "log.format", 1), mechanism + "keys"),
        ]
    )


def test_the_title_is_under_the_commitment_and_format_1_has_none():
    series, about = [DrawSeries(Fraction(0), SimpleMix())], About("Jury", None)
    rows = rows_of(make_plan(LOTTERY, Given(), Best(), series, ORGANISER, about))
    assert verified([edited(rows, "log.language", "de")])[0]["about"] == {"title": "Jury", "organiser": None}
    assert_failures(
        [
            (edited(rows, "about.title", "Another"), "event 7 (commitment)"),
            (edited(rows, "log.format", 1), "event 6 (about): kind"),
            (edited(edited(rows, "log.format", 1), "log.language", "de"), "event 0 (log): keys"),
        ]
    )


def test_a_round_keeps_only_the_seats_of_the_round_before():
    rows = [record._asdict() for record in log("replacement")[1]]
    assert verified([rows])[0]["previous"]["changed"] == ["quotas"]
    assert_failures(
        [
            (edited(rows, "previous.commitment", "cd" * 32), "event 7 (commitment)"),
            (recommitted(edited(rows, "previous.result.0", "T3 ")), "event 6 (previous): someone keeps a seat"),
            (recommitted(edited(rows, "previous.result.2", "T9")), "event 6 (previous): someone of the round before"),
        ]
    )


def test_weighted_people_and_a_sum_beyond_doubles():
    pool = evolve(random_pool(30, 2), weights=[1 + 99_991 * at for at in range(30)])
    rows = rows_of(plan_of(pool, Uniform(), Medoids(), EpsilonMix(epsilon="0.2", samples=20), "0"))
    assert -payloads(rows, "selection")[0]["score"] * int(pool.weights.sum()) > 2**53
    verified([rows])
    assert_failures([(edited(rows, "log.format", 1), "event 1 (instance): keys")])


def test_many_large_panels_are_scored_through_sorted_neighbours():
    pool = evolve(random_pool(40, 12), weights=range(1, 41))
    verified([rows_of(plan_of(pool, Uniform(), Medoids(), EpsilonMix(epsilon="0.2", samples=400), "0", rounds=2))])


def test_more_seats_than_format_1_allowed():
    [result] = verified([rows_of(plan_of(PanelInstance(names("p", 6100), 6000, ()), Uniform(), Medoids(), alpha="0"))])
    assert len(set(result["solution"])) == 6000


def test_every_frozen_log(tmp_path):
    logs = []
    for frozen in sorted(Path(__file__).parents[1].glob("frozen/*.duckdb.xz")):
        (path := tmp_path / frozen.stem).write_bytes(lzma.decompress(frozen.read_bytes()))
        logs.append([record._asdict() for record in lifecycle.load(path)[1]])
    assert 1 in {result["format"] for result in verified(logs)}
