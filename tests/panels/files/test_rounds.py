"""`fwi replace`, call sheets, receipts and a panel's exports."""

import csv
import io
import json
from itertools import pairwise
from pathlib import Path

import openpyxl
import pytest

import fwi as library
from tests.support import result_of, rows_of

PEOPLE = "id,name,email,status,gender,area\n" + "".join(
    f"P{n:02},Person {n},p{n}@example.org,{'retired' if n % 5 else 'declined'},{'fm'[n % 2]},{'ns'[n % 4 // 2]}\n"
    for n in range(1, 41)
)
QUOTAS = "feature,value,min,max\ngender,f,4,4\ngender,m,4,4\narea,n,2,6\narea,s,2,6\n"
FIRST = ["+experiment=sortition", "instance.people=people.csv", "instance.quotas=quotas.csv", "seed=1"]


@pytest.fixture
def members(fwi, write):
    write("people.csv", PEOPLE), write("quotas.csv", QUOTAS)
    fwi(*FIRST, "about.title=Our jury", "alpha=0.1", "out=one")
    return result_of("one")["solution"]


def chances(run):
    return {row["id"]: float(row["chance"]) for row in rows_of(f"{run}/chances.csv")}


def mail(id_):
    return f"P{int(id_[1:])}@Example.org"


def name(id_):
    return f"Person {int(id_[1:])}"


def sheet(header, members, gone, stays):
    return "\n".join([header, *(f"{id_},{gone if at < 2 else stays}" for at, id_ in enumerate(members))])


def test_four_rounds_and_who_can_be_drawn_in_each(fwi, members):
    Path("people.csv").unlink(), Path("quotas.csv").unlink()
    runs, out, new = ["one", "two", "three", "four"], set(), members
    for earlier, run in pairwise(runs):
        before = result_of(earlier)["solution"]
        gone = {new[0], before[-1]}
        out |= gone
        printed = fwi("replace", earlier, f"instance.declined=[{','.join(gone)}]", "seed=2", f"out={run}")
        kept, result, chance = set(before) - gone, result_of(run), chances(run)
        new = result["new"]
        # Anyone of a leaver's gender can fill a seat, unless they have one or have declined one.
        genders = {int(id_[1:]) % 2 for id_ in gone}
        able = {id_ for id_ in chance if int(id_[1:]) % 2 in genders} - kept - out
        assert {id_ for id_ in chance if chance[id_] > 0} == kept | able and {chance[id_] for id_ in kept} == {1}
        assert set(result["solution"]) == kept | set(new) and len(new) == len(gone) and result["alpha"] == 0.1
        assert f"New in this round: {', '.join(new)}" in printed.out and "no panel" not in printed.err
        assert [row["id"] for row in rows_of(f"{run}/private/selected.csv") if row["new"] == "yes"] == new
        assert not out & {row["id"] for row in rows_of(f"{run}/private/remaining.csv")}
        text = " ".join(Path(run, "commitment.txt").read_text(encoding="utf-8").split())
        assert all(part in text for part in ("Our jury", result_of(earlier)["commitment"], f"{len(kept)} of the 8"))
    assert "same pool" not in fwi("verify", *runs).out


