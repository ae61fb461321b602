"""Each system's export in the shapes that it comes in, read right or refused by the name of a key."""

# A sample file stays on one line.
# ruff: noqa: E501

import csv
import io
import re

import pandas as pd
import polars as pl
import pytest

from fwi.core.errors import InputError
from fwi.tables.spreadsheet import xlsx_bytes
from tests.assignments.files.support import read, spelled, warnings_of

RANKED = "ann: Bees=1 Kelp=1/2 Owls=1/3; bob: Bees=1/3 Kelp=1 Owls=1/2"
TWO = "ann: Bees=1 Kelp=1/2; bob: Kelp=1 Owls=1/2"
RATED = "ann: Bees=5 Kelp=3 Owls=3; bob: Bees=1 Kelp=4 Owls=2"
TICKED = "ann: Bees=1 Kelp=1; bob: Kelp=1 Owls=1"
ITEMS = ("Bees", "Kelp", "Owls")


def google(questions, ann, bob, start="Timestamp,Email Address"):
    return f"{start},{questions}\n9/1/2026 10:00:01,ann@x.org,{ann}\n9/1/2026 10:04:01,bob@x.org,{bob}\n"


def microsoft(questions, ann, bob, start="ID,Start time,Completion time,Email,Name"):
    times = "9/1/26 10:00:01,9/1/26 10:01:01"
    return f"{start},{questions}\n1,{times},ann@x.org,Ann Ash,{ann}\n2,{times},bob@x.org,Bob Birch,{bob}\n"


def grid(question, rows=ITEMS):
    return ",".join(f'"{question} [{row}]"' for row in rows)


def moodle(start, ann, bob, text=" - Text", allocation=" - Allocation", groups=""):
    header = ",".join(f"{item},{item}{text},{item}{allocation}" for item in ITEMS)
    return f"{start},{header}\n{groups}{ann},5,Accept,No,0,Deny,No,,,No\n{bob},1,Low,Yes,3,Neutral,No,5,Accept,No\n"


