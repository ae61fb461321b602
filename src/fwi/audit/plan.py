"""A plan: all that is fixed before the seed is known."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from attrs import frozen

from fwi import components
from fwi.audit.canonical import digest, to_data
from fwi.audit.chain import Entry
from fwi.audit.events import InstanceRead, MechanismRun, MixingSet, PriorPrepared, SeedSource, SettingRecord
from fwi.core import limits
from fwi.core.errors import InputError, require
from fwi.core.listed import ListedLottery
from fwi.core.mixers import ExactMix, Mixer
from fwi.core.model import Findings, Instance, Lottery, Mechanism, Prior, Proposal
from fwi.core.stream import Stream


@frozen
class Setting:
    """`rounds` × `batches` draws at one α with one mixer. An ordinary run is one setting of one draw."""

    alpha: Fraction
    mixer: Mixer
    rounds: int = 1
    batches: int = 1

    @property
    def draws(self) -> int:
        return self.rounds * self.batches

    @property
    def samples(self) -> int:
        return self.mixer.sample_count(self.alpha)

    def record(self) -> SettingRecord:
        return SettingRecord(self.alpha, self.mixer.name, to_data(self.mixer), self.samples, self.rounds, self.batches)


@frozen(eq=False)
class Plan:
    instance: Instance
    prior: Prior[Any, Any]
    prepared: Any
    lottery: Lottery
    findings: Findings
    mechanism: Mechanism[Any]
    proposal: Proposal
    score_bound: int | None
    settings: tuple[Setting, ...]
    source: SeedSource
    entries: tuple[Entry, ...]

    @cached_property
    def commitment(self) -> str:
        return digest("fwi-commitment-1", *(line for entry in self.entries for line in entry))

    @property
    def instance_digest(self) -> str:
        return digest(self.entries[0].payload)

    @property
    def stream(self) -> Stream:
        return planning_stream(self.entries[0])

    @property
    def draws(self) -> int:
        return sum(setting.draws for setting in self.settings)

    @cached_property
    def best_score(self) -> int:
        return score_of(self.instance, self.proposal)

    @property
    def quality(self) -> float | None:
        """A proved lower bound on λ."""
        if self.score_bound is None:
            return None
        scale = self.instance.scale
        return (
            1.0 if self.best_score >= self.score_bound else scale.value(self.best_score) / scale.value(self.score_bound)
        )


def planning_stream(instance: Entry) -> Stream:
    """It depends on the instance alone, so the organiser has no seed to choose."""
    return Stream(digest(instance.payload), "plan")


def score_of(instance: Instance, proposal: Proposal) -> int:
    return int(instance.scores(proposal.solution[None, :])[0])


def instance_entry(instance: Instance) -> Entry:
    return Entry.of(InstanceRead(instance.name, instance.scale, to_data(instance)))


def prior_entry(prior: Prior[Any, Any], prepared: Any) -> Entry:
    return Entry.of(PriorPrepared(prior.name, to_data(prior), to_data(prepared)))


def mechanism_entry(instance: Instance, mechanism: Mechanism[Any], proposal: Proposal) -> Entry:
    instance.check_solutions(proposal.solution[None, :])
    score = score_of(instance, proposal)
    return Entry.of(MechanismRun(mechanism.name, to_data(mechanism), proposal.solution, score, proposal.certificate))


def mixing_entry(settings: Sequence[Setting]) -> Entry:
    """Also refuses settings that ask for too many draws or samples."""
    require(settings, "there is nothing to draw")
    for setting in settings:
        require(0 <= setting.alpha <= 1, "alpha must be from 0 to 1")
        require(setting.rounds >= 1 and setting.batches >= 1, "rounds and batches must be 1 or more")
    limits.enforce(sum(each.draws for each in settings), limits.DRAWS, "draws", "Lower rounds or batches.")
    return Entry.of(MixingSet(tuple(setting.record() for setting in settings)))


def check_effort(instance: Instance, lottery: Lottery, prior_name: str, settings: Sequence[Setting]) -> None:
    for setting in settings:
        if isinstance(setting.mixer, ExactMix) and not isinstance(lottery, ListedLottery):
            raise InputError(
                f"mixer=exact needs a prior that is an explicit list, and {prior_name} is not one. "
                "Use mixer=epsilon or mixer=simple."
            )
        most = max(1, limits.DRAW_STEPS // lottery.steps(instance))
        limits.enforce(setting.samples, most, "samples of this size", "Raise mixer.epsilon or lower mixer.samples.")


def make_plan(
    instance: Instance,
    prior: Prior[Any, Any],
    mechanism: Mechanism[Any],
    settings: Sequence[Setting],
    source: SeedSource,
) -> Plan:
    mixing = mixing_entry(settings)
    components.require_suitable("prior", prior, instance)
    components.require_suitable("mechanism", mechanism, instance)
    prior = prior.simplified(instance)
    read = instance_entry(instance)
    stream = planning_stream(read)
    prepared = prior.prepare(instance, stream.at("prior"))
    lottery = prior.lottery(instance, prepared)
    check_effort(instance, lottery, prior.name, settings)
    proposal = mechanism.solve(instance, stream.at("mechanism"))
    entries = (
        read,
        prior_entry(prior, prepared),
        mechanism_entry(instance, mechanism, proposal),
        mixing,
        Entry.of(source),
    )
    findings, bound = prior.findings(instance, prepared), mechanism.score_bound(instance, proposal)
    return Plan(
        instance,
        prior,
        prepared,
        lottery,
        findings,
        mechanism,
        proposal,
        bound,
        tuple(settings),
        source,
        entries,
    )
