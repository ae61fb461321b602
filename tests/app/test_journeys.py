"""Whole jobs in Chromium. Each ends in folders that the command line verifies and reproduces."""

import csv
import io
import json
import os
import time
import zipfile
from functools import partial

import openpyxl
import pytest

from fwi.app.tasks import Wish
from tests.app.driving import FORM, PEOPLE, Visitor
from tests.audit import drand
from tests.browser import axe, browser, page  # noqa: F401

DESKTOP = {"width": 1280, "height": 900}


@pytest.fixture
def visitor(page, app, fwi, monkeypatch, request):
    """The journeys are worth making without axe-core too."""
    monkeypatch.chdir(app.root)
    return Visitor(page, app, os.environ.get("FWI_AXE") and request.getfixturevalue("axe"))


def rows(path):
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


def result(folder):
    return json.loads((folder / "result.json").read_text())


def hold_ceremony(visitor, description, seed):
    visitor.page.get_by_label("From a ceremony").check()
    visitor.page.get_by_label("Describe the ceremony").fill(description)
    visitor.press("Commit to this draw")
    published = visitor.page.get_by_role("group", name="The text to publish").inner_text()
    visitor.page.get_by_label("What the ceremony gave").fill(seed)
    visitor.press("Draw now")
    return published


def test_an_assembly_from_upload_to_a_second_round(visitor, page, app, fwi, write):
    visitor.follow("Start an assembly")
    visitor.upload("Volunteers file", "Sign-ups (final).csv", PEOPLE)
    page.get_by_label("Name of the draw").fill("Town panel")
    page.get_by_label("Number of seats").fill("4")
    visitor.press("Upload and continue")

    page.get_by_label("Id column").select_option("email")
    for column in ("street", "postcode"):
        page.get_by_role("group", name="Household").get_by_label(column).check()
    page.get_by_label("Only draw people whose").select_option(label="can attend is yes")
    visitor.press("Continue")
    assert "20\nvolunteers can be drawn" in visitor.text and "no targets yet" in visitor.text

    for column in ("gender", "age"):
        page.get_by_label("Add targets for").select_option(column)
        visitor.press("Add rows")
    for group in ("female", "male"):
        page.get_by_label(f"Minimum for gender {group}").fill("3")
    page.get_by_label("Share for age old").fill("half")
    page.get_by_label("Share for age young").fill("50%")
    visitor.press("Continue")
    wrong = page.get_by_label("Share for age old")
    assert wrong.input_value() == "half"
    assert "'half' is not a number" in page.locator(f"#{wrong.get_attribute('aria-describedby')}").inner_text()
    wrong.fill("50%")
    visitor.press("Continue")
    assert "the minimums add up to 6, for 4 seats" in page.get_by_role("alert").inner_text()
    assert page.url.endswith("/check"), "an anchor would scroll the page past its error"
    suggested = page.get_by_role("row").filter(has_text="Try").count()
    visitor.press("Accept the suggested change")
    minimums = [int(page.get_by_label(f"Minimum for gender {group}").input_value()) for group in ("female", "male")]
    assert sum(minimums) == 4 and suggested == sum(each != 3 for each in minimums)
    visitor.press("Continue")

    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.get_by_role("slider").fill("60")
    promised = [page.locator(f"[data-live={name}]").text_content() for name in ("lowest", "highest")]
    assert not asked and "60% chance of heads" in visitor.text
    # The links to the steps keep what was changed, as the buttons do.
    visitor.follow("Commit")
    page.get_by_label("Organiser").fill("The council")
    visitor.follow("Targets")
    visitor.follow("Commit")
    visitor.press("Make a trial draw")
    assert "this is not a real draw" in visitor.text
    visitor.follow("Go on to the real draw")
    published = hold_ceremony(visitor, "Five dice", "007")

    first = app.root / "town-panel"
    assert result(first)["commitment"] in published and result(first)["seed"] == "007"
    chances = [float(row["chance"]) for row in rows(first / "chances.csv")]
    assert promised == [f"{100 * chance:.3g}%" for chance in (min(chances), max(chances))]
    with zipfile.ZipFile(io.BytesIO(visitor.download("Download the public bundle"))) as bundle:
        assert not any(b"example.org" in bundle.read(name) for name in bundle.namelist())
        bundle.extractall(downloaded := app.root.parent / "downloaded")
    fwi("verify", downloaded, "--commitment", result(first)["commitment"])
    workbook = openpyxl.load_workbook(io.BytesIO(visitor.download("Download the private workbook")))
    members = [row["email"] for row in rows(first / "private/selected.csv")]
    assert set(members) <= {cell for row in workbook["Selected"].values for cell in row}

    # The same draw, typed from nothing.
    targets = f"feature,value,min,max,share\ngender,female,{minimums[0]},,\ngender,male,{minimums[1]},,\n"
    files = write("people.csv", PEOPLE), write("quotas.csv", targets + "age,old,,,50%\nage,young,,,50%\n")
    keys = ["instance.size=4", "instance.id_column=email", "instance.household=[street,postcode]", "alpha=0.6"]
    keys += ["instance.eligible=[can attend:yes]", "about.title=Town panel", "about.organiser=The council"]
    keys += [f"instance.people={files[0]}", f"instance.quotas={files[1]}", "beacon.source=Five dice"]
    assert result(first)["commitment"] in fwi("commit", "+experiment=assembly", *keys, "out=../typed").out

    visitor.follow("Replace members who declined")
    page.get_by_role("cell", name=members[0], exact=True).click()
    visitor.press("Continue")
    hold_ceremony(visitor, "More dice", "1 2 3")
    second = app.root / "town-panel-round-2"
    seated = {row["email"]: row["new"] for row in rows(second / "private/selected.csv")}
    assert {email for email in seated if seated[email] == "no"} == set(members[1:]) and members[0] not in seated
    (newcomer,) = seated.keys() - set(members)
    assert newcomer in page.get_by_role("row").filter(has=page.get_by_text("New", exact=True)).inner_text()
    assert result(second)["commitment"] in fwi(*visitor.command("settings.yaml")[:-1], "out=../second").out
    assert len(json.loads(fwi("verify", first, second, "--json").out)["rounds"]) == 1

    visitor.follow("Verify this draw")
    assert visitor.heading == "Verified" and "as drawn in the round before" in visitor.text
    visitor.follow("All draws")
    visitor.follow("Verify a draw")
    page.get_by_label("Public bundle").set_input_files(list(downloaded.iterdir()))
    page.get_by_label("Published commitment").fill(result(second)["commitment"])
    visitor.press("Verify")
    assert visitor.heading == "Verification failed"


