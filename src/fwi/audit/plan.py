"""A plan: all that is fixed before the seed is known, and the rules for each of its events.

A plan is only ever built by reading its events. So a new one has kept the same rules as one in a log.
"""

import re
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

from attrs import evolve, frozen

from fwi import audit, components
from fwi.audit import events as ev
from fwi.audit.canonical import Json, decode, digest, from_data, to_data
from fwi.audit.chain import Entry
from fwi.audit.formats import FORMAT, RECORDED_PARAMETERS
from fwi.core import limits
from fwi.core.arrays import ints
from fwi.core.errors import InvalidPlan, require
from fwi.core.mixers import Mixer
from fwi.core.model import Baseline, Findings, Instance, ListProposal, Lottery, Mechanism, Prior, Proposal
from fwi.core.stream import Stream
from fwi.core.weighted_list import ListedLottery

_Event = TypeVar("_Event", bound=ev.Event)
_Class = TypeVar("_Class")


@frozen
class DrawSeries:
    """`rounds` × `batches` draws at one α with one mixer. An ordinary run is one series of one draw."""

    alpha: Fraction
    mixer: Mixer
    rounds: int = 1
    batches: int = 1

    @property
    def draws(self) -> int:
        """How many."""
        return self.rounds * self.batches

    @property
    def samples(self) -> int:
        """How many each draw takes on tails."""
        return self.mixer.sample_count(self.alpha)

    def record(self) -> ev.SeriesRecord:
        """As the log has it."""
        return ev.SeriesRecord(
            self.alpha, self.mixer.name, to_data(self.mixer), self.samples, self.rounds, self.batches
        )


@frozen(eq=False)
class Heads:
    """What heads gives. `lottery` is the mechanism's list; a fixed A is a list of one, and takes no pick."""

    mechanism: Mechanism[Any]
    lottery: ListedLottery
    fixed: bool
    score_bound: int | None
    findings: Findings

    @property
    def quality(self) -> float | None:
        """A proved lower bound on λ."""
        if self.score_bound is None:
            return None
        optimal = self.lottery.scores.min() >= self.score_bound
        return 1.0 if optimal else self.lottery.mean_value / self.lottery.instance.scale.value(self.score_bound)


@frozen(eq=False)
class Plan:
    """`findings` are the prior's, and `stream` is for planning. `entries` are the events under the commitment."""

    instance: Instance
    prior: Prior[Any, Any]
    prepared: Any
    lottery: Lottery
    findings: Findings
    stream: Stream
    heads: Heads
    settings: tuple[DrawSeries, ...]
    source: ev.SeedSource
    about: ev.About | None
    previous: ev.Previous | None
    entries: tuple[Entry, ...]

    @cached_property
    def commitment(self) -> str:
        """The digest to publish."""
        return digest("fwi-commitment-1", *(line for entry in self.entries for line in entry))

    @property
    def draws(self) -> int:
        """How many the log will hold."""
        return sum(series.draws for series in self.settings)


def confirm(recorded: Entry, wanted: Entry) -> None:
    """Raise InvalidPlan, naming the first difference, unless the two are the same byte for byte."""
    if recorded.payload != wanted.payload:
        difference = audit.differences.first_difference(decode(recorded.payload), decode(wanted.payload))
        raise InvalidPlan(difference or "it is not in canonical JSON")


