"""A run's folder: locked, written all at once, and never overwritten.

Files are made in a staging folder and then renamed into place: private ones, the log, then the public ones.
So a crash leaves no log, or a whole one from which `draw` makes the rest again. Private files have a staging
folder of their own, so that even a killed run leaves nothing personal outside `private/`.
"""

import os
import secrets
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from filelock import FileLock

from fwi.audit.store import LOG_NAME
from fwi.core.errors import InputError
from fwi.reports.shell import command_line

AUDITS = Path("audits")
PRIVATE = "private"
STAGING = ".unfinished"
_LOCK = ".lock"
# So that nothing takes a half-written file for a log.
_SUFFIX = ".part"


def new_folder_name(label: str) -> Path:
    """For a run that is given no `out`."""
    return AUDITS / f"{datetime.now():%Y%m%d-%H%M%S}-{label.replace('/', '-')}-{secrets.token_hex(2)}"


def require_vacant(folder: Path, names: Collection[str]) -> None:
    """Other files may be there. So may what an interrupted run left before it had a log."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a new folder with out=.")
    ours = [LOG_NAME] if interrupted(folder) and LOG_NAME in names else names
    taken = [name for name in ours if os.path.lexists(folder / name)]
    if taken:
        finish = f" To finish or show that run: {command_line('fwi', 'draw', folder)}" if LOG_NAME in taken else ""
        raise InputError(f"{folder} already has {taken[0]}, and nothing is overwritten. Name a new folder.{finish}")


def interrupted(folder: Path) -> bool:
    """Whether a run stopped here while it was writing."""
    return (folder / STAGING).exists()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Waits its turn. The system lets go of the lock when a process dies."""
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / _LOCK):
        try:
            yield
        finally:
            # Whoever waits notices that the file has gone, and makes another. On Windows, filelock removes it.
            with suppress(OSError):
                (folder / _LOCK).unlink()


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Yield a folder to fill; on success its files replace those of `folder`. Hold the lock."""
    staging, resumed, had_private = folder / STAGING, interrupted(folder), (folder / PRIVATE).exists()
    hidden = folder / PRIVATE / STAGING
    staging.mkdir(exist_ok=True)
    _empty(staging, hidden)
    try:
        yield staging
        made = [*sorted(hidden.glob("*")), *sorted(staging.iterdir(), key=lambda path: not _is_log(path))]
        for path in made:
            _flush(path)
    except BaseException as error:
        _empty(staging, hidden)
        for leftover in [staging] * (not resumed) + [folder / PRIVATE] * (not had_private):
            with suppress(OSError):
                leftover.rmdir()
        if isinstance(error, OSError):
            raise InputError(
                f"Could not write in {folder}: {error.strerror or error}. Nothing was changed. "
                "Free some space, or choose another folder, and try again."
            ) from None
        raise
    _publish(made, folder)
    _empty(staging, hidden)
    staging.rmdir()


def staged_path(staging: Path, name: str) -> Path:
    """Where to write the file that is to have this name in the run's folder."""
    parent, _, base = name.rpartition("/")
    return staging.parent / parent / STAGING / f"{base}{_SUFFIX}"


def fill(staging: Path, files: Mapping[str, bytes]) -> None:
    """Stage files by name. One that is in place already is left there: it may be open in a spreadsheet."""
    for name, content in files.items():
        path, target = staged_path(staging, name), staging.parent / name
        with suppress(OSError):
            if target.stat().st_size == len(content) and target.read_bytes() == content:
                continue
        for parent in (path.parent.parent, path.parent):
            parent.mkdir(mode=0o700, exist_ok=True)
        path.write_bytes(content)


def add_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write files that belong to no log. One that is there already must be the same."""
    require_vacant(folder, ())
    with locked(folder):
        new = {
            name: data
            for name, data in files.items()
            if not (folder / name).is_file() or (folder / name).read_bytes() != data
        }
        require_vacant(folder, new)
        if new:
            with staged(folder) as staging:
                fill(staging, new)


def _is_log(path: Path) -> bool:
    return path.stem.endswith(".duckdb")


def _publish(made: list[Path], folder: Path) -> None:
    """Windows will not replace a file that another program holds open. All the others are put in place even so."""
    held: list[Path] = []
    for path in made:
        target = path.parent.parent / path.stem
        try:
            path.replace(target)
        except PermissionError:
            held.append(target)
            if _is_log(path):  # No result may be public unless the log has it.
                break
        with suppress(OSError):  # Not every system can flush a folder.
            _flush(target.parent)
    if held:
        drawn = (folder / LOG_NAME).exists() and folder / LOG_NAME not in held
        again = f"run: {command_line('fwi', 'draw', folder)}" if drawn else "run the same command again."
        raise InputError(
            f"Could not replace {' and '.join(map(str, held))}: it is read-only, or open in another program such as "
            f"Excel. Nothing is lost. Close it, then {again}"
        )


def _empty(staging: Path, hidden: Path) -> None:
    shutil.rmtree(hidden, ignore_errors=True)
    for path in staging.iterdir():
        shutil.rmtree(path) if path.is_dir() else path.unlink()


def _flush(path: Path) -> None:
    handle = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)
