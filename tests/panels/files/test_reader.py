import re
from pathlib import Path

import pytest

from fwi.core.errors import Infeasible, InputError
from fwi.panels.files.reader import read_panel
from tests.support import result_of, rows_of

HEADER = "Email,Full name,Phone,Address,Postcode,age,gender,why I applied,children"
PEOPLE = "\n".join(
    [
        HEADER,
        *(
            f"v{n}@example.org,Volunteer {n},+44 7700 9000{n:02},{n // 2 if n < 4 else n} High St,0{n // 2}1,"
            f"{20 + 3 * n},{'fm'[n % 2]},reason {n},{['0', '1', '2+'][n % 3]}"
            for n in range(16)
        ),
    ]
)
QUOTAS = "category,name,min,max\ngender,f,3,3\ngender,m,3,3\n"


def test_features_are_chosen_sensibly_and_named(write):
    reading = read_panel(write("people.csv", PEOPLE), size=3)
    assert {column.name: column.levels for column in reading.instance.columns} == {
        "age": (),
        "children": ("0", "1", "2+"),
        "gender": ("f", "m"),
    }
    assert reading.instance.ids[:2] == ("1", "2")
    assert any("Features chosen: age, gender, children" in note for note in reading.notes)


@pytest.mark.parametrize("header", ["feature,value", "category,name", "category,feature"])
def test_quota_headers_set_the_features_and_the_size(write, header):
    quotas = write("quotas.csv", f"{header},min,max,min_flex,max_flex\ngender,f,3,3,0,9\ngender,m,3,3,,\n")
    pool = read_panel(write("people.csv", PEOPLE), quotas=quotas).instance
    assert (pool.size, [column.name for column in pool.columns], len(pool.quotas)) == (6, ["gender"], 2)


def test_addresses_match_loosely_and_blanks_never(write):
    people = "id,g,street,zip\n1,a,1 High St,AB1 2CD\n2,b, 1  HIGH st,ab12cd\n3,a,,\n4,b,,\n5,a,1 High St,ZZ9\n"
    pool = read_panel(write("people.csv", people), size=2, household=["street", "zip"]).instance
    assert pool.households.tolist() == [1, 1, 0, 0, 0]


@pytest.mark.parametrize(
    ("rows", "size", "cause"),
    [
        ("gender,f,4,6\ngender,m,4,6", 6, "gender: the minimums add up to 8, for 6 seats"),
        ("gender,f,0,2\ngender,m,0,2", 6, "gender: the maximums add up to 4, for 6 seats"),
        ("gender,f,9,10\ngender,m,0,10", 10, "gender = f: needs 9, the pool has 8"),
        ("gender,f,5,5\ngender,m,0,0\nchildren,0,4,5\nchildren,1,0,5\nchildren,2+,0,5", 5, "at once: children = 0"),
    ],
)
def test_infeasible_quotas_exit_3_with_a_file_that_works(fwi, write, rows, size, cause):
    common = [
        "+experiment=sortition",
        f"instance.people={write('people.csv', PEOPLE)}",
        f"instance.size={size}",
        "out=run",
    ]
    error = fwi(
        *common, f"instance.quotas={write('quotas.csv', 'feature,value,min,max' + chr(10) + rows)}", status=3
    ).err
    assert cause in error and not Path("run/audit.duckdb").exists()
    fwi(*common, re.search(r"instance\.quotas=\S+", error)[0])
    assert len(result_of("run")["solution"]) == size


def test_too_few_households(write):
    with pytest.raises(Infeasible, match="only 14 people"):
        read_panel(write("people.csv", PEOPLE), size=15, household=["Address"])


def test_personal_ids_and_columns_stay_private(fwi, write):
    common = ["+experiment=sortition", f"instance.people={write('people.csv', PEOPLE)}", "instance.id_column=email"]
    printed = fwi(*common, "instance.size=4", "instance.household=[Address]", "out=run")
    assert "ticket numbers" in printed.err
    events = fwi("sql", "FROM events", "run", "--format", "csv").out.encode()
    for public in (events, *(path.read_bytes() for path in Path("run").iterdir() if path.is_file())):
        assert not re.search(rb"(?i)example\.org|Volunteer|high ?st|7700 9000|reason \d|people\.csv", public)
    key, selected = (
        {row["ticket"]: row["id"] for row in rows_of("run/private/tickets.csv")},
        rows_of("run/private/selected.csv"),
    )
    assert [row["Email"] for row in selected] == [key[ticket] for ticket in result_of("run")["solution"]]
    assert list(selected[0]) == ["ticket", *HEADER.split(",")] and selected[0]["Postcode"].startswith("0")
    assert selected[0]["Phone"].startswith("'+44") and len(rows_of("run/private/remaining.csv")) == 12
    fwi(*common, "instance.size=4", "instance.tickets=false", "out=open")
    assert "@" in result_of("open")["solution"][0]


@pytest.mark.parametrize("pool", ["people.csv", "first/private/remaining.csv"])
@pytest.mark.parametrize("ids", [[], ["instance.id_column=Email"]], ids=["numbered", "tickets"])
def test_replacements(fwi, write, pool, ids):
    write("people.csv", PEOPLE)
    common = [
        "+experiment=sortition",
        f"instance.quotas={write('quotas.csv', QUOTAS)}",
        "instance.household=[Address]",
        *ids,
    ]
    fwi(*common, "instance.people=people.csv", "seed=1", "out=first")
    first, selected = result_of("first")["solution"], rows_of("first/private/selected.csv")
    declined = ",".join(row["Email" if ids else "id"] for row in selected[-2:])
    again = ["instance.already_selected=first/private/selected.csv", f"instance.declined=[{declined}]"]
    fwi(*common, f"instance.people={pool}", *again, "seed=1", "out=second")
    second, chances = (
        result_of("second")["solution"],
        {row["id"]: row["chance"] for row in rows_of("second/chances.csv")},
    )
    assert set(second) & set(first) == set(first[:-2]) and len(second) == 6
    assert [chances[id_] for id_ in first] == ["1"] * 4 + ["0"] * 2
    seated = rows_of("second/private/selected.csv")
    assert len({row["Address"] for row in seated}) == 6 and [row["gender"] for row in seated].count("f") == 3
    fwi("verify", "second")


def test_row_numbers_from_another_ordering_are_caught(write):
    selected = write("selected.csv", "id,age,gender\n1,99,m\n")
    with pytest.raises(InputError, match="not the person in"):
        read_panel(write("people.csv", PEOPLE), size=3, already_selected=selected)


def test_a_slip_in_a_category_is_questioned(write):
    with pytest.raises(InputError, match=r"row 3, column 'gender': it has 'm\.'. Did you mean 'm'"):
        read_panel(write("people.csv", PEOPLE.replace(",m,", ",m.,", 1)), size=3)
    slip = PEOPLE.replace(",f,", ",female,").replace("female", "femal", 1)
    assert any("Did you mean 'female'" in note for note in read_panel(write("people.csv", slip), size=3).notes)
