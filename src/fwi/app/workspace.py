"""The working folder: its drafts and its runs, whoever made them.

A request never gives a path. It names a draft that is listed here, or a run by a digest of where it was found.
"""

import json
import os
import re
from collections.abc import Hashable, Mapping
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from hashlib import sha256
from itertools import count, islice
from pathlib import Path

from attrs import frozen

from fwi.app.drafts import CONFIG, Draft, Value, stamp_of
from fwi.app.uploads import slug
from fwi.audit import store
from fwi.audit.store import LOG_NAME
from fwi.core.errors import FwiError, InputError
from fwi.runs.folder import PRIVATE

DRAFTS, TRIALS = "drafts", "trials"
TRIAL_MARK = "TRIAL"
WAITING = "Waiting for the draw"

# The app may be started in a home folder, which is too large to search whole.
_DEEPEST, _MOST_FOLDERS = 5, 20_000
_EVENTS_GLANCED_AT = 16


@frozen
class Glance:
    """What a log says of itself, unverified: enough for a list.

    `mark` is its commitment and then whom it chose, since trials can share a commitment. `follows` is the mark of the
    round before it.
    """

    title: str | None = None
    mark: tuple[str, ...] = ()
    follows: tuple[str, ...] | None = None
    round: int = 1
    is_trial: bool = False
    state: str = "Cannot be read"


@frozen
class Run:
    """A run's folder, which may not exist yet. `name` is its path from the working folder."""

    folder: Path
    name: str

    @property
    def id(self) -> str:
        """How requests name it."""
        return sha256(os.fsencode(self.name)).hexdigest()[:16]

    @property
    def log(self) -> Path:
        """Its log file."""
        return self.folder / LOG_NAME

    @property
    def exists(self) -> bool:
        """Whether it has a log of its own, and no link to one elsewhere."""
        return self.log.is_file() and self.log.resolve() == self.log

    @property
    def changed(self) -> datetime:
        """When its log was last written."""
        return datetime.fromtimestamp(self.log.stat().st_mtime)

    @property
    def version(self) -> Hashable:
        """Changes whenever one of its files does."""
        stamps = []
        for path in sorted([*self.folder.glob("[!.]*"), *self.folder.glob(f"{PRIVATE}/[!.]*")]):
            with suppress(OSError):
                stamps.append(stamp_of(path))
        return tuple(stamps)

    @property
    def glance(self) -> Glance:
        """Read once for each state of the log."""
        return _glance(self.log, stamp_of(self.log))

    def own_file(self, name: str) -> Path | None:
        """One of its files, unless that is missing or a link leads to it."""
        path = self.folder / name
        return path if path.is_file() and path.resolve() == path else None


