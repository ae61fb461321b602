"""Panels: scoring beside scikit-learn, leximin beside sortition-algorithms, and whole runs."""

import subprocess
from pathlib import Path

import generated
import numpy as np
from harness import Row, best_time, best_times, data_dir, fwi, job, peer_python, warm, within
from sklearn.metrics import pairwise_distances_argmin_min

from fwi.core.sampling import Sampler
from fwi.core.stream import Stream
from fwi.panels.files.reader import read_panel
from fwi.panels.priors.fairest import Leximin
from fwi.panels.priors.uniform import Uniform
from fwi.panels.space import UNIT

POOLS = {"nature200": 20, "scotland150": 22, "skewed300": 40, "skewed1700": 110}
PEER_PATIENCE = 240
STREAM = Stream("benchmark", "panels")


def scoring(scratch):
    adult = job("paper/adult").read().instance
    panels = Sampler(adult, Uniform().lottery(adult, None), STREAM).solutions(50)
    parts = [np.eye(len(c.levels))[c.values] if c.levels else c.values[:, None] / UNIT for c in adult.columns]
    points = np.hstack(parts)
    batch, peer = best_times(
        lambda: adult.scores(panels), lambda: pairwise_distances_argmin_min(points, points[panels[0]]), repeats=40
    )
    ours = batch / len(panels)
    theirs = f"scikit-learn {1000 * peer:.1f} ms ({peer / ours:.0f}×)"
    yield Row("score an Adult panel, k = 600", f"{1000 * ours:.2f} ms", theirs, "20×", peer >= 20 * ours)


def start_up(scratch):
    yield within("`--help`", min((fwi("--help") for _ in range(3)), key=lambda usage: usage.seconds), 0.5)
    yield within("the bundled example, end to end", warm("+experiment=sortition", out=scratch / "example"), 3)
    adult = ["+experiment=paper/adult", f"data_dir={data_dir()}", "alpha=0.25", "mixer=epsilon", "seed=1"]
    usage = warm(*adult, "prior=spread", "mechanism=medoids", out=scratch / "adult")
    yield within("an Adult draw with ε-Mix, spread and medoids", usage, 15, 1000)


def _peer_seconds(python, *arguments):
    script = Path(__file__).parent / "peers" / "sortition_algorithms_run.py"
    command = [python, script, *map(str, arguments)]
    try:
        done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=PEER_PATIENCE)
    except subprocess.TimeoutExpired:
        return PEER_PATIENCE, "stopped at "
    return float(done.stdout.split()[-1]), ""


def leximin(scratch):
    python = peer_python("sortition-algorithms", "sortition-algorithms", "gurobipy")
    for name, seats in POOLS.items():
        people, quotas = (data_dir() / "pools" / f"{name}_{part}.csv" for part in ("people", "quotas"))
        pool = read_panel(str(people), quotas=str(quotas), size=seats).instance
        ours = best_time(lambda pool=pool: Leximin().prepare(pool, STREAM), repeats=1)
        # Gurobi's free licence is too small for the largest pool.
        for algorithm, factor in (("leximin", 10), ("maximin", 1))[name == "skewed1700" :]:
            peer, stopped = _peer_seconds(python, people, quotas, seats, algorithm)
            theirs = f"its {algorithm} {stopped}{peer:.1f} s ({peer / ours:.0f}×)"
            yield Row(f"leximin, {name}", f"{ours:.2f} s", theirs, f"{factor}×", peer >= factor * ours)


def large_pools(scratch):
    people, quotas = (data_dir() / "pools" / f"skewed1700_{part}.csv" for part in ("people", "quotas"))
    real = ["+experiment=sortition", f"instance.people={people}", f"instance.quotas={quotas}", "instance.size=110"]
    yield within("skewed1700, end to end", warm(*real, out=scratch / "skewed"), 30, 1000)
    yield within("skewed1700, verified", fwi("verify", scratch / "skewed0"), 3)
    yield within("17,000 people, 200 seats, 30 quotas, households", _generated_draw(scratch, 17_000, 200), 300)


def exact_quotas(scratch):
    """Few seats under many exact numbers is the case that needs column generation."""
    for size, seats in ((1700, 110), (300, 30), (150, 12)):
        usage = _generated_draw(scratch, size, seats, exact=True)
        yield Row(f"{size:,} people, {seats} seats, 30 exact quotas, households", str(usage))


def _generated_draw(scratch, size, seats, exact=False):
    people, quotas = generated.pool(scratch, size, seats, generated.LARGER_POPULATION, exact=exact)
    files = [f"instance.people={people}", f"instance.quotas={quotas}", "instance.household=[address,postcode]"]
    return fwi("+experiment=sortition", *files, f"instance.size={seats}", f"out={scratch / str(size)}")


BENCHMARKS = [scoring, start_up, leximin, large_pools, exact_quotas]
