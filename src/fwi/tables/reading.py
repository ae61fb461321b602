"""What reading the users' files gives: a public instance, and what must stay private."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import field, frozen

from fwi.core.model import Instance


@frozen
class Roster:
    """The private side of an instance: one row for each of its ids, in the same order.

    `header` and `rows` carry all the input's columns as written. Where the log's ids are not among
    them, they are added in front: as `id` for numbered rows, and as `ticket` for personal ids.
    `own_ids` then holds the personal ids that the tickets stand for.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    source: Path | None = None
    own_ids: Sequence[str] | None = None


@frozen
class Doubt:
    """A warning about the input. `key` is the `instance.` key that settles it, if one does.

    `rows` are those concerned, as a spreadsheet numbers them, in the file that the key `file` names.
    """

    text: str
    key: str | None = None
    file: str | None = None
    rows: Sequence[int] = ()


@frozen
class Understood:
    """The value that an `instance.` key has in effect, given or inferred, and those that it could have."""

    value: str | Sequence[str] | None
    options: Sequence[str] = ()


@frozen
class Reading:
    """Only `instance` reaches the log. `notes` and `understood` tell the organiser how the files were read.

    `files` go into the run's folder, by name. `detail` is whatever the domain's `inspect` needs.
    """

    instance: Instance
    roster: Roster | None = None
    notes: Sequence[str] = ()
    warnings: Sequence[Doubt] = ()
    understood: Mapping[str, Understood] = field(factory=dict)
    files: Mapping[str, bytes] = field(factory=dict)
    detail: Any = None
