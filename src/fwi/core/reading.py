"""What reading the users' files gives: a public instance, and what must stay private."""

from collections.abc import Sequence
from pathlib import Path

from attrs import frozen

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
class Reading:
    """`notes` tell the organiser how the files were understood. They never reach the log."""

    instance: Instance
    roster: Roster | None = None
    notes: Sequence[str] = ()