def test_a_course_from_a_forms_export_to_the_download(visitor, page, app, fwi, write):
    visitor.follow("Allocate places")
    visitor.upload("Choices file", "Projects (Responses).csv", FORM)
    visitor.press("Upload and continue")
    assert "Automatic: Google Forms" in page.get_by_label("Kind of file").inner_text()
    visitor.press("Continue")
    assert "These limits cannot be met" in visitor.text
    page.get_by_label("Students per place").fill("3")
    page.get_by_label("Capacity for Bees").fill("2")
    visitor.press("Continue")
    page.get_by_role("slider").fill("100")
    visitor.press("Continue")

    page.get_by_label("Date and time").fill("2020-01-01T12:00")
    visitor.press("Commit to this draw")
    assert page.get_by_label("Date and time").input_value() == "2020-01-01T12:00"
    assert page.get_by_label("Date and time").get_attribute("aria-invalid") == "true"
    page.get_by_label("From a past beacon round").check()
    page.get_by_label("Round number").fill("1000")
    visitor.press("Commit to this draw")
    page.get_by_text("If this computer cannot reach the beacon").click()
    visitor.upload("The beacon’s answer", "1000.json", drand.answer(1000).decode())
    visitor.press("Draw with this file")

    run = app.root / "places"
    assert (result(run)["seed"], result(run)["mechanism"]) == (drand.ROUNDS[1000][0], "balanced")
    placed = list(csv.DictReader(io.StringIO(visitor.download("Who gets what, by name").decode("utf-8-sig"))))
    assert sorted(row["student"] for row in placed) == [f"s{n}@example.org" for n in range(6)]
    assert sum(row["place"] == "Bees" for row in placed) == 2
    assert openpyxl.load_workbook(io.BytesIO(visitor.download("Download the private workbook"))).sheetnames
    fwi(*visitor.command("verify"))
    files = write("form.csv", FORM), write("room.csv", "place,capacity\nBees,2\nKelp,3\nOwls,3\n")
    keys = [f"instance.bids={files[0]}", f"instance.capacities={files[1]}", "mechanism=balanced", "alpha=1"]
    typed = fwi("commit", "+experiment=places", *keys, "beacon.round=1000", "beacon.rehearsal=true", "out=../course")
    assert result(run)["commitment"] in typed.out

    visitor.follow("Reassign what was declined")
    leaver = next(row["student"] for row in placed if row["place"] == "Bees")
    page.get_by_role("row").filter(has_text=leaver).get_by_role("checkbox").check()
    for _ in ("who declined", "limits", "balance"):
        visitor.press("Continue")
    visitor.press("Make a trial draw")
    before = {row["student"]: row["place"] for row in placed}
    after = {
        row["student"]: row["place"] for row in rows(app.root / "trials/places-round-2-trial-1/private/assignment.csv")
    }
    assert after.keys() == before.keys() and [each for each in after if after[each] != before[each]] == [leaver]


