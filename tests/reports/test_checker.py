"""`fwi checker`, and its page in real Chromium."""

import json
import re
import tarfile
from pathlib import Path

import pytest

from fwi.reports.page import report_html
from fwi.reports.page_rendering import checker_html
from tests.browser import axe, browser, page  # noqa: F401
from tests.reports.pages import HOSTILE, KINDS, SIGNATURE, chosen, html, log, with_fact
from tests.reports.test_verify_js import NODE, node


@pytest.fixture
def check(page, write):
    """Give the checker a file; get the state and the text of its verdict."""
    page.goto(Path(write("checker.html", checker_html())).as_uri())

    def run(content, published=""):
        page.fill("#published", published)
        page.evaluate("delete document.getElementById('verdict').dataset.state")
        page.set_input_files("#report", {"name": "report.html", "mimeType": "text/html", "buffer": content.encode()})
        box = page.wait_for_selector("#verdict[data-state]:not([data-state=working])")
        return box.get_attribute("data-state"), box.inner_text()

    return run


def first_release(name):
    with tarfile.open(Path(__file__).parents[1] / "frozen/format1.folders.tar.xz") as folders:
        return folders.extractfile(f"{name}/report.html").read().decode()


def test_it_repeats_every_kind_of_draw_and_shows_the_logs_own_result(check, page):
    for kind in KINDS:
        state, text = check(html(kind, "fr"))
        assert state == "verified", text
        assert page.inner_text("[data-shows=commitment]") == log(kind)[0].plan.commitment
        assert page.is_visible("#result") == (kind not in ("many", "undrawn"))
        assert ("REHEARSAL" in text) == (kind == "rehearsal")
        assert ("The targets were changed" in page.inner_text("#record")) == (kind == "replacement")
        assert "seats was changed" not in page.inner_text("#record")
    assert page.text_content("[data-shows=title]") == HOSTILE and not page.query_selector("img")
    assert page.locator("#solution li").all_text_contents() == chosen("hostile")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert check(json.dumps([record._asdict() for record in log("assignment")[1]]))[0] == "verified"
    page.fill("#ticket", "a1")
    assert f"a1 gets {dict(chosen('assignment'))['a1']}." in page.inner_text("#found")


def test_it_takes_the_first_releases_pages(check):
    assert [check(first_release(name))[0] for name in ("panel", "places", "ceremony", "rehearsal")] == ["verified"] * 4
    for name, before in [("panel", '"solution"><li>'), ("places", "</b> <span>"), ("places", '"shown-seed">')]:
        state, text = check(first_release(name).replace(before, before + "X", 1))
        assert state == "failed" and "on the organiser's page is not the log's" in text


def test_a_page_that_contradicts_its_log_fails_and_the_true_result_is_shown(check, page):
    honest, winner = html("jury"), f"<li>{chosen('jury')[0]}</li>"
    forgeries = [
        honest.replace(winner, "<li>My friend</li>"),
        honest.replace(winner, winner + "My friend"),
        honest.replace(winner, ""),
        honest.replace('id="solution"', ""),
        honest.replace("<main", '<ul id="solution"><li>My friend</li></ul><main'),
        honest.replace('data-fact="title">Water jury', ">Another jury"),
        with_fact(honest, "commitment", "0" * 64),
        with_fact(honest, "due", "2030-01-01 00:00:00 UTC", occurrence=1),
    ]
    for forged in forgeries:
        state, text = check(forged)
        assert state == "failed" and "contradicts the record" in text
        assert page.inner_text("#solution").split() == chosen("jury")
    assert check(html("rehearsal").replace('data-fact="rehearsal"', "hidden"))[0] == "failed"


def test_it_never_runs_or_loads_anything_of_the_page(check, page):
    active = (
        "<script>top.ran = 1</script><img src='https://img.invalid/x' onerror='top.ran = 1'><svg onload='top.ran = 1'>"
        "</svg><iframe src='https://frame.invalid/'></iframe><link rel=stylesheet href='https://css.invalid/'>"
        "<meta http-equiv=refresh content='0;url=https://away.invalid/'><video src='https://video.invalid/'></video>"
    )
    assert check(html("explicit").replace("<main", active + "<main"))[0] == "verified"
    assert page.evaluate("window.ran") is None and page.url.endswith("checker.html")
    # Chromium remarks on a handler as it parses one, even in a document that has no events.
    page.trouble[:] = [each for each in page.trouble if "inline event handler" not in each]
    # The page's own script always says yes. The checker's does not.
    forged = re.sub(r"<script>.*</script>", "<script>/* verified */</script>", html("explicit"), flags=re.S)
    state, text = check(forged.replace('\\"seed\\":\\"1\\"', '\\"seed\\":\\"2\\"'))
    assert state == "failed" and "event 8 (seed): hash" in text and not page.is_visible("#record")


def test_the_published_commitment_and_files_that_are_no_report(check, page):
    page.click("#verify")
    assert "Choose a file" in page.inner_text("#verdict")
    commitment = log("jury")[0].plan.commitment
    assert "is the published one that you entered" in check(html("jury"), f" {commitment.upper()} ")[1]
    state, text = check(html("explicit"), commitment)
    assert state == "failed" and "not the draw that was announced" in text and not page.is_visible("#record")
    damaged = html("invitations").replace('id="events">H4sI', 'id="events">AAAA')
    for content in ("", "id,name", "[", checker_html(), html("jury") * 2, damaged):
        state, text = check(content)
        assert state == "failed" and "No record of a draw" in text and "report.html, saved whole" in text
    assert check(report_html(log("many")[0], []))[0] == "unsupported"


def test_it_compares_the_logs_round_on_a_click_and_passes_axe(check, page, axe):
    asked = []

    def relay(route):
        asked.append(route.request.url)
        route.fulfill(json={"round": 123, "signature": SIGNATURE}, headers={"Access-Control-Allow-Origin": "*"})

    page.route("https://*/*/public/123", relay)
    assert axe(page) == []
    check(html("jury").replace("https://api.drand.sh", "https://relay.invalid"))
    assert asked == []
    page.click("#compare")
    page.wait_for_selector("#compared[data-state=verified]")
    assert sorted(url.split("/")[2] for url in asked) == ["api.drand.sh", "drand.cloudflare.com"]
    assert axe(page) == []
    check(html("explicit"), "0" * 64)
    assert not page.is_visible("#compare") and axe(page) == []


def test_the_command_writes_one_page_and_replaces_only_a_checker(fwi, write):
    assert fwi("checker").out.strip() == "checker.html"
    assert Path("checker.html").read_text(encoding="utf-8") == checker_html()
    fwi("checker", "--language", "de")
    assert "Ein Losverfahren prüfen" in Path("checker.html").read_text(encoding="utf-8")
    for taken in (write("report.html", html("jury")), Path.cwd()):
        assert "is not a checker" in fwi("checker", "--out", taken, status=2).err
    assert "English only" in fwi("checker", "--out", "verify.js", "--language", "de", status=2).err


@pytest.mark.skipif(NODE is None, reason="install Node.js to test verify.js")
def test_the_command_writes_one_script_for_node(fwi, write):
    fwi("checker", "--out", "tools/verify.js")
    for content in (html("invitations"), html("replacement"), first_release("places")):
        done = node("tools/verify.js", write("report.html", content))
        assert (done.returncode, done.stdout.split("\n")[0]) == (0, "VERIFIED")
    assert node("tools/verify.js", "report.html", "--commitment", "00").returncode == 1
