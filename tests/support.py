"""Small instances and honest logs for tests."""

import csv
import json
import random
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import numpy as np
from scipy.optimize import linprog

from fwi.assignments.instance import AssignmentInstance
from fwi.audit.canonical import encode, to_data
from fwi.audit.chain import Entry
from fwi.audit.events import InstanceRead, Seeded, SeedSource
from fwi.audit.plan import DrawSeries
from fwi.audit.recording import chained, commit_entries, draw_entries
from fwi.core.mixers import SimpleMix
from fwi.core.stream import Stream
from fwi.panels.instance import Column, PanelInstance
from fwi.planning import make_plan, new_history

STREAM = Stream("tests", "any")
ORGANISER = SeedSource()


def names(prefix, count):
    return tuple(f"{prefix}{number}" for number in range(count))


def random_pool(people, size, seed=0, numeric=2, categorical=2, **rules):
    """Categorical columns are c0, c1, …, each with the levels a, b and c."""
    rng = random.Random(seed)
    columns = [Column(f"c{at}", rng.choices(range(3), k=people), ("a", "b", "c")) for at in range(categorical)]
    columns += [Column(f"n{at}", rng.choices(range(0, 100_001, 12_500), k=people)) for at in range(numeric)]
    return PanelInstance(names("p", people), size, tuple(columns), **rules)


def assignment_from(matrix, min_loads, max_loads, capacities, total, default_bid=0, **more):
    """`matrix[agent][item]` is a bid, or None for a conflict."""
    flat = [bid for row in matrix for bid in row]
    listed = [pair for pair, bid in enumerate(flat) if bid not in (None, default_bid)]
    return AssignmentInstance(
        ids=names("a", len(matrix)),
        items=names("i", len(matrix[0])),
        pairs=listed,
        bids=[flat[pair] for pair in listed],
        min_loads=min_loads,
        max_loads=max_loads,
        capacities=capacities,
        total=total,
        default_bid=default_bid,
        conflicts=[pair for pair, bid in enumerate(flat) if bid is None],
        **more,
    )


def instance_entry(instance):
    """The instance as a log has it."""
    return Entry.of(InstanceRead(instance.name, instance.scale, to_data(instance)))


def plan_of(instance, prior, mechanism, mixer=None, alpha="1/4", source=ORGANISER, rounds=1):
    return make_plan(instance, prior, mechanism, [DrawSeries(Fraction(alpha), mixer or SimpleMix(), rounds)], source)


def records_of(plan, seed="1", signature=None, language=None):
    """The rows of an honest log; an undrawn one if `seed` is None."""
    history = new_history(plan, None if seed is None else Seeded(seed, signature), language)
    return list(chained([*commit_entries(history), *draw_entries(history)]))


def rechained(records):
    """What a forger does after editing payloads."""
    return list(chained(Entry(record.kind, record.payload) for record in records))


def edited(records, kind, change):
    """The rows with the first event of a kind changed in place by `change`, and the chain left as it was."""
    at = next(record.seq for record in records if record.kind == kind)
    payload = json.loads(records[at].payload)
    change(payload)
    return [*records[:at], records[at]._replace(payload=encode(payload)), *records[at + 1 :]]


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def result_of(folder):
    return json.loads(Path(folder, "result.json").read_text(encoding="utf-8"))


def assert_frequencies(counts, chances, trials):
    """Each count is within 4.5 standard deviations, and exact where the chance is 0 or 1."""
    chances = np.clip(chances, 0, 1)
    assert np.all(np.abs(counts - trials * chances) <= 4.5 * np.sqrt(trials * chances * (1 - chances)) + 1e-6)


def best_fair_value(values, prior, alpha):
    """The highest expected value within total variation α of the prior, by linear programming."""
    count, eye = len(values), np.eye(len(values))
    rows = np.block([[eye, -eye], [np.zeros((1, count)), np.ones((1, count))]])
    result = linprog([*-np.array(values), *[0] * count], rows, [*prior, float(alpha)], [[1] * count + [0] * count], [1])
    return -result.fun


def valid_panels(pool):
    """Every panel that keeps the rules, by checking each subset in the plainest way."""
    column = {column.name: [column.levels[at] for at in column.values] for column in pool.columns if column.levels}

    def keeps_rules(panel):
        homes = [pool.households[person] for person in panel if len(pool.households) and pool.households[person]]
        return (
            all(q.min <= sum(column[q.column][person] == q.value for person in panel) <= q.max for q in pool.quotas)
            and len(set(homes)) == len(homes)
            and set(pool.kept) <= set(panel)
            and not set(pool.excluded) & set(panel)
        )

    panels = [panel for panel in combinations(range(len(pool.ids)), pool.size) if keeps_rules(panel)]
    return np.array(panels, np.int64).reshape(-1, pool.size)
