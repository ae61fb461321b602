"""The JavaScript samplers for assignments against Python's, on random instances."""

import random
import shutil
from fractions import Fraction

import pytest

from fwi.assignments.mechanisms.balanced import Balanced
from fwi.assignments.mechanisms.greedy import Greedy
from fwi.assignments.mechanisms.optimal import Optimal
from fwi.assignments.priors.capped import Capped
from fwi.assignments.priors.round_robin import RoundRobin
from fwi.assignments.priors.serial_dictatorship import SerialDictatorship
from fwi.assignments.solvers.feasibility import feasible_pairs
from fwi.assignments.solvers.network import Network
from fwi.core.errors import Infeasible, InvalidPlan
from fwi.core.mixers import EpsilonMix
from fwi.reports.page_assets import STATIC
from tests.assignments.courses import random_course
from tests.reports.test_verify_js import (
    NODE,
    assert_failures,
    edited,
    evaluate,
    payloads,
    recommitted,
    rows_of,
    verified,
)
from tests.support import assignment_from, plan_of

pytestmark = pytest.mark.skipif(NODE is None, reason="install Node.js to test verify.js")


def random_assignment(rng):
    """Tight, and full of conflicts, so that the turns often end short and need repair."""
    agents, items = rng.randint(2, 7), rng.randint(2, 7)
    barred = rng.choice([0, 0.2, 0.4, 0.5])
    matrix = [[None if rng.random() < barred else rng.randint(0, 4) for _ in range(items)] for _ in range(agents)]
    allowed = [pair for pair in range(agents * items) if matrix[pair // items][pair % items] is not None]
    planted = [pair for pair in allowed if rng.random() < 0.5]
    loads = [sum(pair // items == agent for pair in planted) for agent in range(agents)]
    taken = [sum(pair % items == item for pair in planted) for item in range(items)]
    slack = rng.choice([0, 1, 1, items])
    instance = assignment_from(
        matrix,
        [0 if slack == items else max(0, load - rng.randint(0, slack)) for load in loads],
        [min(items, load + rng.randint(0, slack)) for load in loads],
        [min(agents, count + (rng.random() < 0.2)) for count in taken],
        len(planted),
        default_bid=rng.choice([0, 0, 2]),
        forced=[pair for pair in planted if barred and rng.random() < 0.15],
        welfare=rng.choice(["utilitarian", "egalitarian", "nash"]),
        unit=rng.choice([1, 3, 100]),
    )
    feasible_pairs(Network.of(instance))
    return instance


def test_random_assignments_through_every_step_of_repair(tmp_path):
    rng, mixer, logs = random.Random(1), EpsilonMix(epsilon="0.2", samples=6), []
    while len(logs) < 600:
        ties = rng.choice(["index", "least_wanted"])
        capped = Capped(max_chance=rng.choice(["2/3", "3/4", "9/10", "1"]))
        try:
            instance = random_assignment(rng)
            for prior in (RoundRobin(ties=ties), SerialDictatorship(ties=ties), capped):
                logs.append(rows_of(plan_of(instance, prior, Greedy(), mixer, "0", rounds=2)))
        except (Infeasible, InvalidPlan):
            continue
    priors = [payloads(rows, "prior")[0]["name"] for rows in logs]
    assert min(priors.count(name) for name in ("round_robin", "serial_dictatorship", "capped")) > 50

    # A copy of the script counts how often each step runs, since a log does not show it.
    copy = shutil.copytree(STATIC / "verifier", tmp_path / "verifier")
    counting = copy / "assignment_picking.js"
    source = counting.read_text(encoding="utf-8")
    for at, step in enumerate(["search([agent]", "search(order.filter", "handOver(giver);", "loads[giver]--"]):
        assert source.count(step) == 1
        source = source.replace(step, f"counts[{at}]++, {step}")
    counting.write_text(f"globalThis.counts = [0, 0, 0, 0];\n{source}", encoding="utf-8")
    call = "[await Promise.all(given[1].map((rows) => require(given[0]).verify(rows))), counts]"
    results, counts = evaluate(call, [str(copy / "verify.js"), logs])
    assert [(at, result["failure"]) for at, result in enumerate(results) if not result["ok"]] == []
    assert min(counts) >= 20


def test_random_courses_with_every_rule():
    rng, mixer, logs = random.Random(2), EpsilonMix(epsilon="0.2", samples=6), []
    while len(logs) < 150:
        instance, ties = (
            random_course(rng, rng.randint(2, 12), rng.randint(2, 8)),
            rng.choice(["index", "least_wanted"]),
        )
        try:
            for prior in (RoundRobin(ties), SerialDictatorship(ties), Capped(Fraction(rng.randint(6, 9), 10))):
                logs.append(rows_of(plan_of(instance, prior, Optimal(), mixer, "0", rounds=2)))
        except Infeasible:
            continue
    capped = [rows for rows in logs if payloads(rows, "prior")[0]["name"] == "capped"]
    assert sum("groups" in payloads(rows, "instance")[0]["data"] for rows in capped) > 8
    verified(logs)


def test_a_balanced_list_and_broken_rules():
    rules = {"groups": [0, 0, -1], "group_names": ("Ash",), "group_limits": [2], "min_sizes": [0, 1, 0]}
    course = assignment_from([[5, 1, 2], [4, 3, 1], [3, 1, 2]], [1] * 3, [1] * 3, [2] * 3, 3, only_listed=True, **rules)
    rows = rows_of(plan_of(course, SerialDictatorship(), Balanced(), alpha="1", rounds=8))
    assert len(payloads(rows, "mechanism")[0]["weights"]) > 1
    verified([rows])
    cases = [
        ("prior.prepared.witness", [0, 3, 7], "event 2 (prior): the witness exceeds a group's limit"),
        ("prior.prepared.witness", [0, 3, 8], "event 2 (prior): the witness breaks a minimum size"),
        ("instance.data.groups.2", 1, "event 1 (instance): groups"),
    ]
    shorter = edited(edited(rows, "instance.data.pairs", [0]), "instance.data.bids", [5])
    assert_failures(
        [(recommitted(edited(rows, path, value)), want) for path, value, want in cases]
        + [(recommitted(shorter), "event 2 (prior): the witness has an unlisted pair")]
    )
