"""Add to tests/frozen any log of the current format that it lacks: python -m tests.freeze"""

import lzma
import shutil
import tarfile
import tempfile
from contextlib import chdir
from fractions import Fraction
from itertools import count
from pathlib import Path
from unittest.mock import patch

import numpy as np
from attrs import evolve

import fwi
from benchmarks import generated
from fwi.assignments.mechanisms.greedy import Greedy
from fwi.assignments.mechanisms.max_matching import MaxMatching
from fwi.assignments.mechanisms.optimal import Optimal
from fwi.assignments.priors.capped import Capped
from fwi.assignments.priors.round_robin import RoundRobin
from fwi.assignments.priors.serial_dictatorship import SerialDictatorship
from fwi.audit import seeds
from fwi.audit.events import About, Previous, SeedSource
from fwi.audit.formats import FORMAT
from fwi.audit.plan import DrawSeries
from fwi.audit.recording import write_log
from fwi.cli.main import main
from fwi.core.mixers import EpsilonMix, ExactMix, SimpleMix
from fwi.explicit.instance import Best, ExplicitInstance, Given
from fwi.panels.instance import Quota
from fwi.panels.mechanisms.kmeans_pp import KMeansPlusPlus
from fwi.panels.mechanisms.medoids import Medoids
from fwi.panels.priors.fairest import Leximin, Nash
from fwi.panels.priors.random_replace import RandomReplace
from fwi.panels.priors.spread import Spread
from fwi.panels.priors.uniform import Uniform
from fwi.panels.solvers import list_planner
from fwi.planning import make_plan
from tests.support import assignment_from, plan_of, random_pool, records_of, result_of

FROZEN = Path(__file__).resolve().with_name("frozen")
MATRIX = [[9, 1, 0, 4, 4], [5, None, None, 1, 0], [7, 7, 1, None, 2], [3, 0, 6, 2, None]]


def plans_with_a_fixed_solution():
    pool = random_pool(23, 5)
    rules = {"quotas": (Quota("c0", "b", 1, 2),), "households": [1, 1] + [0] * 9, "kept": [2], "excluded": [3]}
    ruled, table = random_pool(11, 4, **rules), ExplicitInstance(("é", 'a"b', "c"), [1, 5, 1], [3, 1, 2])
    bids = assignment_from(MATRIX, [2] * 4, [3] * 4, [2] * 5, 10, default_bid=1, forced=[12])
    goods = assignment_from(MATRIX, [0] * 4, [1] * 4, [1] * 5, 4, welfare="egalitarian")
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


def balanced_panels():
    pool, balanced = random_pool(14, 4), fwi.panels.Balanced
    quotas, homes = (Quota("c0", "b", 1, 2), Quota("c1", "a", 1, 3)), [1, 1, 2, 2] + [0] * 10
    ruled = evolve(pool, quotas=quotas, households=homes, weights=[1, 2, 3, 4, 5, 6, 7] * 2)
    yield "weights", plan_of(ruled, Leximin("0.6", representative=True), balanced(), ExactMix())
    yield "heads", plan_of(ruled, Leximin(representative=True), balanced("0.5"))
    yield "kept", plan_of(evolve(ruled, kept=[0], excluded=[5]), Nash(representative=True), balanced(0), EpsilonMix())
    for prior in (Uniform(), Spread(), RandomReplace()):
        yield "heads", plan_of(pool, prior, balanced())
    series, source, about = (
        [DrawSeries(Fraction(1, 4), SimpleMix(), 1)],
        SeedSource("ceremony", "dice"),
        About("É", "<b>"),
    )
    yield "about", make_plan(ruled, Leximin(), balanced(), series, source, about)
    later, previous = (
        evolve(ruled, kept=[0, 6], excluded=[5, 9]),
        Previous(1, "ab" * 32, ("p0", "p5", "p6", "p9"), ("quotas",)),
    )
    yield "round", make_plan(later, Leximin(), balanced(), series, previous=previous)


