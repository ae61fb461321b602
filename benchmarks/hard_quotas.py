"""Few seats under many exact quotas: two shared pools, and a family of generated ones."""

import csv
import random
from collections import Counter
from dataclasses import replace

import generated
from harness import data_dir, fwi, warm, within

from fwi.runs.one_log import examine

FAMILY = 30
LEVELS = (2, 5, 4, 6, 3, 4, 6)


def family_pool(folder, seed):
    """100 to 400 volunteers, and 30 exact quotas for 8 to 30 seats. Gives the two files, the people and the seats.

    The quotas are those of one panel that leans to the reluctant, as a population would: so some panel meets them.
    """
    rng = random.Random(seed)
    people, seats = 100 + 300 * (seed * 7 % FAMILY) // (FAMILY - 1), 8 + 22 * seed // (FAMILY - 1)
    population = {
        f"f{at}": {f"l{level}": (rng.uniform(0.2, 1), rng.uniform(0.6, 1.6)) for level in range(count)}
        for at, count in enumerate(LEVELS)
    }
    volunteers, quotas = generated.pool(folder, people, seats, population, seed)
    with volunteers.open(encoding="utf-8") as file:
        rows = list({row["address"]: row for row in csv.DictReader(file)}.values())

    def turn(row):
        wait = rng.expovariate(1)
        for feature, groups in population.items():
            wait *= groups[row[feature]][1]
        return wait

    seated = Counter((feature, row[feature]) for row in sorted(rows, key=turn)[:seats] for feature in population)
    exact = [[feature, value, *[seated[feature, value]] * 2] for feature in population for value in population[feature]]
    return volunteers, generated.write(quotas, ["feature", "value", "min", "max"], exact), people, seats


def _arguments(people, quotas, seats):
    return ["+experiment=sortition", f"instance.people={people}", f"instance.quotas={quotas}", f"instance.size={seats}"]


def _gap(folder):
    """What the run's log says of its lowest chance, once it has been verified."""
    plan = examine(folder / "audit.duckdb", None, False)[1].plan
    chances, listed = plan.lottery.expected_shares, plan.prepared
    lowest, bound = chances[chances > 0].min(), float(listed.bound)
    outcome = f"stopped short, {len(listed.unsettled)} unsettled" if listed.stopped_short else "optimal"
    return f"lowest {lowest:.3%}, bound {bound:.3%}, gap {max(0, bound - lowest):.5f}; {outcome}"


def exact_pools(scratch):
    for name, seats, seconds in (("exact150", 12, 8), ("exact200", 16, 45)):
        files = (data_dir() / "pools" / f"{name}_{part}.csv" for part in ("people", "quotas"))
        usage = warm(*_arguments(*files, seats), out=scratch / name)
        yield replace(within(f"{name}, {seats} seats", usage, seconds), peer=_gap(scratch / f"{name}0"))


def exact_family(scratch):
    for seed in range(FAMILY):
        volunteers, quotas, people, seats = family_pool(scratch, seed)
        out = scratch / f"pool{seed}"
        usage = fwi(*_arguments(volunteers, quotas, seats), "instance.household=[address]", f"out={out}")
        yield replace(within(f"exact quotas, seed {seed}: {people} people, {seats} seats", usage, 60), peer=_gap(out))


BENCHMARKS = [exact_pools, exact_family]
