"""The frontier, the cost of logging, what the smaller sample bound saves, and the paper's experiments."""

import os
import shutil
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
from attrs import evolve
from harness import Row, Usage, best_time, best_times, data_dir, fwi, job, warm, within

from fwi.audit.drawing import draw_one
from fwi.audit.events import Seeded, SeedSource
from fwi.audit.plan import DrawSeries
from fwi.core.forecaster import Forecaster
from fwi.core.mixers import EpsilonMix, ExactMix
from fwi.core.parallel import in_order
from fwi.core.sampling import Sampler
from fwi.core.stream import Stream
from fwi.panels.priors.random_replace import RandomReplace
from fwi.runs import lifecycle

PAPER = ("goods", "aamas2015", "aamas2016", "adult", "panel_sizes")


def _plan(experiment, setting):
    own = job(experiment)
    return own.order([setting], SeedSource()).plan(own.read())


def frontier(scratch):
    for name, seconds in (("aamas2015", 5), ("adult", 20)):
        usage = warm("frontier", f"+experiment=paper/{name}", f"data_dir={data_dir()}", out=scratch / name)
        yield within(f"the frontier of {name}", usage, seconds)


def logging_cost(scratch):
    plan = _plan("paper/aamas2015", DrawSeries(Fraction(1, 20), EpsilonMix(samples=50), 10_000))
    tasks, shares = [range(first, first + 4) for first in range(0, plan.draws, 4)], []

    def without_log():
        for _ in in_order(lambda draws: [draw_one(plan, "1", 0, draw) for draw in draws], tasks):
            pass

    def with_log():
        own, everyone = time.thread_time(), time.process_time()
        lifecycle.start(plan, None, scratch / str(len(shares)), Seeded("1"))
        # The workers draw and this thread logs. Its share of the CPU is steadier than a difference of two times.
        shares.append((time.thread_time() - own) / (time.process_time() - everyone))

    bare, logged = best_times(without_log, with_log, repeats=2)
    what, cost = "logging 10,000 draws of 50 samples, AAMAS 2015", 1 - bare / logged
    ours = f"{logged:.1f} s; the logging thread has {max(shares):.0%} of the CPU time"
    yield Row(what, ours, f"no log {bare:.1f} s ({cost:.0%} less)", "20%", max(*shares, cost) < 0.2)


def sample_bound(scratch):
    alpha = Fraction(1, 2)
    plan = _plan("paper/goods", DrawSeries(alpha, EpsilonMix()))
    forecaster = Forecaster.of(plan.instance, plan.lottery, plan.heads.lottery, 10**6, plan.stream.at("benchmark"))
    best = forecaster.welfare(alpha, ExactMix())[0]
    for epsilon in ("0.1", "0.05", "0.01"):
        texts = []
        for bound in ("tight", "paper"):
            mixer = EpsilonMix(epsilon, bound)
            own = _plan("paper/goods", DrawSeries(alpha, mixer, 10**5))
            tails = next(draw for draw in range(99) if draw_one(own, "1", 0, draw).ensemble)
            seconds = best_time(lambda own=own, tails=tails: draw_one(own, "1", 0, tails), repeats=3)
            lost = 1 - forecaster.welfare(alpha, mixer)[0] / best
            texts.append(f"{mixer.sample_count(alpha):,} samples, {1000 * seconds:.2f} ms, {lost:.4%} lost")
        yield Row(f"goods, α = 0.5, ε = {epsilon}", texts[0], f"the paper's bound: {texts[1]}")


def replacement(scratch):
    """RandomReplace against the very k-means++ panel that it starts from, over 50 such panels."""
    adult = job("paper/adult").read().instance
    for size in (10, 20, 50, 100, 600):
        pool, gains = evolve(adult, size=size), []
        for stream in (Stream("benchmark", f"replacement/{run}") for run in range(50)):
            start = RandomReplace().prepare(pool, stream)
            panels = Sampler(pool, RandomReplace().lottery(pool, start), stream.at("samples")).solutions(20)
            values = pool.scale.values(pool.scores(np.vstack([start.base, panels])))
            gains.append(values[1:].mean() - values[0])
        error = np.std(gains, ddof=1) / np.sqrt(len(gains))
        yield Row(f"RandomReplace less its k-means++ panel, k = {size}", f"{np.mean(gains):+.4f} ± {error:.4f}")


def paper(scratch):
    """Set FWI_KEEP to a folder to keep the figures and their numbers."""
    usages = []
    for name in PAPER:
        usages.append(fwi(f"+experiment=paper/{name}", f"data_dir={data_dir()}", "seed=1", f"out={scratch / name}"))
        yield Row(f"paper/{name}", str(usages[-1]))
        if keep := os.environ.get("FWI_KEEP"):
            shutil.copytree(scratch / name, Path(keep, name), dirs_exist_ok=True)
    whole = Usage(sum(usage.seconds for usage in usages), max(usage.megabytes for usage in usages), "")
    yield within("the paper's whole protocol", whole, 900, 2000)


BENCHMARKS = [frontier, logging_cost, sample_bound, replacement, paper]
