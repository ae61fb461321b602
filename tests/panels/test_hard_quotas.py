"""The search among whole panels, its budget, and the solvers' limits."""

import itertools
import random
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from attrs import evolve
from scipy.optimize import linprog

from benchmarks import generated
from fwi.core import progress
from fwi.core.arrays import ints
from fwi.core.errors import FwiError, Infeasible, InputError
from fwi.panels.files.reader import read_panel
from fwi.panels.instance import Quota
from fwi.panels.mechanisms.balanced import Balanced
from fwi.panels.priors.fairest import Leximin, Nash
from fwi.panels.solvers import fair_shares, list_planner, programs, seating
from fwi.panels.solvers.budget import Budget
from fwi.panels.solvers.matrix import Matrix
from fwi.panels.solvers.mixtures import Mixtures
from fwi.panels.solvers.pool_by_kind import PoolByKind
from fwi.panels.solvers.programs import SolverFailed, WholeAnswer, minimise_whole
from fwi.panels.solvers.regions import RegionProgram, Relaxation
from fwi.panels.solvers.search import PanelSearch
from fwi.runs.one_log import examine
from tests.panels.test_fairest_priors import binary_pool, chances_of, incidence, naive_leximin, tight_pool
from tests.support import STREAM, names, plan_of, random_pool, valid_panels

PLENTY = 10**10


def ranged_pool(seed):
    """Exact quotas and ranges, values with no quota, twins, households and, now and then, a kept seat."""
    rng = random.Random(seed)
    pool = random_pool(13, rng.randint(3, 5), seed, numeric=0, categorical=rng.randint(1, 4))
    quotas = []
    for column in pool.columns:
        for level, seats in enumerate(np.bincount(column.values[: pool.size], minlength=3).tolist()):
            bounds = max(0, seats - (rng.random() < 0.3)), seats + (rng.random() < 0.3)
            quotas += [Quota(column.name, column.levels[level], *bounds)] * (rng.random() < 0.85)
    homes = [0, 0, 0, 1, 2, *rng.choices([0, 1, 2, 3], k=8)] if seed % 2 else []
    return evolve(pool, quotas=tuple(quotas), households=homes, kept=[0] * (seed % 3 == 0))


def patterns(kinds):
    """Every valid panel as a sorted row of kinds, by brute force."""
    seated = np.sort(kinds.kind_of[valid_panels(kinds.instance)], axis=1)
    return np.unique(seated[:, len(kinds.instance.kept) :], axis=0)


def shuffled(pool, seed):
    """The same pool with other ids, rows and household numbers; and where each of its rows came from."""
    order = np.random.default_rng(seed).permutation(len(pool.ids))
    homes = np.append(0, 1 + np.random.default_rng(seed).permutation(len(order)))[pool.household_of[order]]
    columns = tuple(evolve(column, values=column.values[order]) for column in pool.columns)
    return evolve(pool, ids=names("q", len(order)), columns=columns, households=homes), order


def shared_pool(data_dir, name, seats):
    people, quotas = (str(data_dir / "pools" / f"{name}_{part}.csv") for part in ("people", "quotas"))
    return read_panel(people, quotas=quotas, size=seats).instance


@pytest.fixture
def no_dealing(monkeypatch):
    monkeypatch.setattr(list_planner, "deal", lambda kinds, *_: np.empty((0, kinds.seats), np.int64))


@pytest.fixture
def no_listing(monkeypatch):
    """As in a pool with too many panels to list: only a search at given prices can finish."""
    search = PanelSearch.every_panel
    monkeypatch.setattr(
        PanelSearch, "every_panel", lambda self, steps, *more: search(self, steps if more else -1, *more)
    )


@pytest.fixture(scope="module")
def jury(tmp_path_factory):
    """Thirty exact quotas and households, with too many panels to list on a small budget."""
    people, quotas = generated.pool(tmp_path_factory.mktemp("jury"), 150, 12, generated.LARGER_POPULATION, exact=True)
    return read_panel(str(people), quotas=str(quotas), size=12, household=["address"]).instance


