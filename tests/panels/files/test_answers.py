"""People files as forms and volunteers leave them."""

import datetime
import random
from collections import Counter

import openpyxl
import pytest

from fwi.core.errors import InputError
from fwi.panels.files.preview import people_columns
from fwi.panels.files.reader import read_panel
from tests.panels.files.pools import CASES, answers, as_csv, case, content, doubts, features, rows

HEAD = "feature,value,min,max\n"
MONTHS = ["Jan", "Feb", "März", "Apr", "mai", "juin", "July", "août", "Sept", "Okt", "Nov", "diciembre"]


@pytest.fixture
def banded(write):
    """The band of each answer in a one-column pool."""

    def read(values, bands, header="age", category="age", **keys):
        people = write("people.csv", as_csv([{"id": f"p{at}", header: value} for at, value in enumerate(values)]))
        quotas = write("quotas.csv", HEAD + "".join(f'{category},"{band}",,\n' for band in bands))
        return answers(read_panel(people, quotas=quotas, size=1, **keys), category)

    return read


@pytest.mark.parametrize(
    "bands",
    [
        ["16-29", "30-64", "65+"],
        ["under 30", "30 to 64", "65 and over"],
        ["<30", "30–64", "≥65"],
        ["up to 29", "aged 30 — 64 years", "over 64"],
        ["29 or younger", "between 30 and 64", "over 65"],
        ["16 to under 30", "30-<65", "65 plus"],
        ["unter 30", "30 bis 64 Jahre", "ab 65"],
        ["moins de 30 ans", "de 30 à 64 ans", "65 ans et plus"],
        ["menores de 30", "30 a 64 años", "65 o más"],
        ["Young (16-29)", "Middle (30-64)", "Older (65+)"],
        ["Under 30s", "30-64 year olds", "65 years or older"],
    ],
)
def test_band_spellings(banded, bands):
    got = banded(["16", "29", "29.9", "30", "64 years", "30 to 44", "65", "100", "75+"], bands)
    assert [len(set(got[start : start + 3])) for start in (0, 3, 6)] == [1, 1, 1] and len(set(got)) == 3


def test_money_and_counts_fall_into_bands(banded):
    bands = ["under £20,000", "20-40k", "£40,001 or more"]
    assert banded(["£19,999.50", "20000", "40000", "52000"], bands, "income", "income") == [
        bands[n] for n in (0, 1, 1, 2)
    ]
    assert banded(["0", "2", "3", "7"], ["0", "1-2", "3+"], "children", "children") == ["0", "1-2", "3+", "3+"]


@pytest.mark.parametrize(
    ("values", "bands", "message"),
    [
        (["30", "20"], ["18-30", "30-45"], "in both '18-30' and '30-45'"),
        (["1985", "20", "1990"], ["18-29", "30+"], "is not an age"),
        (["25-34", "20"], ["18-29", "*"], "lies only partly"),
        (["14", "15", "20"], ["16-29", "30+"], "no row for '14', '15'"),
        (["#N/A", "20"], ["16-29", "*"], "formula"),
        (["", "20", ""], ["16-29"], r"allow blanks with a row age,\(blank\)"),
    ],
)
def test_an_answer_in_no_one_band_is_refused_once(banded, values, bands, message):
    with pytest.raises(InputError, match=message) as caught:
        banded(values, bands)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    "spell",
    [
        "{:%Y-%m-%d}".format,
        "{:%Y/%m/%d} 00:00:00".format,
        "{:%Y-%m-%d}T00:00:00.000Z".format,
        "{:%Y%m%d}".format,
        "{:%d.%m.%Y}".format,
        "{:%d-%b-%y}".format,
        "{:%d/%m/%y}".format,
        "{:%A, %B %d, %Y}".format,
        lambda day: f"{day.month}/{day.day}/{day.year} 12:00:00 AM",
        lambda day: f"{day.day}th of {MONTHS[day.month - 1]} {day.year}",
    ],
)
def test_ages_turn_on_the_birthday(banded, spell):
    born = [datetime.date(1996, 3, 4), datetime.date(1996, 3, 5), datetime.date(1996, 2, 29)]
    born += [datetime.date(1950, month, 20) for month in range(1, 13)]
    got = banded(list(map(spell, born)), ["16-29", "30+"], "Date of birth", age_on="2026-03-04")
    assert got == ["30+", "16-29", *["30+"] * 13]


