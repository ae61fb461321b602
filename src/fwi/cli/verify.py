"""`fwi verify`."""

import json

from attrs import asdict

from fwi.audit.verdict import Verdict
from fwi.cli.options import Parser, path
from fwi.reports.printable import printable
from fwi.reports.terminal import wrapped
from fwi.runs.verifying import Audit, verify_together

_TIMING = {"proved": "time proved", "too late": "STAMPED TOO LATE", "claimed": "time only claimed", None: ""}


def main(arguments: list[str]) -> int:
    """Verify logs or folders. The status is 1 if any fails."""
    parser = Parser(
        "verify",
        "Check the chain and the plan, repeat the draw, and compare every event. Given a folder, check its public "
        "files too; given several rounds, check that each follows the last. Exits 1 on failure.",
    )
    parser.add_log("logs", "+")
    parser.add_argument(
        "--commitment", metavar="HEX", action="append", default=[], help="the 64 digits that were published"
    )
    parser.add_argument("--recompute", action="store_true", help="repeat the planning too")
    parser.add_argument(
        "--stamp-root", metavar="PEM", type=path, action="append", default=[], help="trust these roots, not certifi's"
    )
    parser.add_argument("--json", action="store_true", help="print the verdicts as JSON")
    options = parser.parse_intermixed_args(arguments)
    audit = verify_together(
        options.logs, commitments=options.commitment, recompute=options.recompute, stamp_roots=options.stamp_root
    )
    if options.json:
        print(json.dumps(asdict(audit), indent=1))
    else:
        print(*(_in_full(audit.logs[0]) if len(audit.logs) == 1 else _in_brief(audit)), sep="\n")
    return 0 if audit.ok else 1


def _headline(verdict: Verdict) -> str:
    state = "FAILED" if not verdict.ok else "VERIFIED" if verdict.drawn else "VERIFIED PLAN, NOT DRAWN"
    return f"{state}: {printable(verdict.log)}"


def _in_full(verdict: Verdict) -> list[str]:
    if not verdict.ok:
        return [_headline(verdict), f"  {printable(verdict.failure or '')}."]
    facts = {
        "Title": verdict.title,
        "Organiser": verdict.organiser,
        "Commitment": verdict.commitment,
        "Seed": verdict.seed,
    }
    lines = [_headline(verdict), wrapped(verdict.statement or "", "  ")]
    lines += [f"  {name}: {printable(text)}" for name, text in facts.items() if text]
    lists = {
        "Checked": verdict.checked,
        "Not checked, and taken as recorded": verdict.not_checked,
        "Take note": verdict.warnings,
    }
    for title, sentences in lists.items():
        if sentences:
            lines += [f"  {title}:", *(wrapped(sentence, "  - ", "    ") for sentence in sentences)]
    return lines


def _in_brief(audit: Audit) -> list[str]:
    """A line for each log, with the detail of a failure only."""
    lines, follows = [], dict(audit.rounds)
    for verdict in audit.logs:
        count = len(verdict.warnings)
        marks = [
            verdict.title and f"“{verdict.title}”",
            "REHEARSAL" if verdict.rehearsal else verdict.trust,
            _TIMING[verdict.timing],
            verdict.kept and f"{verdict.kept:,} kept",
            verdict.log in follows and f"as drawn in {follows[verdict.log]}",
            count and f"{count} warning{'s' * (count > 1)}",
        ]
        summary = printable(", ".join(str(mark) for mark in marks if mark))
        lines += [f"{_headline(verdict)} ({summary})"] if verdict.ok else _in_full(verdict)
    lines += [wrapped(f"WARNING: {warning}", "", "  ") for warning in audit.warnings]
    passed = sum(verdict.ok for verdict in audit.logs)
    return [
        *lines,
        f"{passed} of {len(audit.logs)} logs verified. For all that was and was not checked, verify one alone.",
    ]
