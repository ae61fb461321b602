"""Panels: scoring beside scikit-learn, leximin beside sortition-algorithms, and whole runs."""

import os
import sys
from pathlib import Path

import generated
import numpy as np
from attrs import evolve
from harness import Row, best_times, data_dir, fwi, job, measure, on_tails, peer_python, pool_files, warm, within
from sklearn.metrics import pairwise_distances_argmin_min

from fwi.core.sampling import Sampler
from fwi.core.stream import Stream
from fwi.panels.priors.uniform import Uniform
from fwi.panels.space import UNIT

POOLS = {"nature200": 20, "scotland150": 22, "skewed300": 40}
STREAM = Stream("benchmark", "panels")


def scoring(scratch):
    adult = job("paper/adult").read().instance
    panels = Sampler(adult, Uniform().lottery(adult, None), STREAM).solutions(50)
    parts = [np.eye(len(c.levels))[c.values] if c.levels else c.values[:, None] / UNIT for c in adult.columns]
    points = np.hstack(parts)
    ours, peer = best_times(
        lambda: evolve(adult).scores(panels),  # A copy has nothing cached, so its set-up is timed too.
        lambda: [pairwise_distances_argmin_min(points, points[panel]) for panel in panels],
        repeats=5,
    )
    theirs = f"scikit-learn {1000 * peer:.1f} ms ({peer / ours:.0f}×)"
    yield Row("one call that scores 50 Adult panels of 600, with its set-up", f"{1000 * ours:.1f} ms", theirs)


def start_up(scratch):
    example = Path(__file__).parents[1] / "audits" / "example"
    yield within("`--help`", min((fwi("--help") for _ in range(3)), key=lambda usage: usage.seconds), 0.5)
    yield within(
        "`sortition` on the bundled example", warm("+experiment=sortition", out=scratch / "example", runs=5), 3
    )
    yield Row("`verify audits/example`", str(min((fwi("verify", example) for _ in range(5)), key=lambda u: u.seconds)))
    for name in ("sortition", "assembly", "reviewers"):
        cold = os.environ | {"NUMBA_CACHE_DIR": str(scratch / f"cache-{name}")}
        command = [sys.executable, "-m", "fwi", f"+experiment={name}", f"out={scratch / name}"]
        yield Row(f"the very first run of `{name}`, with nothing compiled", str(measure(*command, environment=cold)))
    adult = ["+experiment=paper/adult", f"data_dir={data_dir()}", "alpha=0.25", "mixer=epsilon"]
    runs = [on_tails(*adult, "prior=spread", "mechanism=medoids", out=scratch / f"adult{run}") for run in range(2)]
    yield within("an Adult draw with ε-Mix on tails, `spread` and `medoids`", runs[-1], 15, 1000)


def leximin(scratch):
    """A whole process on each side, from the two files to a drawn panel. fwi also writes its log and its page."""
    python = peer_python("sortition-algorithms", "sortition-algorithms", "gurobipy")
    script = Path(__file__).parent / "peers" / "sortition_algorithms_run.py"
    measure(python, "-c", "import sortition_algorithms, gurobipy")  # So that it too has its bytecode cached.
    for name, seats in POOLS.items():
        keys = pool_files(name, seats)
        warm("+experiment=sortition", *keys, out=scratch / f"warm-{name}", runs=1)
        pairs = [
            (
                fwi("+experiment=sortition", *keys, f"out={scratch / name}{run}").seconds,
                measure(python, script, *(key.partition("=")[2] for key in keys), "leximin").seconds,
            )
            for run in range(1 if name == "skewed300" else 3)
        ]
        ours, peer = np.median(pairs, axis=0)
        theirs = f"sortition-algorithms {peer:.1f} s ({peer / ours:.1f}×)"
        yield Row(f"leximin, {name}", f"{ours:.2f} s", theirs, "15×", peer >= 15 * ours)


def large_pools(scratch):
    usage = warm("+experiment=sortition", *pool_files("skewed1700", 110), out=scratch / "skewed")
    yield within("`sortition` on skewed1700", usage, 30, 1000)
    yield within("the same, verified", fwi("verify", scratch / "skewed0"), 3)
    usage = fwi("+experiment=sortition", *_generated(scratch, 17_000, 200), f"out={scratch / 'large'}")
    yield within("`sortition` on 17,000 people, 200 seats, 30 quotas, households", usage, 300)


def assembly(scratch):
    yield within("`assembly` on the bundled example", warm("+experiment=assembly", out=scratch / "example"), 5)
    usage = warm("+experiment=assembly", *pool_files("skewed1700", 110), out=scratch / "skewed")
    yield within("`assembly` on skewed1700", usage, 20, 1000)
    keys = ["+experiment=assembly", *_generated(scratch, 17_000, 200)]
    yield within("`check` on 17,000 people", fwi("check", *keys), 20)
    yield within("`assembly` on 17,000 people", fwi(*keys, f"out={scratch / 'large'}"), 180)


def costs(scratch):
    """The mean cost of the representative prior and of balanced at τ = 1, with represent=pool."""
    targets = {"scotland150": (22, 1.735, 1.58), "skewed300": (40, 1.735, 1.49), "skewed1700": (110, 1.90, 1.72)}
    query = "SELECT sum(probability * cost), count(DISTINCT members) FROM lists GROUP BY side ORDER BY side DESC"
    for name, (seats, *most) in targets.items():
        fwi("+experiment=assembly", "instance.represent=pool", *pool_files(name, seats), f"out={scratch / name}")
        rows = [
            line.split(",") for line in fwi("sql", query, scratch / name, "--format", "csv").output.splitlines()[-2:]
        ]
        for side, (cost, panels), target in zip(("representative", "balanced"), rows, most, strict=True):
            met = float(cost) <= target and int(panels) >= 500
            yield Row(f"mean cost, {side}, {name}", f"{float(cost):.3f}, on {panels} panels", "", f"{target}", met)


def invitations(scratch):
    keys = ["+experiment=invitations", f"instance.people={generated.addresses(scratch, 400_000)}"]
    fwi("+experiment=invitations", f"out={scratch / 'warm'}")
    for seats, budgets in ((20_000, (15, 10)), (100_000, (30, 20))):
        usage = fwi(*keys, f"instance.size={seats}", f"out={scratch / str(seats)}")
        page = (scratch / str(seats) / "report.html").stat().st_size / 2**20
        yield within(f"{seats:,} invitations from 400,000, with a page of {page:.1f} MB", usage, budgets[0], 1000)
        yield within("the same folder, verified", fwi("verify", scratch / str(seats)), budgets[1])


def _generated(scratch, size, seats):
    people, quotas = generated.pool(scratch, size, seats, generated.LARGER_POPULATION)
    files = [f"instance.people={people}", f"instance.quotas={quotas}"]
    return [*files, "instance.household=[address,postcode]", f"instance.size={seats}"]


BENCHMARKS = [scoring, start_up, leximin, large_pools, assembly, costs, invitations]
