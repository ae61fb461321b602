"""Fixtures that drive real Chromium. Import `browser`, `page` and `axe` into a test module to use them.

FWI_BROWSER names a browser that is not on PATH. FWI_AXE is the path of `axe.min.js`, from `npm install axe-core`.
"""

import os
import shutil
from pathlib import Path
from urllib.parse import urlsplit

import pytest

PHONE = {"width": 360, "height": 740}


@pytest.fixture(scope="module")
def browser():
    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    path = os.environ.get("FWI_BROWSER") or next(filter(None, found), None)
    if not path:
        pytest.skip("no Chromium: install it, or set FWI_BROWSER, to test pages in a browser")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        # No name resolves, so not even a request that slips past a route can leave the machine.
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"
        yield playwright.chromium.launch(executable_path=path, args=[offline])


@pytest.fixture
def page(browser):
    """A phone's screen. An error, or a request to another machine that the test does not route, fails the test.

    `page.trouble` lists them, so that a test can take out those that it expects.
    """
    page, trouble = browser.new_page(viewport=PHONE), []

    def refuse(route):
        trouble.append(route.request.url)
        route.abort()

    page.route(lambda url: urlsplit(url).hostname not in (None, "127.0.0.1", "localhost"), refuse)
    page.on("pageerror", trouble.append)
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.trouble = trouble
    yield page
    page.close()
    assert not trouble, trouble


@pytest.fixture(scope="module")
def axe():
    """`axe(page)` lists axe-core's serious and critical findings on the page as it stands."""
    if not os.environ.get("FWI_AXE"):
        pytest.skip("set FWI_AXE to the path of axe.min.js (npm install axe-core) to test accessibility")
    source = Path(os.environ["FWI_AXE"]).read_text(encoding="utf-8")

    def findings(page, impacts=("serious", "critical")):
        # Evaluated, since a page's policy would refuse a new script element.
        if not page.evaluate("'axe' in window"):
            page.evaluate(source)
        found = page.evaluate("axe.run({resultTypes: ['violations']}).then((result) => result.violations)")
        return [
            (each["id"], [node["html"][:120] for node in each["nodes"][:3]])
            for each in found
            if each["impact"] in impacts
        ]

    return findings
