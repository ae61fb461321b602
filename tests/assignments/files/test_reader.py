from pathlib import Path

import numpy as np
import pytest

from fwi.assignments.files.reader import read_assignment
from fwi.core.errors import Infeasible, InputError
from fwi.explicit.files.reader import read_lottery
from tests.support import result_of, rows_of

LONG = "reviewer,paper,bid\nr1,p1,yes\nr1,p2,Maybe\nr2,p2,1\nr2,p3,conflict\nr3,p3,0.5\nr3,p1,no\n"
WANT = [[1, 0.5, 0], [0, 1, None], [0, 0, 0.5]]
CAT = "# DATA TYPE: cat\n# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 3\n"


def categories(*names):
    return CAT + "".join(f"# CATEGORY NAME {number}: {name}\n" for number, name in enumerate(names, 1))


def matrix(instance):
    cells = (instance.bid_of(np.arange(instance.member_count)) / instance.unit).astype(object)
    cells[instance.conflicts] = None
    return cells.reshape(len(instance.ids), -1).tolist()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("long.csv", LONG),
        (
            "export.csv",
            "Submission #;Title;Preference;PC member\n1;A;1;r1\n2;B;0,5;r1\n2;B;1;r2\n3;C;COI;r2\n3;C;0,5;r3\n",
        ),
        ("flags.csv", "paper,reviewer,score,conflict\n1,r1,1,\n2,r1,.5,no\n2,r2,1,\n3,r2,,yes\n3,r3,.5,\n"),
        ("wide.csv", ",p1,p2,p3\nr1,1,0.5,\nr2,0,yes,conflict\nr3,,,maybe\n"),
        ("moved.csv", "p3,reviewer,p1,p2,Notes\n0,r1,1,0.5,keen\nconflict,r2,0,1,\n0.5,r3,0,0,\n"),
        ("turned.csv", "paper,r1,r2,r3\np1,1,0,0\np2,0.5,1,0\np3,0,conflict,0.5\n"),
        ("scores.csv", "p1,r1,1\np2,r1,0.5\np2,r2,1.0\np3,r2,conflict\np3,r3,5e-1\n"),
        ("a.cat", categories("no", "MAYBE", "Yes") + "1: 3,2,1\n1: 1,{},2\n1: {1, 2},3,{}\n"),
        ("b.cat", categories("Conflict", "Yes", "Maybe", "No answer") + "1: {},1,2,3\n1: 3,2,{},1\n1: {},{},3,{1,2}\n"),
    ],
)
def test_every_form_of_bids(write, name, text):
    assert matrix(read_assignment(write(name, text), per_item=1).instance) == WANT


@pytest.mark.parametrize(
    ("name", "text", "want"),
    [
        ("a.soc", "# NUMBER ALTERNATIVES: 3\n2: 2,3,1\n", [[1 / 3, 1, 1 / 2]] * 2),
        ("a.soi", "# NUMBER ALTERNATIVES: 3\n1: 3\n", [[0, 0, 1]]),
        ("a.toc", "# NUMBER ALTERNATIVES: 3\n1: {1,3},2\n", [[1, 1 / 3, 1]]),
        ("a.toi", "# NUMBER ALTERNATIVES: 4\n1: 4,{1,2}\n", [[1 / 2, 1 / 2, 0, 1]]),
        ("ranks.csv", "student,project,rank\ns,a,2\ns,b,1\n", [[1 / 2, 1]]),
        ("form.csv", "Timestamp,Student,First choice,2nd choice\nx,s,b,a\ny,t,c,\n", [[1 / 2, 1, 0], [0, 0, 1]]),
    ],
)
def test_rankings_score_one_over_rank(write, name, text, want):
    assert matrix(read_assignment(write(name, text), setting="places").instance) == want


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", LONG + "r1,p1,no\n", "row 8: this pair is repeated from row 2"),
        ("a.csv", LONG + "R1,p3,no\n", "differ only in spelling"),
        ("a.csv", LONG.replace("Maybe", "mabye"), "Did you mean 'maybe'"),
        ("a.csv", LONG.replace("reviewer,paper,bid", "x,y,z"), "instance.agent_column"),
        ("a.csv", "1,2,0.5\n2,3,0.7\n", "instance.layout"),
        ("a.soc", "# NUMBER ALTERNATIVES: 3\n1: 1,2\n1: 1,{2,3}\n1: 1,2,9\n", "(?s)line 2.*line 3.*line 4"),
        ("a.soi", "# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 5\n1: 1\n", "file is whole"),
        ("a.cat", CAT + "# CATEGORY NAME 1: Perhaps\n3: {1,2}\n", "instance.words"),
    ],
)
def test_unclear_bids_are_refused(write, name, text, message):
    with pytest.raises(InputError, match=message):
        read_assignment(write(name, text), per_item=1)


