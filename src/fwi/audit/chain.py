"""Events as hash-chained rows."""

from datetime import UTC, datetime
from typing import NamedTuple

from fwi.audit.canonical import digest, encode, to_data
from fwi.audit.events import Event

GENESIS = "0" * 64


class Record(NamedTuple):
    """A row of `events`. `recorded_at` is UTC, as 2026-01-31 09:00:00.000000."""

    seq: int
    kind: str
    recorded_at: str
    payload: str
    prev_hash: str
    hash: str

    @property
    def own_hash(self) -> str:
        """What `hash` should be."""
        return digest(self.prev_hash, str(self.seq), self.kind, self.recorded_at, self.payload)


class Entry(NamedTuple):
    """An event in canonical JSON, not yet chained."""

    kind: str
    payload: str

    @classmethod
    def of(cls, event: Event) -> "Entry":
        """The one way to write `event`."""
        return cls(event.kind, encode(to_data(event)))


def now() -> datetime:
    """The only clock that a log sees."""
    return datetime.now(UTC)
