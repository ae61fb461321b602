"""What verifying accepts and refuses of a list's claims, and how it words them."""

from fractions import Fraction

import numpy as np
import pytest
from attrs import evolve

from fwi.audit import rules
from fwi.core.arrays import ints
from fwi.core.errors import InvalidPlan, VerificationError
from fwi.panels.mechanisms.medoids import Medoids
from fwi.panels.priors.certified_panels import Certificate, CertifiedPanels, proved_bound
from fwi.panels.priors.fairest import Leximin, Nash
from tests.panels.test_fairest_priors import binary_pool, tight_pool
from tests.support import STREAM, edited, plan_of, rechained, records_of, valid_panels

# Two seats, one with each feature. The panels are {0, 1} and {2, 3}, and no single swap leads from one to the other.
TWO_WAYS = binary_pool([(0, 0), (1, 1), (0, 1), (1, 0)], 2, [(1, 1), (1, 1)])


def forged(pool, panels, weights, cap=1, **more):
    """A list with a true but idle certificate."""
    certificate = Certificate(np.isin(np.arange(len(pool.ids)), panels) * pool.candidates, 0, [0] * len(pool.quotas))
    bound = proved_bound(pool, certificate, Fraction(cap))
    return CertifiedPanels(ints(panels), ints(weights), Fraction(1, 10**5), True, certificate, bound, **more)


def heads(prior, pool, listed, *panels):
    prior.check_against(pool, listed, ints(panels), np.ones(len(panels), np.int64))


def test_a_log_that_bars_someone_whom_a_seats_fails():
    plan = plan_of(TWO_WAYS, Leximin(), Medoids())
    other = sorted({0, 1, 2, 3} - set(plan.heads.lottery.solutions[0].tolist()))
    lie = forged(TWO_WAYS, [other], [1])

    def bar(event):
        event["prepared"] |= {"panels": [other], "weights": [1], "whole_panels": True, "bound": str(lie.bound)}
        weights = lie.certificate.person_weights.tolist()
        event["prepared"]["certificate"] = {"person_weights": weights, "seat_price": 0, "quota_prices": [0, 0]}

    with pytest.raises(VerificationError, match="can sit on no panel, but heads seats them"):
        rules.check(iter(rechained(edited(records_of(plan), "prior", bar))), None)


def test_what_cannot_be_checked_is_worded_as_recorded():
    found = Leximin().findings(TWO_WAYS, forged(TWO_WAYS, [[0, 1]], [1]))
    assert found.warnings == ["The plan records that under these quotas, 2 can sit on no panel: p2, p3."]
    assert "That no valid panel holds 2 of those who are on none in the list." in found.assumed
    assert any(line.startswith("Under the prior, people whom the rules treat alike") for line in found.proved)


def test_a_quota_of_no_seats_is_proof():
    pool = binary_pool([(0,), (0,), (0,), (1,)], 2, [(0, 0)])
    found = Leximin().findings(pool, Leximin().prepare(pool, STREAM))
    assert found.warnings == ["Under these quotas, 1 can sit on no panel: p3."]
    assert not any("no valid panel" in line for line in found.assumed)


def test_someone_who_could_take_a_listed_seat_is_not_barred():
    pool = binary_pool([(0,), (0,), (1,)], 2, [(0, 1)])
    with pytest.raises(InvalidPlan, match="p2 can sit on no panel, but they could take a seat"):
        Leximin().findings(pool, forged(pool, [[0, 1]], [1]))


def test_the_twin_of_someone_seated_is_not_barred_however_wide_the_rounding():
    pool = binary_pool([(0,)] * 101, 1, [(0, 0)])
    lie = evolve(forged(pool, np.arange(100)[:, None], [1] * 100), rounding=Fraction(1, 100))
    with pytest.raises(InvalidPlan, match="p100 can sit on no panel"):
        Leximin().findings(pool, lie)


