"""The rules that a log's rows must keep, in order. No I/O: rows go in, and a history or a failure comes out."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

from fwi import audit
from fwi.audit import events as ev
from fwi.audit.canonical import decode
from fwi.audit.chain import GENESIS, Entry, Record
from fwi.audit.drawing import all_draws
from fwi.audit.formats import FORMAT, FORMATS
from fwi.audit.history import History
from fwi.audit.plan import Plan, PlanReader, confirm
from fwi.core.errors import InputError, InvalidPlan, VerificationError, require


class _Rows:
    """A cursor that checks the chain as it goes, and knows which event to blame."""

    def __init__(self, records: Iterable[Record]) -> None:
        self._records: Iterator[Record] = iter(records)
        self.upcoming = next(self._records, None)
        self.hashes: list[str] = []
        self.place = "event 0"
        self.times: list[tuple[str, str]] = []

    def next_is(self, kind: type[ev.Event]) -> bool:
        return self.upcoming is not None and self.upcoming.kind == kind.kind

    def take(self, kind: str) -> Entry:
        record, seq = self.upcoming, len(self.times)
        self.place = f"event {seq} ({kind})"
        if record is None:
            raise InvalidPlan("it is missing, so the log has been cut")
        require(record.seq == seq, f"its number: got {record.seq}, want {seq}")
        require(record.prev_hash == (self.hashes[-1] if seq else GENESIS), "it does not follow the one before")
        require(record.hash == (own := record.own_hash), f"its hash: got {record.hash[:64]}, want {own}")
        require(record.kind == kind, f"its kind: got {record.kind[:40]!r}")
        self.times.append((kind, record.recorded_at))
        self.hashes.append(record.hash)
        self.upcoming = next(self._records, None)
        return Entry(kind, record.payload)

    def expect(self, entry: Entry) -> None:
        confirm(self.take(entry.kind), entry)


def check(records: Iterable[Record], published: str | None = None) -> History:
    """Check the chain and the plan, repeat every draw, and compare. Raises VerificationError."""
    rows = _Rows(records)
    try:
        return _check(rows, published)
    except InputError as error:
        raise VerificationError(f"{rows.place}: {error}") from None
    except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError, MemoryError) as error:
        # A stranger's data reaches other packages' components too. Whatever it breaks, it is not honest.
        raise VerificationError(f"{rows.place}: it is malformed ({type(error).__name__})") from error


def _check(rows: _Rows, published: str | None) -> History:
    # 1. The first event names the format, which chooses the rules for the rest.
    claimed = decode((first := rows.take(ev.Opened.kind)).payload).get("format", 0)
    require(claimed in FORMATS, f"its format is {str(claimed)[:20]}; this release reads up to {FORMAT}. Upgrade fwi")
    reader = PlanReader(claimed)
    opened = reader.exactly(first, ev.Opened)
    # 2. The plan is valid, and has the recorded commitment, made before its round was due.
    plan = _plan(rows, reader)
    rows.expect(Entry.of(ev.Committed(plan.commitment)))
    require(published in (None, plan.commitment), f"got {plan.commitment}, want the published {published}")
    if plan.source.round and not plan.source.rehearsal:
        committed_at = datetime.fromisoformat(rows.times[-1][1]).replace(tzinfo=UTC)
        require(committed_at < audit.seeds.due(plan.source.round), "it was made after its round was due")
    # 3. A log of one draw has the right forecast.
    forecast = reader.exactly(rows.take(ev.Forecast.kind), ev.Forecast) if plan.draws == 1 else None
    if forecast:
        audit.forecast.check_forecast(plan, forecast, opened.format)
    # 4. The log may stop at a pause, and nowhere else.
    if paused := plan.source.source != "organiser" or rows.next_is(ev.Paused):
        rows.expect(Entry.of(ev.Paused()))
        if rows.upcoming is None:
            return History(opened, plan, forecast, None, paused, times=rows.times, hashes=rows.hashes)
    # 5. The seed is from the committed source.
    seeded = reader.exactly(rows.take(ev.Seeded.kind), ev.Seeded)
    require(plan.source.round or seeded.signature is None, "it has a signature, but the plan names no beacon")
    if plan.source.round:
        audit.beacon.check_seed(seeded, plan.source.round)
    # 6. Every later event is what the commitment and the seed give, and nothing follows the end.
    history = History(opened, plan, forecast, seeded, paused, times=rows.times, hashes=rows.hashes)
    for outcome, entries in all_draws(plan, seeded.seed):
        for entry in entries:
            rows.expect(entry)
        history.tally.add(outcome)
    rows.expect(Entry.of(ev.Closed(plan.draws)))
    if rows.upcoming:
        raise VerificationError(f"event {rows.upcoming.seq}: it comes after the end. A log is drawn once")
    return history


def _plan(rows: _Rows, reader: PlanReader) -> Plan:
    reader.read_instance(rows.take("instance"))
    reader.read_prior(rows.take("prior"))
    reader.read_mechanism(rows.take("mechanism"))
    reader.read_mixing(rows.take("mixing"))
    if (source := reader.read_detail(rows.take("seed_source"), ev.SeedSource)) != ev.SeedSource():
        audit.seeds.check_source(source)
    about = reader.read_detail(rows.take("about"), ev.About) if rows.next_is(ev.About) else None
    previous = reader.read_detail(rows.take("previous"), ev.Previous) if rows.next_is(ev.Previous) else None
    return reader.plan(source, about, previous)
