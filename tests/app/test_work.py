"""Doing things once, stopping them, and sharing a folder with the command line."""

import io
import json
import os
import re
import signal
import subprocess
import sys
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from functools import partial
from urllib.request import ProxyHandler, build_opener

import pytest

from fwi.app import messages
from fwi.app.drafts import Draft
from fwi.app.kinds import ASSEMBLY
from fwi.app.tasks import Wish
from fwi.audit import seeds
from fwi.runs import lifecycle
from tests.app.driving import FORM, PEOPLE
from tests.audit import drand
from tests.audit.authority import Authority, serving


@pytest.fixture
def there(fwi, app, monkeypatch):
    """The command line, in the app's working folder."""
    monkeypatch.chdir(app.root)
    return fwi


def result(folder):
    return json.loads((folder / "result.json").read_text())


def at_once(app, path, fields, files=()):
    """Where the same form, sent three times together, leads."""
    with ThreadPoolExecutor(3) as pool:
        return set(pool.map(lambda _: app.post(path, fields, files).path, range(3)))


def test_a_double_click_or_a_reload_never_draws_twice(app):
    fields = {"about.title": "Once", "instance.per_item": 3, "once": "1"}
    assert at_once(app, "/new/places", fields, {"instance.bids": ("form.csv", FORM)}) == {"/drafts/once/files"}
    form = app.start_form("/drafts/once", when="ceremony", ceremony="dice")
    (trial,) = at_once(app, "/drafts/once/trial", form)
    seed = result(app.root / "trials/once-trial-1")["seed"]
    assert app.post("/drafts/once/trial", form).path == trial
    assert [result(path)["seed"] for path in app.root.glob("trials/once*")] == [seed]
    assert app.trial("/drafts/once").path != trial

    (real,) = at_once(app, "/drafts/once/commit", form)
    assert app.post("/drafts/once/commit", form | {"ceremony": "other dice"}).path == real
    assert at_once(app, f"{real}/draw", {"seed": "first"}) == {real}
    app.post(f"{real}/draw", {"seed": "second"})
    assert [result(path)["seed"] for path in app.root.glob("once*")] == ["first"]
    config = (app.root / "drafts/once/draw.yaml").read_text()
    assert "can no longer be changed" in app.post("/drafts/once/balance", {"percent": 90}).text
    assert (app.root / "drafts/once/draw.yaml").read_text() == config
    assert at_once(app, f"{real}/again", {}) == {"/drafts/once-2/files"}


def test_nothing_is_committed_that_the_page_did_not_show(app):
    draft = app.course("Two tabs")
    form = app.start_form(draft, when="ceremony", ceremony="dice")
    app.post(f"{draft}/balance", {"percent": 90})
    assert "have changed since" in app.post(f"{draft}/commit", form).text
    assert not (app.root / "two-tabs").exists()


def test_a_trial_is_marked_under_its_commitment_and_cannot_lead_to_a_real_round(app):
    trial = app.trial(app.assembly("Practice"))
    folder = app.root / "trials/practice-trial-1"
    assert lifecycle.load(folder / "audit.duckdb")[0].plan.about.title == "TRIAL: Practice"
    app.post(f"{trial.path}/declined", {"declined": result(folder)["solution"][0]})
    assert "can only be a trial" in app.commit("/drafts/practice-round-2").text
    assert not (app.root / "practice-round-2").exists()
    assert "1 new member was drawn, and 3 kept" in app.trial("/drafts/practice-round-2").text


