"""Small instances and honest logs for tests."""

import random
from fractions import Fraction

from fwi.assignments.instance import AssignmentInstance
from fwi.audit.chain import Entry, chained
from fwi.audit.events import Seeded, SeedSource
from fwi.audit.forecast import make_forecast
from fwi.audit.history import History
from fwi.audit.plan import Setting, make_plan
from fwi.core.mixers import SimpleMix
from fwi.core.stream import Stream
from fwi.panels.instance import Column, PanelInstance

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


def plan_of(instance, prior, mechanism, mixer=None, alpha="1/4", source=ORGANISER, rounds=1):
    return make_plan(instance, prior, mechanism, [Setting(Fraction(alpha), mixer or SimpleMix(), rounds)], source)


def records_of(plan, seed="1", signature=None):
    """The rows of an honest log; an undrawn one if `seed` is None."""
    forecast = make_forecast(plan) if plan.draws == 1 else None
    seeded = None if seed is None else Seeded(seed, signature)
    history = History(plan, forecast, seeded, paused=seeded is None or plan.source.source != "organiser")
    return list(chained([*history.commit_entries(), *history.draw_entries()]))


def rechained(records):
    """What a forger does after editing payloads."""
    return list(chained(Entry(record.kind, record.payload) for record in records))
