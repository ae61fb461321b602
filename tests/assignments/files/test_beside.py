"""The files beside the bids, as they come."""

# A sample file stays on one line.
# ruff: noqa: E501

import re

import pytest

from fwi.assignments.files.inspection import inspect
from fwi.assignments.files.reader import read_assignment
from fwi.core.errors import Infeasible, InputError
from tests.assignments.files.support import read, spelled, warnings_of

BIDS = "reviewer,paper,bid\nann,P1,yes\nann,P2,maybe\nbob,P2,yes\nbob,P3,maybe\n"
HOTCRP = (
    "paper,title,given_name,family_name,email,preference\n1,Moss,Ann,Ash,ann@x.org,5\n2,Ferns,Bob,Elm,bob@x.org,3\n"
)
EASYCHAIR = "1,1,yes\n1,2,maybe\n2,2,yes\n2,3,yes\n"
CHOICES = "student,choice 1,choice 2\nann,A0,B0\nbob,A1,A0\n"
PROJECTS = "code,capacity,supervisor\nA0,2,Ash\nA1,2,Ash\nB0,1,Birch\n"


@pytest.fixture
def given(write):
    """Read with each text that has a line end saved as a file."""

    def run(bids, reader=read, **keys):
        files = {key: write(f"{key}.csv", text) for key, text in keys.items() if isinstance(text, str) and "\n" in text}
        return reader(write("bids.csv", bids), **keys | files)

    return run


def named(reading, pairs):
    items = reading.instance.items
    return " ".join(
        f"{reading.detail.agents[pair // len(items)].partition('@')[0]}-{items[pair % len(items)]}" for pair in pairs
    )


@pytest.mark.parametrize(
    ("bids", "conflicts", "want"),
    [
        (BIDS, "ann,P3\nbob,P1\n", "ann-P3 bob-P1"),
        (BIDS, "P3,ann\nP1,Bob\nP1,bob\n", "ann-P3 bob-P1"),
        (BIDS, "Submission,PC member,Reason\nP3,ann,co-author\n", "ann-P3"),
        (BIDS, "who,what\nann,P3\n", "ann-P3"),
        (BIDS, "reviewer,conflicts\nann,P1; P3\nbob,\n", "ann-P1 ann-P3"),
        (BIDS, "reviewer,paper,conflict\nann,P3,yes\nbob,P1,no\n", "ann-P3"),
        (BIDS, "P3,ann,-1\n", "ann-P3"),
        (HOTCRP, "paper,title,first,last,email,conflicttype\n2,Ferns,Ann,Ash,ANN@x.org,Pinned\n", "ann-2"),
        (HOTCRP, "Paper ID\tReviewer Name\n1\tBob Elm\n", "bob-1"),
        (HOTCRP, "# Paper ID\tReviewer Email\n1\tbob@x.org\n", "bob-1"),
        (HOTCRP, "bob@x.org,1\n", "bob-1"),
        (EASYCHAIR, "2,1\n", "2-1"),
    ],
)
def test_a_plain_list_of_conflicts(given, bids, conflicts, want):
    reading = given(bids, conflicts=conflicts)
    assert (named(reading, reading.instance.conflicts), warnings_of(reading)) == (want, "")


@pytest.mark.parametrize(
    ("bids", "keep", "want"),
    [
        (
            HOTCRP,
            "paper,action,email,round\n1,clearreview,#pc,any\n1,primary,bob@x.org,R1\n2,clearreview,#pc,any\n",
            "bob-1",
        ),
        (HOTCRP, "paper,action,email\n1,secondaryreview,bob@x.org\n1,lead,ann@x.org\n", "bob-1"),
        (BIDS, 'paper,reviewers\nP1,"ann, bob"\n', "ann-P1 bob-P1"),
        (EASYCHAIR, "2,1\n", "2-1"),
    ],
)
def test_an_assignment_to_keep(given, bids, keep, want):
    reading = given(bids, keep=keep, per_item=2)
    assert (named(reading, reading.instance.forced), warnings_of(reading)) == (want, "")


def test_even_loads_leave_room_for_what_is_kept(given):
    instance = given(
        BIDS,
        keep="ann,P1\nann,P2\nann,P3\n",
        agents="ann\nbob\ncy\n",
        items="P1\nP2\nP3\nP4\n",
        per_item=1,
        reader=read_assignment,
    ).instance
    assert (instance.min_loads.tolist(), instance.max_loads.tolist()) == ([0, 0, 0], [3, 1, 1])


