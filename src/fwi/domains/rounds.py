"""How a domain draws again among those whom an earlier round left out.

A domain that has rounds offers `files.rounds.NextRound`, whose fields are the `instance.` keys of `fwi replace`.
"""

from typing import Any, Literal, Protocol

from attrs import frozen

from fwi.core.arrays import Ints
from fwi.core.model import Instance
from fwi.tables.reading import Reading, Roster

Change = Literal["quotas", "size"]


@frozen
class Round:
    """The `detail` of a new round's reading: what differs from the round before, apart from who is seated."""

    changed: tuple[Change, ...] = ()


class NextRound(Protocol):
    """What the user asks of a new round."""

    @staticmethod
    def in_place_of(part: Any) -> str | None:
        """The name of what takes over from a prior or mechanism that cannot serve a later round."""

    def after(self, instance: Instance, solution: Ints, roster: Roster | None) -> Reading:
        """The input of the round that follows the one that drew `solution`."""
