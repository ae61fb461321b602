"""What a log says, as objects."""

from attrs import define, field, frozen

from fwi.audit import events as ev
from fwi.audit.drawing import Outcome
from fwi.audit.plan import Plan


@define
class Tally:
    """The first draw whole, and every draw's score: a log may hold too many to keep."""

    first: Outcome | None = None
    scores: list[int] = field(factory=list)
    heads: int = 0
    samples: int = 0

    def add(self, outcome: Outcome) -> None:
        """Count one more draw."""
        self.first = self.first or outcome
        self.scores.append(outcome.selection.score)
        self.heads += outcome.ensemble is None
        self.samples += outcome.ensemble.samples if outcome.ensemble else 0


@frozen
class History:
    """`forecast` is None in a log of many draws; `seeded`, in one that is not drawn yet.

    `times` holds each event's kind and recorded time, and `hashes` its hash, as far as the log has been read.
    """

    opened: ev.Opened
    plan: Plan
    forecast: ev.Forecast | None
    seeded: ev.Seeded | None
    paused: bool = False
    tally: Tally = field(factory=Tally)
    times: list[tuple[str, str]] = field(factory=list)
    hashes: list[str] = field(factory=list)

    @property
    def outcome(self) -> Outcome | None:
        """The result of a drawn log of one draw."""
        return self.tally.first if self.plan.draws == 1 else None
