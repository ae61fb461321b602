import networkx
import numpy as np
import pytest

from fwi.assignments.files.reader import read_assignment
from fwi.assignments.mechanisms.greedy import Greedy
from fwi.assignments.mechanisms.max_matching import MaxMatching
from fwi.assignments.mechanisms.optimal import Optimal
from fwi.assignments.priors.capped import Capped
from fwi.assignments.priors.round_robin import RoundRobin
from fwi.assignments.priors.serial_dictatorship import SerialDictatorship
from fwi.core.sampling import Sampler
from tests.support import STREAM, assignment_from


def value(instance, mechanism):
    proposal = mechanism.solve(instance, STREAM)
    instance.check_solutions(proposal.solution[None, :])
    score = instance.scores(proposal.solution[None, :])[0]
    assert mechanism.score_bound(instance, proposal) in (None, score)
    return score / instance.unit


@pytest.mark.parametrize(
    ("name", "shape", "loads", "optimum", "capped", "greedy", "by_index", "least_wanted"),
    [
        ("00037-00000001", (201, 613, 643), (9, 10), 1219.5, 968.75, 1156.5, (1142.0, 2.5), (1182.8, 1.8)),
        ("00037-00000002", (161, 442, 140), (8, 9), 850, 657.75, 818, (788.1, 2.1), (811.5, 1.9)),
        ("00039-00000001", (31, 54, 45), (5, 6), 115.5, None, 111, (106.1, 1.1), None),
    ],
)
def test_reference_values(data_dir, name, shape, loads, optimum, capped, greedy, by_index, least_wanted):
    path = str(data_dir / "preflib" / f"{name}.cat")
    instance = read_assignment(path).instance
    assert (len(instance.ids), len(instance.items), len(instance.conflicts)) == shape
    assert (instance.min_loads.min(), instance.max_loads.max()) == loads
    assert value(instance, Optimal()) == optimum
    assert value(read_assignment(path, max_load=loads[1]).instance, Greedy()) == greedy
    assert value(instance, Greedy()) < greedy
    if capped:
        lottery = Capped().lottery(instance, Capped().prepare(instance, STREAM))
        assert lottery.expected_shares.sum() == capped
        instance.check_solutions(Sampler(instance, lottery, STREAM).solutions(20))
    for ties, want in (("index", by_index), ("least_wanted", least_wanted)):
        samples = Sampler(instance, RoundRobin(ties).lottery(instance, None), STREAM).solutions(300)
        instance.check_solutions(samples)
        values = instance.scores(samples) / instance.unit
        if want:
            # The reference is a sample mean too, given to one decimal.
            assert values.mean() == pytest.approx(want[0], abs=0.25 * want[1])
            assert values.std() == pytest.approx(want[1], rel=0.25)


@pytest.mark.parametrize("kind", ["soi", "toc"])
def test_students_and_projects(data_dir, kind):
    instance = read_assignment(str(data_dir / "preflib" / f"00038-00000001.{kind}"), setting="places").instance
    assert value(instance, Optimal()) == pytest.approx(26.3667, abs=5e-5)


def test_goods_match_networkx_and_the_papers_means():
    rng, optima, fair = np.random.default_rng(0), [], []
    for trial in range(60):
        matrix = rng.integers(1, 10**6, (100, 5)).tolist()
        instance = assignment_from(matrix, [0] * 100, [1] * 100, [1] * 5, 5, unit=10**6)
        optima.append(value(instance, MaxMatching()))
        fair.append(Sampler(instance, SerialDictatorship().lottery(instance, None), STREAM).scores(500).mean() / 1e6)
        if trial < 3:
            graph = networkx.Graph((a, 100 + g, {"weight": matrix[a][g]}) for a in range(100) for g in range(5))
            assert sum(graph.edges[edge]["weight"] for edge in networkx.max_weight_matching(graph)) / 1e6 == optima[-1]
    assert (np.mean(optima), np.mean(fair)) == pytest.approx((4.95, 3.55), abs=0.04)