MOODLE = "ann: Bees=5 Kelp=X; bob: Bees=1 Kelp=3 Owls=5"
ORDINALS = ("1st choice", "2nd choice", "3rd choice")
FORMS = {
    "grid of ranks": (google(grid("Rank the projects"), "1,2,3", "3,1,2"), RANKED),
    "ranks in words": (google(grid("Projects"), "1st choice,2nd choice,3rd choice", "Third choice,First,Choice 2"), RANKED),
    "German": (google(grid("Projekte"), "1. Wahl,2. Wahl,3. Wahl", "Drittwunsch,Erstwunsch,Zweitwunsch", "Zeitstempel,E-Mail-Adresse"), RANKED),
    "unknown language": (google("1.,2.", "Bees,Kelp", "Kelp,Owls", "タイムスタンプ,メールアドレス"), TWO),
    "French": (google("Vœu n°1,Vœu n°2", "Bees,Kelp", "Kelp,Owls", "Horodateur,Adresse e-mail"), TWO),
    "Spanish": (google("Primera opción,Segunda opción", "Bees,Kelp", "Kelp,Owls", "Marca temporal,Correo"), TWO),
    "the question gives the direction": (google(grid("Rate each (1 = best, 3 = worst)"), "1,2,3", "3,1,2"), RANKED),
    "rank, but 5 is best": (google(grid("Rank each (5 = most preferred)"), "5,3,3", "1,4,2"), RATED),
    "rank, with the best in brackets": (google(grid("Rank from 1 to 5 (5 best)"), "5,3,3", "1,4,2"), RATED),
    "rank, with the highest number best": (google(grid("Rank them, with the highest number for your favourite"), "5,3,3", "1,4,2"), RATED),
    "rank, from the highest preference": (google(grid("Rank your 3 most wanted, from highest preference to lowest"), "1,2,3", "3,1,2"), RANKED),
    "Moodle's ranking": ("ID,Username," + ",".join(f"{item},{item} - Text,{item} - Allocation" for item in ITEMS) + "\n1,ann,3,1st,No,2,2nd,No,1,3rd,No\n", "ann: Bees=3 Kelp=2 Owls=1"),
    "a rank that is the student's": ("student,rank,Bees,Kelp,Owls\nann,2,5,3,3\nbob,1,1,4,2\n", RATED),
    "repeats under bare numbers": ("name,0,1,2\nann,Bees,Bees,Kelp\nbob,Kelp,Owls,Owls\n", TWO),
    "short rows": ("student,choice 1,choice 2,choice 3\nann,Bees,Kelp\nbob,Kelp,Owls,\ncy\n", TWO + "; cy:"),
    "a range before the direction": (google(grid("Rank 1-3: best first"), "1,2,3", "3,1,2"), RANKED),
    "the labels give the direction": (google(grid("Projects"), "1 (favourite),2,3 (least)", "3 (least),1 (favourite),2"), RANKED),
    "a labelled scale": (google(grid("Projects"), "5 - Very keen,3,3", "1 - Not keen,4,2"), RATED),
    "partial ranks": (google(grid("Order of preference"), "1,2,", "N/A,1,2"), TWO),
    "tied ranks": (google(grid("Rank these"), "1,1,3", "2,1,2"), "ann: Bees=1 Kelp=1 Owls=1/3; bob: Bees=1/2 Kelp=1 Owls=1/2"),
    "ratings": (google(grid("How interested are you?"), "5,3,3", "1,4,2"), RATED),
    "ratings past the count of items": (google(grid("Projects"), "5,3,3", "1,4,2"), RATED),
    "yes and no": (google(grid("Would you take"), "Yes,Yes,No", ",Yes,Yes"), TICKED),
    "ranks as rows": (google(grid("Choose", ORDINALS), "Bees,Kelp,Owls", "Kelp,Owls,Bees"), RANKED),
    "bare ranks as rows": (google(grid("Rank the projects", "123"), "Bees,Kelp,Owls", "Kelp,Owls,Bees"), RANKED),
    "numbered projects as rows": (google(grid("Preference", ["Project 1", "Project 2"]), "1st,2nd", "2nd,1st"), "ann: Project 1=1 Project 2=1/2; bob: Project 1=1/2 Project 2=1"),
    "numbered projects, ranked": (google(grid("Rank", ["Project 1", "Project 2"]), "1,2", "2,1"), "ann: Project 1=1 Project 2=1/2; bob: Project 1=1/2 Project 2=1"),
    "other questions about": (google(f"Your name,Year of study,{grid('Rank the projects')},Anything else?", "Ann,2,1,2,3,", "Bob,1,3,1,2,5"), RANKED),
    "a second grid": (google(f"{grid('Free on', ['Mon', 'Tue'])},{grid('Rank the projects')}", "Yes,No,1,2,3", "No,No,3,1,2"), RANKED),
    "a reason for a choice": (google("First choice,Why is it your first choice?,Second choice", "Bees,honey,Kelp", "Kelp,,Owls"), TWO),
    "numbered questions": (google("4. Project choice 2026: 2nd,3. Project choice 2026: 1st", "Kelp,Bees", "Owls,Kelp"), TWO),
    "whole questions": (google("What is your top choice?,What is your second choice?", "Bees,Kelp", "Kelp,Owls"), TWO),
    "supervisors too": (google("Choice 1,Supervisor of choice 1,Choice 2,Supervisor of choice 2", "Bees,Ash,Kelp,Elm", "Kelp,Elm,Owls,Yew"), TWO),
    "a partner's address": (google("Partner's email,Choice 1,Choice 2", "bob@x.org,Bees,Kelp", "ann@x.org,Kelp,Owls"), TWO),
    "sections": (google("Choice 1,Choice 2,Choice 1,Choice 2", "Bees,Kelp,,", ",,Kelp,Owls"), TWO),
    "nothing, in many ways": (google("Choice 1,Choice 2,Choice 3,Choice 4", "Bees,Kelp,n/a,None", "Kelp,Owls,-,No preference"), TWO),
    "a repeat closes up": (google("Choice 1,Choice 2,Choice 3", "Bees,Bees,Kelp", "Kelp,Owls,Kelp"), TWO),
    "tick-boxes": (google("Which projects would you take?", '"Bees, Kelp"', '"Kelp, Owls"'), TICKED),
    "a comma in an option": (google("Select all that apply", '"Bees, and wasps, Kelp"', "Kelp"), "ann: Bees, and wasps=1 Kelp=1; bob: Kelp=1"),
    "one choice": (google("Which project do you want?,Comments", "Bees,", "Kelp,hello"), "ann: Bees=1; bob: Kelp=1"),
    "a question for each item": (google("Rate Bees,Rate Kelp,Rate Owls", "5,3,3", "1,4,2"), RATED),
    "ticks beside consents": (google("Do you agree?,Are you full-time?,Which projects?", 'Yes,Yes,"Bees, Kelp"', 'Yes,No,"Kelp, Owls"'), TICKED),
    "team members beside a grid": (google(f"Team member 1,Team member 2,{grid('Rank the projects')}", "Cy,Di,1,2,3", "Ed,Flo,3,1,2"), RANKED),
    "ranges in the headers": (google("Rank Bees (1-3),Rank Kelp (1-3),Rank Owls (1-3)", "1,2,3", "3,1,2"), RANKED),
    "Likert, and an idea": (microsoft("Bees,Kelp,Owls,Another project idea", "1st,2nd,3rd,Voles", "3rd,1st,2nd,"), RANKED),
    "a ranking with its times removed": ("Email,Tutor group,Projects\nann@x.org,A,Bees;Kelp;Owls;\nbob@x.org,B,Kelp;Owls;Bees;\n", RANKED),
    "ranking": (microsoft("Projects", "Bees;Kelp;Owls;", "Kelp;Owls;Bees;"), RANKED),
    "ranking, in German": (microsoft("Projekte,Kommentar", "Bees;Kelp;Owls;,", "Kelp;Owls;Bees;,", "Id,Startzeit,Fertigstellungszeit,E-Mail,Name"), RANKED),
    "ranking beside ticks": (microsoft("Last modified time,Days,Rank them,Year", ",Mon;Tue;,Bees;Kelp;Owls;,1", ",Tue;,Kelp;Owls;Bees;,2"), RANKED),
    "ranking in a quiz": (microsoft("Total points,Rank them,Points - Rank them,Feedback - Rank them", "0,Bees;Kelp;Owls;,0,", "0,Kelp;Owls;Bees;,0,"), RANKED),
    "Microsoft's ticks": (microsoft("Which projects would you take?", "Bees;Kelp;", "Kelp;Owls;"), TICKED),
    "Likert": (microsoft("Bees,Kelp,Owls,Do you agree to the rules?", "1st,2nd,3rd,Yes", "3rd,1st,2nd,Yes"), RANKED),
    "Likert under its question": (microsoft("Rank them.Bees,Rank them.Kelp,Rank them.Owls", "1,2,3", "3,1,2"), RANKED),
    "anonymous": (microsoft("Name2,First choice,Second choice", "ann,Bees,Kelp", "bob,Kelp,Owls").replace("ann@x.org,Ann Ash", "anonymous,").replace("bob@x.org,Bob Birch", "anonymous,"), TWO),
    "Moodle": (moodle("ID,Username,First name,Last name,Email address", "7,ann,A,Ash,a@x.org", "5,bob,B,Birch,b@x.org"), MOODLE),
    "Moodle in German": (moodle("ID,Anmeldename,Vorname,Nachname", "7,ann,A,Ash", "5,bob,B,Ash", "- Text", "- Verteilung"), MOODLE),
    "Moodle with names alone": (moodle("First name,Last name", "ann,Ash", "bob,Ash"), MOODLE.replace(":", " Ash:")),
    "Moodle with groups": (moodle("Username,Groups", "ann,A;B", "bob,B", groups=",,A,A,A,,,,,,\n"), MOODLE.replace("Bees=1", "Bees=X")),
    "first and last names": ("First name,Surname,Choice 1,Choice 2\nann,Ash,Bees,Kelp\nbob,Ash,Kelp,Owls\n", TWO.replace(":", " Ash:")),
    "choices from 0": ("student,choice_0,choice_1\nann,Bees,Kelp\nbob,Kelp,Owls\n", TWO),
    "numbered projects": ("Student,Project 1,Project 2\nann,Bees,Kelp\nbob,Kelp,Owls\n", TWO),
    "choices with no header": ("ann,Bees,Kelp,Owls\nbob,Kelp,Owls,Bees\n", RANKED),
    "a ranking in one cell": ('student,ranking\nann,"Bees, Kelp"\nbob,"Kelp, Owls"\n', TWO),
    "a matrix of ranks in words": ("Name,Bees,Kelp,Owls\nann,1st,2nd,3rd\nbob,3rd,1st,2nd\n", RANKED),
    "a matrix whose headers say rank": ("Name,Rank: Bees,Rank: Kelp,Rank: Owls\nann,1,2,3\nbob,3,1,2\n", RANKED),
    "a matrix with much else": ("Name,Email,Student ID,Bees,Kelp,Owls,Submitted,Any comments?\nann,a@x.org,71,5,3,3,2026-09-01 10:00,\nbob,b@x.org,72,1,4,2,2026-09-01 11:00,hi\n", RATED),
    "a long table of choices": ("student,project,choice\nann,Bees,1\nann,Kelp,2\nbob,Kelp,1\nbob,Owls,2\n", TWO),
    "a long table in words": ("Project,Email Address,Preference\nBees,ann@x.org,1st\nKelp,Ann@x.org,2nd\nKelp,bob@x.org,1st\nOwls,bob@x.org,2nd\n", TWO),
}  # fmt: skip

