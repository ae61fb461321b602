"""The rules that a log's rows must keep. No I/O: rows go in, and a history or a failure comes out."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any, TypeVar

from fwi import components
from fwi.audit import beacon
from fwi.audit import events as ev
from fwi.audit.canonical import decode, first_difference, from_data
from fwi.audit.chain import GENESIS, Entry, Record
from fwi.audit.drawing import all_draws
from fwi.audit.forecast import check_forecast
from fwi.audit.history import History, Tally
from fwi.audit.plan import (
    Plan,
    Setting,
    check_effort,
    instance_entry,
    mechanism_entry,
    mixing_entry,
    prior_entry,
)
from fwi.core.errors import InputError, InvalidPlan, VerificationError, require
from fwi.core.model import Instance, Proposal

_Event = TypeVar("_Event", bound=ev.Event)


class _Rows:
    """A cursor that checks the chain as it goes, and knows which event to blame."""

    def __init__(self, records: Iterable[Record]) -> None:
        self._records: Iterator[Record] = iter(records)
        self.upcoming = next(self._records, None)
        self.last: Record | None = None
        self.place = "event 0"

    def take(self, kind: str) -> Record:
        record, seq = self.upcoming, self.last.seq + 1 if self.last else 0
        self.place = f"event {seq} ({kind})"
        if record is None:
            raise InvalidPlan("it is missing, so the log has been cut")
        require(record.seq == seq, f"its number: got {record.seq}, want {seq}")
        require(
            record.prev_hash == (self.last.hash if self.last else GENESIS),
            "it does not follow the one before",
        )
        if record.hash != (own_hash := record.own_hash):
            raise InvalidPlan(f"its hash: got {record.hash[:64]}, want {own_hash}")
        require(record.kind == kind, f"its kind: got {record.kind[:40]!r}")
        self.last, self.upcoming = record, next(self._records, None)
        return record

    def read(self, kind: type[_Event]) -> _Event:
        return from_data(decode(self.take(kind.kind).payload), kind)

    def read_exactly(self, kind: type[_Event]) -> _Event:
        event = self.read(kind)
        self.confirm(Entry.of(event))
        return event

    def confirm(self, entry: Entry) -> Entry:
        """The event just taken must be this one, byte for byte."""
        assert self.last
        if self.last.payload != entry.payload:
            difference = first_difference(decode(self.last.payload), decode(entry.payload))
            raise InvalidPlan(difference or "it is not in canonical JSON")
        return entry

    def expect(self, entry: Entry) -> None:
        self.take(entry.kind)
        self.confirm(entry)

    @contextmanager
    def blaming(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise VerificationError(f"{self.place}: {error}") from None
        except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError, MemoryError) as error:
            # A stranger's data reaches other packages' components too. Whatever it breaks, it is not honest.
            raise VerificationError(f"{self.place}: it is malformed ({type(error).__name__})") from error


def check(records: Iterable[Record], published: str | None = None) -> History:
    """Check the chain and the plan, repeat every draw, and compare. Raises VerificationError."""
    rows = _Rows(records)
    with rows.blaming():
        version = decode(rows.take(ev.Opened.kind).payload).get("format")
        require(
            version == ev.FORMAT,
            f"its format is {str(version)[:20]}; this release reads {ev.FORMAT}. Upgrade fwi",
        )
        assert rows.last
        rows.confirm(Entry.of(from_data(decode(rows.last.payload), ev.Opened)))
        plan = _plan(rows)
        rows.expect(Entry.of(ev.Committed(plan.commitment)))
        require(published in (None, plan.commitment), f"got {plan.commitment}, want the published {published}")
        committed_at = datetime.fromisoformat(rows.last.recorded_at).replace(tzinfo=UTC)
        if plan.source.round and not plan.source.rehearsal:
            require(committed_at < beacon.due(plan.source.round), "it was made after its round was due")
        forecast = rows.read_exactly(ev.Forecast) if plan.draws == 1 else None
        if forecast:
            check_forecast(plan, forecast)
        paused = plan.source.source != "organiser" or bool(rows.upcoming and rows.upcoming.kind == ev.Paused.kind)
        if paused:
            rows.read_exactly(ev.Paused)
            if rows.upcoming is None:
                return History(plan, forecast, None, paused)
        seeded = rows.read_exactly(ev.Seeded)
        _check_seed(plan.source, seeded)
        tally = Tally()
        for outcome, entries in all_draws(plan, seeded.seed):
            for entry in entries:
                rows.expect(entry)
            tally.add(outcome)
        rows.expect(Entry.of(ev.Closed(plan.draws)))
        if rows.upcoming:
            raise VerificationError(f"event {rows.upcoming.seq}: it comes after the end. A log is drawn once")
        return History(plan, forecast, seeded, paused, tally)


def _rebuild(role: components.Role, name: str, parameters: Any) -> Any:
    return from_data(parameters, components.find(role, name))


def _plan(rows: _Rows) -> Plan:
    read = rows.read(ev.InstanceRead)
    instance: Instance = _rebuild("instance", read.name, read.data)
    entries = [rows.confirm(instance_entry(instance))]

    fair = rows.read(ev.PriorPrepared)
    prior = _rebuild("prior", fair.name, fair.parameters)
    components.require_suitable("prior", prior, instance)
    prepared = from_data(fair.prepared, prior.prepared_type)
    lottery = prior.lottery(instance, prepared)
    findings = prior.findings(instance, prepared)
    entries.append(rows.confirm(prior_entry(prior, prepared)))

    run = rows.read(ev.MechanismRun)
    mechanism, proposal = (
        _rebuild("mechanism", run.name, run.parameters),
        Proposal(run.solution, run.certificate),
    )
    components.require_suitable("mechanism", mechanism, instance)
    entries.append(rows.confirm(mechanism_entry(instance, mechanism, proposal)))
    bound = mechanism.score_bound(instance, proposal)

    settings = tuple(
        Setting(each.alpha, _rebuild("mixer", each.mixer, each.parameters), each.rounds, each.batches)
        for each in rows.read(ev.MixingSet).settings
    )
    entries.append(rows.confirm(mixing_entry(settings)))
    check_effort(instance, lottery, prior.name, settings)

    source = rows.read_exactly(ev.SeedSource)
    beacon.check_source(source)
    entries.append(Entry.of(source))
    return Plan(
        instance,
        prior,
        prepared,
        lottery,
        findings,
        mechanism,
        proposal,
        bound,
        settings,
        source,
        tuple(entries),
    )


def _check_seed(source: ev.SeedSource, seeded: ev.Seeded) -> None:
    if source.round is None:
        require(seeded.signature is None, "it has a signature, but the plan names no beacon")
        return
    signature = seeded.signature or ""
    require(beacon.signs(signature, source.round), f"the signature is not quicknet's for round {source.round}")
    want = beacon.randomness(signature)
    require(seeded.seed == want, f"the seed: got {seeded.seed[:64]!r}, want the round's randomness, {want}")


def check_planning(plan: Plan) -> None:
    """Plan again from the recorded instance. Solvers may differ between releases and machines."""
    prepared = plan.prior.prepare(plan.instance, plan.stream.at("prior"))
    proposal = plan.mechanism.solve(plan.instance, plan.stream.at("mechanism"))
    again = (prior_entry(plan.prior, prepared), mechanism_entry(plan.instance, plan.mechanism, proposal))
    for seq, (recorded, fresh) in enumerate(zip(plan.entries[1:3], again, strict=True), start=2):
        if recorded != fresh:
            raise VerificationError(
                f"event {seq} ({fresh.kind}): planning again gives another result "
                f"({first_difference(decode(recorded.payload), decode(fresh.payload))}). Either it was chosen "
                "by hand, or it was made with other versions of fwi or its solvers"
            )