def test_day_and_month_are_never_guessed(banded):
    dates, bands = ["03/04/1996", "05/05/1950"], ["16-29", "30+"]
    with pytest.raises(InputError, match=r"row 2.*instance\.date_order"):
        banded(dates, bands, "DOB", age_on="2026-03-10")
    assert banded(dates, bands, "DOB", age_on="2026-03-10", date_order="dmy")[0] == "16-29"
    assert banded(dates, bands, "DOB", age_on="2026-03-10", date_order="mdy")[0] == "30+"
    assert banded(dates, bands, "DOB", age_on="2026-12-31")[0] == "30+"
    with pytest.raises(InputError, match="month first, but row 2 has the day first"):
        banded(["13/04/1996", "04/13/1996"], bands, "DOB", age_on="2026-03-10")
    with pytest.raises(InputError, match="year-month-day"):
        banded(dates, bands, "DOB", age_on="03/04/2026")


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("31/02/1990", "not a date"),
        ("35069", "Format the column"),
        ("2030-01-01", "age of -4"),
        ("1996", "whole date"),
        ("01/01/24", "either century"),
    ],
)
def test_a_doubtful_birth_date_is_refused(banded, cell, message):
    with pytest.raises(InputError, match=message):
        banded([cell, "1950-01-01", "1960"], ["0-29", "*"], "Geburtsdatum", age_on="2026-03-10")


def test_birth_dates_fall_into_bands_of_years(banded):
    assert banded(["03/04/1969", "1970-01-01"], ["1950-1969", "*"], "born", "born") == ["1950-1969", "(other)"]