SIGNED = "ann: 1=X 2=10; bob: 1=-3 2=X"
LEVELS = "ann: 1=1 2=1/4; bob: 1=1/2"
CMT = "Paper ID,Paper Title,First Name,Last Name,Email,Bid\n1,Moss,A,Ash,ann@x.org,Eager\n2,Ferns,A,Ash,ann@x.org,In A Pinch\n"
CMT += "1,Moss,B,Elm,bob@x.org,Willing\n2,Ferns,B,Elm,bob@x.org,Not Willing\n"
CONFERENCES = {
    "HotCRP, older": ("paper,title,first,last,email,preference,expertise,topic_score,conflict\n1,M,A,A,ann@x.org,-100,,2,\n2,F,A,A,ann@x.org,10,X,,\n1,M,B,B,bob@x.org,-3,,,\n2,F,B,B,bob@x.org,20,,,conflict\n", SIGNED),
    "HotCRP, with notes": ("paper,title,email,preference,notes\n1,M,ann@x.org,-999Z,\n2,F,ann@x.org,10 X,\n1,M,bob@x.org,-3y,\n2,F,bob@x.org,0,conflict\n", SIGNED),
    "HotCRP, with only blanks and small numbers": ("paper,title,email,preference\n1,M,ann@x.org,1\n2,F,ann@x.org,\n1,M,bob@x.org,X\n2,F,bob@x.org,5\n", "ann: 1=1; bob: 2=5"),
    "EasyChair, one bid each": ("7,1,yes\n8,2,maybe\n", "7: 1=1; 8: 2=1/2"),
    "EasyChair, with low numbers": ("1,1,yes\n1,3,maybe\n2,2,conflict\n", "1: 1=1 3=1/2; 2: 2=X"),
    "EasyChair, through a data frame": ("7.0,1.0,yes\n8.0,2.0,maybe\n", "7: 1=1; 8: 2=1/2"),
    "EasyChair's data": ("member #,member name,submission #,bid\n1,Ann Ash,5,yes\n2,Ann Ash,5,conflict\n2,Ann Ash,6,no\n", "1: 5=1; 2: 5=X"),
    "OpenReview": ("aB3,~Ann_Ash1,0.5\nxY9,~Ann_Ash1,-1\n", "~Ann_Ash1: aB3=1/2 xY9=-1"),
    "OpenReview's words": ("aB3,~Ann_Ash1,Very High\nxY9,~Ann_Ash1,Very Low\n", "~Ann_Ash1: aB3=1"),
    "no header, and addresses first": ("ann@x.org,1,0.5\nbob@x.org,1,1\nbob@x.org,2,3\n", "ann: 1=1/2; bob: 1=1 2=3"),
    "no header, and papers second": ("ann,P1,yes\nbob,P2,maybe\n", "ann: P1=1; bob: P2=1/2"),
    "CMT": (CMT, LEVELS),
    "CMT under a title": ("Reviewer Bids\n\n" + CMT.replace("Eager", "5 - Eager").replace("Willing\n2", "4 - Willing\n2"), LEVELS),
    "CMT's XML": ('<bids><submission submissionId="1"><user email="ann@x.org" bid="Eager"/><user email="bob@x.org" bid="Willing"/></submission><submission submissionId="2"><user email="ann@x.org" bid="InAPinch"/></submission></bids>', LEVELS),
    "a matrix of addresses": ("Paper ID,Paper Title,ann@x.org,bob@x.org\n1,Moss,Eager,Willing\n2,Ferns,In a pinch,\n", LEVELS),
    "the same with no corner": (",ann@x.org,bob@x.org\n1,1,0.5\n2,0.25,\n", LEVELS),
}  # fmt: skip


