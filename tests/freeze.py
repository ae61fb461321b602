"""Add to tests/frozen any log of the current format that it lacks: python -m tests.freeze"""

import lzma
import tempfile
from itertools import count
from pathlib import Path

from attrs import evolve

from fwi.assignments.mechanisms.greedy import Greedy
from fwi.assignments.mechanisms.max_matching import MaxMatching
from fwi.assignments.mechanisms.optimal import Optimal
from fwi.assignments.priors.capped import Capped
from fwi.assignments.priors.round_robin import RoundRobin
from fwi.assignments.priors.serial_dictatorship import SerialDictatorship
from fwi.audit import seeds
from fwi.audit.events import SeedSource
from fwi.audit.formats import FORMAT
from fwi.audit.recording import write_log
from fwi.core.mixers import EpsilonMix, ExactMix, SimpleMix
from fwi.explicit.instance import Best, ExplicitInstance, Given
from fwi.panels.instance import Quota
from fwi.panels.mechanisms.kmeans_pp import KMeansPlusPlus
from fwi.panels.mechanisms.medoids import Medoids
from fwi.panels.priors.fairest import Leximin, Nash
from fwi.panels.priors.random_replace import RandomReplace
from fwi.panels.priors.spread import Spread
from fwi.panels.priors.uniform import Uniform
from tests.support import assignment_from, plan_of, random_pool, records_of


def plans():
    pool = random_pool(23, 5)
    rules = {"quotas": (Quota("c0", "b", 1, 2),), "households": [1, 1] + [0] * 9, "kept": [2], "excluded": [3]}
    ruled, table = random_pool(11, 4, **rules), ExplicitInstance(("é", 'a"b', "c"), [1, 5, 1], [3, 1, 2])
    matrix = [[9, 1, 0, 4, 4], [5, None, None, 1, 0], [7, 7, 1, None, 2], [3, 0, 6, 2, None]]
    bids = assignment_from(matrix, [2] * 4, [3] * 4, [2] * 5, 10, default_bid=1, forced=[12])
    goods = assignment_from(matrix, [0] * 4, [1] * 4, [1] * 5, 4, welfare="egalitarian")
    yield "one", plan_of(pool, Uniform(), KMeansPlusPlus(), SimpleMix())
    yield "one", plan_of(pool, Spread(), Medoids(), EpsilonMix())
    yield "one", plan_of(pool, RandomReplace(), KMeansPlusPlus(), EpsilonMix())
    yield "ceremony", plan_of(ruled, Leximin("0.9"), Medoids(), ExactMix(), source=SeedSource("ceremony", "dice"))
    yield "one", plan_of(ruled, Nash(), Medoids(), EpsilonMix())
    yield "one", plan_of(bids, RoundRobin(), Greedy(), EpsilonMix(samples=40))
    yield "one", plan_of(evolve(bids, welfare="nash"), RoundRobin("index"), Optimal(), EpsilonMix())
    yield "one", plan_of(goods, SerialDictatorship(), MaxMatching(), EpsilonMix())
    yield "one", plan_of(bids, Capped("4/5"), Optimal(), EpsilonMix())
    yield "many", plan_of(table, Given(), Best(), ExactMix(), rounds=30)
    yield "digest", plan_of(table, Given(), Best(), EpsilonMix("0.02", "paper"))
    yield "undrawn", plan_of(table, Given(), Best(), source=SeedSource("beacon", None, seeds.CHAIN, 10**9))


if __name__ == "__main__":
    for note, plan in plans():
        parts = (plan.instance, plan.prior, plan.heads.mechanism, plan.settings[0].mixer)
        name = ".".join([f"format{FORMAT}", *(part.name for part in parts), note, "duckdb.xz"])
        target = Path(__file__).with_name("frozen") / name
        if not target.exists():
            logs = (records_of(plan, None if note == "undrawn" else str(seed)) for seed in count())
            records = next(log for log in logs if note == "undrawn" or any(row.kind == "ensemble" for row in log))
            with tempfile.TemporaryDirectory() as folder:
                write_log(Path(folder, "log"), records)
                target.write_bytes(lzma.compress(Path(folder, "log").read_bytes()))
