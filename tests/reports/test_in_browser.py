"""The report in real Chromium."""

import json
import re
from pathlib import Path

import pytest

from fwi.audit.chain import Record
from fwi.reports.page import report_html
from tests.browser import axe, browser, page  # noqa: F401
from tests.reports.pages import HOSTILE, KINDS, SIGNATURE, chosen, html, log, with_fact
from tests.support import edited, rechained, result_of

PLAIN = "+experiment=sortition instance.quotas=null instance.household=[]"
PRIORS = {
    "leximin": "+experiment=sortition",
    "nash": "+experiment=sortition",
    "uniform": PLAIN,
    "spread": PLAIN,
    "random_replace": PLAIN,
    "round_robin": "+experiment=reviewers",
    "serial_dictatorship": "+experiment=places",
    "capped": "+experiment=reviewers",
    "given": "+experiment=explicit",
}
PAIRS = [(prior, mixer) for prior in PRIORS for mixer in ("simple", "epsilon")]
PAIRS += [(prior, "exact") for prior in ("leximin", "nash", "given")]
EVENTS = re.compile(r'(?<=<script type="application/json" id="events">).*?(?=</script>)', re.S)


def verdict(page, path, published=""):
    page.goto(Path(path).resolve().as_uri())
    page.fill("#published", published)
    page.click("#verify")
    box = page.wait_for_selector("#verdict[data-state]:not([data-state=working])")
    return box.get_attribute("data-state"), box.inner_text()


@pytest.mark.parametrize(("prior", "mixer"), PAIRS)
def test_each_prior_and_mixer_verifies(fwi, page, prior, mixer):
    mixing = "mixer.samples=6" if mixer == "epsilon" else f"mixer={mixer}"
    fwi(*PRIORS[prior].split(), f"prior={prior}", mixing, "alpha=0.000001", "seed=1", "out=run")
    assert result_of("run")["coin"] == "tails"
    state, text = verdict(page, "run/report.html", result_of("run")["commitment"])
    assert state == "verified", text
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_changed_result_seed_or_plan_fails(fwi, page, write):
    fwi("+experiment=explicit", "alpha=0", "seed=1", "out=run")
    honest, (winner,) = Path("run/report.html").read_text(encoding="utf-8"), result_of("run")["solution"]
    records = [Record(**row) for row in json.loads(EVENTS.search(honest)[0])]
    for kind, change in [
        ("selection", lambda event: event.update(solution=[(event["solution"][0] + 1) % 8])),
        ("seed", lambda event: event.update(seed="2")),
        ("instance", lambda event: event["data"]["weights"].__setitem__(0, 5)),
    ]:
        forged = json.dumps([row._asdict() for row in rechained(edited(records, kind, change))])
        state, text = verdict(page, write("forged.html", EVENTS.sub(lambda _, forged=forged: forged, honest, 1)))
        assert state == "failed" and "event" in text
    for shown, lie in [(f"<li>{winner}</li>", "<li>My friend</li>"), ('"shown-seed">1<', '"shown-seed">2<')]:
        assert "on this page is not the log's" in verdict(page, write("forged.html", honest.replace(shown, lie)))[1]
    assert verdict(page, "run/report.html", "0" * 64)[0] == "failed"


def test_names_stay_text_and_tickets_are_found(fwi, page, write):
    name = "</script><b><!--&amp;"
    table = write("table.csv", f"solution,value,probability\n{name},2,0.5\n<img src=x>,1,0.5\n")
    fwi("+experiment=explicit", f"instance.solutions={table}", "alpha=1", f"seed={name}", "out=run")
    assert verdict(page, "run/report.html")[0] == "verified"
    assert page.inner_text("#solution") == page.inner_text("#shown-seed") == name
    for typed, answer in [(name, "was chosen. Chance: 100%"), ("<IMG src=x>", "was not chosen"), ("7", "not in this")]:
        page.fill("#ticket", typed)
        assert answer in page.inner_text("#found")
    assert not page.query_selector("main b, img")


def test_a_beacon_draw_before_and_after(fwi, page, data_dir):
    round_ = data_dir / "drand" / "round-123.json"
    fwi("commit", "+experiment=places", "beacon.round=123", "beacon.rehearsal=true", "out=run")
    assert "not drawn yet" in verdict(page, "run/report.html")[1] and page.query_selector("svg")
    fwi("draw", "run", "--beacon-file", round_)
    state, text = verdict(page, "run/report.html")
    assert state == "verified" and "BLS signature" in text.split("Not checked")[1]
    assert page.inner_text("#shown-randomness") == json.loads(round_.read_text())["randomness"]
    page.fill("#ticket", "S07")
    assert f"S07 gets {dict(result_of('run')['solution'])['S07']}." in page.inner_text("#found")