def as_workbook(text):
    header, *rows = csv.reader(io.StringIO(text))
    bookkeeping = (["a", "b"], [["c", "d"], ["e", "f"]])
    return xlsx_bytes({"Form1": (header, rows), "Sheet1": ([], []), "_56F9DC9755BA473782653E2940F9": bookkeeping})


@pytest.mark.parametrize("name", [*FORMS, *CONFERENCES])
def test_an_export_is_read_as_it_comes(write, name):
    (text, want), setting = (FORMS | CONFERENCES)[name], "places" if name in FORMS else "reviewers"
    reading = read(write("bids.csv", text), setting=setting)
    assert (spelled(reading), warnings_of(reading)) == (want, "")
    if name not in ("CMT's XML",):
        assert spelled(read(write("bids.xlsx", as_workbook(text)), setting=setting)) == want
    # What a menu offers must be what was used.
    menus = {key: each.value for key, each in reading.understood.items() if each.value and key != "header"}
    assert spelled(read(write("bids.csv", text), setting=setting, **menus)) == want


UNCLEAR = {
    "a grid that does not say": (google(grid("Projects"), "1,2,3", "3,1,2"), "scores", "ranks", RANKED),
    "the same with ties": (google(grid("Projects"), "2,3,3", "3,3,1"), "scores", "ratings", "ann: Bees=2 Kelp=3 Owls=3; bob: Bees=3 Kelp=3 Owls=1"),
    "rank, past the count of items": (google(grid("Rank them"), "5,3,3", "1,4,2"), "scores", "ratings", RATED),
    "preferences": ("student,project,preference\nann,Bees,1\nann,Kelp,2\nbob,Kelp,1\nbob,Owls,2\n", "scores", "ranks", TWO),
    "priorities": ("student,project,priority\nann,Bees,9\nbob,Kelp,5\n", "scores", "ratings", "ann: Bees=9; bob: Kelp=5"),
    "a matrix with addresses": ("Name,Email,Bees,Kelp,Owls\nann,a@x.org,1,2,3\nbob,b@x.org,3,1,2\n", "scores", "ranks", RANKED),
    "a list": ("student,projects\nann,Bees;Kelp\nbob,Kelp;Owls\n", "scores", "ratings", TICKED),
    "options": ("student,Option 1,Option 2\nann,2,1\nbob,1,2\n", "layout", "choices", "ann: 1=1/2 2=1; bob: 1=1 2=1/2"),
    "unnumbered choices": ("student,Favourite,Backup\nann,Bees,Kelp\nbob,Kelp,Owls\n", "layout", "choices", TWO),
    "no header": ("ann,Bees,1\nann,Kelp,0.5\nbob,Kelp,1\nbob,Owls,0.5\n", "agent_column", "1", TWO),
    "no person": ("Timestamp,Who,Where,Choice 1,Choice 2\n9/1/2026 10:00,ann,York,Bees,Kelp\n9/1/2026 10:01,bob,Hull,Kelp,Owls\n", "agent_column", "Who", TWO),
    "two grids": (google(f"{grid('Rank the labs', 'AB')},{grid('Rank the projects')}", "1,2,1,2,3", "2,1,3,1,2"), "item_column", "Rank the pro", RANKED),
    "two sets of choices": (google("Spring choice 1,Spring choice 2,Autumn choice 1,Autumn choice 2", "A,B,Bees,Kelp", "B,A,Kelp,Owls"), "item_column", "Autumn", TWO),
    "a grid about something else": (google(f"{grid('Free on', ['Mon', 'Tue'])},Which projects?", 'Yes,No,"Bees, Kelp"', 'No,No,"Kelp, Owls"'), "item_column", "Which", TICKED),
    "unknown words": (google(grid("Projects"), "Keen,Keen,Meh", "Meh,Keen,Keen"), "words", ["keen:1", "meh:0"], TICKED),
    "0 among ranks": (google(grid("Rank them"), "1,2,0", "0,1,2"), "words", ["0:0"], TWO),
    "twice": (google("Choice 1,Choice 2", "Owls,Bees", "Kelp,Owls") + "9/2/2026 9:00:00,Ann@X.org,Bees,Kelp\n", "repeats", "last", TWO),
    "twice, sorted by name": (google("Choice 1,Choice 2", "Owls,Bees", "Kelp,Owls") + "8/31/2026 9:00:00,ann@x.org,Bees,Kelp\n", "repeats", "first", TWO),
    "twice in a matrix": ("Name,Bees,Kelp,Owls\nann,5,3,3\nbob,1,4,2\nann,0,0,1\n", "repeats", "first", RATED),
    "twice in a long table": ("student,place,score\nann,Bees,conflict\nann,Bees,7\nann,Kelp,1\nann,Kelp,3\n", "repeats", "last", "ann: Bees=X Kelp=3"),
}  # fmt: skip


