"""Verifying a log, or a run's folder."""

import re
from os import PathLike
from pathlib import Path

from fwi.audit import rules, store
from fwi.audit.history import History
from fwi.audit.verdict import Verdict, verdict_of
from fwi.core.errors import InputError, VerificationError


def verify(log: str | PathLike[str], *, commitment: str | None = None, recompute: bool = False) -> Verdict:
    """Check a log (or a run's folder) against itself and, if given, the published commitment."""
    path = Path(log)
    if not path.is_file():
        from fwi.runs.finding import find_log

        path = find_log(path)
    return examine(path, commitment, recompute)[0]


def examine(path: Path, commitment: str | None, recompute: bool) -> tuple[Verdict, History | None]:
    """The verdict on a log file and, if it is honest, what it says."""
    if commitment is not None:
        commitment = "".join(commitment.split()).lower()
        if not re.fullmatch("[0-9a-f]{64}", commitment):
            raise InputError("A commitment is 64 hexadecimal digits. Copy it whole from the published text.")
    try:
        with store.read_log(path) as records:
            history = rules.check(records, commitment)
        if recompute:
            from fwi.planning import check_planning

            check_planning(history.plan)
    except VerificationError as error:
        return Verdict(str(path), False, str(error)), None
    return verdict_of(str(path), history, commitment is not None, recompute), history
