"""Events as hash-chained rows."""

from collections.abc import Iterable, Iterator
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
        return cls(event.kind, encode(to_data(event)))


def now() -> datetime:
    return datetime.now(UTC)


def chained(entries: Iterable[Entry], last: Record | None = None) -> Iterator[Record]:
    for kind, payload in entries:
        seq, prev_hash = (last.seq + 1, last.hash) if last else (0, GENESIS)
        record = Record(seq, kind, now().strftime("%Y-%m-%d %H:%M:%S.%f"), payload, prev_hash, "")
        last = record._replace(hash=record.own_hash)
        yield last