@pytest.mark.parametrize(("text", "key", "value", "want"), UNCLEAR.values(), ids=UNCLEAR)
def test_what_has_two_meanings_is_refused_until_a_key_settles_it(write, text, key, value, want):
    with pytest.raises(InputError, match=f"instance.{key}=") as caught:
        read(write("bids.csv", text), setting="places")
    assert "\n" not in str(caught.value)
    reading = read(write("bids.csv", text), setting="places", **{key: value})
    assert (spelled(reading), warnings_of(reading)) == (want, "")


@pytest.mark.parametrize(
    ("text", "keys", "want", "warning"),
    [
        ("Name,Bees,Kelp,Owls\nann,1,2,3\nbob,3,1,2\n", {}, "ann: Bees=1 Kelp=2 Owls=3; bob: Bees=3 Kelp=1 Owls=2", "instance.scores=ranks"),
        ("Name,Kennung,Bees,Kelp,Owls\nann,40017,5,3,3\nbob,40018,1,4,2\n", {}, RATED, "'Kennung'"),
        ("Name,Campus town,Bees,Kelp,Owls\nann,York,5,3,3\nbob,Hull,1,4,2\n", {}, RATED, "'Campus town'"),
        ("Name,Max places,Bees,Kelp,Owls\nann,2,5,3,3\nbob,1,1,4,2\n", {}, RATED, "'Max places' looks like a limit"),
        (google("Choice 1,Choice 2,Any you do not want?", "Bees,Kelp,Owls", "Kelp,Owls,"), {}, TWO, "looks like a conflict"),
        (google("Name,Choice 1,Choice 2", "Al Ash,Bees,Kelp", "Al Ash,Kelp,Owls"), {}, TWO, "rows 2, 3: .* disagree"),
        ("ann,3,4,5\nbob,5,4,4\n", {}, "bob: 3=5 4=4 5=4", "instance.header=false"),
        ("student,place,score,conflicts\nann,Bees,1,2\n", {}, "ann: Bees=1", "'conflicts' looks like a conflict"),
        ("Name,Exam number,Bees,Kelp,Owls\nann,101,5,3,3\nbob,102,1,4,2\n", {}, RATED, "'Exam number'"),
        ("student,place,score,remark\nann,Bees,1,Conflict\n", {}, "ann: Bees=1", "'remark' looks like a conflict"),
        ("1,501,yes\n2,501,yes\n", {}, "1: 501=1; 2: 501=1", "instance.layout=openreview"),
        ("Timestamp,Choice 1,Choice 2\n1/9/26 9:00,A,B\n", {}, "1/9/26 9:00: A=1 B=1/2", "does not say who"),
        ("ann,5,3,3\nbob,1,4,2\n", {}, "ann: 1=5 2=3 3=3; bob: 1=1 2=4 3=2", "instance.header=true"),
        ("student,place\nann,Bees\nann,Kelp\nbob,Kelp\nbob,Owls\n", {}, TICKED, "every pair in it scores 1"),
        ("student,place,score\nann,Bees,-100\nann,Kelp,3\n", {}, "ann: Bees=-100 Kelp=3", r"words=\[-100:conflict"),
        (google("Choice 1,Choice 2,Reserve", "Bees,Kelp,Owls", "Kelp,Owls,Bees"), {}, TWO, "'Reserve' names what people choose from"),
        ("Name,max,Bees,Kelp,Owls\nann,2,5,3,3\nbob,1,1,4,2\n", {}, RATED, "'max' looks like a limit"),
        (FORMS["French"][0], {"scores": "ranks"}, TWO, "instance.scores has no effect"),
        (FORMS["ranking"][0], {"repeats": "last"}, RANKED, "instance.repeats has no effect"),
        (FORMS["ranking"][0], {"unlisted": "never"}, RANKED, "instance.unlisted has no effect"),
        (FORMS["ranking"][0], {"encoding": "cp1250"}, RANKED, "instance.encoding has no effect"),
        (FORMS["ratings"][0], {"words": ["keen:1"]}, RATED, "no effect for 'keen'"),
    ],
)  # fmt: skip
def test_a_doubt_is_a_warning(write, text, keys, want, warning):
    reading = read(write("bids.csv", text), setting="places", **keys)
    assert spelled(reading) == want and len(reading.warnings) == 1
    assert re.search(warning, warnings_of(reading))


