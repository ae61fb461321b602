"""`fwi check` on a pool, and what is said of privacy."""

import random
from collections import Counter

import pytest

from fwi.core.errors import Infeasible
from fwi.panels.files.exposure import exposure
from fwi.panels.files.inspection import inspect
from fwi.panels.files.reader import read_panel
from fwi.tables.privacy import contact_columns
from tests.panels.files.pools import CASES, as_csv, case, rows

ADDRESS = ["address", "postcode"]


def section(reading, title):
    return next(each for each in inspect(reading).sections if each.title.startswith(title))


def test_numbered_people_at_numbered_houses_are_not_near_duplicates():
    assert not inspect(case()).doubts and not inspect(case("address-punctuation", household=ADDRESS)).doubts
    assert inspect(case("address-punctuation")).doubts[0].rows == [2, 3, 4, 5, 8, 9]


@pytest.mark.parametrize("others", [0, 2500])
def test_planted_near_duplicates_are_found(write, others):
    chance = random.Random(0)

    def word():
        return "".join(chance.choices("abcdefghiklmnoprstuvw", k=10))

    planted = [
        ("Jonathan Smith", "jsmith@example.org", "4 Mill Road", "Z1 1AA"),
        ("Smith, Jonathon", "other@example.org", "4 Mill Rd", "Z1 1AA"),
        ("Katherine Okafor", "katherine.okafor@example.org", "", ""),
        ("Katharine Okafor", "katherine.okafo@example.org", "", ""),
        ("Mary Jones", "mary@example.org", "12 Wellington Terrace", "Z2 2BB"),
        ("Peter Jones", "peter@example.org", "12 Welington Terrace", "Z2 2BB"),
        ("Ida Neighbour", "ida@example.org", "14 Wellington Terrace", "Z2 2BB"),
        ("Al Above", "al@example.org", "12a Wellington Terrace", "Z2 2BB"),
    ]
    planted += [(f"{word()} {word()}", f"{word()}@example.org", f"12 {word()} Way", "Z2 2BB") for _ in range(others)]
    people = write("people.csv", as_csv([dict(zip(["name", "email", *ADDRESS], row, strict=True)) for row in planted]))
    found = inspect(read_panel(people, size=1, features=[], household=ADDRESS))
    assert [doubt.rows for doubt in found.doubts] == [[2, 3, 4, 5], [6, 7]]


@pytest.mark.parametrize(("size", "short"), [(44, "short by 1"), (60, "short by 5")])
def test_an_infeasible_pool_says_who_is_missing(size, short):
    with pytest.raises(Infeasible) as caught:
        case("percent-targets", size=size)
    targets = section(caught.value.reading, "Targets")
    counts = Counter(value for row in rows() for value in row.values())
    assert all(int(row[4]) == counts[row[1]] for row in targets.rows)
    assert targets.rows[2][1:2] + targets.rows[2][-1:] == ["16-29", short] and "age = 16-29" in targets.lines[0]


def test_a_thin_group_is_named(write):
    targets = section(case(quotas=write("q.csv", "feature,value,min,max\nage,16-29,6,\nage,*,,")), "Targets")
    # With 9 more, 19 of 57 are a third of the pool, for half of the seats.
    assert targets.rows[0][-1] == "thin: 9 more would help" and not targets.rows[1][-1]


def test_exposure_counts_the_unique(data_dir):
    pool = read_panel(
        data_dir / "pools/scotland150_people.csv", quotas=data_dir / "pools/scotland150_quotas.csv", size=22
    )
    assert exposure(pool.instance).startswith("100 of 150 volunteers are unique")


def test_exposure_names_no_derived_column():
    reading = case("multi-select", features=["travel", "age", "area", "gender"])
    kinds = Counter(tuple(row[name] for name in ("travel", "age", "area", "gender")) for row in rows("multi-select"))
    assert exposure(reading.instance).startswith(f"{list(kinds.values()).count(1)} of 48 ")
    assert "(age, area, gender, travel)" in exposure(reading.instance)
    assert exposure(read_panel(CASES / "people.csv", size=2, features=["gender"]).instance) is None


def test_contact_columns():
    header = ["id", "Vorname", "Kontakt", "Mobile", "Straße", "Ort", "PLZ", "May we phone you?", "Ward name", "Born"]
    cells = [
        [
            str(n),
            f"N{n}",
            f"n{n}@example.org",
            f"0170 12345{n}",
            f"Weg {n}",
            "Bonn",
            "53111",
            "yes",
            f"W{n}",
            "05-01-1996",
        ]
        for n in range(10)
    ]
    assert contact_columns(header, cells) == [1, 2, 3, 4, 5, 6]
