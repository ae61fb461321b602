"""Small files shaped like real exports, each run to its right result."""

import re
import shutil
from collections import Counter
from pathlib import Path

import pytest

from tests.support import rows_of

CASES = Path(__file__).parent / "cases"
CAPACITIES = "capacities=projects.csv"
PLACES = [
    ("rank-grid", "form.csv", "ann-Bees bob-Kelp cy-Owls", 3),
    ("second-id-column", "ratings.csv", "Ann-Bees Bob-Kelp", 10),
    ("numbered-columns", "students.csv layout=choices", "ann-11 bob-12 cy-13", 3),
    ("numbered-columns-with-codes", f"students.csv {CAPACITIES}", "9001-A0 9002-A1 9003-A0", 3),
    ("zero-means-never", "ratings.csv words=[0:conflict]", "ann-Kelp bob-Bees", 2),
    ("form-choices", "form.csv", "ann-Kelp bob-Bees cy-Owls", 2.5),
    ("form-twice", "form.csv per_item=2 repeats=last", "ann-Owls bob-Kelp cy-Owls", 3),
    ("ranking-in-one-cell", "form.csv", "ann-Bees bob-Kelp cy-Owls", 3),
    ("moodle", "ratings.csv", "ann-Kelp bob-Bees", 6),
    ("choice-repeated", "students.csv", "ann-Bees bob-Kelp cy-Owls", 3),
    ("unlisted-place", f"students.csv {CAPACITIES} unlisted=never", "ann-Bees bob-Owls cy-Kelp", 11 / 6),
    ("minimum-size", f"students.csv {CAPACITIES}", "di-Kelp", 3.5),
    ("supervisors", f"students.csv {CAPACITIES} groups=supervisors.csv", "", 3),
]
REVIEWERS = [
    ("easychair-bids", "bid.csv", "501-1 501-6", 5),
    ("easychair-conflicts", "bid.csv conflicts=conflict.csv", "501-1 501-6", 5),
    ("easychair-rosters", "bidding.csv agents=committee.csv items=submission.csv", "1-1 2-2 3-3", 2),
    ("hotcrp-expertise", "revprefs.csv", "ann-1 bob-2", 17),
    ("hotcrp-conflicts", "bids.csv conflicts=pcconflicts.csv", "ann-2 bob-1", 3),
    ("hotcrp-export", "allprefs.csv", "bob-1 ann-2 cy-3", 18),
    ("late-papers", "bids.csv keep=assignment.csv", "ann-P1 bob-P2 cy-P3", 1.5),
    ("not-willing", "bids.txt", "ann-2 bob-1", 1),
    ("equal-scores", "bids.csv loads=loads.csv max_load=6", "", 7),
]


@pytest.fixture
def run(fwi):
    def go(case, experiment, keys, status=0):
        shutil.copytree(CASES / case, ".", dirs_exist_ok=True)
        arguments = [f"instance.{key}" for key in f"bids={keys}".split()]
        printed = fwi(f"+experiment={experiment}", *arguments, "alpha=1", "seed=1", "out=run", status=status)
        return " ".join((printed.err + printed.out).split())

    return go


def pairs_and_total():
    private = Path("run/private/assignment.csv")
    rows = rows_of(private if private.exists() else "run/assignment.csv")
    pairs = [re.sub("@example.org", "", "-".join(list(row.values())[:2])) for row in rows]
    return pairs, sum(float(row["given_score"]) for row in rows)


@pytest.mark.parametrize(
    ("case", "keys", "pairs", "total"), PLACES + REVIEWERS, ids=[case[0] for case in PLACES + REVIEWERS]
)
def test_the_right_result(run, case, keys, pairs, total):
    is_places = case in [each[0] for each in PLACES]
    said = run(case, "places" if is_places else "reviewers", keys if is_places else f"{keys} per_item=1")
    got, got_total = pairs_and_total()
    assert set(pairs.split()) <= set(got) and got_total == pytest.approx(total)
    agents, items = (Counter(side) for side in zip(*(pair.split("-") for pair in got), strict=True))
    if case == "minimum-size":
        assert items == {"Bees": 2, "Kelp": 2}
    if case == "supervisors":
        assert Counter(item[0] for item in items.elements()) == {"A": 2, "B": 2}
    if case.startswith("easychair") and case != "easychair-rosters":
        assert sorted(agents) == ["501", "502", "503"] and sorted(items) == list("123456")
    if case == "equal-scores":
        assert sorted(agents.values()) == [1, 2, 2, 2]
    notes = {
        "choice-repeated": "rows 2, 3: a repeated choice was dropped",
        "numbered-columns-with-codes": "9004 chose nothing",
    }
    assert notes.get(case, "") in said


def test_not_applicable_is_no_place(run):
    assert "3 places needed" in run("no-choice", "places", "form.csv", status=3)


def test_a_conflict_that_a_reviewer_declared_is_kept(run):
    assert re.search(
        "paper 1: 2 reviewers needed.*only 1", run("hotcrp-minus-100", "reviewers", "allprefs.csv per_item=2", status=3)
    )


def test_hotcrp_gets_its_own_import_back(run, fwi):
    run("hotcrp-export", "reviewers", "allprefs.csv per_item=1")
    lines = fwi("export", "run", "--to", "hotcrp").out.split()
    assert lines == [
        "paper,action,email",
        *(f"{at},primary,{who}@example.org" for at, who in enumerate(["bob", "ann", "cy"], 1)),
    ]
    assert [(row["score"], row["given_score"]) for row in rows_of("run/assignment.csv")] == [
        ("30", "10"),
        ("25", "5"),
        ("23", "3"),
    ]


@pytest.mark.parametrize(
    ("case", "keys", "status", "message"),
    [
        ("numbered-columns", "students.csv", 0, "instance.layout=choices"),
        ("form-twice", "form.csv per_item=2", 2, "instance.repeats=last"),
        ("supervisors", f"students.csv {CAPACITIES}", 0, "the column 'supervisor' is not used"),
        ("late-papers", "bids.csv constraints=assignment.csv", 2, "instance.keep"),
    ],
)
def test_without_its_key_the_key_is_named(run, case, keys, status, message):
    assert message in run(case, "places", keys, status)
