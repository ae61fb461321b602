"""The Python API gives what the command line gives."""

from fractions import Fraction
from pathlib import Path

import pandas
import polars
import pytest

import fwi as library
from tests.support import result_of, rows_of

EXAMPLES = Path(library.__file__).with_name("examples")
PEOPLE, QUOTAS, BIDS = (EXAMPLES / name for name in ("volunteers.csv", "quotas.csv", "reviewer_bids.csv"))


@pytest.mark.parametrize(
    "load", [str, Path, pandas.read_csv, polars.read_csv], ids=["text", "path", "pandas", "polars"]
)
def test_a_panel_from_python_is_the_command_lines(fwi, load):
    pool = library.panels.read(load(PEOPLE), quotas=load(QUOTAS), size=24, household=["address", "postcode"])
    drawn = library.run(pool, library.panels.Leximin(), library.panels.Medoids(), alpha=0.1, seed="007", out="api")
    fwi("+experiment=sortition", "alpha=0.1", "seed=007", "out=typed")
    assert result_of("api") == result_of("typed") and drawn.solution == result_of("typed")["solution"]
    assert rows_of("api/private/selected.csv") == rows_of("typed/private/selected.csv")


@pytest.mark.parametrize("load", [Path, pandas.read_csv], ids=["path", "pandas"])
def test_commit_and_draw_from_python_are_the_command_lines(fwi, load):
    bids, parts = (
        library.assignments.read(load(BIDS)),
        (library.assignments.RoundRobin(), library.assignments.Optimal()),
    )
    commitment = library.commit(bids, *parts, alpha=Fraction(1, 3), ceremony="20 dice", title="A: b", out="api")
    fwi("commit", "+experiment=reviewers", "alpha=1/3", "beacon.source=20 dice", "about.title=A: b", "out=typed")
    drawn = library.draw("typed", seed="123")
    fwi("draw", "api", "--seed", "123")
    assert result_of("api") == result_of("typed") and drawn.solution == result_of("api")["solution"]
    assert library.verify("typed", commitment=commitment).ok
    with pytest.warns(UserWarning, match="NOT used"):
        assert library.draw("api", seed="4") == drawn


def test_a_run_from_python_saves_settings_that_the_command_line_takes(fwi):
    pool = library.panels.read(PEOPLE, quotas=QUOTAS, size=24, features=("age", "area"))
    parts = library.panels.Nash("1/2"), library.panels.Medoids()
    library.run(pool, *parts, alpha=0.5, mixer=library.EpsilonMix(samples=7), seed="1e5", out="api")
    fwi("--config", "api/private/settings.yaml", "out=again")
    assert result_of("again") == result_of("api")


def test_the_title_and_the_organiser_are_under_the_commitment_and_the_language_is_not(fwi):
    table = library.explicit.read(EXAMPLES / "lottery.csv")
    variants = [{}, {"title": "a"}, {"title": "b"}, {"organiser": "a"}, {"title": "a", "language": "de"}]
    found = [
        library.commit(table, library.explicit.Given(), library.explicit.Best(), alpha=0, out=f"run{at}", **about)
        for at, about in enumerate(variants)
    ]
    assert len(set(found)) == 4 and found[1] == found[4]
    assert "Organiser: a" in Path("run3/commitment.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "parts",
    [
        lambda p: (p.PanelInstance((1, 2, 3), 1, (p.Column("x", [0, 1, 0], ("a", "b")),)), p.KMeansPlusPlus()),
        lambda p: (p.PanelInstance(("a", "b"), 1, (p.Column("x", [0, 1], ("a", "b")),)), p.KMeansPlusPlus(greedy=1)),
    ],
    ids=["integer ids", "a number for a switch"],
)
def test_a_plan_that_would_never_verify_is_not_committed(fwi, parts):
    pool, mechanism = parts(library.panels)
    with pytest.raises(library.InvalidPlan, match="Nothing was committed"):
        library.run(pool, library.panels.Uniform(), mechanism, alpha=0.5, out="run")
    assert not Path("run").exists()


def test_fractions_are_not_cut_to_integers_and_a_tiny_weight_is_a_number():
    with pytest.raises(library.InputError):
        library.explicit.ExplicitInstance(("a", "b"), [1.5, 2], [1, 1])
    drawn = library.mix([("rare", 1e-120), ("usual", 1)], len, lambda: "rare", alpha=0, seed="1")
    assert drawn.solution == "usual"


def test_an_unknown_key_is_refused():
    with pytest.raises(library.InputError, match="Did you mean 'quotas'"):
        library.panels.read(PEOPLE, quota=QUOTAS, size=24)


@pytest.mark.parametrize(
    "slip, message",
    [
        ({"instance": "lottery.csv"}, "instance is of type str"),
        ({"prior": library.explicit.Given}, "prior is the class Given"),
        ({"prior": library.explicit.Best()}, "Best, which is no prior"),
        ({"mixer": "epsilon"}, r"Pass fwi.SimpleMix\(\)"),
        ({"seed": b"7"}, "seed is of type bytes"),
        ({"seed": 7.0}, "seed is of type float"),
        ({"out": None}, "out is of type NoneType"),
    ],
)
def test_an_argument_of_the_wrong_type_is_named(tmp_path, slip, message):
    explicit = library.explicit
    parts = {"instance": explicit.read(EXAMPLES / "lottery.csv"), "prior": explicit.Given(), "out": tmp_path / "run"}
    with pytest.raises(library.InputError, match=message):
        library.run(**parts | slip, mechanism=explicit.Best(), alpha=0.5)
    assert not list(tmp_path.iterdir())


def test_a_column_serves_as_a_list_and_records_are_refused_unquoted():
    people = pandas.DataFrame({"id": [1, 2, 3, 4], "name": ["Ann", "Bob", "Cy", "Di"]})
    assert library.panels.read(people, size=1, features=[], declined=people.id[:2]).excluded.tolist() == [0, 1]
    with pytest.raises(library.InputError, match=r"^people is of type list\. Give a file's path, or a pandas"):
        library.panels.read(people.to_dict("records"), size=1)