def test_a_microsoft_form(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(
        [
            "ID",
            "Start time",
            "Completion time",
            "Email",
            "Name",
            "What is your gender?",
            "Your date of birth",
            "Which area do you live in?",
            "travel",
        ]
    )
    for at, (row, ticks) in enumerate(zip(rows("birth-dates"), rows("multi-select"), strict=True)):
        when, born = datetime.datetime(2026, 1, 1, 9, at), datetime.datetime.strptime(row["date of birth"], "%d/%m/%Y")
        travel = ticks["travel"].replace(", ", ";") + ";"
        book.active.append([at + 1, when, when, "anonymous", None, row["gender"].title(), born, row["area"], travel])
    book.save(tmp_path / "form.xlsx")
    reading = case(people=tmp_path / "form.xlsx", age_on="2025-12-31")
    assert content(reading)[1:] == content(case())[1:] and not reading.warnings
    assert content(case("multi-select", people=tmp_path / "form.xlsx"))[1:] == content(case("multi-select"))[1:]


def test_a_tick_box_may_hold_a_comma(write):
    people = write("people.csv", 'id,use\n1,"Bus, tram or train, Car"\n2,Car\n3,\n4,"Car, my skates"\n')
    quotas = HEAD + 'use,"Bus, tram or train",1,\nuse,car,1,\n'
    with pytest.raises(InputError, match="'my skates' has no row"):
        read_panel(people, quotas=write("quotas.csv", quotas), size=2)
    reading = read_panel(people, quotas=write("quotas.csv", quotas + "use,*,,"), size=2)
    assert answers(reading, "use") == ["bus, tram or train, car", "car", "(blank)", "(other), car"]


@pytest.mark.parametrize(
    "tail",
    [
        ",,,,,,,north\n" * 70,
        ",,,,,,60+,\n",
        ",,,,,#N/A,0,FALSE\n" * 3,
        ",,,,ZZ1,,60+,\n" * 2 + ",,,,,,60+,\n" * 2,
        "P49,,,,,,,\nP50,,,,,,,\n",
        "P49,,,,,,60+,\nP50,,,,,,60+,\nP51,,,,,,60+,\n",
    ],
)
def test_rows_filled_down_are_skipped_with_one_note(write, tail):
    reading = case(people=write("people.csv", (CASES / "people.csv").read_text() + tail))
    assert content(reading) == content(case()) and sum("filled down" in note for note in reading.notes) == 1


@pytest.mark.parametrize(
    "tail", ["P49,Ann Lee,,,,,,\n", ",Ann Lee,,,,,,\n", "P49,,,,,,,\n", ",,,,,,,north\nP50,B,,,,male,60+,north\n"]
)
def test_a_person_with_few_answers_is_not_skipped(write, tail):
    with pytest.raises(InputError, match="row 50"):
        case(people=write("people.csv", (CASES / "people.csv").read_text() + tail))


def test_a_plain_lottery_keeps_bare_ids(write):
    people = write("people.csv", "id,town,note\n1,a,x\n2,b,y\n3,c,z\n4,,\n5,,\n")
    assert len(read_panel(people, size=1, features=[]).instance.ids) == 5


def test_eligibility_conditions(write):
    marks = ["Yes", "y", "TRUE", "no", "", "yes please"]
    records = [row | {"Can attend?": marks[at % 6]} for at, row in enumerate(rows("ages-into-bands"))]
    people = write("people.csv", as_csv(records))
    reading = read_panel(people, size=2, eligible=["can attend?:yes", "age:18-40", "age:70+"])
    assert list(reading.instance.ids) == [
        row["id"]
        for at, row in enumerate(records)
        if at % 6 < 3 and not 40 < int(row["age"]) < 70 and int(row["age"]) > 17
    ]
    assert "'yes please'" in doubts(reading) and "can attend?" not in features(reading)
    assert '"instance.eligible=[Can attend?:yes]"' in doubts(case(people=people))
    for condition, message in {
        "area:nort": "Did you mean 'north'",
        "aera:north": "no column",
        "area": "a value",
    }.items():
        with pytest.raises(InputError, match=message):
            read_panel(people, size=2, eligible=[condition])


@pytest.mark.parametrize(
    ("header", "marks", "advice"),
    [
        ("can_attend", ["yes", "no"], "can_attend:yes"),
        ("withdrawn", ["", "yes"], "withdrawn:(blank)"),
        ("Status", ["active", "withdrawn"], "Status:active"),
        ("Eligibility", ["Ineligible", "Eligible"], "Eligibility:eligible"),
        ("eligible", ["yes", "Y"], None),
        ("School attended", ["state", "private"], None),
        ("Status", ["single", "married"], None),
    ],
)
def test_an_unused_column_of_eligibility(write, header, marks, advice):
    reading = case(people=write("people.csv", as_csv([row | {header: marks[at % 2]} for at, row in enumerate(rows())])))
    assert advice in doubts(reading) if advice else not reading.warnings


def test_the_ineligible_need_no_band(write):
    records = rows("ages-into-bands")
    people = write("people.csv", as_csv([*records, records[0] | {"id": "P49", "name": "A child", "age": "12"}]))
    assert content(case(people=people, eligible=["age:16+"])) == content(case())


def test_repeats(write):
    people = write(
        "people.csv",
        "Timestamp,Name,Email,Phone,g\n"
        "3/14/2026 9:00:00,Ann Lee,ann@example.org,,a\n"
        '3/2/2026 9:00:00,"LEE, Ann",Ann@Example.org ,,b\n'
        "3/3/2026 9:00:00,Jane Roe,roes@example.org,,a\n"
        "3/4/2026 9:00:00,John Roe,roes@example.org,,b\n"
        "3/5/2026 9:00:00,Cy Dow,cy@example.org,07700 900123,a\n"
        "3/6/2026 9:00:00,Cy Dow,dow@example.org,+44 7700 900123,b\n"
        "3/7/2026 9:00:00,Cy Dow,,07700 900999,b\n",
    )
    assert [doubt.rows for doubt in read_panel(people, size=1).warnings] == [[4, 5], [2, 3, 6, 7]]
    assert read_panel(people, size=1, repeats="last").instance.ids == ("1", "3", "4", "6", "7")


def test_a_repeated_id_is_refused_until_settled(write):
    people = write("people.csv", "id,g\np1,a\np2,b\np1,b\n")
    with pytest.raises(InputError, match=r"repeated from row 2.*instance\.repeats"):
        read_panel(people, size=1)
    assert answers(read_panel(people, size=1, repeats="last"), "g") == ["b", "b"]


@pytest.mark.parametrize(
    ("one", "other", "shared"),
    [
        ("Flat 1, 12 St. Mary's Road", "flat 1 12 Saint Marys Rd", True),
        ("Müllerstraße 5a", "Mullerstr. 5 A", True),
        ("1 High St, AB1 2CD", "1 High Street AB12CD", True),
        ("Flat 1, 12 High St", "Flat 11, 2 High St", False),
        ("1/2 High St", "12 High St", False),
        ("n/a", "N/A", False),
        ("-", "-", False),
    ],
)
def test_households(write, one, other, shared):
    people = write("people.csv", as_csv([{"id": at, "address": text} for at, text in enumerate([one, other])]))
    assert read_panel(people, size=1, features=[], household=["address"]).instance.households.any() == shared


def test_a_household_on_a_blank_street(write):
    people = write("people.csv", "id,g,address 1,address 2,zip\n1,a,,,Z1\n2,b,,,Z1\n3,a,1 A St,,Z1\n4,b,1 A St,,Z1\n")
    (doubt,) = read_panel(people, size=1, household=["zip", "address 1", "address 2"]).warnings
    assert (doubt.key, doubt.rows) == ("household", [2, 3])


def test_an_address_list(write):
    people = write(
        "list.csv", "uprn,address,postcode,ward\n11,1 A St,Z1 1AA,x\n12,2 A St,Z1 1AA,x\n13,1 a street,z11aa,x\n"
    )
    reading = read_panel(people, size=1, features=[], id_column="uprn")
    assert reading.instance.ids == ("1", "2", "3") and not reading.instance.columns
    assert [(doubt.key, doubt.rows) for doubt in reading.warnings] == [("repeats", [2, 4])]
    assert len(read_panel(people, size=1, features=[], repeats="first").instance.ids) == 2
    with pytest.raises(InputError, match="not a header"):
        read_panel(write("list.csv", "1 A Street\n2 A Street\n3 B Road\n"), size=1, features=[])


def test_weights_give_the_pool_the_populations_shares(write):
    records = rows()
    weight = {}
    for seed in range(2):
        random.Random(seed).shuffle(records)
        pool = case("percent-targets", people=write("people.csv", as_csv(records)), represent="population").instance
        for row, each in zip(records, pool.weights.tolist(), strict=True):
            assert weight.setdefault((row["gender"], row["age"]), each) == each
    totals = Counter()
    for row in records:
        totals.update(dict.fromkeys((row["gender"], row["age"], "all"), weight[row["gender"], row["age"]]))
    for value, share in {"female": 0.51, "16-29": 0.25, "30-59": 0.5}.items():
        assert totals[value] / totals["all"] == pytest.approx(share, abs=0.001)


def test_weights_are_capped_and_need_quotas(write):
    people = write("people.csv", "id,g\n" + "".join(f"{n},{'ab'[n > 0]}\n" for n in range(100)))
    keys = {"size": 2, "represent": "population"}
    assert read_panel(people, quotas=write("q.csv", HEAD + "g,a,1,1\ng,b,1,1"), **keys).instance.weights[0] == 5000
    reading = read_panel(people, **keys)
    assert not reading.instance.weights.size and any("no quotas" in note for note in reading.notes)


def test_what_the_menus_are_offered():
    understood = case("eligibility-column").understood
    assert understood["id_column"].value == "id" and understood["features"].value == ["gender", "age", "area"]
    assert understood["likely_household"].value == ["address", "postcode"]
    assert understood["eligible"].options == ["eligible:yes"]
    columns = {column.name: column for column in people_columns(CASES / "multi-select/people.csv")}
    assert [column.kind for column in columns.values()] == ["text", *["personal"] * 4, *["category"] * 3, "ticks"]
    assert dict(columns["travel"].values)["bus"] == sum("bus" in row["travel"] for row in rows("multi-select"))


def test_weights_fit_a_large_pool(write):
    people = write("people.csv", "g,a,b,c,d,e,f\n" + "".join(f"{n % 3 > 0},1,1,1,1,1,1\n" for n in range(70_000)))
    quotas = write("q.csv", HEAD + "g,true,1,1\ng,false,1,1\n" + "".join(f"{name},1,,\n" for name in "abcdef"))
    weights = read_panel(people, quotas=quotas, represent="population").instance.weights
    assert weights[0] / weights[1] == pytest.approx(2, rel=0.02)


def test_a_last_volunteer_with_no_name_stays(write):
    people = write("people.csv", "name,email,g,h\nA B,a@example.org,f,x\nC D,c@example.org,m,y\n,,f,y\n")
    assert len(read_panel(people, size=1).instance.ids) == 3


def test_words_among_birth_dates_may_have_a_quota(banded):
    got = banded(["1990-01-01", "Rather not say", "1991-01-01"], ["18+", "rather not say"], "DOB", age_on="2026-01-01")
    assert got == ["18+", "rather not say", "18+"]


def test_a_house_number_in_its_own_column(write):
    doors = "".join(f"{n % 10 + 1},{['Mill Road', 'High Street'][n // 10]},Z1\n" for n in range(20))
    reading = read_panel(write("list.csv", f"No,Street,Postcode\n{doors}3,Mill Rd,Z1\n"), size=1, features=[])
    assert [doubt.rows for doubt in reading.warnings] == [[4, 22]]


@pytest.mark.parametrize(
    "headings",
    [
        'Response ID,What is your gender?\n"{""ImportId"":""_recordId""}","{""ImportId"":""QID1""}"',
        ",Response",
    ],
    ids=["Qualtrics", "SurveyMonkey"],
)
def test_a_forms_further_headings_are_no_volunteers(write, headings):
    people = write("people.csv", f"ResponseId,Q1\n{headings}\nR1,female\nR2,male\n")
    assert read_panel(people, size=1, features=[]).instance.ids == ("R1", "R2")


@pytest.mark.parametrize(
    ("header", "given", "advice"),
    [
        ("Withdrawn", ["", "x"], "Withdrawn:(blank)"),
        ("Consent", ["", "I agree"], "Consent:i agree"),
        ("I confirm that I live here", ["TRUE", "FALSE"], "here:true"),
        ("Attendance notes", ["", "needs a ramp"], None),
    ],
)
def test_a_single_box_may_be_eligibility(write, header, given, advice):
    people = write("people.csv", as_csv([row | {header: given[at % 2]} for at, row in enumerate(rows())]))
    said = doubts(case(people=people))
    assert advice in said if advice else not said


def test_a_childs_birth_date_is_not_the_volunteers(write):
    people = write("people.csv", as_csv([row | {"Child's date of birth": "2020-01-01"} for row in rows()]))
    assert answers(case(people=people, age_on="2026-01-01"), "age") == [row["age"] for row in rows()]


def test_a_repeat_that_left_the_birth_date_blank(write):
    people = "name,phone,dob\nAda Booth,07700 900001,1990-01-01\nBen Crane,07700 900002,\nAda Booth,+44 7700 900001,\n"
    assert "rows 2 and 4" in doubts(read_panel(write("people.csv", people), size=1, features=[]))


def test_a_column_for_each_box_gets_its_own_advice(write):
    people = write("people.csv", as_csv([row | {"Travel [bus]": "yes", "Travel [car]": "no"} for row in rows()]))
    with pytest.raises(InputError, match="a column for each box"):
        case(people=people, quotas=write("quotas.csv", HEAD + "travel,bus,1,\ntravel,car,1,"))
