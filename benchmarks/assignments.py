"""Assignments: round-robin beside fairpyx, the optimum beside plain OR-Tools, and a large conference."""

import json
from pathlib import Path

import generated
import numpy as np
from attrs import evolve
from harness import Row, best_time, data_dir, measure, on_tails, peer_python, warm, within

from fwi.assignments.files.reader import read_assignment
from fwi.assignments.mechanisms.optimal import Optimal
from fwi.assignments.priors.round_robin import RoundRobin
from fwi.core.stream import Stream

STREAM = Stream("benchmark", "assignments")


def aamas():
    return read_assignment(str(data_dir() / "preflib" / "00037-00000001.cat")).instance


def round_robin(scratch):
    """One call on each side, with its set-up: from bids in memory to one assignment."""
    bids = aamas()

    def once():
        lottery = RoundRobin().lottery(evolve(bids), None)  # A copy has nothing cached.
        return lottery.sample(STREAM.words(lottery.words)[None, :])

    ours = best_time(once)
    shape = len(bids.ids), len(bids.items)
    barred = np.isin(np.arange(bids.member_count), bids.conflicts).reshape(shape)
    data = {
        "bids": bids.bid_of(np.arange(bids.member_count)).reshape(shape).tolist(),
        "conflicts": [np.flatnonzero(row).tolist() for row in barred],
        "load": int(bids.max_loads.max()),
    }
    (scratch / "bids.json").write_text(json.dumps(data))
    script = Path(__file__).parent / "peers" / "fairpyx_run.py"
    peer = float(measure(peer_python("fairpyx", "fairpyx"), script, scratch / "bids.json").output.split()[-1])
    theirs = f"fairpyx {1000 * peer:.0f} ms ({peer / ours:,.0f}×)"
    yield Row("one call of round-robin with its set-up, AAMAS 2015", f"{1000 * ours:.2f} ms", theirs)


def optimum(scratch):
    """One call on each side, from bids in memory. fwi also breaks ties and finds the prices that prove it."""
    bids = aamas()
    pairs = np.setdiff1d(np.arange(bids.member_count), bids.conflicts)
    rules = {name: getattr(bids, name) for name in ("min_loads", "max_loads", "capacities", "total")}
    np.savez(scratch / "bids.npz", pairs=pairs, bids=bids.bid_of(pairs), **rules)
    script = Path(__file__).parent / "peers" / "ortools_run.py"
    best, peer = map(float, measure(peer_python("ortools", "ortools"), script, scratch / "bids.npz").output.split())
    assert best == bids.scores(Optimal().solve(bids, STREAM).solution[None, :])[0]
    ours = best_time(lambda: Optimal().solve(evolve(bids), STREAM), repeats=10)
    theirs = f"OR-Tools, dense {1000 * peer:.1f} ms ({peer / ours:.1f}×)"
    what = "one call of `optimal` with its prices, AAMAS 2015"
    yield Row(what, f"{1000 * ours:.1f} ms", theirs, "0.67×", ours <= 1.5 * peer)


def large_conference(scratch):
    scores = generated.affinity_scores(scratch, 10_000, 10_000, 200)
    arguments = ["+experiment=reviewers", f"instance.bids={scores}", "mixer=epsilon", "alpha=0.25"]
    usage = on_tails(*arguments, out=scratch / "conference")
    yield within("10,000 × 10,000, 2 million scores, ε-Mix on tails", usage, 60, 3000)


def balanced_reviewers(scratch):
    bids = f"instance.bids={data_dir() / 'preflib' / '00037-00000001.cat'}"
    usage = warm("+experiment=reviewers", bids, "mechanism=balanced", out=scratch / "aamas")
    yield within("`balanced` on AAMAS 2015", usage, 10)


BENCHMARKS = [round_robin, optimum, balanced_reviewers, large_conference]
