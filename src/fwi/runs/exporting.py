"""A run in another program's format."""

from collections.abc import Callable
from pathlib import Path

from attrs import frozen

from fwi.core.errors import InputError, did_you_mean
from fwi.domains import outputs_of
from fwi.domains.outputs import FinishedRun
from fwi.reports.shell import command_line
from fwi.runs import lifecycle, private
from fwi.runs.finding import find_log


@frozen
class Exported:
    """`suffix` is the usual ending of such a file's name."""

    content: bytes
    suffix: str


def export(place: Path, name: str, warn: Callable[[str], None]) -> Exported:
    """Verify the log, and write it in the format `name`, with the real ids from `private/`."""
    log = find_log(place)
    history, _ = lifecycle.load(log)
    offered = outputs_of(history.plan.instance).exports()
    if name not in offered:
        choices = f"The choices are: {', '.join(offered)}." if offered else "It has no exports; use fwi sql."
        kind = history.plan.instance.name
        raise InputError(f"This {kind} draw cannot be exported to '{name}'.{did_you_mean(name, offered)} {choices}")
    if history.plan.draws > 1:
        raise InputError(f"{log} holds many draws, and an export is of one. Query it with fwi sql.")
    if offered[name].needs_result and history.outcome is None:
        raise InputError(f"{log} is not drawn yet. First run: {command_line('fwi', 'draw', log.parent)}")
    roster, _ = private.saved_roster(log.parent, history)
    return Exported(offered[name].make(FinishedRun(history, roster, log.parent, warn)), offered[name].suffix)
