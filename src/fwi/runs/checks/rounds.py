"""Checking logs against each other: which follow which, and which are rival draws on one pool."""

from collections.abc import Iterator, Sequence

from attrs import define, evolve, field

from fwi.audit.events import Previous
from fwi.audit.history import History
from fwi.audit.verdict import Verdict, say
from fwi.core.errors import InvalidPlan, require
from fwi.core.model import Instance
from fwi.domains import domain_part
from fwi.runs.checks import phrase
from fwi.runs.checks.values import solution_of


@define(eq=False)
class Round:
    """What is kept of a log, to compare it with others. `instance` is None unless its domain has rounds."""

    verdict: Verdict
    instance: Instance | None = None
    previous: Previous | None = None
    result: tuple[str, ...] | None = None
    times: dict[str, str] = field(factory=dict)
    follows: "Round | None" = None
    # Why a log that names no round cannot follow the latest on its pool.
    doubt: str | None = None

    @classmethod
    def of(cls, verdict: Verdict, history: History | None) -> "Round":
        """`history` is None if the log itself failed."""
        if history is None or history.plan.draws > 1 or not domain_part(history.plan.instance.name, "rounds:depth"):
            return cls(verdict)
        instance, solution = history.plan.instance, solution_of(history)
        result = None if solution is None else tuple(map(str, instance.label(solution)))
        # Where its files failed, the log still stands for its round.
        verdict = evolve(verdict, commitment=history.plan.commitment)
        return cls(verdict, instance, history.plan.previous, result, dict(history.times))

    @property
    def number(self) -> int:
        """From 1."""
        return self.previous.round + 1 if self.previous else self.follows.number + 1 if self.follows else 1


def link(rounds: Sequence[Round]) -> list[str]:
    """Find the round that each follows, and add to its verdict or fail it. Returns warnings on the logs as a whole."""
    warnings: list[str] = []
    for later in rounds:
        if later.verdict.ok and (later.previous or later.verdict.kept):
            others = [each for each in rounds if each is not later and each.instance]
            try:
                changed = _link_named(later, others) if later.previous else _link_unnamed(later, others)
            except InvalidPlan as error:
                later.verdict = Verdict(later.verdict.log, False, str(error), later.verdict.commitment)
            else:
                warnings += _record(later, changed)
    return warnings


def rivals(rounds: Sequence[Round]) -> list[list[Round]]:
    """The groups of logs that each claim to be the same round of a draw on one pool."""
    groups: list[tuple[set[tuple[int, str]], list[Round]]] = []
    for each in rounds:
        marks = {(each.number, digest) for digest in each.verdict.pool_digests}
        linked = [group for group in groups if not group[0].isdisjoint(marks)]
        groups = [group for group in groups if group not in linked]
        groups.append((marks.union(*(group[0] for group in linked)), [*(r for _, rs in linked for r in rs), each]))
    return [group for _, group in groups if len(group) > 1]


def _link_named(later: Round, others: Sequence[Round]) -> list[str]:
    """One commitment can have been drawn with several seeds. One of the logs that have it must bear the round out."""
    assert later.previous
    named = [each for each in others if each.verdict.commitment == later.previous.commitment]
    if not named:
        for each in others:
            require(
                not _same_pool(later, each) or each.number != later.previous.round,
                f"it follows a round {each.number} with the commitment {later.previous.commitment}, "
                f"but {each.verdict.log}, on the same pool, has {each.verdict.commitment}",
            )
    drawn = [each for each in named if each.result is not None]
    if not drawn:
        return []
    earlier = next((each for each in drawn if each.result == later.previous.result), drawn[0])
    try:
        changed = _compare(later, earlier)
        require(later.previous.result == earlier.result, "the result that it gives for that round is not the one drawn")
        number = earlier.previous.round + 1 if earlier.previous else 1
        require(later.previous.round == number, f"it calls that round {later.previous.round}, but it is round {number}")
        require(
            set(changed) == set(later.previous.changed),
            f"what it says was changed: got {list(later.previous.changed)}, want {changed}",
        )
    except InvalidPlan as error:
        raise InvalidPlan(f"it does not follow {earlier.verdict.log}: {error}") from None
    later.follows = earlier
    return changed


def _link_unnamed(later: Round, others: Sequence[Round]) -> list[str]:
    """A log that keeps seats and names no round follows the latest that it can."""
    assert later.instance
    depth = domain_part(later.instance.name, "rounds:depth")
    alike = [each for each in others if type(each.instance) is type(later.instance) and each.result is not None]
    for earlier in sorted(alike, key=lambda each: depth(each.instance), reverse=True):
        if depth(earlier.instance) < depth(later.instance):
            try:
                changed = _compare(later, earlier)
            except InvalidPlan as error:
                if _same_pool(later, earlier) and not later.doubt:
                    later.doubt = phrase("round_doubted", log=later.verdict.log, earlier=earlier.verdict.log, why=error)
                continue
            later.follows = earlier
            return changed
    return []


def _same_pool(one: Round, other: Round) -> bool:
    return not set(one.verdict.pool_digests).isdisjoint(other.verdict.pool_digests)


def _compare(later: Round, earlier: Round) -> list[str]:
    assert later.instance
    require(type(earlier.instance) is type(later.instance), "it is another kind of draw")
    return list(
        domain_part(later.instance.name, "rounds:check_follows")(later.instance, earlier.instance, earlier.result)
    )


def _record(later: Round, changed: list[str]) -> Iterator[str]:
    verdict, earlier = later.verdict, later.follows
    if earlier is None:
        yield later.doubt or phrase("round_missing", log=verdict.log)
        return
    assert later.instance
    settled = [say("kept", kept=verdict.kept, seats=later.instance.width)]
    settled += [say("follows", previous=later.previous)] if later.previous else []
    key = "follows" if later.previous else "follows_unnamed"
    later.verdict = evolve(
        verdict,
        checked=[*verdict.checked, phrase(key, round=later.previous and later.number, earlier=earlier.verdict.log)],
        not_checked=[line for line in verdict.not_checked if line not in settled],
    )
    if changed:
        yield phrase("round_changed", log=verdict.log, rules=" and the ".join(changed))
    if later.times["commitment"] < earlier.times["seed"]:
        yield phrase("round_early", log=verdict.log)
