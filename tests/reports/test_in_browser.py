"""The report in real Chromium. Set FWI_BROWSER to use one that is not on PATH."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest

from fwi.audit.chain import Record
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


@pytest.fixture(scope="module")
def browser():
    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    path = os.environ.get("FWI_BROWSER") or next(filter(None, found), None)
    if not path:
        pytest.skip("no Chromium: install it, or set FWI_BROWSER, to test the report in a browser")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    """A phone's screen. Any request beyond the file itself, or any error, fails the test."""
    page, trouble = browser.new_page(viewport={"width": 360, "height": 740}), []
    page.on("request", lambda request: request.url.startswith(("file:", "data:")) or trouble.append(request.url))
    page.on("pageerror", trouble.append)
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    yield page
    page.close()
    assert not trouble


def verdict(page, path, published=""):
    page.goto(Path(path).resolve().as_uri())
    page.fill("#published", published)
    page.click("#verify")
    box = page.wait_for_selector("#verdict[data-state]:not([data-state=working])")
    return box.get_attribute("data-state"), box.inner_text()


@pytest.mark.parametrize(("prior", "mixer"), PAIRS)
def test_each_prior_and_mixer_verifies(fwi, page, prior, mixer):
    mixing = "mixer.samples=6" if mixer == "epsilon" else f"mixer={mixer}"
    fwi(*PRIORS[prior].split(), f"prior={prior}", mixing, "alpha=0.001", "seed=1", "out=run")
    assert result_of("run")["coin"] == "tails"
    state, text = verdict(page, "run/report.html", result_of("run")["commitment"])
    assert state == "verified", text
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_changed_result_seed_or_plan_fails(fwi, page, write):
    fwi("+experiment=explicit", "alpha=0", "seed=1", "out=run")
    html, (chosen,) = Path("run/report.html").read_text(encoding="utf-8"), result_of("run")["solution"]
    records = [Record(**row) for row in json.loads(EVENTS.search(html)[0])]
    for kind, change in [
        ("selection", lambda event: event.update(solution=[(event["solution"][0] + 1) % 8])),
        ("seed", lambda event: event.update(seed="2")),
        ("instance", lambda event: event["data"]["weights"].__setitem__(0, 5)),
    ]:
        forged = json.dumps([row._asdict() for row in rechained(edited(records, kind, change))])
        state, text = verdict(page, write("forged.html", EVENTS.sub(lambda _, forged=forged: forged, html, 1)))
        assert state == "failed" and "event" in text
    for shown, lie in [(f"<li>{chosen}</li>", "<li>My friend</li>"), ('"shown-seed">1<', '"shown-seed">2<')]:
        assert "on this page is not the log's" in verdict(page, write("forged.html", html.replace(shown, lie)))[1]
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