def test_a_draw_begun_on_the_command_line_is_finished_in_the_app_and_the_reverse(app, there, write):
    keys = [f"instance.people={write('people.csv', PEOPLE)}", "instance.size=4", "instance.features=[gender]"]
    there("commit", "+experiment=sortition", "prior=uniform", *keys, "beacon.source=dice", "out=old/première")
    assert "old/première" in app.get("/").text
    first = f"/runs/{app.state.workspace.run_at(app.root / 'old/première').id}"
    app.post(f"{first}/draw", {"seed": "007"})
    members = result(app.root / "old/première")["solution"]
    sheet = "id,status\n" + "".join(f"{id_},{'abroad' if id_ == members[0] else 'confirmed'}\n" for id_ in members)
    page = app.post(f"{first}/declined", files={"instance.declined": ("calls.csv", sheet)})
    assert "it is not plain whether 'abroad' gives up the seat" in page.text
    app.post(page.path, {"instance.statuses": "abroad:declined"})

    there("commit", "--config", "drafts/premiere-round-2/draw.yaml", "beacon.source=dice", "out=premiere-round-2")
    there("draw", "premiere-round-2", "--seed", "1")
    assert "The result, round 2" in app.get("/drafts/premiere-round-2/check").text
    # Going back to the first round would forget who has declined.
    assert "The result, round 2" in app.post(f"{first}/declined", {"declined": members[1]}).text
    assert members[0] not in result(app.root / "premiere-round-2")["solution"]
    there("verify", "old", "premiere-round-2")

    waiting = app.commit(app.course("Handed over"))
    there("draw", "handed-over", "--seed", "6 6")
    assert "<h1>The result" in app.get(waiting.path).text


def test_a_draw_at_a_time_waits_until_it_is_due_and_can_be_stamped(app, there, tmp_path):
    moment = (datetime.now() + timedelta(days=2)).replace(second=0, microsecond=0)
    page = app.commit(app.course("Timed"), when="time", at=moment.isoformat(timespec="minutes"))
    due = seeds.due(lifecycle.load(app.root / "timed/audit.duckdb")[0].plan.source.round)
    assert timedelta() <= due - moment.astimezone() < seeds.PERIOD and "not due yet" in page.text
    assert page.path in app.get("/").text.partition("Start a new draw")[0]
    assert "too early" in app.post(f"{page.path}/draw").text and not (app.root / "timed/result.json").exists()

    authority = Authority(tmp_path)
    assert "is not a web address" in app.post(f"{page.path}/stamp").text
    with serving(lambda body, headers: (200, authority.reply(body))) as address:
        assert "Test stamps" in app.post(f"{page.path}/stamp", {"authority": address}).text
    with zipfile.ZipFile(io.BytesIO(app.get(f"{page.path}/public/bundle.zip").body)) as bundle:
        bundle.extractall(tmp_path / "bundle")
    verdict = json.loads(there("verify", tmp_path / "bundle", "--stamp-root", authority.root, "--json").out)
    assert verdict["logs"][0]["timing"] == "proved"


def test_a_stamp_by_hand_and_a_round_from_a_relay(app, server, tmp_path):
    page = app.commit(app.course("Relayed"), when="round", round="123")
    reply = Authority(tmp_path).reply(app.get(f"{page.path}/public/request.tsq").body)
    assert "There is a problem" in app.post(f"{page.path}/stamp", {"saved": ""}, {"reply": ("r", reply[:-9])}).text
    app.post(f"{page.path}/stamp", {"saved": ""}, {"reply": ("reply.tsr", reply)})
    assert (app.root / "relayed/commitment.tsr").read_bytes() == reply
    server.answer = lambda path: (200, drand.answer(123))
    assert "Rehearsal: this is not a real draw" in app.post(f"{page.path}/draw", {"relay": server.url}).text
    assert result(app.root / "relayed")["seed"] == drand.ROUNDS[123][0]


def test_findings_stand_beside_their_rows(app):
    twice = PEOPLE + "Person 5,p5@example.org,5 Mill Lane,EX1 1AA,female,young,yes\n"
    page = app.get(f"{app.assembly('Twice', twice)}/check")
    assert "<td>7</td><td>Person 5</td>" in page.text and "<td>26</td><td>Person 5</td>" in page.text
    assert '/drafts/twice/files#repeats">If someone answered twice</a>' in page.text
    assert str(app.root / "drafts") not in page.text


def test_new_targets_say_how_many_volunteers_they_have(app):
    page = app.get(f"{app.assembly('Counted')}/check?add=can+attend")
    assert re.findall(r'data-label="Volunteers">(\d+)<', page.text) == ["16", "8", "4", "20"]


