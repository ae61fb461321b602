"""How long the checker takes in Chromium, from choosing a page to its verdict.

python benchmarks/checker.py RUN/report.html …
"""

import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from fwi.reports.page_rendering import checker_html


def main(reports):
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        checker = Path(folder, "checker.html")
        checker.write_text(checker_html(), encoding="utf-8")
        browser = playwright.chromium.launch(executable_path=os.environ.get("FWI_BROWSER") or shutil.which("chromium"))
        for report in reports:
            page = browser.new_page()
            page.goto(checker.as_uri())
            session = page.context.new_cdp_session(page)
            session.send("Performance.enable")
            before, start = _processor_time(session), time.perf_counter()
            page.set_input_files("#report", report)
            verdict = page.wait_for_selector("#verdict[data-state]:not([data-state=working])", timeout=300_000)
            wall, used = time.perf_counter() - start, _processor_time(session) - before
            state, size = verdict.get_attribute("data-state"), Path(report).stat().st_size / 1e6
            print(f"{report}: {state} in {wall:.2f} s ({used:.2f} s of CPU); {size:.1f} MB")
            page.close()


def _processor_time(session):
    return next(
        each["value"] for each in session.send("Performance.getMetrics")["metrics"] if each["name"] == "ProcessTime"
    )


if __name__ == "__main__":
    main(sys.argv[1:])