class PlanReader:
    """Takes a plan's events in order. Each step raises InvalidPlan if its event breaks a rule of the format."""

    def __init__(self, format_: int) -> None:
        self.format = format_
        self.entries: dict[str, Entry] = {}

    def parse(self, entry: Entry, kind: type[_Event]) -> _Event:
        """An event that has only the keys and types of its kind, in this format."""
        return self._rebuild(decode(entry.payload), kind)

    def exactly(self, entry: Entry, kind: type[_Event]) -> _Event:
        """Like `parse`, for an event that must also be written in the one way that it can be."""
        confirm(entry, Entry.of(event := self.parse(entry, kind)))
        return event

    def read_instance(self, entry: Entry) -> Instance:
        """1. The instance's constructor accepts its data, and has the recorded scale."""
        event = self.parse(entry, ev.InstanceRead)
        instance: Instance = self._rebuild(event.data, components.find("instance", event.name))
        self.instance = instance
        self._accept(entry, ev.InstanceRead(event.name, self.instance.scale, to_data(self.instance)))
        # It depends on the instance alone, so the organiser has no seed to choose.
        self.stream = Stream(digest(entry.payload), "plan")
        return instance

    def read_prior(self, entry: Entry) -> Baseline:
        """2. The prepared data is a lottery of valid solutions, and its certificate holds."""
        event = self.parse(entry, ev.PriorPrepared)
        prior, parameters = self._component("prior", event.name, event.parameters)
        prepared = self._rebuild(event.prepared, prior.prepared_type)
        self.baseline = Baseline(self.instance, prior, prepared, prior.lottery(self.instance, prepared), self.stream)
        self.findings: Findings = prior.findings(self.instance, prepared)
        self._accept(entry, ev.PriorPrepared(event.name, parameters, to_data(prepared)))
        return self.baseline

    def read_mechanism(self, entry: Entry) -> Heads:
        """3. Heads gives valid solutions of the recorded scores, keeps its promise, and refutes none of the prior's."""
        data = decode(entry.payload)
        event: Any = self._rebuild(data, ev.ListProposed if "solutions" in data else ev.MechanismRun)
        mechanism, parameters = self._component("mechanism", event.name, event.parameters)
        if fixed := isinstance(event, ev.MechanismRun):
            proposal: Any = Proposal(event.solution, event.certificate)
            lottery = ListedLottery(self.instance, event.solution[None, :], ints([1]))
            self._accept(entry, evolve(event, parameters=parameters, score=int(lottery.scores[0])))
        else:
            proposal = ListProposal(event.solutions, event.weights, event.certificate)
            lottery = ListedLottery(self.instance, event.solutions, event.weights)
            require(event.weights.all(), "an entry of the list has no weight")
            self._accept(entry, evolve(event, parameters=parameters, scores=lottery.scores))
        self.baseline.prior.check_against(self.instance, self.baseline.prepared, lottery.solutions, lottery.weights)
        bound, found = mechanism.score_bound(self.instance, proposal), mechanism.check_promise(self.baseline, proposal)
        self.heads = Heads(mechanism, lottery, fixed, bound, found)
        return self.heads

    def read_mixing(self, entry: Entry) -> None:
        """4. Each series has a valid α and mixer, takes the samples that its formula gives, and keeps the limits."""
        self.settings = tuple(
            DrawSeries(
                each.alpha, from_data(each.parameters, components.find("mixer", each.mixer)), each.rounds, each.batches
            )
            for each in self.parse(entry, ev.MixingSet).settings
        )
        self._accept(entry, mixing_event(self.settings))
        for series in self.settings:
            listed = isinstance(self.baseline.lottery, ListedLottery)
            require(listed or not series.mixer.needs_list, "the exact mixer needs a prior that is a list")
            words = series.samples * self.baseline.lottery.words
            limits.enforce(words, limits.DRAW_WORDS, "random words in one draw", "Take fewer samples.")

    def read_detail(self, entry: Entry, kind: type[_Event]) -> _Event:
        """5. The source of the seed and, if there are any, the draw's name and the round before it."""
        self.entries[entry.kind] = entry
        return self.exactly(entry, kind)

    def plan(self, source: ev.SeedSource, about: ev.About | None, previous: ev.Previous | None) -> Plan:
        """All that has been read."""
        fair, entries = self.baseline, tuple(self.entries.values())
        if previous:
            named = previous.round >= 1 and re.fullmatch("[0-9a-f]{64}", previous.commitment)
            require(named, "the round before has no valid number and commitment")
            self.instance.check_round(previous.result)
        prior = fair.prior, fair.prepared, fair.lottery, self.findings
        return Plan(self.instance, *prior, self.stream, self.heads, self.settings, source, about, previous, entries)

    def _rebuild(self, data: Json, into: type[_Class]) -> _Class:
        value = from_data(data, into)
        if self.format < FORMAT:
            audit.older.require_format(value, self.format)
        return value

    def _component(self, kind: components.ComponentKind, name: str, recorded: Mapping[str, Any]) -> tuple[Any, Json]:
        """The component, and its parameters less those that it has gained since the log was written."""
        component = self._rebuild(dict(recorded), components.find(kind, name, self.instance.name))
        require(isinstance(self.instance, component.instance_type), f"{name} is not for {self.instance.name} draws")
        require(not (objection := component.objection(self.instance)), f"{name} {objection}")
        needed = {*recorded, *RECORDED_PARAMETERS.get(name, ())}
        return component, {key: value for key, value in to_data(component).items() if key in needed}

    def _accept(self, entry: Entry, wanted: ev.Event) -> None:
        confirm(entry, Entry.of(wanted))
        self.entries[entry.kind] = entry


def mixing_event(settings: tuple[DrawSeries, ...]) -> ev.MixingSet:
    """Raises InputError if the series ask for no draws, or for too many draws or samples."""
    require(settings, "there is nothing to draw")
    for series in settings:
        require(0 <= series.alpha <= 1, "alpha must be from 0 to 1")
        require(series.rounds >= 1 and series.batches >= 1, "rounds and batches must be 1 or more")
    limits.enforce(sum(series.draws for series in settings), limits.DRAWS, "draws", "Lower rounds or batches.")
    return ev.MixingSet(tuple(series.record() for series in settings))
