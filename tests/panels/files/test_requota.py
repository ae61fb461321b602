"""A logged instance under new quotas."""

import pytest
from attrs import evolve

from fwi.core.errors import Infeasible, InputError
from fwi.panels.files.requota import require_feasible, with_quotas
from fwi.tables.spreadsheet import csv_bytes
from tests.panels.files.pools import CASES, answers, case, content, features, rows, seats
from tests.panels.files.test_targets import EVERY_FORM, HEAD, mixed_pool  # noqa: F401


@pytest.mark.parametrize("with_roster", [True, False])
def test_the_same_file_gives_the_same_instance(write, mixed_pool, with_roster):
    quotas = write("quotas.csv", EVERY_FORM)
    first = case(people=mixed_pool, quotas=quotas)
    assert content(with_quotas(first.instance, first.roster if with_roster else None, quotas, size=12)) == content(
        first
    )


def test_a_suggestion_needs_no_quota_file(write, mixed_pool):
    first = case(people=mixed_pool, quotas=write("quotas.csv", EVERY_FORM))
    old = [at for at, age in enumerate(answers(first, "age")) if age == "60 and over"]
    stuck = evolve(first.instance, excluded=old[1:])
    with pytest.raises(Infeasible, match="age = 60 and over: 1–12 in place of 2–12") as caught:
        require_feasible(stuck)
    relaxed = write("relaxed.csv", csv_bytes(caught.value.suggestion.header, caught.value.suggestion.rows))
    want = seats(first) | {("age", "60 and over"): (1, 12)}
    assert seats(with_quotas(stuck, None, relaxed, size=12)) == want
    assert seats(case(people=mixed_pool, quotas=relaxed)) == want


def test_bands_from_birth_dates_are_found_in_the_log(write):
    first = case("birth-dates", age_on="2025-12-31")
    later = with_quotas(first.instance, first.roster, CASES / "percent-targets/quotas.csv", size=12)
    assert seats(later) == seats(case("percent-targets")) and content(later)[2] == content(first)[2]
    merged = with_quotas(first.instance, first.roster, write("q.csv", HEAD + "age,16-59,9,\nage,60 plus,,"), size=12)
    assert answers(merged, "age (regrouped)").count("60 plus") == answers(first, "age").count("60+")
    assert features(merged) == features(first)


def test_what_the_log_pooled_is_found_in_the_roster():
    first = case("minimum-only-quota")
    later = with_quotas(first.instance, first.roster, CASES / "quotas.csv", size=12)
    assert answers(later, "age (regrouped)") == [row["age"] for row in rows()]
    assert features(later) == features(first) and seats(later)["area", "north"] == (5, 7)


def test_without_the_roster_it_is_not_guessed(write):
    with pytest.raises(InputError, match=r"cannot tell who is 60\+"):
        quotas = write("q.csv", HEAD + "age,16-29,3,\nage,60+,,2\nage,*,,")
        with_quotas(case("minimum-only-quota").instance, None, quotas, size=12)
