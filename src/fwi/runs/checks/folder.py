"""Checking the public files beside a log. A file that is missing is no failure; one that contradicts the log is."""

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from attrs import evolve

from fwi.audit.history import History
from fwi.audit.verdict import Verdict
from fwi.core import limits
from fwi.core.errors import VerificationError, some_of
from fwi.domains import outputs_of
from fwi.reports import files
from fwi.runs.checks import phrase, tables
from fwi.runs.checks.page import check_page
from fwi.runs.checks.result import CUT, check_result
from fwi.runs.checks.sentences import check_commitment_text
from fwi.runs.checks.targets import check_targets
from fwi.runs.checks.values import Checked, FileCheck, claims_of, solution_of
from fwi.runs.finding import owns_folder

_STAMP = "commitment.tsr"


def with_files(verdict: Verdict, history: History, whole_folder: bool, stamp_roots: Sequence[Path]) -> Verdict:
    """A log's verdict, given the files beside it. Where only the log was named, only its stamp is checked in full."""
    log = Path(verdict.log)
    if not owns_folder(log):
        return evolve(verdict, not_checked=[*verdict.not_checked, phrase("shared_folder")])
    name = _STAMP
    try:
        checks = _checks(history) if whole_folder else {}
        for name, check in checks.items():
            if os.path.lexists(path := log.with_name(name)):
                verdict = _with(verdict, name, check(_read(path), history))
        if os.path.lexists(path := log.with_name(name := _STAMP)):
            from fwi.runs.stamping import with_stamp

            verdict = with_stamp(verdict, history.plan, _read(path), stamp_roots)
        elif stamp_roots:
            verdict = evolve(verdict, warnings=[*verdict.warnings, phrase("no_stamp")])
    except VerificationError as error:
        return Verdict(verdict.log, False, CUT if str(error) == CUT else f"{name}: {error}")
    if not whole_folder:
        return _glance_at_result(verdict, history, log)
    others = sorted(path.name for path in log.parent.iterdir() if path.is_file() and not path.name.startswith("."))
    others = [name for name in others if name not in (log.name, *verdict.files)]
    return evolve(
        verdict, not_checked=[*verdict.not_checked, *[phrase("other_files", names=some_of(others))] * bool(others)]
    )


def _checks(history: History) -> dict[str, FileCheck]:
    """By the file's name. `result.json` is first, since it shows most plainly that a log has been cut."""
    checks: dict[str, FileCheck] = {
        "result.json": check_result,
        "commitment.txt": check_commitment_text,
        "chances.csv": tables.check_chances,
        "report.html": check_page,
    }
    solution, claims = solution_of(history), claims_of(history)
    if claims.targets_file:
        checks[claims.targets_file] = partial(check_targets, claims.targets_file, claims.targets)
    own = {} if solution is None else outputs_of(history.plan.instance).public_files(solution)
    checks |= {name: partial(_check_own, name, honest, claims.key_columns.get(name)) for name, honest in own.items()}
    return checks | {name: _check_absent for name in files.NAMES if name not in checks}


def _check_own(name: str, honest: bytes, key_columns: int | None, data: bytes, history: History) -> Checked:
    return tables.check_table(name, data, honest, key_columns)


def _check_absent(data: bytes, history: History) -> Checked:
    raise VerificationError("the log has no such result" if history.seeded else "it shows a draw, but the log has none")


def _read(path: Path) -> bytes:
    try:
        if not path.is_file() or path.stat().st_size > limits.LOG_BYTES:
            raise VerificationError("it is not a regular file, or is too large to be honest")
        return path.read_bytes()
    except OSError as error:
        raise VerificationError(f"it cannot be read ({error.strerror})") from None


def _with(verdict: Verdict, name: str, found: Checked) -> Verdict:
    return evolve(
        verdict,
        files=[*verdict.files, name],
        checked=[*verdict.checked, found.compared],
        not_checked=[*verdict.not_checked, *found.not_compared],
        warnings=[*verdict.warnings, *found.warnings],
    )


def _glance_at_result(verdict: Verdict, history: History, log: Path) -> Verdict:
    """A log needs no other file. But a result.json that says otherwise must not pass unremarked."""
    verdict = evolve(verdict, not_checked=[*verdict.not_checked, phrase("log_alone")])
    try:
        if (path := log.with_name("result.json")).is_file():
            check_result(_read(path), history)
    except VerificationError as error:
        if str(error) == CUT:
            return Verdict(verdict.log, False, CUT)
        return evolve(verdict, warnings=[*verdict.warnings, phrase("not_its_result")])
    return verdict