def test_reviewers_settle_ranks_or_ratings_with_a_menu_and_take_the_import(visitor, page, app):
    grid = (
        "Email,Papers [1],Papers [2],Papers [3]\nann@example.org,1,2,3\nbob@example.org,3,1,2\ncy@example.org,2,3,1\n"
    )
    page.set_viewport_size(DESKTOP)
    visitor.follow("Assign reviewers")
    page.get_by_label("Reviewers per paper").fill("1")
    visitor.press("Upload and continue")
    assert page.get_by_label("Reviewers per paper").input_value() == "1"
    visitor.upload("Bids file", "bids.csv", grid)
    visitor.press("Upload and continue")
    assert page.get_by_label("Ranks or ratings").get_attribute("aria-invalid") == "true"
    page.get_by_label("Ranks or ratings").select_option(label="Ranks (1 is the favourite)")
    for _ in ("files", "limits", "balance"):
        visitor.press("Continue")
    visitor.press("Make a trial draw")
    imported = csv.DictReader(io.StringIO(visitor.download("Download for HotCRP").decode("utf-8-sig")))
    pairs = {(row["paper"], row["email"]) for row in imported if row["action"] == "primary"}
    assert pairs == {("1", "ann@example.org"), ("2", "bob@example.org"), ("3", "cy@example.org")}
    visitor.follow("All draws")
    visitor.follow("Delete reviewers")
    visitor.press("Delete the draft")
    assert not (app.root / "drafts/reviewers").exists()


def test_long_work_can_be_reloaded_and_cancelled_on_a_page_that_passes_axe(page, app, axe):
    visitor = Visitor(page, app, axe)
    task = app.state.tasks.ask(Wish("long", "wait", "Waiting", partial(time.sleep, 600), "/verify"))
    page.goto(f"http://127.0.0.1:{app.port}/tasks/{task.id}")
    page.reload()
    visitor.look()
    assert (visitor.heading, task.state) == ("Waiting…", "running")
    visitor.press("Cancel")
    assert task.state == "cancelled" and "The work has stopped" in visitor.text
