"""Quota sheets as organisers have them."""

import math
from fractions import Fraction

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fwi.core.errors import Infeasible, InputError
from fwi.panels.files.preview import quota_rows
from fwi.tables.spreadsheet import csv_bytes
from tests.panels.files.pools import CASES, answers, as_csv, case, content, doubts, features, rows, seats

HEAD = "feature,value,min,max\n"
SHARES = {("gender", "female"): (6, 7), ("gender", "male"): (5, 6)}


@pytest.fixture
def read(write):
    return lambda text, name="", **keys: case(name, quotas=write("quotas.csv", text), **keys)


@pytest.mark.parametrize(
    "text",
    [
        "feature,value,share\ngender,female,0.51\ngender,male,0.49",
        "feature,value,share\ngender,female,51\ngender,male,49",
        "feature,value,percent\ngender,female,0.51\ngender,male,.49",
        "Category,Group,%\nGender,Female,51\n,Male,49\n,Total,100",
        "Category,Group,Target (%)\nGender,Female,51.2\nGender,Male,48.8\nTotal,,100",
        "category,name,target\ngender,female,51 %\ngender,male,49 per cent",
        "category,name,target\ngender,female,0.51\ngender,male,0.49",
        "Merkmal;Ausprägung;Anteil\ngender;female;51,2 %\ngender;male;48,8 %\ngender;Summe;100 %",
        "Critère;Modalité;Pourcentage\ngender;female;51,2\ngender;male;48,8",
        "Cecha;Wartość;Odsetek\ngender;female;51%\ngender;male;49%",
        "value,feature,share\nfemale,gender,51%\nmale,gender,49%",
        "No.,Characteristic,Target group,Census 2021 %,Notes\n1,gender,female,51,ONS\n2,gender,male,49,",
        'feature,value,population\ngender,female,"51,200"\ngender,male,"48,900"',
        "feature,value,population,share,pool %\ngender,female,5120,51%,60%\ngender,male,4880,49%,40%",
        "feature,value,share,seats\ngender,female,51%,6.12\ngender,male,49%,5.88",
        "Targets, as shares of adults\n\nfeature,value,share\ngender,female,51%\ngender,male,49%\n\nSource: census",
        "feature,value,count,percent\ngender,female,5120,51\ngender,male,4880,49",
        "feature;value;percent\ngender;female;51.125\ngender;male;48.875",
        HEAD + "gender,female,6,7\ngender,male,5,6\nNotes,,,\n,From the census,,\n,,Agreed in May,\nage",
        "feature,value,share\ngender,,\ngender,female,51%\ngender,male,49%",
        "Group,Share\nGender,\nFemale,51%\nMale,49%\nTotal,100%",
        "Gender,Share\nFemale,51%\nMale,49%",
        "feature,value,share\nGender,,\n,female,51%\n,male,49%\n,,100%",
        HEAD + "gender,female,45%,60%\ngender,male,40%,55%",
        HEAD + "gender,female,0.45,0.6\ngender,male,0.4,0.55",
        "feature,value,min %,max %\ngender,female,45,60\ngender,male,40,55",
        "feature,value,min_percent,max_percent\ngender,female,45,60\ngender,male,40,55",
        "feature,value,Minimum share,Maximum share\ngender,female,0.45,0.6\ngender,male,0.4,0.55",
        "feature,value,Percent,\n,,min,max\ngender,female,45,60\ngender,male,40,55",
        ",,Percent,\nfeature,value,min,max\ngender,female,45,60\ngender,male,40,55",
        "feature,value,target\ngender,female,45–60%\ngender,male,40% - 55%",
        "feature,value,seats\ngender,female,6-7\ngender,male,5 to 6",
        "feature,value,share,min,max\ngender,female,51%,6,7\ngender,male,see note,5,6",
        "Feature,Value,Min seats,Max seats,Min %,Max %\ngender,female,6,7,1,2\ngender,male,5,6,1,2",
        HEAD + "gender,female,6,7,agreed\ngender,male,5,6\n,,11,13\nAgreed on 3 May, see the minutes, page 4",
        HEAD + "gender,female,6,7\ngender,male,5,6\ngender,All,11,13\nPanel size,,12,\n,see the minutes,,",
        HEAD + "gender,female,6,7\n,,,see census\ngender,male,5,6",
        "Jury,Panel,Seats\nfeature,value,Min (of 12),Max (of 12)\ngender,female,6,7\ngender,male,5,6",
        HEAD + "gender,female,6,7\n" + HEAD + "gender,male,5,6\nGender total,,11,13",
    ],
)
def test_one_target_in_many_forms(read, write, text):
    reading = read(text)
    assert seats(reading) == SHARES and not reading.warnings
    as_edited = csv_bytes(*quota_rows(write("quotas.csv", text), CASES / "people.csv"))
    assert seats(read(as_edited)) == SHARES


