"""Finding the logs that a user means."""

from collections.abc import Sequence
from pathlib import Path

from fwi.audit.store import LOG_NAME
from fwi.core.errors import InputError


def find_logs(places: Sequence[Path]) -> list[Path]:
    """The log files named, and those anywhere under the folders named."""
    found: dict[Path, Path] = {}
    for place in places:
        if not place.exists():
            raise InputError(f"{place} does not exist. Name a log file, or a folder that holds some.")
        logs = sorted(path for path in place.rglob("*.duckdb") if path.is_file()) if place.is_dir() else [place]
        if not logs:
            raise InputError(f"There is no log (*.duckdb) in {place}. Name the folder of a run.")
        found |= {log.resolve(): log for log in logs}
    return list(found.values())


def find_log(place: Path) -> Path:
    """The one log at `place`, which is a file or a run's folder."""
    logs = [place / LOG_NAME] if (place / LOG_NAME).is_file() else find_logs([place])
    if len(logs) > 1:
        raise InputError(f"{place} holds {len(logs)} logs. Name one, such as {logs[0]}.")
    return logs[0]


def owns_folder(log: Path) -> bool:
    """Whether the files beside a log are its own: it has the usual name, or no other log is there."""
    return log.name == LOG_NAME or all(other.name == log.name for other in log.parent.glob("*.duckdb"))