def a_search_that_stopped_short():
    with tempfile.TemporaryDirectory() as folder:
        people, quotas = generated.pool(Path(folder), 150, 12, generated.LARGER_POPULATION, exact=True)
        pool = fwi.panels.read(people, quotas=quotas, size=12)
    with patch.multiple(list_planner, STEPS_AN_EFFORT=10**7, deal=lambda kinds, *_: np.empty((0, kinds.seats), int)):
        plan = plan_of(pool, Leximin(effort=3), Medoids())
    assert plan.prepared.stopped_short and plan.prepared.unsettled.size
    yield "short", plan


def assignments_with_rules():
    bids, balanced = assignment_from(MATRIX, [1] * 4, [1] * 4, [2] * 5, 4), fwi.assignments.Balanced
    grouped = evolve(bids, groups=[0, 0, 1, 1, -1], group_names=("Ann", "Bo"), group_limits=[2, 1])
    sized, listed = evolve(bids, min_sizes=[0, 1, 0, 0, 1]), evolve(bids, only_listed=True)
    yield "groups", plan_of(grouped, SerialDictatorship(), Optimal(), EpsilonMix())
    yield "minimums", plan_of(sized, RoundRobin(), Optimal())
    yield "unlisted", plan_of(listed, SerialDictatorship(), Optimal())
    yield "rules", plan_of(evolve(grouped, min_sizes=sized.min_sizes, only_listed=True), Capped("4/5"), Optimal())
    yield "refused", plan_of(evolve(bids, refused=[2, 9]), RoundRobin(), Optimal())
    yield "heads", plan_of(bids, SerialDictatorship(), balanced())
    yield "groups", plan_of(grouped, RoundRobin(), balanced("0.1"), EpsilonMix())
    yield "heads", plan_of(bids, Capped("1/2"), balanced())


def log_of(note, plan):
    """The first seed's that falls heads if the note says so, and else tails."""
    for seed in count():
        records = records_of(plan, None if note == "undrawn" else str(seed), language="de" if plan.about else None)
        if note == "undrawn" or any(row.kind == ("pick" if note == "heads" else "ensemble") for row in records):
            return records


def write_folders(archive):
    """The public files of whole runs: two rounds, one of them also before its draw, places and invitations."""
    rows = (f"{n:03},{'FM'[n % 2]},{18 + 3 * n},{['bus', 'car', 'bus;car'][n % 3]}\n" for n in range(1, 19))
    targets = ["gender,F,50%", "gender,M,50%", "age,18-44,45%", "age,45+,55%", "travel,bus,60%", "travel,car,70%"]
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        Path("people.csv").write_text("id,gender,age,travel\n" + "".join(rows))
        Path("targets.csv").write_text("\n".join(["feature,value,share", *targets]))
        panel = "+experiment=assembly instance.people=people.csv instance.quotas=targets.csv instance.size=5"
        assert not main(f"commit {panel} about.title=Rat about.language=de beacon.source=dice out=waiting".split())
        shutil.copytree("waiting", "first")
        assert not main(["draw", "first", "--seed", "1"])
        assert not main(["replace", "first", f"instance.declined=[{result_of('first')['solution'][0]}]", "out=second"])
        assert not main(["+experiment=places", "mechanism=balanced", "about.language=fr", "out=places"])
        assert not main(["+experiment=invitations", "instance.size=5", "out=invitations"])
        with tarfile.open(archive, "w:xz") as saved:
            for path in sorted(filter(Path.is_file, Path().glob("*/*"))):
                saved.add(path, filter=lambda entry: entry.replace(uid=0, gid=0, uname="", gname="", deep=False))


if __name__ == "__main__":
    if not (folders := FROZEN / f"format{FORMAT}.folders.tar.xz").exists():
        write_folders(folders)
    for plans in (plans_with_a_fixed_solution, balanced_panels, a_search_that_stopped_short, assignments_with_rules):
        for note, plan in plans():
            parts = (plan.instance, plan.prior, plan.heads.mechanism, plan.settings[0].mixer)
            name = ".".join([f"format{FORMAT}", *(part.name for part in parts), note, "duckdb.xz"])
            target = FROZEN / name
            if not target.exists():
                with tempfile.TemporaryDirectory() as folder:
                    write_log(Path(folder, "log"), log_of(note, plan))
                    target.write_bytes(lzma.compress(Path(folder, "log").read_bytes()))