@pytest.mark.parametrize("seed", range(40))
def test_the_search_meets_exactly_the_panels_under_a_limit(seed):
    kinds = PoolByKind.of(ranged_pool(seed)).merged()
    search, every = PanelSearch(kinds, Budget(PLENTY)), patterns(kinds)
    found = search.every_panel(PLENTY)
    assert found.finished and sorted(found.panels.tolist()) == every.tolist()
    for costs in np.random.default_rng(seed).normal(size=(5, len(kinds))):
        paid, relaxed = costs[every].sum(axis=1), search.relaxed(costs)
        limit = np.quantile(paid, 0.3) + 1e-6
        found = search.every_panel(PLENTY, relaxed.costs, limit)
        assert found.finished and sorted(found.panels.tolist()) == every[paid < limit].tolist()
        assert relaxed.cost <= paid.min() + 1e-9
        assert costs[search.by_integer_program(costs, PLENTY).panels].sum() == pytest.approx(paid.min())
    for kind in range(len(kinds)):
        found = search.any_panel(PLENTY, ints([kind]))
        assert (kind in found.panels, found.finished) == (kind in every, kind not in every)


@pytest.mark.parametrize("pool", [*map(ranged_pool, range(8)), *map(tight_pool, (23, 29, 33, 59, 61, 63, 67, 78))])
def test_panels_found_by_their_prices_give_the_optimum(pool, no_dealing, no_listing):
    seated, (got, listed) = incidence(pool), chances_of(pool, Leximin())
    assert got == pytest.approx(naive_leximin(seated), abs=float(listed.rounding) + 1e-6)
    assert not listed.stopped_short
    possible, (got, _) = seated.any(axis=1), chances_of(pool, Nash())
    assert (seated[possible] / got[possible, None]).sum(axis=0).max() <= possible.sum() * 1.003


def test_households_of_one_make_up_share_their_seats_equally(no_dealing):
    homes = [1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 5]
    pool = binary_pool([(0,), (0,), (1,)] * 3 + [(1,), (0,)] * 2, 4, [(1, 1)], households=homes)
    got, listed = chances_of(pool, Leximin())
    assert got == pytest.approx(naive_leximin(incidence(pool)), abs=2e-4)
    assert listed.rounding <= 2e-4


def test_a_search_that_stops_short_draws_from_its_best_list_and_states_the_gap(jury, no_dealing, monkeypatch):
    best, finished = chances_of(jury, Leximin())
    monkeypatch.setattr(list_planner, "STEPS_AN_EFFORT", 3 * 10**7)
    got, listed = chances_of(jury, Leximin())
    assert listed.stopped_short and not finished.stopped_short
    found = Leximin().findings(jury, listed)
    assert f"a gap of {float(listed.bound) - got[got > 0].min():.5f}. Raise prior.effort" in found.warnings[0]
    assert not any("fairest" in line for line in found.assumed)
    # Whoever has a panel but no chance is called unsettled, never barred.
    missed = np.flatnonzero((best > 0) & (got == 0))
    assert missed.size and np.isin(missed, listed.unsettled).all()
    assert chances_of(jury, Leximin(effort=1000))[0] == pytest.approx(best, abs=2e-4)


@pytest.mark.parametrize("prior", [Leximin(), Nash()])
@pytest.mark.parametrize("steps", [3 * 10**7, 3 * 10**8])
def test_rows_and_ids_change_no_chance_even_when_the_search_stops_short(jury, no_dealing, monkeypatch, prior, steps):
    monkeypatch.setattr(list_planner, "STEPS_AN_EFFORT", steps)
    (got, listed), (other, order) = chances_of(jury, prior), shuffled(jury, 1)
    assert listed.stopped_short or steps > 10**8
    assert chances_of(other, prior)[0] == pytest.approx(got[order], abs=2 * float(listed.rounding))


