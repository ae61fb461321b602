"""Ordinary files whose likeliest misreading would pass unnoticed."""

# A sample file stays on one line.
# ruff: noqa: E501

import pytest

from fwi.core.errors import InputError
from fwi.tables.spreadsheet import xlsx_bytes
from tests.assignments.files.support import read, spelled, warnings_of

CHOICES = "student,choice 1,choice 2\ns1,A,B\ns2,B,C\n"
HOTCRP = "paper,email,preference,topic_score\n1,m@u.edu,-100,4\n1,n@u.edu,2,1\n2,m@u.edu,2,3\n"
PROJECTS = "project,capacity\nA,1\nB,1\nC,1\n"
TWO = "Mia Roy: A=1 B=1/2; Ned Lee: B=1 C=1/2"


def form(questions, mia, ned):
    return f"Timestamp,Name,{questions}\n2026/03/01 9:15:02,Mia Roy,{mia}\n2026/03/01 9:16:02,Ned Lee,{ned}\n"


NAMED = form("Choice 1,Choice 2", "A,B", "B,C")


@pytest.fixture
def given(write):
    def run(bids, setting="places", **keys):
        files = {key: write(f"{key}.csv", text) for key, text in keys.items() if "\n" in text}
        return read(write("bids.csv", bids), setting=setting, **keys | files)

    return run


# fmt: off
@pytest.mark.parametrize(("bids", "keys", "want"), [
    (form("1. First choice,2. Second choice,3. Any choice you cannot do?", "A,B,C", "B,C,A"), {}, TWO),
    (form("First choice,Second choice,How would you like your third choice?", "A,B,4", "B,C,2"), {}, TWO),
    (form("First choice,Second choice - must differ from your first choice", "A,B", "B,C"), {}, TWO),
    (form('First choice,"If your first choice is full, what is your second choice?"', "A,B", "B,C"), {}, TWO),
    (form("Your top choice,Your backup choice", "A,B", "B,C"), {}, TWO),
    (form("Best,Next,Which would you least like to do?", "A,B,C", "B,C,A"), {"layout": "choices"}, TWO),
    (form("Choice 1,Choice 2,Choice 3", "A,B,Any", "B,C,don't mind"), {}, TWO),
    (form("Choice 1,Choice 2", "A,B", "b,C"), {"capacities": PROJECTS}, TWO),
    (form("Preferences", "A > B", "B > C"), {}, TWO),
    (form("Trips", "A;B", "B;A"), {}, "Mia Roy: A=1 B=1/2; Ned Lee: A=1/2 B=1"),
    (form("Which shifts can you do?", '"A, B"', "B"), {}, "Mia Roy: A=1 B=1; Ned Lee: B=1"),
    (form("Which topics interest you?", "A;B", "B"), {}, "Mia Roy: A=1 B=1; Ned Lee: B=1"),
    (NAMED, {"agents": "Last name,First name\nRoy,Mia\nLee,Ned\nGay,Oli\n"}, f"{TWO}; Oli Gay:"),
    (NAMED, {"conflicts": "First name,Last name,Project\nMia,Roy,B\n"}, "Mia Roy: A=1 B=X; Ned Lee: B=1 C=1/2"),
    (form("Choice 1,Choice 2", "A - Ants,B - Bats", "B - Bats,"), {"capacities": "code,title,max\nA,Ants,1\nB,Bats,1\n", "conflicts": "Ned Lee,A\n"}, "Mia Roy: A - Ants=1 B - Bats=1/2; Ned Lee: A - Ants=X B - Bats=1"),
    (CHOICES, {"conflicts": "student,avoid 1,avoid 2\ns1,A,C\ns2,B,\n"}, "s1: A=X B=1/2 C=X; s2: B=X C=1/2"),
    (CHOICES, {"conflicts": "s1,A,C\ns2,B,\n"}, "s1: A=X B=1/2 C=X; s2: B=X C=1/2"),
    (CHOICES, {"capacities": "project,capacity,available\nA,2,yes\nB,2,no\nC,2,yes\n"}, "s1: A=1; s2: C=1/2"),
    ("student,project,rank\ns1,A,1\ns1,N/A,2\ns2,,\ns3,B,1\n", {}, "s1: A=1; s2:; s3: B=1"),
    ("p1,5,r1\np2,9,r2\n", {"agent_column": "3", "item_column": "1", "score_column": "2"}, "r1: p1=5; r2: p2=9"),
    ("1,7\n2,8\n", {"agent_column": "1", "item_column": "2"}, "1: 7=1; 2: 8=1"),
    ("reviewer,paper,bid,conflict\nr1,p1,7,0.0\nr2,p1,3,1.0\n", {}, "r1: p1=7; r2: p1=X"),
    (HOTCRP, {"score_column": "topic_score"}, "m: 1=X 2=3; n: 1=1"),
    ("Paper ID,Reviewer,Email,Bid\n1,Wei Li,a@u.edu,Eager\n2,Wei Li,b@u.edu,Willing\n", {}, "a: 1=1; b: 2=1/2"),
    ("Paper ID,Reviewer,Email,Bid\n1,Wei Li,a@u.edu,5\n2,Wei Li,b@u.edu,9\n", {}, "a: 1=5; b: 2=9"),
    ("Paper ID,First Name,Last Name,Bid\n1,Mia,Roy,Eager\n2,Ned,Roy,Willing\n", {}, "Mia Roy: 1=1; Ned Roy: 2=1/2"),
])
def test_read_right(given, bids, keys, want):
    assert spelled(given(bids, **keys)) == want


