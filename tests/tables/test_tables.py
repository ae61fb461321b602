"""A file as people save it gives the same instance as a clean one, or a message that names the cause."""

import io
import unicodedata
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fwi.assignments.files.reader import read_assignment
from fwi.core import limits
from fwi.core.errors import FwiError, InputError
from fwi.explicit.files.reader import read_lottery
from fwi.panels.files.reader import read_panel
from fwi.tables.cells import unguarded
from fwi.tables.spreadsheet import csv_bytes
from fwi.tables.table import Context, open_sheet
from tests.support import instance_entry

PEOPLE = "id,région,age,hours\n007,Île,16-29,1.5\n008,NA,30-44,20\n010,None,16-29,3.25\n011,Île,30-44,40\n"
QUOTAS = "feature,value,min,max\nage,16-29,1,2\nage,30-44,0,1\nrégion,Île,0,2\nrégion,NA,0,2\nrégion,None,0,1\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for row, line in enumerate(text.splitlines(), 2):
            for column, value in enumerate(line.split(","), 2):
                cell = sheet.cell(row, column, float(value) if value.replace(".", "").isdigit() else value)
                cell.number_format = "000" if len(value) == 3 and value[0] == "0" else "General"
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def each_line(text, change):
    return "".join(change(line) + "\n" for line in text.splitlines())


SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr, no last line end": lambda text: text.strip().replace("\n", "\r"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "sep line": lambda text: "sep=|\n" + text.replace(",", "|"),
    "title": lambda text: "Spring assembly\n\n" + text,
    "padded title": lambda text: "Spring assembly,,,\nExported today,,,\n" + text,
    "empty rows and columns": lambda text: ",,,,,\n" + each_line(text, lambda line: f",{line},\n") + ",,,,,\n\n",
    "trailing delimiters": lambda text: text.replace("\n", ",\n").replace(",\n", "\n", 1),
    "upper case": str.upper,
    "stray spaces": lambda text: text.replace(",", "\u00a0, "),
    "quoted, with spaces": lambda text: each_line(text, lambda line: '"' + line.replace(",", '" , "') + '"'),
    "decomposed": lambda text: unicodedata.normalize("NFD", text),
    "dashes": lambda text: text.replace("-", " – "),
    "3.0 for 3": lambda text: text.replace(",2\n", ",2.0\n"),
    "text formulas": lambda text: text.replace("007", '="007"'),
    "xlsx with a sheet of notes": lambda text: workbook(Notes="Read me first", Data=text),
    "full-width digits": lambda text: text.replace(",2\n", ",２\n"),
    "xlsx": lambda text: workbook(Sheet1=text, Sheet2=""),
}


@pytest.fixture
def read(write):
    def run(people=PEOPLE, quotas=QUOTAS, **more):
        features = ["région", "age", "hours"]
        return read_panel(write("people", people), quotas=write("quotas", quotas), size=2, features=features, **more)

    return run


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_an_ordinary_file_reads_as_a_clean_one(read, save):
    clean = read().instance
    assert clean.ids == ("007", "008", "010", "011") and clean.columns[2].levels == ("na", "none", "île")
    assert instance_entry(read(people=save(PEOPLE)).instance) == instance_entry(clean)
    assert instance_entry(read(quotas=save(QUOTAS)).instance) == instance_entry(clean)


def test_a_sheet_is_chosen_never_guessed(read, write):
    book = workbook(People=PEOPLE, Quotas=QUOTAS)
    with pytest.raises(InputError, match="several sheets: People, Quotas"):
        read(people=book)
    with pytest.raises(InputError, match="Did you mean 'People'"):
        read(people=book, sheet="Peple")
    path = write("both.xlsx", book)
    assert read_panel(path, sheet="people", quotas=f"{path}#Quotas", size=2).instance.quotas == read().instance.quotas


@pytest.mark.parametrize(
    ("word", "page"), [("Łódź", "cp1250"), ("Москва", "cp1251"), ("Liège", "mac_roman"), ("Köln", "cp850")]
)
def test_another_code_page_is_asked_for(read, word, page):
    people, quotas = (text.replace("Île", word).replace("région", "region") for text in (PEOPLE, QUOTAS))
    with pytest.raises(InputError, match=f"line 2.*{page} gives '{word}'"):
        read(people.encode(page), quotas)
    with pytest.raises(InputError, match=r"no column 'région'.*Did you mean 'region'"):
        read(people.encode(page), quotas, encoding=page)


def test_all_problems_are_reported_at_once(read):
    bad = PEOPLE + "008,Île,16-29,2\n012,Ile,16-29,ten\n013,,30-44,1\n014,NA,16-29\n015,NA,16-29,1,5\n"
    with pytest.raises(InputError) as caught:
        read(bad, QUOTAS + "AGE,16–29,1,1.5\n")
    for part in (
        "row 6, column 'id': '008' is repeated from row 3",
        "row 7, column 'région': 'Ile' has no row in",
        "Did you mean 'île'?",
        "row 7, column 'hours': 'ten' is not a number",
        "row 8, column 'région': the value is missing",
        "row 9: it has 3 cells",
        "row 10: it has 5 cells",
        "row 7: age = 16-29 is repeated from row 2",
        "row 7, column 'max': '1.5' is not a whole number",
    ):
        assert part in str(caught.value)


