"""How long the checker takes in Chromium, from choosing a page to its verdict."""

import os
import shutil
import time

from harness import Row, fwi, pool_files
from playwright.sync_api import sync_playwright


def checker(scratch):
    fwi("+experiment=assembly", *pool_files("skewed1700", 110), f"out={scratch / 'run'}")
    report, address = scratch / "run" / "report.html", scratch / "checker.html"
    fwi("checker", "--out", address)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=os.environ.get("FWI_BROWSER") or shutil.which("chromium"))
        page = browser.new_page()
        page.goto(address.as_uri())
        start = time.perf_counter()
        page.set_input_files("#report", report)
        verdict = page.wait_for_selector("#verdict[data-state]:not([data-state=working])", timeout=300_000)
        seconds, state = time.perf_counter() - start, verdict.get_attribute("data-state")
    what = f"the checker on skewed1700's `assembly` page, of {report.stat().st_size / 2**20:.1f} MB: {state}"
    yield Row(what, f"{seconds:.2f} s", "", "3 s", seconds <= 3)


BENCHMARKS = [checker]
