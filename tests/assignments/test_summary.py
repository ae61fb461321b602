"""What the summary says of a result, and scores and ranks as they were given."""

import numpy as np
import pytest

import fwi
from fwi.assignments.files.reader import read_assignment
from fwi.assignments.mechanisms.optimal import Optimal
from fwi.assignments.wording.scores import choice_ranks, given_scores, willing
from fwi.core.arrays import ints
from fwi.domains import wording_of
from tests.support import STREAM, assignment_from


def told(instance, solution):
    instance.check_solutions(ints([solution]))
    return {section.title: section for section in wording_of(instance).sections(ints(solution))}


@pytest.mark.parametrize(
    ("bids", "unit", "ranks"),
    [
        ([6, 2, 0, 2], 6, [1, 3, 0, 3]),
        ([10**9, 333_333_333, 0, 250_000_000], 10**9, [1, 3, 0, 4]),
        ([3, 5, 0, 3], 1, [2, 1, 0, 2]),
        ([9, 7, 0, 1], 10, [1, 2, 0, 3]),
        ([0, 0, 0, 0], 1, [0, 0, 0, 0]),
    ],
)
def test_ranks_keep_their_gaps_and_ratings_are_put_in_order(bids, unit, ranks):
    instance = assignment_from([bids] * 2, [1] * 2, [1] * 2, [1] * 4, 2, unit=unit, setting="places")
    assert choice_ranks(instance, np.arange(8)).tolist() == ranks * 2


def test_choices_groups_and_minimums():
    matrix = [[6, 3, 2, 0], [6, 3, 2, 0], [6, 3, 2, 0], [6, 0, 0, 0], [0, 0, 0, 0], [6, 0, 0, 0]]
    rules = {
        "groups": [0, 0, 1, -1],
        "group_names": ("Ash", "Birch"),
        "group_limits": [2, 3],
        "min_sizes": [0, 0, 0, 2],
    }
    instance = assignment_from(matrix, [0] * 6, [1] * 6, [1, 1, 1, 3], 5, unit=6, setting="places", **rules)
    sections = told(instance, [0, 5, 10, 15, 19])
    assert sections["Choices"].lines == [
        "Of 6 students, 1 got their first choice, 1 their second, 1 their third, and 3 none of their choices.",
        "Given a place that they did not choose (1): a3.",
        "Made no choice (1): a4.",
        "Left with no place (1): a5.",
        "The scores as given add up to 1.83333.",
    ]
    assert [row[1] for row in sections["Choices"].rows] == ["1", "1", "1", "2", "1"]
    assert sections["Groups"].rows == [["Ash", "2", "2"], ["Birch", "1", "3"]]
    assert sections["Minimum sizes"].rows == [["i3", "2", "2", "3"]]
    assert "The places form 2 groups. A group takes at most 2 to 3 in all." in sections["The rules"].lines


def test_papers_with_no_willing_reviewer_and_scores_as_given():
    instance = assignment_from([[30, 25, 0], [20, 20, 20]], [0] * 2, [2] * 2, [1] * 3, 3, default_bid=20)
    assert given_scores(instance, ints([0, 2, 4])).tolist() == [10, -20, 0]
    bids = told(instance, [0, 2, 4])["Bids"]
    assert bids.lines[1:4] == [
        "2 papers have no willing reviewer.",
        "No reviewer without a conflict was willing (1): i2.",
        "A willing reviewer exists, but was not assigned (1): i1.",
    ]
    assert "1 refused" in bids.lines[0] and "add up to -10." in bids.lines[4]
    assert bids.rows == [["10", "1"], ["0", "1"], ["-20", "1"]]


def test_aamas_leaves_only_the_papers_that_nobody_bid_for(data_dir):
    instance = read_assignment(str(data_dir / "preflib" / "00037-00000001.cat")).instance
    solution = Optimal().solve(instance, STREAM).solution
    assert np.count_nonzero(instance.takers(solution[willing(instance, solution)]) == 0) == 30
    lines = told(instance, solution)["Bids"].lines
    assert lines[1] == "30 papers have no willing reviewer." and lines[-1].endswith("1,219.5.")


@pytest.mark.parametrize("top", [9_999, 12_345, 2**32])
def test_a_run_with_large_scores_verifies(tmp_path, top):
    instance = assignment_from([[top, 1], [1, top]], [1] * 2, [1] * 2, [1] * 2, 2)
    fwi.run(instance, fwi.assignments.Capped(1), Optimal(), alpha="1/4", seed="1", out=tmp_path / "run")
    assert fwi.verify(tmp_path / "run").ok