def test_a_dealt_list_is_the_same_whatever_the_rows_and_ids():
    quotas = (Quota("c0", "a", 2, 3), Quota("c1", "b", 1, 1))
    pool = random_pool(40, 6, quotas=quotas, households=[person // 2 % 9 for person in range(40)])
    answers = lambda each: ints([column.values for column in each.columns]).T @ [1, 3, 9, 10**7]  # noqa: E731
    lists = [np.sort(answers(each)[Leximin().prepare(each, STREAM).panels]) for each in (pool, shuffled(pool, 2)[0])]
    assert np.array_equal(*lists)


def test_progress_shows_the_best_found_against_the_bound():
    said = []
    token = progress.status_listener.set(said.append)
    try:
        chances, _ = chances_of(tight_pool(23), Leximin())
    finally:
        progress.status_listener.reset(token)
    assert said[-1].startswith(f"lowest chance {chances[chances > 0].min():.3%}, of at most ")


def test_finding_no_panel_is_not_called_infeasible(jury, monkeypatch):
    with pytest.raises(FwiError, match=r"No panel was found.*prior\.effort") as failure:
        Mixtures(PanelSearch(PoolByKind.of(jury), Budget(0))).cover(np.empty((0, 12), np.int64))
    assert not isinstance(failure.value, Infeasible)
    odd = binary_pool([(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0)], 2, [(1, 1)] * 3)
    with pytest.raises(Infeasible):
        Leximin().prepare(odd, STREAM)


def test_the_search_takes_over_where_the_integer_program_gives_up(jury, monkeypatch):
    monkeypatch.setattr(seating, "minimise_whole", lambda *arguments, gap: WholeAnswer(None, False, 0))
    jury.check_solutions(seating.panel_near(jury, np.arange(12), STREAM)[None, :])


def test_an_integer_program_stops_at_its_node_limit_and_claims_nothing():
    rows = np.random.default_rng(0).integers(0, 100, (4, 30))
    halves = rows.sum(axis=1) // 2.0
    answer = minimise_whole(np.zeros(30), Matrix.of(rows), halves, halves, 0, 1, nodes=1)
    assert answer.values is None and not answer.settled


def test_a_model_error_is_not_taken_for_infeasibility():
    def solve(entry, wanted):
        return minimise_whole(np.ones(1), Matrix.of(np.array([[entry]])), *np.full((2, 1), wanted), 0, 5, nodes=10)

    assert (solve(2.0, 3.0).values, solve(2.0, 3.0).settled) == (None, True)
    with pytest.raises(SolverFailed, match=r"rejected the model.*does not show that the quotas cannot be met"):
        solve(1e30, 3.0)


def test_a_linear_program_stops_at_its_iteration_limit(jury, monkeypatch):
    monkeypatch.setattr(programs, "_ITERATIONS", 0)
    monkeypatch.setattr(programs, "_SPARE_ITERATIONS", 2)
    with pytest.raises(SolverFailed, match="Iteration limit"):
        Leximin().prepare(jury, STREAM)


@pytest.mark.parametrize(("seed", "cap"), [(25, 1.0), (11, 0.6), (24, 0.6)])
def test_many_held_levels_do_not_lose_the_solution(tmp_path, monkeypatch, seed, cap):
    # At HiGHS's usual tolerance, a late level of each of these is called infeasible.
    monkeypatch.syspath_prepend(Path(generated.__file__).parent)
    people, quotas, _, size = import_module("hard_quotas").family_pool(tmp_path, seed)
    kinds = PoolByKind.of(read_panel(str(people), quotas=str(quotas), size=size, household=["address"]).instance)
    seats = fair_shares.leximin(region := Relaxation(kinds), region.possible, cap).seats
    assert (kinds.rows @ seats)[kinds.quota_rows] == pytest.approx(kinds.lower[kinds.quota_rows], abs=1e-6)


def test_a_lost_solution_is_found_again_a_hair_lower(jury, monkeypatch):
    region, solve, calls = Relaxation(PoolByKind.of(jury)), RegionProgram.solve, itertools.count()
    wanted = fair_shares.leximin(region, region.possible, 1.0).seats

    def unsteady(program):
        if next(calls) in (4, 5, 6):
            raise SolverFailed("it lost a solution")
        return solve(program)

    monkeypatch.setattr(RegionProgram, "solve", unsteady)
    assert fair_shares.leximin(region, region.possible, 1.0).seats == pytest.approx(wanted, abs=1e-5)
    assert next(calls) > 7


@pytest.mark.parametrize("effort", [0, "1.5", "x", 10**6])
def test_effort_is_a_whole_number(effort):
    with pytest.raises(InputError, match=r"prior\.effort"):
        Leximin(effort=effort)


@pytest.mark.parametrize(
    ("name", "seats", "seated", "lowest", "highest"),
    [("exact150", 12, 66, 2 / 41, 37 / 41), ("exact200", 16, 117, 1 / 38, 0.9772)],
)
def test_the_shared_exact_pools(data_dir, name, seats, seated, lowest, highest):
    chances, listed = chances_of(shared_pool(data_dir, name, seats), Leximin())
    assert not listed.stopped_short and np.count_nonzero(chances) == seated
    assert (chances[chances > 0].min(), chances.max()) == pytest.approx((lowest, highest), abs=1e-4)


def test_effort_and_a_short_search_are_recorded_and_verify(fwi, tmp_path, no_dealing, monkeypatch):
    monkeypatch.setattr(list_planner, "STEPS_AN_EFFORT", 10**7)
    people, quotas = generated.pool(tmp_path, 150, 12, generated.LARGER_POPULATION, exact=True)
    files = f"instance.people={people}", f"instance.quotas={quotas}"
    printed = fwi("+experiment=sortition", *files, "instance.size=12", "prior.effort=3", "seed=1", "out=run")
    assert "no panel was found for" in " ".join(printed.err.split())
    plan = examine(tmp_path / "run" / "audit.duckdb", None, True)[1].plan
    assert plan.prior.effort == 3 and plan.prepared.stopped_short and plan.prepared.unsettled.size


def test_an_ordinary_pool_is_planned_without_slow_imports():
    script = """
import sys
from fwi.panels.instance import Column, PanelInstance, Quota
from fwi.panels.mechanisms.balanced import Balanced
from fwi.panels.priors.fairest import Leximin
from fwi.panels.solvers.feasibility import obstacles
pool = PanelInstance(tuple("abcdef"), 3, (Column("f", [0, 1] * 3, ("x", "y")),), (Quota("f", "x", 1, 1),))
print(obstacles(pool), len(Leximin().prepare(pool, None).panels), sorted({"scipy", "numba"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[] 9 []"


@pytest.mark.parametrize("tolerance", [0.5, 1])
def test_balanced_favours_the_better_panels_of_a_short_list(no_dealing, tolerance):
    """No exchange keeps so many exact quotas, so only the weights can change."""
    pool = random_pool(24, 4, seed=1, numeric=0, categorical=4)
    taken = [(column.name, np.bincount(column.values[:4], minlength=3).tolist()) for column in pool.columns]
    quotas = [Quota(name, level, n, n) for name, seats in taken for level, n in zip("abc", seats, strict=True)]
    plan = plan_of(evolve(pool, quotas=tuple(quotas)), Leximin(), Balanced(tolerance))
    prior, fair = plan.lottery, plan.lottery.expected_shares
    seats = np.array([(prior.solutions == person).any(axis=1) for person in range(24)], float)
    limits = np.append((1 + tolerance) * fair, (tolerance - 1) * fair)
    best = -linprog(-np.exp(prior.scores / 1e10), np.vstack([seats, -seats]), limits, [seats[0] * 0 + 1], [1]).fun
    assert plan.heads.lottery.mean_value >= best - 1e-5 > 1.01 * prior.mean_value


def test_a_cap_that_is_enough_only_on_average_is_not_promised_to_be_enough():
    pool = random_pool(24, 4, categorical=3, quotas=tuple(Quota(f"c{at}", "a", 1, 1) for at in range(3)))
    with pytest.raises(Infeasible, match="Tight quotas may need more"):
        Leximin("0.01").prepare(pool, STREAM)


def test_nash_tries_shorter_steps_where_the_solver_stalls(monkeypatch):
    pool = random_pool(12, 3, quotas=(Quota("c0", "a", 2, 2),))
    usual = Nash().prepare(pool, STREAM)
    monkeypatch.setattr("fwi.panels.solvers.highest_product._STRIDES", (1e-9, 0.8))
    assert Nash().prepare(pool, STREAM).bound == usual.bound