@pytest.mark.parametrize(
    ("text", "keys", "want"),
    [
        ("Bees,x,ann,1\nKelp,y,ann,2\nKelp,x,bob,1\nOwls,z,bob,2\n", {"agent_column": "3", "item_column": "1", "score_column": "4", "scores": "ranks"}, TWO),
        ("Bees,ann,1\nKelp,ann,0.5\nKelp,bob,1\nOwls,bob,0.5\n", {"agent_column": "2", "item_column": "1"}, TWO),
        ("Bees,ann,1\nKelp,ann,0.5\nKelp,bob,1\nOwls,bob,0.5\n", {"item_column": "1"}, TWO),
        ("a,b,c\nBees,ann,1\nKelp,ann,0.5\nKelp,bob,1\nOwls,bob,0.5\n", {"agent_column": "b", "item_column": "a"}, TWO),
        ("Bees,Kelp,who,Owls\n5,3,ann,3\n1,4,bob,2\n", {"agent_column": "who"}, RATED),
        ("what,ann,bob\nBees,5,1\nKelp,3,4\nOwls,3,2\n", {"item_column": "what"}, RATED),
        ("Name,Bees,Kelp,Owls,Luck\nann,5,3,3,1\nbob,1,4,2,1\n", {"ignore": ["luck"]}, RATED),
        ("Bees,Kelp,ann\nKelp,Owls,bob\n", {"agent_column": "3", "layout": "choices"}, TWO),
        ("ann,11,12\nbob,12,11\n", {"layout": "choices"}, "ann: 11=1 12=1/2; bob: 11=1/2 12=1"),
        ("Email,Nick,Choice 1,Choice 2\nz@x.org,ann,Bees,Kelp\ny@x.org,bob,Kelp,Owls\n", {"agent_column": "nick"}, TWO),
        ("ann,Bees,yes\nbob,Kelp,yes\n", {"layout": "easychair"}, "ann: Bees=1; bob: Kelp=1"),
        ("1,7,yes\n2,7,yes\n", {"layout": "openreview"}, "7: 1=1 2=1"),
        ("reviewer,paper,bid\nann,1,-100\nann,2,3X\n", {"layout": "hotcrp"}, "ann: 1=X 2=3"),
    ],
)  # fmt: skip
def test_keys_work_on_any_layout_with_or_without_a_header(write, text, keys, want):
    reading = read(write("bids.csv", text), setting="places", **keys)
    assert (spelled(reading), warnings_of(reading)) == (want, "")


