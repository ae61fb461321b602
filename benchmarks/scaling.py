"""Each experiment at its usual size and at ten times that; and refusals past the limits, with little memory."""

import random
import subprocess
import sys
import time
import zipfile

import generated
from harness import Row, data_dir, on_tails, within

from fwi.core import limits


def _sortition(folder, times):
    people, quotas = generated.pool(folder, 500 * times, 40, generated.LARGER_POPULATION)
    return [
        f"instance.people={people}",
        f"instance.quotas={quotas}",
        "instance.size=40",
        "instance.household=[address]",
    ]


def _places(folder, times):
    choices, capacities = generated.projects(folder, 300 * times, 30 * times)
    return [f"instance.bids={choices}", f"instance.capacities={capacities}"]


INPUTS = {
    "sortition": ("500 people", _sortition),
    "reviewers": (
        "200 × 600",
        lambda folder, n: [f"instance.bids={generated.affinity_scores(folder, 200 * n, 600 * n, 30)}"],
    ),
    "goods": ("100 × 5", lambda folder, n: [f"instance.bids={generated.goods(folder, 100 * n, 5 * n)}"]),
    "places": ("300 × 30", _places),
    "explicit": ("1,000 solutions", lambda folder, n: [f"instance.solutions={generated.lottery(folder, 1000 * n)}"]),
}


def tenfold(scratch):
    for name, (usual, inputs) in INPUTS.items():
        warm_up, small, large = (
            on_tails(f"+experiment={name}", *inputs(scratch, times), "mixer=epsilon", out=f"{scratch}/{name}{run}")
            for run, times in enumerate((1, 1, 10))
        )
        yield Row(
            f"{name}: {usual}, then ten times each side", f"{min(warm_up, small, key=lambda u: u.seconds)}; {large}"
        )


def tenfold_adult(scratch):
    """Adult's rows again and again, with the numbers jittered so that people stay distinct."""
    rng, lines = random.Random(1), (data_dir() / "adult" / "adult.data").read_text().split("\n")
    source, rows = [line.split(", ") for line in lines if line], {}
    while len(rows) < 177_000:
        row = rng.choice(source)
        rows[
            (*(round(int(row[at]) + rng.uniform(-1, 1), 1) for at in (0, 4, 12)), *(row[at] for at in (5, 7, 8, 9)))
        ] = 1
    people = generated.write(scratch / "adult.csv", ["age", "school", "hours", "marital", "role", "race", "sex"], rows)
    arguments = [f"instance.people={people}", "instance.size=600", "prior=spread", "mixer=epsilon"]
    usage = on_tails("+experiment=sortition", *arguments, out=scratch / "adult")
    yield within("177,000 people like Adult's, 600 seats, ε-Mix on tails", usage, 120, 2000)


def refusals(scratch):
    with (scratch / "huge.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with (scratch / "huge.duckdb").open("wb") as file:
        file.truncate(limits.LOG_BYTES + 1)
    (scratch / "rows.csv").write_text("a,b\n" + "1,2\n" * (10 * limits.PEOPLE))
    (scratch / "cells.csv").write_text("," * (limits.TABLE_CELLS + 1))
    with zipfile.ZipFile(scratch / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive, archive.open("x", "w") as part:
        for _ in range(1 + limits.WORKBOOK_UNPACKED_BYTES // 2**24):
            part.write(bytes(2**24))
    files = {"file size": "huge.csv", "rows": "rows.csv", "cells": "cells.csv", "unpacked workbook": "bomb.xlsx"}
    cases = {what: ["+experiment=sortition", f"instance.people={name}"] for what, name in files.items()} | {
        "seats": ["+experiment=sortition", "instance.size=1000000"],
        "samples": ["+experiment=sortition", "mixer.epsilon=1e-9"],
        "log size": ["verify", "huge.duckdb"],
    }
    capped = "import resource as r, fwi.cli.main as m; r.setrlimit(r.RLIMIT_DATA, (2**30,) * 2); m.run()"
    for what, arguments in cases.items():
        start = time.perf_counter()
        done = subprocess.run([sys.executable, "-c", capped, *arguments], cwd=scratch, capture_output=True, text=True)
        seconds, refused = (
            time.perf_counter() - start,
            done.returncode in (1, 2) and "limit" in done.stdout + done.stderr,
        )
        yield Row(f"refuse past the limit, in 1 GB: {what}", f"{seconds:.1f} s", "", "10 s", refused and seconds < 10)


BENCHMARKS = [tenfold, tenfold_adult, refusals]
