"""Each export, read back by an independent parser and by `instance.keep`."""

import csv
import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.support import rows_of

BIDS = "paper,title,given_name,family_name,email,preference\n"
BIDS += "1,Moss,Ann,Ash,ann@x.org,-5\n2,Ferns,Ann,Ash,ann@x.org,10\n1,Moss,Bob,=Elm,bob@x.org,4\n"
PAIRS = [("1", "bob@x.org"), ("2", "ann@x.org")]


@pytest.fixture
def draw(fwi, write):
    def run(bids, *keys, out="run"):
        keys = [f"instance.{key}" for key in (f"bids={write('bids.csv', bids)}", "per_item=1", *keys)]
        fwi("+experiment=reviewers", *keys, "alpha=1", "seed=1", f"out={out}")

    return run


@pytest.fixture
def export(fwi):
    def run(name):
        fwi("export", "run", "--to", name, "--out", f"{name}.out")
        return Path(f"{name}.out").read_bytes()

    return run


def test_every_format_has_real_ids_and_can_be_kept(draw, export):
    draw(BIDS)
    assert export("hotcrp") == b"paper,action,email\n1,primary,bob@x.org\n2,primary,ann@x.org\n"
    assert export("easychair") == b"bob@x.org,1\nann@x.org,2\n"
    root = ElementTree.fromstring(export("cmt"))
    assert root.tag == "assignments"
    assert [
        (each.get("submissionId"), user.get("email"))
        for each in root.findall("submission")
        for user in each.findall("user")
    ] == PAIRS
    assert json.loads(export("openreview")) == {
        "1": [{"user": "bob@x.org", "aggregate_score": 4}],
        "2": [{"user": "ann@x.org", "aggregate_score": 10}],
    }
    assert json.loads(export("pretalx")) == {"ann@x.org": ["2"], "bob@x.org": ["1"]}
    Path("book.xlsx").write_bytes(export("xlsx"))
    assert list(openpyxl.load_workbook("book.xlsx")["Assignment"].values)[1] == ("ann@x.org", "2", 10, 1, "Ann Ash")
    # A new reviewer comes first, which moves everyone's ticket, and outbids the others.
    later = BIDS + "".join(f"{paper},X,Al,Yew,al@x.org,20\n" for paper in "123")
    files = [*map(str, Path().glob("*.out")), "run/assignment.csv", "run/private/assignment.csv"]
    for number, kept in enumerate(files):
        draw(later, f"keep={kept}", "max_load=3", out=f"later{number}")
        rows = rows_of(f"later{number}/private/assignment.csv")
        assert sorted((row["paper"], row["reviewer"]) for row in rows) == [*PAIRS, ("3", "al@x.org")], kept
    assert len(files) == 8


def test_addresses_come_from_the_roster(draw, export, write):
    draw(
        "7,1,yes\n8,2,yes\n",
        f"agents={write('reviewer.csv', '7,Ann Ash,ann@x.org,PC' + chr(10) + '8,Bob Elm,bob@x.org,PC')}",
    )
    assert export("easychair") == b"7,1\n8,2\n" and b"1,primary,ann@x.org" in export("hotcrp")
    assert all(b"x.org" not in path.read_bytes() for path in Path("run").iterdir() if path.is_file())


def test_users_text_stays_text(draw, export):
    who, what = '=cmd|"<a>&@x.org', "+1</submission>"
    draw('reviewer,paper,bid\n"=cmd|""<a>&@x.org",+1</submission>,yes\nb@x.org,007,yes\n')
    assert [f"'{what}", "primary", f"'{who}"] in list(csv.reader(export("hotcrp").decode().splitlines()))
    assert ElementTree.fromstring(export("cmt")).find(f"submission[@submissionId='{what}']/user").get("email") == who
    assert json.loads(export("pretalx"))[who] == [what]
    Path("book.xlsx").write_bytes(export("xlsx"))
    cells = [cell for sheet in openpyxl.load_workbook("book.xlsx") for row in sheet.rows for cell in row]
    assert {who, what, "007"} <= {cell.value for cell in cells} and all(cell.data_type != "f" for cell in cells)


def test_tickets_never_pass_for_real_ids(draw, fwi):
    draw(BIDS)
    Path("run/private/people.csv").write_text("changed")
    assert "people.csv" in fwi("export", "run", "--to", "easychair", status=2).err
    shutil.rmtree("run/private")
    assert "people.csv" in fwi("export", "run", "--to", "hotcrp", status=2).err
    assert "tickets" in fwi("export", "run", "--to", "openreview").err


def test_people_whom_the_bids_numbered_are_exported_so_with_a_warning(fwi, write):
    bids = write("numbered.csv", "reviewer,paper,bid\n1,7,yes\n2,8,yes\n")
    fwi("+experiment=reviewers", f"instance.bids={bids}", "instance.per_item=1", "out=run")
    printed = fwi("export", "run", "--to", "hotcrp")
    assert printed.out.split() == ["paper,action,email", "7,primary,1", "8,primary,2"]
    assert "numbered as in the log" in printed.err and "by e-mail address" in printed.err