def test_a_list_too_short_for_a_group_says_so():
    pool = binary_pool([(0,)] * 10_001, 1, [(0, 0)])
    listed = evolve(forged(pool, np.arange(10_000)[:, None], [1] * 10_000), rounding=Fraction(1, 10_000))
    heads(Leximin(), pool, listed, [10_000])
    assert "too short to reach everyone" in Leximin().findings(pool, listed).warnings[-1]


@pytest.mark.parametrize("seed", [21, 63, 82])
def test_a_cap_can_honestly_bar_someone_whom_a_seats(seed):
    pool, prior = tight_pool(seed), Leximin("0.5")
    listed, every = prior.prepare(pool, STREAM), valid_panels(pool)
    assert np.setdiff1d(every, listed.panels).size
    for panel in every:
        heads(prior, pool, listed, panel)
    assert "of a lottery within the cap" in " ".join(prior.findings(pool, listed).warnings)


def test_a_cap_that_is_far_off_bars_nobody():
    pool = binary_pool([(0, 0), (0, 0), (1, 1), (1, 1), (0, 1), (1, 0)], 2, [(1, 1), (1, 1)])
    with pytest.raises(InvalidPlan, match="p4, p5 can sit on no panel"):
        heads(Leximin("0.9"), pool, forged(pool, [[0, 2], [1, 3]], [1, 1], "0.9"), [4, 5])


@pytest.mark.parametrize("prior", [Leximin(), Nash()])
def test_a_list_that_its_own_panels_would_improve_is_not_the_fairest(prior):
    prior.findings(TWO_WAYS, forged(TWO_WAYS, [[0, 1], [2, 3]], [1, 1]))
    with pytest.raises(InvalidPlan, match="not the fairest"):
        prior.findings(TWO_WAYS, forged(TWO_WAYS, [[0, 1], [2, 3]], [3, 2]))


def test_heads_can_refute_that_whole_panels_do_no_better():
    pool = binary_pool([(0, 0), (1, 0), (0, 1)], 2, [(0, 1), (0, 1)])
    listed = forged(pool, [[0, 1], [0, 2]], [1, 1])
    assert "That no lottery of whole panels" in Leximin().findings(pool, listed).assumed[1]
    with pytest.raises(InvalidPlan, match="not the fairest"):
        heads(Leximin(), pool, listed, [1, 2])


def test_a_search_that_stopped_short_claims_neither():
    listed = forged(TWO_WAYS, [[0, 1]], [1], stopped_short=True, unsettled=[2, 3])
    heads(Leximin(), TWO_WAYS, listed, [2, 3])
    found = Leximin().findings(TWO_WAYS, listed)
    assert not found.assumed and "can sit on no panel" not in " ".join(found.warnings)
    assert "no panel was found for 2" in found.warnings[1]
    for wrong in ({"unsettled": [1, 2]}, {"unsettled": [3, 2]}, {"unsettled": [2, 9]}, {"stopped_short": False}):
        with pytest.raises(InvalidPlan, match="where the search stopped"):
            Leximin().findings(TWO_WAYS, evolve(listed, **wrong))


@pytest.mark.parametrize("prior", [Leximin(), Nash(), Leximin("0.8"), Nash("0.8")], ids=repr)
def test_no_valid_panel_refutes_an_honest_list(prior):
    for pool in (tight_pool(seed) for seed in (0, 2, 21, 23, 29, 33, 52, 59)):
        listed, every = prior.prepare(pool, STREAM), valid_panels(pool)
        prior.findings(pool, listed)
        heads(prior, pool, listed, *every)


def test_a_replacement_does_not_warn_of_those_who_cannot_fill_the_seat():
    pool = binary_pool([(0, 0), (1, 1), (1, 1), (0, 1), (1, 0), (0, 0)], 2, [(1, 1), (1, 1)], kept=[0])
    found = Leximin().findings(pool, Leximin().prepare(pool, STREAM))
    assert not found.warnings
    assert "That no valid panel holds 3 of those who are on none in the list." in found.assumed