@pytest.mark.parametrize(
    ("bids", "keys", "want"),
    [
        (BIDS, {"agents": "ann\nbob\ncy\n"}, "ann bob cy P1 P2 P3"),
        (BIDS, {"agents": "Reviewers\ncy\nAnn\nbob\n", "items": "P4\nP1\nP2\nP3\n"}, "ann bob cy P1 P2 P3 P4"),
        (HOTCRP, {"agents": "first,last,email,roles\nC,C,cy@x.org,pc\nA,A,ann@x.org,pc\nB,B,bob@x.org,pc\n", "items": "ID,Title\n3,Lichen\n2,Ferns\n1,Moss\n"}, "ann@x.org bob@x.org cy@x.org 1 2 3"),
        (EASYCHAIR, {"agents": "9,Cy Yew,cy@x.org,PC member\n1,Ann Ash,ann@x.org,PC member\n2,Bob Elm,bob@x.org,chair\n"}, "1 2 9 1 2 3"),
        (EASYCHAIR, {"agents": "#,person #,email\n1,2,a@x.org\n2,3,b@x.org\n7,1,c@x.org\n"}, "1 2 7 1 2 3"),
        (EASYCHAIR, {"items": "#,title,decision,deleted?\n1,A,,no\n2,B,,yes\n3,C,,\n4,D,desk reject,\n5,E,,\n"}, "1 2 1 3 5"),
        (CHOICES, {"capacities": "title,explanation,maxsize,active,groups\nA0,x,1,1,\nA1,y,2,1,\nB0,,1,0,\nC0,,1,1,\n"}, "ann bob A0 A1 C0"),
    ],
)  # fmt: skip
def test_rosters_add_the_silent_and_drop_the_withdrawn(given, bids, keys, want):
    reading = given(bids, **keys)
    assert (" ".join([*reading.detail.agents, *reading.instance.items]), warnings_of(reading)) == (want, "")


@pytest.mark.parametrize(
    "keys",
    [
        {"capacities": PROJECTS, "groups": "name,capacity\nAsh,1\nBirch,3\n"},
        {"capacities": "Lecturer,Title,Project,Places\nash,x,A0,2\nAsh,y,A1,2\nBirch,z,B0,1\n", "groups": "Ash,1\nBirch,3\n"},
        {"capacities": "A0,2,Ash\nA1,2,Ash\nB0,1,Birch\n", "groups": "supervisor,email,max students\nAsh,a@x.org,1\nBirch,b@x.org,3\n"},
        {"items": "project,lab\nA0,Ash\nA1,Ash\nB0,Birch\n", "groups": "group,capacity\nAsh,1\nBirch,3\n"},
        {"groups": "project,supervisor,limit\nA0,Ash,1\nA1,Ash,\nB0,Birch,3\n"},
    ],
)  # fmt: skip
def test_groups(given, keys):
    reading = given(CHOICES, setting="places", **keys)
    instance = reading.instance
    assert (instance.groups.tolist(), instance.group_names, instance.group_limits.tolist()) == (
        [0, 0, 1],
        ("Ash", "Birch"),
        [1, 3],
    )
    assert not reading.warnings


def test_supervisors_full_names_stay_private(given):
    reading = given(
        CHOICES,
        setting="places",
        capacities=PROJECTS.replace("Ash", "Ann Ash").replace("Birch", "Bo Birch"),
        groups="Ann Ash,1\nBo Birch,3\n",
    )
    assert (
        reading.instance.group_names == ("group 1", "group 2")
        and b"group 2,Bo Birch" in reading.files["private/groups.csv"]
    )


@pytest.mark.parametrize(
    "capacities", ["Max size,Project,Min size\n2,A0,\n3,A1,1\n4,B0,0\n", "A0,0,2\nA1,1,3\nB0,0,4\n"]
)
def test_minimum_sizes(given, capacities):
    assert given(CHOICES, setting="places", capacities=capacities).instance.min_sizes.tolist() == [0, 1, 0]


def test_unlisted_never_keeps_a_zero_and_bars_a_blank(given):
    reading = given("student,A,B,C\nann,5,0,\nbob,no answer,7,N/A\n", setting="places", unlisted="never")
    assert reading.instance.only_listed and named(reading, reading.instance.pairs) == "ann-A ann-B bob-B"


def test_a_second_file_of_scores_is_weighted(given):
    reading = given(
        "P1,~Ann_A1,Very High\nP2,~Ann_A1,conflict\n",
        affinity="P1,~Ann_A1,0.5\nP2,~Ann_A1,1\nP3,~Ann_A1,0.25\n",
        affinity_weight=2,
    )
    assert spelled(reading) == "~Ann_A1: P1=2 P2=X P3=1/2"