@settings(max_examples=40)
@given(st.integers(1, 999), st.integers(1, 20), st.integers(0, 2))
def test_a_share_gives_its_floor_and_ceiling(tmp_path_factory, thousandths, size, slack):
    path = tmp_path_factory.getbasetemp() / "shares.csv"
    path.write_text(f"feature,value,share\ngender,female,{thousandths / 10}%\ngender,male,{(1000 - thousandths) / 10}%")
    exact = Fraction(thousandths * size, 1000)
    want = max(0, math.floor(exact) - slack), min(size, math.ceil(exact) + slack)
    assert seats(case(quotas=path, size=size, slack=slack))["gender", "female"] == want


@pytest.mark.parametrize(
    ("text", "female"),
    [
        (HEAD + "gender,female,0,100%\ngender,male,0,100%", (0, 12)),
        (HEAD + "gender,female,3,100%\ngender,male,3,100%", (3, 12)),
        (HEAD + "gender,female,100%,100%\ngender,male,0%,0%", (12, 12)),
        (HEAD + "gender,female,0.25,1\ngender,male,0,1", (3, 12)),
        (HEAD + "gender,female,,7\ngender,male,,", (0, 7)),
        (HEAD + "gender,female,25%,no limit\ngender,*", (3, 12)),
        ("feature,value,percent\ngender,female,1\ngender,*,\narea,north,50\narea,south,50", (0, 1)),
        ("feature,value,min %,max %\ngender,female,0,1\ngender,*,,\narea,north,0,60\narea,*,,", (0, 0)),
        ("feature,value,share\ngender,female,0.25\ngender,male,0.75\narea,north,50\narea,south,50", (3, 3)),
        ("feature,value,share\ngender,female,1\ngender,male,0", (12, 12)),
        ("feature,value,min,max,share\ngender,female,2,9,45-55%\ngender,male,2,9,45-55%", (2, 9)),
        ("feature,value,min\ngender,female,5\ngender,male,5", (5, 12)),
        ("feature,value,seats\ngender,female,7\ngender,male,5", (7, 7)),
        ("feature,value,share\ngender,female,1/3\ngender,male,2/3", (4, 4)),
        ("feature,value,share\ngender,female,0.333333333333333\ngender,male,0.666666666666667", (4, 4)),
        ("feature,value,share\ngender,female,30%\ngender,*,", (3, 4)),
    ],
)
def test_bounds(read, text, female):
    reading = read(text)
    assert seats(reading)["gender", "female"] == female and not reading.warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("feature,value,share\ngender,female,51%\ngender,male,39%", "add up to 90%"),
        ("feature,value,share\ngender,female,151%\ngender,male,49%", "not a share"),
        ("feature,value,share\ngender,female,51,5%\ngender,male,49%", "4 cells"),
        ("feature,value,target\ngender,female,51%\ngender,male,49", "Add its % sign"),
        ("feature,value,target\ngender,female,51\ngender,male,49", "look like percentages"),
        (HEAD + "gender,female,45,55\ngender,male,45,55", "look like percentages"),
        (HEAD + "gender,female,51%,53%\ngender,male,40%,60%", "holds no whole number"),
        (HEAD + "gender,female,45.5,55\ngender,male,4,9", "add a % sign"),
        ("feature,value,target\ngender,female,6/7\ngender,*,", "not a number"),
        (HEAD + "gender,F,6,6\ngender,M,6,6", "no row for 'female', 'male'"),
        (HEAD + "gender x aera,female x north,1,\ngender x aera,*,,", "Did you mean 'area'"),
        (HEAD + "gender,female,6\ngender,male,6,6", "3 cells"),
        (HEAD + "gender,female,six,6\ngender,male,6,6", "not a number"),
        (HEAD + "gender,female,6,6", "'male'.* has no row"),
        (HEAD + ",female,6,6\ngender,*,,", "category is missing"),
        (HEAD + "sex,female,6,6\n,male,6,6", "Did you mean 'gender'"),
        (HEAD + "gender x area,female,6,6\ngender x area,*,,", "a value for each column"),
        (HEAD + "gender x area,female x north,3,3\ngender x area,male x *,,", "'female × south'.* has no row"),
        ("feature,value,mim,max\ngender,female,6,6\ngender,male,6,6", "Did you mean 'min'"),
        ("feature,value,2011 %,2021 %\ngender,female,50,51\ngender,male,50,49", "could each be"),
        ("gender,female,6,6\ngender,male,6,6", "A quota file needs"),
        (HEAD + "gender,*,1,12\nfeature,value,min %,max %\narea,north,5,10\narea,*,,", "row 3: it heads another"),
        (HEAD + "gender,*,1,12\nfeature,value,max,min\narea,north,5,\narea,*,,", "row 3: it heads another"),
        ("feature,value,min,max,unit\narea,north,5,10,%\narea,*,,,", "bare numbers are seats"),
        ("feature,value,target\narea,north,at least 10%\narea,*,", "row 2.* not a number"),
        (HEAD + "area,north,5,-\narea,*,,", "leave it blank"),
        ("gender,share,area,share\nfemale,50%,north,50%\nmale,50%,south,50%", "one below the other"),
        ("id,gender,area\np0,female,north", "has the columns of the people file"),
        (HEAD + "gender x area,north x female,0,3\ngender x area,*,,", "another order"),
    ],
)
def test_one_cause_gets_one_message(read, text, message):
    with pytest.raises((InputError, Infeasible), match=message) as caught:
        read(text)
    assert "\n" not in str(caught.value)


