"""The frontier's fixed A beside `balanced`, against the forecasts of real runs."""

import pytest

from tests.support import rows_of

PEOPLE = "id,age,area\n" + "".join(f"p{at},{'abc'[at % 3]},{'wxyz'[at * at % 7 % 4]}\n" for at in range(24))
QUOTAS = "feature,value,min,max\nage,a,1,2\nage,b,1,2\nage,c,0,1\n"


@pytest.fixture
def pool(write):
    files = f"instance.people={write('people.csv', PEOPLE)}", f"instance.quotas={write('quotas.csv', QUOTAS)}"
    return ["+experiment=sortition", *files, "instance.size=4", "instance.features=[age,area]"]


def row_of(folder, mixer):
    (row,) = (row for row in rows_of(f"{folder}/frontier.csv") if row["mixer"] == mixer)
    return row


def test_each_rival_is_what_its_own_run_would_give(fwi, pool):
    out = fwi("frontier", *pool, "mechanism=balanced", "frontier.tolerances=[0.5]", "alphas=[0.4]", "out=f").out
    assert all(text in out for text in ("a fixed A (medoids)", "balanced, τ = 0.5", "balanced, τ = 1", "α = 0.4"))
    for key, mixer, heads in (
        ("fixed_", "exact", []),
        ("balanced_0.5_", "epsilon", ["mechanism=balanced", "mechanism.tolerance=0.5"]),
        ("", "simple", ["mechanism=balanced"]),
    ):
        fwi(*pool, *heads, f"mixer={mixer}", "alpha=0.4", f"out={mixer}")
        chances = [(float(row["chance"]), float(row["prior_chance"])) for row in rows_of(f"{mixer}/chances.csv")]
        row = row_of("f", mixer)
        assert float(row[f"{key}lowest_chance"]) == pytest.approx(min(chances)[0], abs=1e-6)
        assert float(row[f"{key}highest_chance"]) == pytest.approx(max(chances)[0], abs=1e-6)
        assert float(row[f"{key}most_gained"]) == pytest.approx(max(new / old for new, old in chances), abs=1e-4)
    assert row["welfare"] == row["balanced_1_welfare"]
    assert float(row["most_gained"]) <= 1.401 < float(row["fixed_most_gained"])


def test_for_assignments_a_tighter_tolerance_costs_welfare_and_spares_the_worst_hit(fwi):
    fwi("frontier", "+experiment=places", "alphas=[1]", "frontier.tolerances=[0,0.2]", "out=f")
    row = row_of("f", "simple")
    welfare, kept = (
        [float(row[f"{key}_{name}"]) for key in ("balanced_0", "balanced_0.2", "fixed")]
        for name in ("welfare", "least_kept")
    )
    assert welfare[0] < welfare[1] <= welfare[2] == float(row["welfare"])
    assert kept[0] > 0.95 and kept[1] > 0.75 > kept[2]


def test_the_comparison_can_be_left_out_and_is_refused_where_it_cannot_be_made(fwi, pool):
    assert "balanced" not in fwi("frontier", *pool, "frontier.tolerances=[]", "alphas=[0.4]", "out=f").out
    assert "fixed_welfare" not in row_of("f", "simple")
    assert "negative" in fwi("frontier", *pool, "frontier.tolerances=[-1]", "out=g", status=2).err
    assert (
        "not for explicit" in fwi("frontier", "+experiment=explicit", "frontier.tolerances=[1]", "out=g", status=2).err
    )
