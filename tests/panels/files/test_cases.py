"""Each sample that was once refused or misread, with its right value."""

from collections import Counter
from pathlib import Path

import pytest

from fwi.core.errors import InputError
from tests.panels.files.pools import CASES, answers, case, content, doubts, features, rows, seats
from tests.support import result_of, rows_of


def test_the_clean_files_raise_no_doubt():
    assert not case().warnings and not case().files


@pytest.mark.parametrize("name", ["ages-into-bands", "quota-category-once", "total-rows"])
def test_clean(name):
    reading = case(name)
    assert content(reading) == content(case()) and not reading.warnings
    assert any("totals" in note and "row 4" in note for note in reading.notes) == (name == "total-rows")


def test_percent_targets():
    reading = case("percent-targets")
    assert list(seats(reading).values()) == [(3, 3), (6, 6), (3, 3), (6, 7), (5, 6)]
    assert any("female 6–7, male 5–6" in note for note in reading.notes)
    assert list(seats(case("percent-targets", slack=1)).values()) == [(2, 4), (5, 7), (2, 4), (5, 8), (4, 7)]


def test_percent_bare():
    (doubt,) = case("percent-bare").warnings
    assert "look like percentages" in doubt.text and doubt.file == "quotas"


def test_birth_dates(fwi):
    assert content(case("birth-dates", age_on="2025-12-31")) == content(case())
    with pytest.raises(InputError, match=r"^[^\n]*instance\.age_on=[^\n]*$"):
        case("birth-dates")
    files = [f"instance.people={CASES / 'birth-dates/people.csv'}", f"instance.quotas={CASES / 'quotas.csv'}"]
    fwi("+experiment=sortition", *files, "instance.age_on=2025-12-31", "alpha=0", "out=run")
    public = fwi("sql", "FROM events", "run", "--format", "csv").out.encode()
    public += b"".join(path.read_bytes() for path in Path("run").iterdir() if path.is_file())
    assert not any(row["date of birth"].encode() in public for row in rows("birth-dates"))


def test_blank_answer():
    reading = case("blank-answer")
    blank = [id_ for id_, level in zip(reading.instance.ids, answers(reading, "gender"), strict=True) if "(" in level]
    assert blank == ["P06", "P21"] and seats(reading)["gender", "(blank)"] == (0, 1)


def test_minimum_only_quota():
    reading = case("minimum-only-quota")
    assert seats(reading)["age", "16-29"] == (3, 12) and seats(reading)["age", "(other)"] == (0, 12)
    assert answers(reading, "age") == [row["age"] if row["age"] == "16-29" else "(other)" for row in rows()]


def test_multi_select():
    reading = case("multi-select")
    for box, least in {"bus": 4, "car": 3, "bike": 3}.items():
        ticked = [level == "ticked" for level in answers(reading, f"travel: {box}")]
        assert ticked == [box in row["travel"] for row in rows("multi-select")]
        assert seats(reading)[f"travel: {box}", "ticked"] == (least, 12)
    assert features(reading) == ["gender", "travel"]


def test_crossed_quota(fwi):
    assert features(case("crossed-quota")) == ["area", "gender"]
    files = [f"instance.people={CASES / 'people.csv'}", f"instance.quotas={CASES / 'crossed-quota/quotas.csv'}"]
    fwi("+experiment=sortition", *files, "out=run")
    cells = Counter((row["gender"], row["area"]) for row in rows_of("run/private/selected.csv"))
    assert list(cells.values()) == [3] * 4 and len(result_of("run")["solution"]) == 12


def test_signed_up_twice():
    (doubt,) = case("signed-up-twice").warnings
    assert (doubt.key, doubt.file, doubt.rows) == ("repeats", "people", [4, 50]) and "rows 4 and 50" in doubt.text
    everyone = {str(number) for number in range(1, 50)}
    assert everyone - set(case("signed-up-twice", repeats="first").instance.ids) == {"49"}
    assert everyone - set(case("signed-up-twice", repeats="last").instance.ids) == {"3"}
    with pytest.raises(InputError, match="rows 4 and 50"):
        case("signed-up-twice", repeats="refuse")


def test_eligibility_column():
    reading = case("eligibility-column", eligible=["eligible:yes"])
    assert reading.instance.ids == tuple(f"P{number}" for number in range(25, 49)) and not reading.warnings
    assert "instance.eligible=[eligible:yes]" in doubts(case("eligibility-column"))


def test_address_punctuation():
    reading = case("address-punctuation", household=["address", "postcode"])
    assert reading.instance.households.tolist() == [1, 1, 2, 2, 3, 3, 4, 4] + [0] * 40