@pytest.mark.parametrize(
    ("people", "message"),
    [
        (PEOPLE.replace("hours", "AGE"), "column name 'AGE' is repeated"),
        (PEOPLE.replace("008,NA", '008,"NA'), "row 3: a quote"),
        (PEOPLE + PEOPLE, "row 6: it repeats the header"),
        (PEOPLE.split("\n", 1)[1], "looks like a person"),
        (PEOPLE.replace(",", ";").replace("1.5", "1.500").replace("3.25", "3"), "'1.500' is ambiguous"),
        (PEOPLE.replace("1.5", '"1,5"'), "is ambiguous"),
        (PEOPLE.replace("20", "#N/A"), "the value is #N/A"),
        (PEOPLE + "Total,NA,16-29,64.75\n", "row of totals"),
        (PEOPLE.replace("Île", "뎔귀닦").replace("é", "e").encode("cp949"), "which code page"),
        ("id,age\n", "no rows"),
        ("\n\n", "is empty"),
        (b"\xd0\xcf\x11\xe0", "old xls"),
        (b"PK\x03\x04junk", "cannot be read as an xlsx"),
        (b"%PDF\x00\x01\x02\xff", "not a text file"),
        (b"%PDF-1.4\n1 0 obj\n<< /Type /Catalog >>\nendobj\n", "PDF or RTF"),
    ],
)
def test_what_is_unclear_is_never_guessed(read, people, message):
    with pytest.raises(InputError, match=message):
        read(people)


@pytest.mark.parametrize(("limit", "value"), [("FILE_BYTES", 20), ("TABLE_CELLS", 9), ("PEOPLE", 3), ("SEATS", 1)])
def test_limits(read, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=f"limit of {value}"):
        read()


def test_a_workbook_that_unpacks_too_far_is_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_UNPACKED_BYTES", 10**6)
    with zipfile.ZipFile(packed := io.BytesIO(workbook(Sheet=PEOPLE)), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(10**6))
    with pytest.raises(InputError, match="unpacked bytes"):
        read(packed.getvalue())


CELL = st.text("ab1é=+-@'\",;\n ", min_size=1).filter(lambda text: text == text.strip(" \n") and text[:2] != '="')


@given(st.lists(st.tuples(CELL, CELL), min_size=1, max_size=4))
def test_output_reads_back_as_the_same_values(write, rows):
    sheet = open_sheet(write("out.csv", csv_bytes(["first", "second"], rows * 3)), Context())
    assert [tuple(map(unguarded, row)) for row in sheet.table().rows] == rows * 3
    assert not any(cell[0] in "=+@" for row in sheet.grid.rows for cell in row)


BIDS = "reviewer,paper,bid\nr1,p1,yes\nr2,p1,0.5\nr2,p2,no\nr1,p2,-1\n"
CAT = "# NUMBER ALTERNATIVES: 2\n# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: No\n1: 1,{2}\n2: {},{1,2}\n"
READERS = [
    (PEOPLE, "x", lambda path, write: read_panel(path, size=2, distinct=True, household=["age"])),
    (QUOTAS, "x", lambda path, write: read_panel(write("people", PEOPLE), quotas=path, size=2)),
    ("id\n007\n", "x", lambda path, write: read_panel(write("people", PEOPLE), already_selected=path, size=2)),
    ("solution,value,probability\na,1,1/4\nb,2.5,75%\n", "x", lambda path, write: read_lottery(path)),
    (BIDS, "x", lambda path, write: read_assignment(path, per_item=1)),
    ("agent,a,b,c\nx,1,,2\ny,3,conflict,1\n", "x", lambda path, write: read_assignment(path, setting="goods")),
    ("student,choice 1,choice 2\nx,a,b\ny,b,\n", "x", lambda path, write: read_assignment(path, setting="places")),
    (CAT, "x.cat", lambda path, write: read_assignment(path, per_item=1)),
    ("r1,2\nr2,1\n", "x", lambda path, write: read_assignment(write("bids", BIDS), loads=path, per_item=1)),
    (
        "p1,r1,-1\np2,r1,1\n",
        "x",
        lambda path, write: read_assignment(write("bids", BIDS), constraints=path, per_item=1),
    ),
    (workbook(Sheet=PEOPLE), "x", lambda path, write: read_panel(path, size=2)),
]
PIECES = [b"", b",", b";", b'"', b"\n", b"-", b"0", b"9" * 25, b"1e99", b"{", b":", b"\xff", "²".encode(), b"\0", b" "]


@pytest.mark.parametrize(("sample", "name", "reader"), READERS, ids=range(len(READERS)))
@settings(max_examples=150)
@given(
    st.lists(
        st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 5, 999]), st.sampled_from(PIECES) | st.binary()), max_size=3
    )
)
def test_any_bytes_give_a_result_or_a_clear_error(write, sample, name, reader, edits):
    data = sample if isinstance(sample, bytes) else sample.encode()
    for where, removed, piece in edits:
        at = int(where * len(data))
        data = data[:at] + piece + data[at + removed :]
    try:
        assert instance_entry(reader(write(name, data), write).instance).payload
    except FwiError as error:
        assert edits and len(str(error).split()) > 4
        assert type(error).__name__ != "InvalidPlan", "an internal check spoke where the reader should have"
