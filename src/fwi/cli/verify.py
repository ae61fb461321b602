"""`fwi verify`."""

import json
from collections.abc import Sequence
from pathlib import Path

from attrs import asdict, evolve

from fwi.audit import store
from fwi.audit.history import History
from fwi.audit.verdict import Verdict
from fwi.cli.options import Parser
from fwi.reports.files import result
from fwi.reports.printable import printable
from fwi.reports.terminal import wrapped
from fwi.runs.finding import find_logs
from fwi.runs.verifying import examine


def main(arguments: list[str]) -> int:
    parser = Parser(
        "verify", "Check the chain and the plan, repeat the draw, and compare every event. Exits 1 on failure."
    )
    parser.add_log("logs", "+")
    parser.add_argument("--commitment", metavar="HEX", help="the 64 digits that were published")
    parser.add_argument("--recompute", action="store_true", help="repeat the planning too")
    parser.add_argument("--json", action="store_true", help="print the verdicts as JSON")
    options = parser.parse_intermixed_args(arguments)
    logs, verdicts = find_logs(options.logs), []
    brief = len(logs) > 3
    for log in logs:
        verdict, history = examine(log, options.commitment, options.recompute)
        verdicts.append(_against_result_file(verdict, history, log) if history else verdict)
        if not options.json:
            print(_text(verdicts[-1], brief), end="\n\n" if len(logs) > 1 else "\n", flush=True)
    passed, groups = sum(verdict.ok for verdict in verdicts), repeated_pools(verdicts)
    if options.json:
        print(
            json.dumps({"ok": passed == len(logs), "logs": list(map(asdict, verdicts)), "same_pool": groups}, indent=1)
        )
    elif len(logs) > 1:
        for group in groups:
            print(
                f"WARNING: {len(group)} draws on the same pool. Only one can be the real one; ask which was published."
            )
            print(*(f"  {printable(log)}" for log in group), sep="\n", end="\n\n")
        hint = " For all that was and was not checked, verify one alone." * brief
        print(f"{passed} of {len(logs)} logs verified.{hint}")
    return 0 if passed == len(logs) else 1


def _against_result_file(verdict: Verdict, history: History, log: Path) -> Verdict:
    """The log is the truth, and needs nothing else. But a result.json that says otherwise must not pass unremarked."""
    try:
        claimed = json.loads(log.with_name("result.json").read_bytes()) if log.name == store.LOG_NAME else None
    except (OSError, ValueError, RecursionError):
        claimed = None
    if not isinstance(claimed, dict):
        return verdict
    if not verdict.drawn and claimed.get("commitment") == verdict.commitment:
        return Verdict(verdict.log, False, "it has no draw, but the result.json beside it has: the log has been cut")
    actual = result(history)
    if all(claimed.get(key) == actual.get(key) for key in ("commitment", "seed", "coin", "solution")):
        return verdict
    return evolve(
        verdict, warnings=[*verdict.warnings, "The result.json beside this log is NOT its result. Use fwi replay."]
    )


def _text(verdict: Verdict, brief: bool) -> str:
    if not verdict.ok:
        return f"FAILED: {printable(verdict.log)}\n  {printable(verdict.failure or '')}."
    lines = [f"{'VERIFIED' if verdict.drawn else 'VERIFIED PLAN, NOT DRAWN'}: {printable(verdict.log)}"]
    lines += [wrapped(verdict.statement or "", "  "), f"  Commitment: {verdict.commitment}"]
    lines += [f"  Seed: {printable(verdict.seed)}"] if verdict.seed else []
    lists = {} if brief else {"Checked": verdict.checked, "Not checked, and taken as recorded": verdict.not_checked}
    for title, sentences in (lists | {"Take note": verdict.warnings}).items():
        if sentences:
            lines += [f"  {title}:", *(wrapped(sentence, "  - ", "    ") for sentence in sentences)]
    return "\n".join(lines)


def repeated_pools(verdicts: Sequence[Verdict]) -> list[list[str]]:
    """The groups of logs that draw on one pool."""
    groups: list[tuple[set[str], list[str]]] = []
    for verdict in verdicts:
        linked = [group for group in groups if not group[0].isdisjoint(verdict.pool_digests)]
        digests = set(verdict.pool_digests).union(*(digests for digests, _ in linked))
        groups = [group for group in groups if group not in linked]
        groups.append((digests, [*(log for _, logs in linked for log in logs), verdict.log]))
    return [logs for _, logs in groups if len(logs) > 1]
