"""Making a plan. Solvers and floats are free here; what they find enters the plan only through its events."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from typing import Any

from fwi import components
from fwi.audit import events as ev
from fwi.audit.canonical import decode, to_data
from fwi.audit.chain import Entry
from fwi.audit.differences import first_difference
from fwi.audit.forecast import expectations
from fwi.audit.formats import FORMAT
from fwi.audit.history import History
from fwi.audit.plan import DrawSeries, Plan, PlanReader, mixing_event
from fwi.audit.seeds import check_source
from fwi.core import effort, limits
from fwi.core.arrays import ints
from fwi.core.errors import InputError, InvalidPlan, VerificationError
from fwi.core.mixers import ExactMix, SimpleMix
from fwi.core.model import Baseline, Component, Instance, ListProposal, Mechanism, Prior
from fwi.core.progress import stage
from fwi.core.weighted_list import ListedLottery
from fwi.version import VERSION

ORGANISER = ev.SeedSource()


def make_plan(
    instance: Instance,
    prior: Prior[Any, Any],
    mechanism: Mechanism[Any],
    settings: Sequence[DrawSeries],
    source: ev.SeedSource = ORGANISER,
    about: ev.About | None = None,
    previous: ev.Previous | None = None,
) -> Plan:
    """Prepare the prior and solve. Raises InputError unless the result would verify."""
    mixing_event(tuple(settings))
    _require_registered("instance", instance, instance)
    require_suitable("prior", prior, instance)
    require_suitable("mechanism", mechanism, instance)
    reader = PlanReader(FORMAT)
    with _recording("instance"):
        instance = reader.read_instance(Entry.of(ev.InstanceRead(instance.name, instance.scale, to_data(instance))))
    simpler = prior.simplified(instance)
    # A simpler prior has no cap, and a mechanism that keeps to the prior's cap must see it.
    prior = prior if mechanism.name == "balanced" and getattr(prior, "max_chance", 1) < 1 else simpler
    prepared = prior.prepare(instance, reader.stream.at("prior"))
    with _recording("prior"):
        baseline = reader.read_prior(_prior_entry(prior, prepared))
    _require_affordable(baseline, settings)
    return _completed(reader, mechanism, settings, source, about, previous)


def replanned(plan: Plan, mechanism: Mechanism[Any] | None = None, settings: Sequence[DrawSeries] = ()) -> Plan:
    """The plan with another mechanism or other series, on the prior that it has already prepared."""
    reader = PlanReader(FORMAT)
    reader.instance, reader.stream, reader.findings = plan.instance, plan.stream, plan.findings
    reader.baseline, reader.heads = _baseline(plan), plan.heads
    reader.entries = {entry.kind: entry for entry in plan.entries[:3]}
    if mechanism:
        require_suitable("mechanism", mechanism, plan.instance)
    _require_affordable(reader.baseline, settings)
    return _completed(reader, mechanism, settings or plan.settings, plan.source, plan.about, plan.previous)


def _completed(
    reader: PlanReader,
    mechanism: Mechanism[Any] | None,
    settings: Sequence[DrawSeries],
    source: ev.SeedSource,
    about: ev.About | None,
    previous: ev.Previous | None,
) -> Plan:
    if mechanism:
        proposal = mechanism.propose_for(reader.baseline, reader.stream.at("mechanism"))
        with _recording("mechanism"):
            reader.read_mechanism(_mechanism_entry(reader.instance, mechanism, proposal))
    with _recording("mixer"):
        reader.read_mixing(Entry.of(mixing_event(tuple(settings))))
    check_source(source)
    with _recording("description"):
        for event in filter(None, (source, about, previous)):
            reader.read_detail(Entry.of(event), type(event))
        return reader.plan(source, about, previous)


def new_history(plan: Plan, seeded: ev.Seeded | None, language: str | None = None) -> History:
    """A log of `plan` that is about to be written. With no seed it will pause."""
    with stage("Working out the chances"):
        forecast = make_forecast(plan) if plan.draws == 1 else None
    paused = seeded is None or plan.source.source != "organiser"
    return History(ev.Opened(FORMAT, _software(), language), plan, forecast, seeded, paused)


def make_forecast(plan: Plan) -> ev.Forecast:
    """For a plan of one draw."""
    only_mean = isinstance(plan.settings[0].mixer, SimpleMix) and plan.lottery.expected_shares is not None
    samples = effort.forecast_samples(plan.instance, plan.lottery, only_mean)
    texts: dict[str, Any] = {
        key: tuple(f"{number:.12g}" for number in numbers.tolist()) if numbers.ndim else f"{numbers:.12g}"
        for key, numbers in expectations(plan, samples).items()
    }
    scores = plan.lottery.scores if isinstance(plan.lottery, ListedLottery) else ints()
    return ev.Forecast(samples, **texts, list_scores=scores)


def check_planning(plan: Plan, software: str) -> None:
    """Plan again from the recorded instance. Raises VerificationError on a difference, which solvers can cause too."""
    cause = "Either it was chosen by hand, or the solvers behave differently on this machine"
    if software != _software():
        cause = (
            f"The log says that it was planned with {software[:120]}, and this is {_software()}. Releases plan "
            "differently, so this does not show that it was chosen by hand: use --recompute with those versions"
        )
    prior = _prior_entry(plan.prior, plan.prior.prepare(plan.instance, plan.stream.at("prior")))
    proposal = plan.heads.mechanism.propose_for(_baseline(plan), plan.stream.at("mechanism"))
    for seq, fresh in ((2, prior), (3, _mechanism_entry(plan.instance, plan.heads.mechanism, proposal))):
        recorded = decode(plan.entries[seq - 1].payload)
        # An option that a component has gained since is no difference.
        if difference := first_difference(recorded, decode(fresh.payload) | {"parameters": recorded["parameters"]}):
            raise VerificationError(
                f"event {seq} ({fresh.kind}): planning again gives another result ({difference}). {cause}"
            )


def component_names(kind: components.ComponentKind) -> list[str]:
    """The built-in names, then those of other packages."""
    return list(dict.fromkeys([*components.BUILT_IN[kind], *sorted(components.installed(kind))]))


def require_suitable(kind: components.ComponentKind, component: Component, instance: Instance) -> None:
    """Refuse a prior or mechanism that cannot serve the instance, naming those that can."""
    if objection := _objection(type(component), instance):
        others = [name for name in component_names(kind) if name != component.name]
        able = [name for name in others if not _objection(components.find(kind, name, instance.name), instance)]
        raise InputError(f"{kind}={component.name} {objection}. Use {' or '.join(f'{kind}={name}' for name in able)}.")
    _require_registered(kind, component, instance)


def _objection(component: type[Component], instance: Instance) -> str | None:
    if not isinstance(instance, component.instance_type):
        return f"is for {component.instance_type.name} draws, not {instance.name} draws"
    return component.objection(instance)


def _require_registered(kind: components.ComponentKind, part: Any, instance: Instance) -> None:
    try:
        registered = components.find(kind, part.name, instance.name)
    except InputError:
        registered = None
    if registered is not type(part):
        raise InputError(
            f"{type(part).__name__} is not registered as the {kind} '{part.name}', so its log would not verify. "
            f"Add it to your package's entry points, in the group fwi.{kind}."
        )


def _require_affordable(baseline: Baseline, settings: Sequence[DrawSeries]) -> None:
    for series in settings:
        _require_registered("mixer", series.mixer, baseline.instance)
        if isinstance(series.mixer, ExactMix) and not isinstance(baseline.lottery, ListedLottery):
            raise InputError(
                f"mixer=exact needs a prior that is an explicit list, and {baseline.prior.name} is not one. "
                "Use mixer=epsilon or mixer=simple."
            )
        most = max(1, effort.DRAW_STEPS // baseline.lottery.steps(baseline.instance))
        limits.enforce(series.samples, most, "samples of this size", "Raise mixer.epsilon or lower mixer.samples.")


@contextmanager
def _recording(part: str) -> Iterator[None]:
    try:
        yield
    except (InvalidPlan, TypeError) as error:
        raise InvalidPlan(
            f"The {part} cannot be recorded so that it verifies: {error}. Nothing was committed. "
            "Give each field a valid value of its declared type: ids are texts, and a switch is True or False."
        ) from None


def _baseline(plan: Plan) -> Baseline:
    return Baseline(plan.instance, plan.prior, plan.prepared, plan.lottery, plan.stream)


def _prior_entry(prior: Prior[Any, Any], prepared: Any) -> Entry:
    return Entry.of(ev.PriorPrepared(prior.name, to_data(prior), to_data(prepared)))


def _mechanism_entry(instance: Instance, mechanism: Mechanism[Any], proposal: Any) -> Entry:
    name, parameters = mechanism.name, to_data(mechanism)
    if isinstance(proposal, ListProposal):
        scores = ListedLottery(instance, proposal.solutions, proposal.weights).scores
        return Entry.of(
            ev.ListProposed(name, parameters, proposal.solutions, proposal.weights, scores, proposal.certificate)
        )
    score = int(ListedLottery(instance, proposal.solution[None, :], ints([1])).scores[0])
    return Entry.of(ev.MechanismRun(name, parameters, proposal.solution, score, proposal.certificate))


@cache
def _software() -> str:
    """With the solvers, whose versions an auditor needs in order to plan again."""
    return ", ".join([f"fwi {VERSION}", *(f"{name} {version(name)}" for name in ("highspy", "scipy", "clarabel"))])