@pytest.mark.parametrize(
    ("bids", "keys", "warning"),
    [
        (CHOICES, {"capacities": "A0,2\nA1,2\n"}, "no row for B0"),
        (CHOICES, {"capacities": PROJECTS}, "'supervisor' is not used.*instance.groups"),
        (CHOICES, {"capacities": PROJECTS, "groups": "Ash,1\n"}, "no row for Birch"),
        (CHOICES, {"capacities": "A0,2\nA1,2\nB0,1\n", "per_item": 2}, "instance.per_item has no effect"),
        (BIDS, {"agents": "name,max papers\nann,1\nbob,2\n"}, "'max papers' looks like a limit"),
        (BIDS, {"agents": "cy\nann\nbob\n"}, "'cy' was taken for a reviewer"),
        (BIDS, {"conflicts": "reviewer,paper\n"}, "instance.conflicts has no effect"),
        (BIDS, {"keep": "ann,P0\n"}, "now take part: P0"),
        (EASYCHAIR, {"conflicts": "3,1\n1,3\n"}, "reviewers that take no part.*: 3"),
        (EASYCHAIR, {"items": "#,title\n1,A\n2,B\n"}, "take no part: 3"),
        ("P1,~Ann_A1,0.5\nP2,~Ann_A1,1\n", {"constraints": "P1,~Bob_B1,-1\n"}, "now take part: ~Bob_B1"),
    ],
)
def test_nothing_is_accepted_and_ignored(given, bids, keys, warning):
    (doubt,) = given(bids, **keys).warnings
    assert re.search(warning, doubt.text) and (doubt.key or doubt.file)


@pytest.mark.parametrize(
    ("bids", "keys", "message"),
    [
        (BIDS, {"conflicts": "anne,P1\n" * 99 + "bob,P1\n"}, "no reviewer 'anne'. Did you mean 'ann'"),
        (BIDS, {"conflicts": "P1,ann,1\nP2,bob,-1\n"}, "instance.constraints"),
        (BIDS, {"conflicts": BIDS}, "every row of instance.conflicts is a conflict"),
        ("reviewer,paper,bid\n1,1,yes\n2,2,yes\n", {"conflicts": "1,2\n"}, "not clear which column is which"),
        (BIDS, {"constraints": "ann,P1\n"}, "instance.conflicts"),
        (BIDS, {"keep": "reviewer,paper,score\n1,P1,1\n"}, "private/assignment.csv"),
        (BIDS, {"keep": "anne,P1\nbob,P2\n"}, "Did you mean 'ann'"),
        (BIDS, {"keep": BIDS}, "no assignment"),
        (BIDS, {"agents": "name\nanne\nbob\n"}, "lacks reviewers.*'ann'. Did you mean 'anne'"),
        (BIDS, {"items": "ann\nbob\n"}, "names none of the bids' papers"),
        (CHOICES, {"groups": "Ash,1\n"}, "nothing says which"),
        (CHOICES, {"capacities": PROJECTS, "groups": "Ash,1\nBrich,1\n"}, "Did you mean 'Brich'"),
        (CHOICES, {"capacities": PROJECTS.replace("Birch", "Ash; Birch"), "groups": "Ash,1\nBirch,1\n"}, "only one group"),
        (CHOICES, {"capacities": PROJECTS, "groups": "name,min,max\nAsh,1,2\n"}, "'min' cannot be kept"),
        (CHOICES.replace("A1,A0", "A1,A0."), {}, "differ only in spelling"),
        ("paper,title,preference\n1,Moss,3\n", {}, "does not say whose"),
    ],
)  # fmt: skip
def test_what_is_unclear_is_refused_in_one_message(given, bids, keys, message):
    with pytest.raises(InputError, match=message) as caught:
        given(bids, **keys)
    assert "\n" not in str(caught.value)


def test_an_impossible_input_can_still_be_inspected(given):
    with pytest.raises(Infeasible) as caught:
        given(BIDS + "bob,Mosses,no\nbob,Moses,yes\n", read_assignment, agents="ann\nbob\ncy\n", per_item=4)
    found = inspect(caught.value.reading)
    assert ["reviewers", "3"] in found.sections[0].rows
    assert [doubt.text for doubt in found.doubts] == [
        "No reviewer asked for these papers: Mosses.",
        "These reviewers asked for nothing: cy.",
        "These papers have nearly the same name: 'Moses' and 'Mosses'.",
    ]