@pytest.mark.parametrize(("bids", "keep", "want"), [
    (HOTCRP, "paper,reviewer 1,reviewer 2\n2,m@u.edu,n@u.edu\n", [1, 3]),
    (HOTCRP, "paper,action,email\n2,primary,m@u.edu\n2,clearreview,m@u.edu\n1,primary,n@u.edu\n", [2]),
    (CHOICES, "student,first choice,allocated\ns1,A,B\ns2,B,C\n", [1, 5]),
])
def test_what_is_kept(write, bids, keep, want):
    reading = read(write("bids.csv", bids), setting="goods", per_item=2, max_load=2, keep=write("keep.csv", keep))
    assert reading.instance.forced.tolist() == want


@pytest.mark.parametrize(("bids", "keys", "message"), [
    (form("Which project would you least like?", "A", "A"), {}, "instance.item_column"),
    ("student,project,rank,score\ns1,A,1,9\ns1,B,2,5\n", {}, "'rank', 'score' is the bid.*instance.score_column"),
    ("student,project,cost\ns1,A,1\ns1,B,9\ns2,A,30\n", {}, "instance.scores"),
    ('reviewer,yes,maybe\nr1,"1,2",3\nr2,4,"1,3"\n', {}, "are bids, not items"),
    ("Student,P1,P2\ns1,12,7\ns2,7,31\n", {"capacities": "project,capacity\n7,1\n12,1\n31,1\n"}, "layout=choices"),
    (CHOICES, {"conflicts": "student,A,B\ns1,x,\ns2,,x\n"}, "is a matrix"),
    (CHOICES, {"keep": "student,project,status\ns1,A,confirmed\ns2,C,declined\n"}, "Remove row 3"),
    (CHOICES, {"keep": "student,before,after\ns1,A,B\ns2,B,C\n"}, "and so does"),
    ("student,choice 1,choice 2\ns1,Ants,Catz\n", {"capacities": "title,max\nAnts,1\nCats,1\n"}, "'Catz'. Did you mean 'Cats'"),
    (CHOICES, {"capacities": "code,max,supervisor\nA,1,Dr Ash\nB,1,Dr. Ash\nC,1,Elm\n", "groups": "Dr Ash,1\nElm,1\n"}, "Did you mean 'Dr Ash'"),
])
def test_refused(given, bids, keys, message):
    with pytest.raises(InputError, match=message):
        given(bids, **keys)


@pytest.mark.parametrize(("bids", "keys", "message"), [
    (form("Choice 1,Choice 2,Avoid 1,Avoid 2", "A,B,C,D", "B,C,A,D"), {}, "'Avoid 1', 'Avoid 2' look like conflicts"),
    (form("Project 1,Project 2", "12,7", "7,31"), {}, "layout=choices"),
    (CHOICES, {"capacities": "project,credits\nA,15\nB,30\nC,15\n"}, "'credits' was taken for each place's limit"),
    (CHOICES, {"capacities": "code,max,supervisor,supervisor limit\nA,1,X,1\nB,1,X,1\nC,1,Y,1\n"}, "give this file as instance.groups"),
    (CHOICES, {"capacities": "code,max,supervisor,second supervisor\nA,1,X,Y\nB,1,X,\nC,1,Y,\n", "groups": "X,1\nY,1\n"}, "'second supervisor' is not used"),
    (CHOICES, {"conflicts": "project,proposer,student\nA,s1,s2\n"}, "'proposer' names other students"),
    ("1,1,yes\n1,2,yes\n2,2,yes\n", {"constraints": "1,2,-1\n"}, "The bids have the reviewer first"),
])
def test_one_warning(given, bids, keys, message):
    reading = given(bids, **keys)
    assert message in warnings_of(reading)
    assert len(reading.warnings) == 1
# fmt: on


def test_at_least_is_a_minimum(given):
    instance = given(CHOICES, capacities="project,at least,at most\nA,1,2\nB,0,1\nC,0,1\n").instance
    assert (instance.min_sizes.tolist(), instance.capacities.tolist()) == ([1, 0, 0], [2, 1, 1])


def test_namesakes_in_two_tracks_are_not_one_reviewer(tmp_path):
    header, path = ["Paper ID", "Reviewer", "Email", "Bid"], tmp_path / "bids.xlsx"
    path.write_bytes(xlsx_bytes({track: (header, [[track, "Wei Li", f"w{track}@u.edu", "Eager"]]) for track in "12"}))
    with pytest.raises(InputError, match=r"instance\.agent_column"):
        read(path, per_item=1)
    assert spelled(read(path, per_item=1, agent_column="Email")) == "w1: 1=1; w2: 2=1"
