"""A run's folder: locked, written all at once, and never overwritten.

Files are made in a staging folder and then renamed into place: private ones, the log, then the public ones.
So a crash leaves no log, or a whole one from which `draw` makes the rest again.
"""

import os
import secrets
import shutil
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from fwi.audit.store import LOG_NAME
from fwi.core.errors import InputError

AUDITS = Path("audits")
PRIVATE = "private"
STAGING = ".unfinished"
# So that nothing takes a half-written file for a log.
_SUFFIX = ".part"


def new_folder_name(label: str) -> Path:
    return AUDITS / f"{datetime.now():%Y%m%d-%H%M%S}-{label.replace('/', '-')}-{secrets.token_hex(2)}"


def require_vacant(folder: Path, names: Collection[str]) -> None:
    """Other files may be there. So may what an interrupted run left before it had a log."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a new folder with out=.")
    ours = [LOG_NAME] if interrupted(folder) and LOG_NAME in names else names
    taken = [name for name in ours if os.path.lexists(folder / name)]
    if taken:
        finish = f" To finish or show that run: fwi draw {folder}" if LOG_NAME in taken else ""
        raise InputError(f"{folder} already has {taken[0]}, and nothing is overwritten. Name a new folder.{finish}")


def interrupted(folder: Path) -> bool:
    return (folder / STAGING).exists()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Waits its turn. The system lets go of the lock when a process dies."""
    folder.mkdir(parents=True, exist_ok=True)
    if sys.platform == "win32":
        import msvcrt

        handle = os.open(folder / ".lock", os.O_CREAT | os.O_RDWR)
        msvcrt.locking(handle, msvcrt.LK_LOCK, 1)
    else:
        import fcntl

        handle = os.open(folder, os.O_RDONLY)
        fcntl.flock(handle, fcntl.LOCK_EX)
    try:
        yield
    finally:
        os.close(handle)


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Yield a folder to fill; on success its files replace those of `folder`. Hold the lock."""
    staging, resumed = folder / STAGING, interrupted(folder)
    staging.mkdir(exist_ok=True)
    _empty(staging)
    try:
        yield staging
        made = sorted((path for path in staging.rglob("*") if path.is_file()), key=_publishing_order)
        for path in made:
            _flush(path)
    except BaseException as error:
        _empty(staging)
        if not resumed:
            staging.rmdir()
        if isinstance(error, OSError):
            raise InputError(
                f"Could not write in {folder}: {error.strerror or error}. Nothing was changed. "
                "Free some space, or choose another folder, and try again."
            ) from None
        raise
    for path in made:
        target = folder / path.relative_to(staging).with_suffix("")
        target.parent.mkdir(mode=0o700, exist_ok=True)
        path.replace(target)
        with suppress(OSError):  # Not every system can flush a folder.
            _flush(target.parent)
    shutil.rmtree(staging)


def staged_path(staging: Path, name: str) -> Path:
    return staging / f"{name}{_SUFFIX}"


def fill(staging: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        (staging / name).parent.mkdir(mode=0o700, exist_ok=True)
        staged_path(staging, name).write_bytes(content)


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


def _publishing_order(path: Path) -> tuple[int, str]:
    return (0 if path.parent.name == PRIVATE else 1 if path.stem.endswith(".duckdb") else 2), path.name


def _empty(folder: Path) -> None:
    for path in folder.iterdir():
        shutil.rmtree(path) if path.is_dir() else path.unlink()


def _flush(path: Path) -> None:
    handle = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)