class Workspace:
    """`root` has no link in it."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self._found: dict[str, Run] = {}

    def run_at(self, folder: Path) -> Run:
        """The run in a folder under the root."""
        return Run(folder, folder.relative_to(self.root).as_posix())

    def runs(self) -> list[Run]:
        """All of them, newest first."""
        found = []
        for place, folders, names in islice(os.walk(self.root), _MOST_FOLDERS):
            deep = len(Path(place).parts) - len(self.root.parts) >= _DEEPEST
            folders[:] = [] if deep else sorted(name for name in folders if name[0] != "." and name != PRIVATE)
            if LOG_NAME in names and (run := self.run_at(Path(place))).exists:
                found.append(run)
        self._found |= {run.id: run for run in found}
        return sorted(found, key=lambda run: run.changed, reverse=True)

    def run(self, id_: str) -> Run | None:
        """By its id."""
        if id_ not in self._found:
            self.runs()
        run = self._found.get(id_)
        return run if run and run.exists else None

    def draft_names(self) -> list[str]:
        """Newest first."""
        configs = (self.root / DRAFTS).glob(f"*/{CONFIG}")
        own = [path for path in configs if path.resolve() == path and not path.with_name(PRIVATE).is_symlink()]
        return [path.parent.name for path in sorted(own, key=lambda path: -path.stat().st_mtime)]

    def draft(self, name: str) -> Draft | None:
        """By its name. Raises InputError if its config file cannot be used."""
        return Draft.read(self.root / DRAFTS / name) if name in self.draft_names() else None

    def drafts(self) -> list[Draft]:
        """Those that can be continued, newest first."""
        found = []
        for name in self.draft_names():
            with suppress(FwiError, OSError):
                found.append(Draft.read(self.root / DRAFTS / name))
        return found

    def new_draft(self, label: str, values: Mapping[str, Value]) -> Draft:
        """Under a name like `label` that neither a draft nor anything in the working folder has."""
        first = slug(label, 60) or "draw"
        names = (first if number == 1 else f"{first}-{number}" for number in count(1))
        name = next(name for name in names if not self._is_taken(name))
        folder = self._inside(self.root / DRAFTS / name)
        folder.mkdir(parents=True)
        return Draft(folder, {}).changed(values)

    def copy_of(self, old: Draft, label: str) -> Draft:
        """A new draft with the same settings, and its own copies of the files."""
        draft, copies = self.new_draft(label, old.values), dict[str, Value]()
        for key, path in old.files().items():
            if path.resolve().is_relative_to(old.folder):
                copies[key] = draft.keep(path.name, path.read_bytes())
        return draft.changed(copies)

    def run_of(self, draft: Draft) -> Run:
        """The one run that a draft can be committed to."""
        return self.run_at(self.root / draft.name)

    def trial_of(self, draft: Draft, number: int) -> Run:
        """A draft's trials are numbered from 1."""
        return self.run_at(self.root / TRIALS / f"{draft.name}-trial-{number}")

    def next_trial(self, draft: Draft) -> int:
        """The first number that is free."""
        return next(number for number in count(1) if not os.path.lexists(self.trial_of(draft, number).log))

    def draft_of(self, run: Run) -> Draft | None:
        """The draft that a run or a trial came from, if it is still there."""
        trial = re.fullmatch(rf"{TRIALS}/(.+)-trial-\d+", run.name)
        return next((draft for draft in self.drafts() if draft.name == (trial[1] if trial else run.name)), None)

    def writable(self, run: Run) -> Path:
        """A new run's folder. Raises InputError if a link would take it elsewhere."""
        return self._inside(run.folder)

    def _is_taken(self, name: str) -> bool:
        places = (self.root / name, self.root / DRAFTS / name, self.root / TRIALS / f"{name}-trial-1")
        return name in (DRAFTS, TRIALS, PRIVATE) or any(map(os.path.lexists, places))

    def _inside(self, path: Path) -> Path:
        if path.resolve() != path:
            raise InputError(f"{path} is reached through a link, and the app stays in its own folder. Remove the link.")
        return path


@lru_cache(maxsize=4096)
def _glance(log: Path, stamp: Hashable) -> Glance:
    try:
        with store.read_log(log) as records:
            payloads = {record.kind: record.payload for record in islice(records, _EVENTS_GLANCED_AT)}
        about, previous, source, committed = (
            json.loads(payloads.get(kind, "{}")) for kind in ("about", "previous", "seed_source", "commitment")
        )
        chosen = json.loads(payloads.get("selection", "{}")).get("solution", ())
        instance = json.loads(payloads["instance"]) if chosen else {}
        ids = [instance["data"]["ids"][at] for at in chosen] if instance.get("name") == "panel" else []
        return Glance(
            title=str(about.get("title") or "")[:300] or None,
            mark=(committed["commitment"], *ids),
            follows=(previous["commitment"], *previous["result"]) if previous else None,
            round=int(previous.get("round", 0)) + 1,
            is_trial=bool(source["rehearsal"]) or (source["source"] == "organiser" and "pause" not in payloads),
            state="Drawn" if "seed" in payloads else WAITING,
        )
    except (FwiError, OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return Glance()
