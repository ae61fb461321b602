"""What a log says, as objects; and the events that record it."""

from collections.abc import Iterator
from importlib.metadata import version

from attrs import define, field, frozen

from fwi.audit import events as ev
from fwi.audit.chain import Entry
from fwi.audit.drawing import Outcome, all_draws
from fwi.audit.plan import Plan
from fwi.version import VERSION


def _software() -> str:
    """With the solvers, whose versions an auditor needs in order to plan again."""
    return ", ".join([f"fwi {VERSION}", *(f"{name} {version(name)}" for name in ("scipy", "ortools", "clarabel"))])


@define
class Tally:
    """The first draw whole, and every draw's score: a log may hold too many to keep."""

    first: Outcome | None = None
    scores: list[int] = field(factory=list)
    heads: int = 0
    samples: int = 0

    def add(self, outcome: Outcome) -> None:
        self.first = self.first or outcome
        self.scores.append(outcome.selection.score)
        self.heads += outcome.ensemble is None
        self.samples += outcome.ensemble.samples if outcome.ensemble else 0


@frozen
class History:
    """`forecast` is None in a log of many draws; `seeded`, in one that is not drawn yet."""

    plan: Plan
    forecast: ev.Forecast | None
    seeded: ev.Seeded | None
    paused: bool = False
    tally: Tally = field(factory=Tally)

    @property
    def outcome(self) -> Outcome | None:
        """The result of a drawn log of one draw."""
        return self.tally.first if self.plan.draws == 1 else None

    def commit_entries(self) -> Iterator[Entry]:
        yield Entry.of(ev.Opened(ev.FORMAT, _software()))
        yield from self.plan.entries
        yield Entry.of(ev.Committed(self.plan.commitment))
        if self.forecast:
            yield Entry.of(self.forecast)
        if self.paused:
            yield Entry.of(ev.Paused())

    def draw_entries(self) -> Iterator[Entry]:
        """Make the draws, filling `tally` on the way."""
        if self.seeded:
            yield Entry.of(self.seeded)
            for outcome, entries in all_draws(self.plan, self.seeded.seed):
                self.tally.add(outcome)
                yield from entries
            yield Entry.of(ev.Closed(self.plan.draws))