@pytest.mark.parametrize(
    ("name", "keys", "message"),
    [
        ("ranks in words", {"scores": "ratings"}, "does not fit"),
        ("ranking in a quiz", {"agent_column": "Emial"}, "Did you mean 'Email'"),
        ("French", {"scores": "ratings"}, "does not fit"),
        ("yes and no", {"scores": "ranks"}, "does not fit"),
        ("Moodle", {"scores": "ranks"}, "does not fit"),
    ],
)
def test_a_key_that_the_file_contradicts_is_refused(write, name, keys, message):
    with pytest.raises(InputError, match=message):
        read(write("bids.csv", FORMS[name][0]), **keys)


@pytest.mark.parametrize(
    "name", ["Moodle", "ranking", "grid of ranks", "French", "CMT", "HotCRP, older", "EasyChair's data"]
)
def test_the_order_of_the_columns_makes_no_difference(write, name):
    text, want = (FORMS | CONFERENCES)[name]
    csv.writer(turned := io.StringIO()).writerows(row[::-1] for row in csv.reader(io.StringIO(text)))
    assert spelled(read(write("bids.csv", turned.getvalue()))) == want


def test_one_cause_gets_one_message(write):
    rows = "".join(f"s{number},Keen,Meh,Keen\n" for number in range(540))
    for text, message in [(rows, "1,620 cells"), (rows.replace("Keen,Meh,Keen", "1,2,3") * 2, "and 529 more")]:
        with pytest.raises(InputError, match=message) as caught:
            read(write("bids.csv", f"student,Bees,Kelp,Owls\n{text}"))
        assert "\n" not in str(caught.value)


def test_the_meaning_is_said_with_an_example(write):
    notes = read(write("form.csv", FORMS["grid of ranks"][0]), setting="places").notes
    assert any(
        "holds ranks" in note and "'1' (row 2, column 'Rank the projects [Bees]') is better than '3'" in note
        for note in notes
    )


def test_cmt_has_a_tab_for_each_track(write):
    header, *rows = csv.reader(io.StringIO(CMT))
    book = write("bids.xlsx", xlsx_bytes({"Main": (header, rows[::2]), "Demos": (header, rows[1::2])}))
    reading = read(book)
    assert spelled(reading) == LEVELS and "tracks Main, Demos were read as one" in warnings_of(reading)
    assert spelled(read(book, sheet="Main")) == "ann: 1=1; bob: 1=1/2"


def test_data_frames_are_sources(write):
    form = write("form.csv", FORMS["partial ranks"][0].replace("N/A", ""))
    conflicts = pd.DataFrame({"email": ["bob@x.org"], "project": ["Bees"]})
    for frame in (pd.read_csv(form, parse_dates=[0]), pl.read_csv(form)):
        assert spelled(read(frame, conflicts=conflicts)) == TWO.replace("bob:", "bob: Bees=X")