def test_openreview_files(fwi, write):
    scores = write("scores.csv", "".join(f"p{p},r{r},{(p * r) % 3 - 1}\n" for p in range(4) for r in range(3)))
    constraints, loads = write("c.csv", "p0,r0,-1\np1,r0,1\np2,r1,0\n"), write("loads.csv", "r0,1\nr1,4\nr2,4\nr9,2\n")
    files = [f"instance.bids={scores}", f"instance.constraints={constraints}", f"instance.loads={loads}"]
    notes = fwi("+experiment=reviewers", *files, "instance.per_item=2", "out=run").err
    assert (
        "taken as paper, reviewer, score" in notes and "1 was added to every pair" in notes and "no bids: r9" in notes
    )
    pairs = [[row["reviewer"], row["paper"]] for row in rows_of("run/assignment.csv")]
    assert pairs == result_of("run")["solution"] and [paper for who, paper in pairs if who == "r0"] == ["p1"]
    assert list(rows_of("run/chances.csv")[0])[:4] == ["id", "prior_utility", "utility", "stderr"]


def test_a_mistyped_name_in_a_side_file_is_not_a_new_reviewer(write):
    with pytest.raises(InputError, match=r"no reviewer 'r11'.*Did you mean 'r1'"):
        read_assignment(write("bids.csv", LONG), loads=write("loads.csv", "reviewer,max\nr11,2\n"))


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"per_item": 3}, "paper p3: 3 reviewers needed.*only 2.*Short by 1"),
        ({"per_item": 4}, r"paper p1 \(by 1\)"),
        ({"per_item": 2, "max_load": 1}, "Short by 3"),
        ({"setting": "places", "per_item": 0}, "students r1, r2, r3: 3 places needed"),
    ],
)
def test_infeasible_says_who_and_by_how_much(write, more, message):
    with pytest.raises(Infeasible, match=message):
        read_assignment(write("bids.csv", LONG), **more)


def test_places_with_capacities_and_too_many_students(write):
    bids, capacities = write("bids.csv", LONG), write("capacities.csv", "project,capacity\np1,2\np2,0\np3,0\n")
    assert read_assignment(bids, setting="places", capacities=capacities, min_load=0).instance.total == 2


def test_reviewers_addresses_stay_private(fwi, write):
    bids = write("bids.csv", LONG.replace(",p", "@example.org,p").replace("reviewer@example.org", "reviewer"))
    fwi("+experiment=reviewers", f"instance.bids={bids}", "instance.per_item=1", "out=run")
    assert all(b"example.org" not in path.read_bytes() for path in Path("run").iterdir() if path.is_file())
    assert [row["reviewer"] for row in rows_of("run/private/assignment.csv")] == [
        f"r{n}@example.org" for n in (1, 2, 3)
    ]


def test_lotteries(write):
    table = read_lottery(write("a.csv", "Probability,Solution,Value\n1/3,a,0.5\n50%,b,2\n1/6,c,0\n")).instance
    assert (table.weights.tolist(), (table.values / table.unit).tolist()) == ([2, 3, 1], [0.5, 2, 0])
    for rows, message in [("a,1,0.5\nb,1,0.4", "add up to 0.9"), ("a,-1,1", "from 0"), ("a,1,.5\na,1,.5", "repeated")]:
        with pytest.raises(InputError, match=message):
            read_lottery(write("b.csv", f"solution,value,probability\n{rows}\n"))