def test_shares_need_a_size_and_tick_boxes_imply_none(read):
    with pytest.raises(InputError, match=r"instance\.size"):
        case("percent-targets", size=None)
    assert read(HEAD + "gender,female,3,3\ngender,male,3,3\ntravel,bus,4,\ntravel,*,4,", "multi-select", size=None)


def test_percentages_and_merged_cells_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    for row in [["Targets for the assembly"], ["Feature", "Value", "Min", "Max", "Remarks"]]:
        sheet.append(row)
    for row in [["Gender", "Female", 0.5, 1, "census"], [None, "Male", 0, 0.5], [None, "Total", 0.5, 1.5]]:
        sheet.append(row)
        for cell in sheet[sheet.max_row][2:4]:
            cell.number_format = "0%"
    sheet.append(["Agreed in May"])
    for cells in ("A1:E1", "A3:A5", "A6:E6"):
        sheet.merge_cells(cells)
    book.save(tmp_path / "targets.xlsx")
    assert list(seats(case(quotas=tmp_path / "targets.xlsx")).values()) == [(6, 12), (0, 6)]


@pytest.mark.parametrize(
    ("category", "join"),
    [
        ("gender x age", " x "),
        ("Gender × Age", "×"),
        ("gender*age", "*"),
        ("gender & age", " & "),
        ("gender+age", "+"),
        ("gender/age", "/"),
        ("gender by age", " "),
        ("gender-age", "-"),
        ("gender_age", "_"),
        ("gender X age", " X "),
    ],
)
def test_crossed_spellings(read, category, join):
    cells = [(gender, age) for gender in ("female", "male") for age in ("16-29", "30-59", "60+")]
    reading = read(HEAD + "".join(f"{category},{join.join(cell)},1,3\n" for cell in cells), "ages-into-bands")
    assert answers(reading, "gender × age") == [f"{row['gender']} × {row['age']}" for row in rows()]
    assert features(reading) == ["age", "gender"]


def test_crossed_in_pairs_of_columns_and_with_wildcards(read):
    reading = read("feature 1,value 1,feature 2,value 2,min,max\ngender,female,area,north,4,4\ngender,*,area,*,,")
    wanted = [(row["gender"], row["area"]) == ("female", "north") for row in rows()]
    assert [level == "female × north" for level in answers(reading, "gender × area")] == wanted
    with pytest.raises(InputError, match="falls under"):
        read(HEAD + "gender x area,female x *,1,9\ngender x area,* x north,1,9\ngender x area,*,,")


def test_crossed_with_a_column_for_each_part(read):
    text = "Gender,Area,Share\nFemale,North,25%\n,South,25%\n,Total,50%\nMale,North,25%\n,South,25%\nSource: census,,"
    cells = [f"{gender} × {area}" for gender in ("female", "male") for area in ("north", "south")]
    assert seats(read(text)) == {("gender × area", cell): (3, 3) for cell in cells}


def test_a_first_row_in_words_is_no_header(read):
    assert seats(read(HEAD + "area,north,no min,no max\narea,*,1,9"))["area", "north"] == (0, 12)


def test_a_formula_with_no_value_is_no_blank(tmp_path):
    book = openpyxl.Workbook()
    for row in [HEAD.strip().split(","), ["area", "north", "=2+3", 7], ["area", "*"], ["area", "Total", "=C2", 7]]:
        book.active.append(row)
    book.save(tmp_path / "targets.xlsx")
    with pytest.raises(InputError, match="formulas in C2 have no saved value"):
        case(quotas=tmp_path / "targets.xlsx")