def test_a_place_that_the_typed_capacities_lack_is_back_in_the_table(app):
    cells = {"shown": "", "cell.place": ["Bees", "Kelp"], "cell.min": ["", ""], "cell.capacity": [0, 6]}
    page = app.post(f"{app.course('Closed')}/check", cells)
    assert re.findall(r'name="cell.place" value="(\w+)"', page.text) == ["Bees", "Kelp", "Owls"]


def test_the_slider_says_so_when_there_is_nothing_to_gain(app):
    draft = app.course("Content", "student,choice 1\nann,Bees\nbob,Kelp\n")
    page = app.get(f"{draft}/balance")
    assert '"gain">Nothing<' in page.text and "worse" not in page.text


@pytest.mark.parametrize(
    "said, shown",
    [
        ("Say how many, as in instance.size=20.", "Say how many, under <Number of seats>."),
        ("Name it, as in instance.encoding=cp1250.", "Name it, as in <Text encoding → cp1250>."),
        ("Add instance.eligible=[adult:yes].", "Set <Eligibility → adult is yes>."),
        ("Choose with instance.features=[...].", "Choose with <Characteristics to represent>."),
        ("Use mechanism=medoids.", "Use <What heads gives → The one most representative panel>."),
    ],
)
def test_a_key_in_a_message_becomes_a_link_to_its_control(said, shown):
    linked = str(messages.with_links(said, ASSEMBLY.fields, lambda field: ""))
    assert linked.replace('a href="">', "").replace("</a", "") == shown


def test_a_form_that_is_sent_as_it_was_shown_changes_nothing(app):
    draft = app.assembly("Untouched")
    config = (app.root / "drafts/untouched/draw.yaml").read_text()
    cells = {"feature": ["gender"] * 2, "value": ["female", "male"], "min": [2, 1], "max": [3, 2]}
    cells |= {name: ["", ""] for name in ("share", "min_flex", "max_flex")}
    table = {f"cell.{name}": values for name, values in cells.items()}
    app.post(f"{draft}/check", {"shown": app.get(f"{draft}/check").value("shown"), "instance.size": 4, **table})
    app.post(f"{draft}/files", {"instance.features": "gender", "shown.instance.features": "gender"})
    assert (app.root / "drafts/untouched/draw.yaml").read_text() == config


@pytest.mark.parametrize("text", ["007", "0.50", "0.05", "null", "'a'", "${x}", "\\${x}", "\\\\${x} \\", "a: [b", "~"])
def test_a_draft_reads_back_what_was_typed(tmp_path, text):
    values = {"experiment": "places", "about.title": text, "instance.ignore": [text]}
    Draft(tmp_path, {}).changed(values)
    assert Draft.read(tmp_path).values == values


def test_a_cancel_stops_the_process_and_pages_answer_meanwhile(app):
    wish = Wish("slow", "sum", "Adding up", partial(sum, range(10**15)), "/verify")
    task = app.state.tasks.ask(wish)
    while task.worker is None:
        time.sleep(0.01)
    worker = task.worker
    assert app.state.tasks.ask(wish) is task and app.get("/").status == 200
    assert json.loads(app.get(f"/tasks/{task.id}/state").body)["state"] == "running"
    page = app.post(f"/tasks/{task.id}/cancel")
    assert page.path == "/verify?notice=cancelled" and not worker.alive
    again = app.state.tasks.ask(Wish("slow", "sum", "Adding up", partial(sum, range(5)), "/verify"))
    assert again.ended.wait(120) and again.result == 10


def test_the_command_prints_its_address_and_leaves_no_process(tmp_path, fwi):
    command = [sys.executable, "-m", "fwi", "app", tmp_path / "new", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            with build_opener(ProxyHandler({})).open(address, timeout=60) as answer:
                assert "Start an assembly" in answer.read().decode()
            port = address.split(":")[2].partition("/")[0]
            assert f"Port {port} cannot be used" in fwi("app", "--port", port, "--no-browser", status=2).err
        finally:
            os.kill(process.pid, signal.SIGTERM)
        # A worker that lived on would hold these pipes open.
        assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 0 and (tmp_path / "new").is_dir()
