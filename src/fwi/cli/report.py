"""`fwi report`."""

from fwi.cli.options import Parser, path
from fwi.core.errors import InputError
from fwi.reports.page import MARK, report_html
from fwi.reports.page_languages import LANGUAGES
from fwi.reports.printable import printable
from fwi.runs import folder as folders
from fwi.runs import lifecycle
from fwi.runs.finding import find_log


def main(arguments: list[str]) -> int:
    """Write a log's page again. Only this draw's own page is ever replaced."""
    parser = Parser("report", "Verify a log and write its web page.")
    parser.add_log()
    parser.add_argument("--out", metavar="FILE", type=path, help="default: report.html beside the log")
    parser.add_argument("--language", choices=LANGUAGES, help="default: the log's about.language")
    options = parser.parse_args(arguments)
    log = find_log(options.log)
    target = options.out or log.with_name("report.html")
    history, records = lifecycle.load(log)
    with folders.locked(target.parent):
        old = target.read_bytes() if target.is_file() else b""
        if target.exists() and not (MARK.encode() in old and history.plan.commitment.encode() in old):
            raise InputError(f"{target} exists, and is not this draw's report. Name a new file with --out.")
        with folders.staged(target.parent) as staging:
            folders.fill(staging, {target.name: report_html(history, records, options.language).encode()})
    print(printable(str(target)))
    return 0