def test_a_band_that_became_a_date(read):
    with pytest.raises(InputError, match="made a date"):
        read(HEAD + "age,2025-02-01,0,3\nage,*,,", "ages-into-bands")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (HEAD + "area,nroth,0,3\narea,*,,", "28 people with 'north' count under *"),
        ("All figures are percentages\n\n" + HEAD + "area,north,5,10\narea,*,,", "were read as seats"),
    ],
)
def test_a_quota_that_may_not_say_what_was_meant(read, text, said):
    assert said in doubts(read(text))


def test_the_wildcard_counts_people_and_not_ticks(read, write):
    people = write("people.csv", as_csv([row | {"travel": "bus;car;bike"} for row in rows()]))
    assert "stands for 48 people" in " ".join(read(HEAD + "travel,bus,1,\ntravel,*,,", people=people).notes)


def test_an_answer_called_total_is_a_value(read, write):
    people = write(
        "people.csv", as_csv([row | {"area": "total" if row["area"] == "north" else "part"} for row in rows()])
    )
    assert seats(read(HEAD + "area,total,6,6\narea,part,6,6", people=people))["area", "total"] == (6, 6)


@pytest.mark.parametrize("row", ["gender,,,", "gender,blank,0,12", "gender,(blank),,", ",,0,12"])
def test_ways_to_allow_blank_answers(read, row):
    assert seats(read(HEAD + f"gender,female,0,6\ngender,male,0,6\n{row}", "blank-answer"))["gender", "(blank)"] == (
        0,
        12,
    )


def test_tick_boxes_are_not_crossed(read):
    with pytest.raises(InputError, match="cannot be crossed"):
        read(HEAD + "travel x gender,bus x female,2,\ntravel x gender,*,,", "multi-select")


def test_a_value_is_no_total_for_holding_the_word(read):
    assert len(seats(read(HEAD + "area,north,5,7\narea,south,5,7\narea,total wilderness,0,1"))) == 3


def test_bands_under_a_header_that_could_name_targets(read):
    assert len(seats(read("Category,Target group,Share\nage,16-29,25%\nage,30-59,50%\nage,60+,25%"))) == 3


def test_a_slip_under_the_wildcard_is_questioned(read, write):
    people = write("people.csv", as_csv(rows()).replace("female", "femal", 1))
    assert "Did you mean 'female'" in doubts(read(HEAD + "gender,female,6,6\ngender,*,,", people=people))
    for column, answer, value, said in [
        ("age", "25ish", "16-29", "not a number"),
        ("area", "north, ish", "north", "several"),
    ]:
        people = write("people.csv", as_csv([row | {column: answer} for row in rows()[:2]] + rows()[2:]))
        assert said in doubts(read(HEAD + f"{column},{value},3,\n{column},*,,", people=people))


def test_a_key_that_changes_nothing_is_said_to():
    assert [doubt.key for doubt in case(slack=1, age_on="2026-01-01").warnings] == ["slack", "age_on"]


EVERY_FORM = """feature,value,share,min,max
gender,female,51%,,
gender,male,1/3,,
gender,,,,1
gender,*,,,
travel,bus,,25%,
travel,*,,1,9
age,under 30,,20%,40%
age,30 to 59,,,
age,60 and over,,2,
gender x area,female x north,25%,,
gender x area,male x *,,2,
gender x area,*,,,
"""


@pytest.fixture
def mixed_pool(write):
    ages, blanks = rows("ages-into-bands"), rows("blank-answer")
    merged = [
        row | {"age": aged["age"], "gender": blank["gender"]}
        for row, aged, blank in zip(rows("multi-select"), ages, blanks, strict=True)
    ]
    return write("people.csv", as_csv(merged))


def test_the_saved_seats_read_back(read, mixed_pool):
    keys = {"people": mixed_pool, "represent": "population"}
    first = read(EVERY_FORM, slack=1, **keys)
    again = read(first.files["quotas_in_seats.csv"], **keys)
    assert content(again) == content(first) and again.instance.weights.tolist() == first.instance.weights.tolist()


def test_the_suggested_file_reads_back_and_works(read, mixed_pool):
    with pytest.raises(Infeasible) as caught:
        read(EVERY_FORM.replace("60 and over,,2,", "60 and over,,11,"), people=mixed_pool)
    suggestion, before = caught.value.suggestion, seats(caught.value.reading)
    after = seats(read(csv_bytes(suggestion.header, suggestion.rows), people=mixed_pool))
    changed = [key for key in before if before[key] != after[key]]
    assert before.keys() == after.keys() and changed
    assert all(f"{name} = {value}: {after[name, value][0]}–" in str(caught.value) for name, value in changed)