@pytest.mark.parametrize(
    "make",
    [
        lambda m: f"{m[0]}\n{m[1]}\n",
        lambda m: f"id\n{m[0]}\n{m[1]}\n",
        lambda m: f"{mail(m[0])}\n{mail(m[1])}\n",
        lambda m: f"No.,E-mail,reason\n1,{mail(m[0])},ill\n2,{mail(m[1])},unavailable\n",
        lambda m: sheet("id,status", m, "declined", "confirmed"),
        lambda m: sheet("ID,Outcome", m, "Dropped out", "ACCEPTED").replace(",", ";"),
        lambda m: sheet("id,status", m, "Declined ", ""),
        lambda m: sheet("id,declined", m, "yes", "no"),
        lambda m: sheet("id,Declined?", m, "x", ""),
        lambda m: sheet("id,not attending", m, "TRUE", "FALSE"),
        lambda m: sheet("id,attending", m, "no", "yes"),
        lambda m: sheet("id,Can you still take part?", map(str.lower, m), "No", "Yes"),
        lambda m: sheet("Name,Statut", map(name, m), "Refusée", "Confirmée"),
        lambda m: "; ".join(f"{name(id_)} <{mail(id_)}>" for id_ in m[:2]),
        lambda m: sheet("id,called,notes,status", m, "yes,abroad,withdrawn", "yes,,confirmed"),
        lambda m: sheet("email,Zusage", list(map(mail, m)), "abgesagt", "zugesagt"),
        lambda m: sheet("", m, "declined", "confirmed").lstrip(),
        lambda m: "\n".join(line for line in PEOPLE.splitlines() if line.startswith(("id", *m[:2]))),
    ],
)
@pytest.mark.parametrize("old_keys", [False, True], ids=["replace", "already_selected"])
def test_each_way_to_say_that_two_declined(fwi, write, members, make, old_keys):
    write("calls.csv", make(members))
    command = [*FIRST, "instance.already_selected=one/private/selected.csv"] if old_keys else ["replace", "one"]
    fwi(*command, "instance.declined=calls.csv", "out=two")
    result = result_of("two")
    assert set(result["solution"]) - set(result["new"]) == set(members[2:])
    assert not set(members[:2]) & set(result["solution"])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda m: sheet("id,status", m, "voicemail", "confirmed"), "instance.statuses=[voicemail:declined]"),
        (lambda m: sheet("id,status", m, "yes", "no"), "instance.statuses="),
        (lambda m: sheet("id,tila", m, "ei tule", "tulee"), "instance.status_column="),
        (lambda m: sheet("id,monday,friday", m, "declined,confirmed", "confirmed,declined"), "instance.status_column="),
        (lambda m: Path("one/private/selected.csv").read_text(encoding="utf-8-sig"), "lists every member"),
        (lambda m: sheet("id,status", m, "confirmed", "confirmed"), "none is left to draw"),
        (lambda m: f"confirmed\n{m[0]}\n", "List those who declined"),
        (lambda m: f"P1\n{m[1]}\n", "row 1"),
        (lambda m: f"id,status\n{m[0]},declined\n{m[0]},confirmed\n", "both confirmed and declined"),
        (lambda m: f"id,email\n{m[0]},{mail(m[1])}\n", "Correct one of them"),
        (lambda m: "name\nPerson 99\n", "is not a full name in"),
        (lambda m: f"id,name\n{m[0]},Someone Else\n", "has another name"),
        (lambda m: sheet("id,Needs a taxi to attend", m, "no", "yes"), "instance.statuses="),
        (lambda m: sheet("id,Confirmed", m, "", "x"), "there is no answer for"),
        (lambda m: f"id,call\n{m[0]},nee\n{m[1]},ja graag\n", "instance.status_column="),
        (lambda m: f"id,notes\n{m[0]},declined\n{m[1]},call back\n", "instance.status_column="),
    ],
)
def test_a_sheet_that_is_not_plain_is_refused(fwi, write, members, make, message):
    write("calls.csv", make(members))
    assert message in fwi("replace", "one", "instance.declined=calls.csv", "out=two", status=2).err
    assert not Path("two").exists()


def test_the_keys_that_settle_a_sheet(fwi, write, members):
    write("calls.csv", sheet("id,tila", members, "ei tule", "tulee"))
    keys = ["instance.status_column=tila", "instance.statuses=[ei tule:declined,tulee:confirmed]"]
    fwi("replace", "one", "instance.declined=calls.csv", *keys, "seed=1", "out=two")
    fwi("replace", "one", f"instance.declined={mail(members[0])},{members[1]}", "seed=1", "out=typed")
    fwi("--config", "two/private/settings.yaml", "out=again")
    assert result_of("two") == result_of("typed") == result_of("again")


def test_what_is_typed_and_is_no_file(fwi, members):
    assert "is not a file, and is not in" in fwi("replace", "one", "instance.declined=P99", status=2).err
    assert "does not exist" in fwi("replace", "one", "instance.declined=calls.csv", status=2).err
    Path("one/private/people.csv").unlink()
    assert "Restore" in fwi("replace", "one", f"instance.declined={mail(members[0])}", status=2).err


def test_the_top_of_a_list_of_names_is_no_header(fwi, write, members):
    fwi(*FIRST, "instance.id_column=name", "out=named")
    first, second = rows_of("named/private/selected.csv")[:2]
    write("calls.csv", f"{first['name'].upper()}\n{second['name']}\n")
    fwi("replace", "named", "instance.declined=calls.csv", "out=two")
    assert len(result_of("two")["new"]) == 2
    write("calls.csv", f"Person Unknown\n{second['name']}\n")
    assert "row 1" in fwi("replace", "named", "instance.declined=calls.csv", status=2).err


def test_the_call_sheet_of_another_round_is_refused(fwi, write, members):
    fwi("replace", "one", f"instance.declined={members[0]}", "out=two")
    write("calls.csv", sheet("id,status", members[::-1], "declined", "confirmed"))
    assert "latest round" in fwi("replace", "two", "instance.declined=calls.csv", status=2).err


def test_the_old_keys_keep_out_whoever_declined_before(fwi, members):
    fwi(*FIRST, "instance.already_selected=one/private/selected.csv", f"instance.declined=[{members[0]}]", "out=two")
    leaver = result_of("two")["new"][0]
    fwi(*FIRST, "instance.already_selected=two/private/selected.csv", f"instance.declined=[{leaver}]", "out=three")
    assert chances("three")[members[0]] == chances("three")[leaver] == 0


