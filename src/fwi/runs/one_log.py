"""Verifying one log. Given its file, only permanent code is loaded."""

import re
from os import PathLike
from pathlib import Path

from fwi.audit import rules, store
from fwi.audit.history import History
from fwi.audit.verdict import Verdict, verdict_of
from fwi.core.errors import InputError, VerificationError

Place = str | PathLike[str]


def verify(
    log: Place, *, commitment: str | None = None, recompute: bool = False, stamp_root: Place | None = None
) -> Verdict:
    """Check a log against itself and the published commitment. Given a run's folder, check its public files too."""
    if Path(log).is_file() and stamp_root is None:
        return examine(Path(log), commitment, recompute)[0]
    from fwi.runs.verifying import verify_run

    return verify_run(Path(log), commitment, recompute, [] if stamp_root is None else [Path(stamp_root)])


def examine(path: Path, commitment: str | None, recompute: bool) -> tuple[Verdict, History | None]:
    """The verdict on a log file alone and, if it is honest, what it says."""
    try:
        with store.read_log(path) as records:
            history = rules.check(records, None if commitment is None else as_commitment(commitment))
        if recompute:
            from fwi.planning import check_planning

            check_planning(history.plan, history.opened.software)
    except VerificationError as error:
        return Verdict(str(path), False, str(error)), None
    return verdict_of(str(path), history, commitment is not None, recompute), history


def as_commitment(text: str) -> str:
    """As a log has it, however it was spaced or cased. Raises InputError if it is none."""
    if not re.fullmatch("[0-9a-f]{64}", commitment := "".join(str(text).split()).lower()):
        raise InputError("A commitment is 64 hexadecimal digits. Copy it whole from the published text.")
    return commitment