def found(page, typed):
    page.fill("#ticket", typed)
    page.press("#ticket", "Enter")
    return page.wait_for_selector("#found:not(:empty)").inner_text()


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_page_verifies_fits_a_phone_and_passes_axe(page, write, axe, kind):
    language = ["en", "de", "fr", "es"][list(KINDS).index(kind) % 4]
    state, text = verdict(page, write("report.html", html(kind, language)))
    assert state == "verified", text
    if kind not in ("many", "invitations"):
        found(page, page.text_content("[data-fact=id]"))
        page.evaluate("document.querySelectorAll('details').forEach((each) => each.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert axe(page, ("moderate", "serious", "critical")) == []


def test_a_ticket_gets_its_chance_and_why_it_differs(page, write):
    page.goto(Path(write("report.html", html("jury"))).as_uri())
    young, old = found(page, " t0"), found(page, "T9")
    assert "Chance: 50%." in young and "above the average of 30%" in young
    assert "“age: young” is small for its target: 2 in the draw, for at least 1 of the seats" in young
    assert "25%, or about 1 in 4" in old and "below the average" in old and "8 in the draw, for at most 2" in old
    assert [id_ for id_ in map("T{}".format, range(10)) if "was chosen" in found(page, id_)] == chosen("jury")
    page.fill("#ticket", "T")
    assert page.inner_text("#found") == "" and "not in this draw" in found(page, "T")

    page.goto(Path(write("round.html", html("replacement"))).as_uri())
    for id_, why in [("T0", "keeps their seat"), ("T3", "left out"), ("T4", "already has a seat"), ("T5", "only one")]:
        assert why in found(page, id_)
    page.goto(Path(write("fixed.html", html("explicit"))).as_uri())
    assert "picked in advance" in found(page, "c") and "alone would give 25%" in found(page, "c")
    page.goto(Path(write("large.html", html("invitations", "de"))).as_uri())
    assert "wurde ausgelost. Chance: 5\u00a0%, also etwa 1 von 20" in found(page, chosen("invitations")[-1])


def test_hostile_text_stays_text(page, write):
    assert verdict(page, write("report.html", html("hostile")))[0] == "verified"
    assert page.text_content("h1") == page.text_content("[data-fact=ceremony]") == HOSTILE
    assert page.title().startswith(HOSTILE) and found(page, HOSTILE).count(HOSTILE) == 3
    assert "__proto__ was not chosen" in found(page, "__proto__")
    assert not page.query_selector("img") and len(page.query_selector_all("script")) == 2


@pytest.mark.parametrize(
    ("kind", "lies"),
    [
        ("jury", {"title": "Other", "organiser": "Us", "width": "4", "entries": "100", "round": "124", "id": "T1"}),
        ("jury", {"share": "51%", "prior-share": "5%", "lowest-share": "30%", "alpha": "0.1", "coin": "heads"}),
        ("jury", {"quota-value": "old", "quota-min": "0", "quota-max": "3", "quota-seats": "2", "quota-pool": "33%"}),
        ("replacement", {"new": "T1", "kept-count": "1", "new-count": "3", "previous": "cd" * 32}),
    ],
)
def test_an_edited_fact_fails(page, write, kind, lies):
    for name, lie in lies.items():
        state, text = verdict(page, write("forged.html", with_fact(html(kind), name, lie)))
        assert state == "failed" and f"The {'result' if name == 'new' else name} on this page" in text


def test_an_unknown_prior_is_neither_verified_nor_failed(page, write):
    history, records = log("explicit")
    foreign = rechained(edited(records, "prior", lambda event: event.update(name="turns")))
    state, text = verdict(page, write("report.html", report_html(history, foreign)))
    assert state == "unsupported" and "fwi verify" in text and "Chance: " in found(page, "a")


def test_it_works_by_keyboard_alone(page, write):
    page.goto(Path(write("report.html", html("jury"))).as_uri())
    reached = []
    for _ in range(14):
        page.keyboard.press("Tab")
        reached.append(page.evaluate("document.activeElement.id || document.activeElement.tagName"))
        if reached[-1] in ("ticket", "published"):
            page.keyboard.type("T0\n" if reached[-1] == "ticket" else "\n")
    assert [name for name in reached if name.islower()] == ["ticket", "published", "verify", "compare"]
    assert page.wait_for_selector("#verdict[data-state=verified]") and "50%" in page.inner_text("#found")
    assert page.get_attribute("#found", "aria-live") == "polite"


def test_it_reads_without_script_and_prints_without_controls(browser, page, write):
    address = Path(write("report.html", html("jury"))).as_uri()
    with browser.new_context(java_script_enabled=False) as context:
        (plain := context.new_page()).goto(address)
        assert plain.inner_text("#solution").split() == chosen("jury") and "need JavaScript" in plain.inner_text("main")
        assert plain.locator("input:visible, button:visible").count() == 0
    page.goto(address)
    page.emulate_media(media="print")
    assert page.locator("input:visible, button:visible, nav:visible").count() == 0
    assert page.is_visible("#solution") and page.is_visible("#shown-commitment")


@pytest.mark.parametrize(
    ("answers", "state", "sentence"),
    [
        ([{"round": 123, "signature": SIGNATURE}] * 2, "verified", "drand.cloudflare.com gives the same"),
        ([{"round": 123, "signature": SIGNATURE}, {"round": 123, "signature": "ab" * 48}], "failed", "DIFFERENT"),
        ([{"round": 124, "signature": SIGNATURE}, None], "unsupported", "api.drand.sh gave no usable answer"),
    ],
)
def test_the_round_is_compared_on_a_click_and_not_before(page, write, answers, state, sentence):
    asked = []

    def relay(route):
        asked.append(route.request.url)
        route.fulfill(body=json.dumps(answers["cloudflare" in asked[-1]]), headers={"Access-Control-Allow-Origin": "*"})

    page.route("https://*/*/public/123", relay)
    assert verdict(page, write("report.html", html("jury")))[0] == "verified" and asked == []
    page.click("#compare")
    assert sentence in page.wait_for_selector(f"#compared[data-state={state}]").inner_text()
    assert sorted(asked) == [link.get_attribute("href") for link in page.query_selector_all("#relays a")]