def test_a_round_with_a_beacon_key_waits_and_changed_quotas_are_on_the_record(fwi, write, members):
    write("wider.csv", QUOTAS.replace("4,4", "3,5"))
    declined = f"instance.declined={members[0]}"
    fwi("replace", "one", declined, "instance.quotas=wider.csv", "beacon.source=dice", "out=two")
    assert not library.verify("two").drawn and "not drawn yet" in fwi("replace", "two", declined, status=2).err
    assert "The quotas changed" in " ".join(Path("two/commitment.txt").read_text(encoding="utf-8").split())
    assert sum(chance > 0 for chance in chances("two").values()) == 39
    assert len(rows_of("two/private/receipts.csv")) == 32
    assert "earlier round" in fwi("replace", "one", declined, "instance.features=[area]", status=2).err


def test_tickets_stay_the_same_and_the_log_never_has_an_address(fwi, write, members):
    fwi(*FIRST, "instance.id_column=email", "out=hidden")
    leaver = rows_of("hidden/private/selected.csv")[0]
    fwi("replace", "hidden", f"instance.declined={leaver['email'].upper()}", "out=two")
    assert chances("two")[leaver["ticket"]] == 0
    assert rows_of("two/private/tickets.csv") == rows_of("hidden/private/tickets.csv")
    assert not any(b"example.org" in path.read_bytes() for path in Path("two").glob("*.*"))


def test_a_plain_lottery_has_rounds_too(fwi, write):
    fwi("+experiment=invitations", "out=one")
    gone = result_of("one")["solution"][0]
    fwi("replace", "one", f"instance.declined={gone}", "out=two")
    assert sorted(chances("two").values()) == pytest.approx([0] + [1 / 180] * 180 + [1] * 59, abs=1e-4)


def test_receipts_have_contacts_and_nothing_else_of_the_form(fwi, members):
    printed = fwi("commit", *FIRST[:-1], "beacon.round=999999999", "out=run")
    receipts, commitment = rows_of("run/private/receipts.csv"), library.verify("run").commitment
    assert list(receipts[0]) == ["name", "email", "ticket", "chance", "chance_percent", "commitment", "draw_time"]
    assert {row["ticket"]: float(row["chance"]) for row in receipts} == chances("run")
    assert {(row["commitment"], row["draw_time"]) for row in receipts} == {(commitment, "2118-09-16 20:29:21 UTC")}
    assert "fwi stamp run" in printed.out


def test_the_lists_export_gives_the_published_chances(fwi, members):
    fwi("commit", *FIRST[:-1], "mechanism=balanced", "out=run")
    rows, total = (
        list(csv.DictReader(io.StringIO(fwi("export", "run", "--to", "lists").out))),
        dict.fromkeys(chances("run"), 0),
    )
    for row in rows:
        for seat in range(1, 9):
            total[row[f"seat {seat}"]] += float(row["probability"]) * (0.25 if row["side"] == "heads" else 0.75)
    assert total == pytest.approx(chances("run"))
    viewed = json.loads(fwi("sql", "SELECT side, entry, members FROM lists", "run", "--format", "json").out)
    assert {(row["side"], int(row["entry"])): list(row.values())[4:] for row in rows} == {
        (row["side"], row["entry"]): row["members"] for row in viewed
    }


def test_the_workbook_has_three_sheets_and_text_stays_text(fwi, write):
    write("people.csv", PEOPLE.replace("Person", "=HYPERLINK")), write("quotas.csv", QUOTAS)
    fwi(*FIRST, "out=run")
    fwi("export", "run", "--to", "xlsx", "--out", "panel.xlsx")
    selected, remaining, targets = openpyxl.load_workbook("panel.xlsx")
    assert [cell.value for cell in selected["A"][1:]] == result_of("run")["solution"] and remaining.max_row == 33
    assert {(cell.data_type, cell.value[:10]) for cell in selected["B"][1:]} == {("s", "=HYPERLINK")}
    assert ("gender", "f", 4, 4, 20, 4) in list(targets.values)
    assert "exists" in fwi("export", "run", "--to", "lists", "--out", "people.csv", status=2).err
    assert "xlsx, lists" in fwi("export", "run", "--to", "hotcrp", status=2).err


def test_check_draws_and_writes_nothing(fwi, write, tmp_path):
    write("people.csv", PEOPLE), write("quotas.csv", QUOTAS)
    assert "Nothing was drawn" in fwi("check", *FIRST).out
    write("quotas.csv", QUOTAS.replace("2,6", "5,6"))
    fwi("check", *FIRST, "instance.size=8", status=3)
    for name in ("assembly", "invitations", "reviewers", "goods", "places", "explicit"):
        assert "can be used" in fwi("check", f"+experiment={name}").out
    assert {path.name for path in tmp_path.iterdir()} == {"people.csv", "quotas.csv"}
