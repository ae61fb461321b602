"""What a draw is made of: an instance, a prior over its solutions, and a mechanism.

A solution is a strictly increasing array of `Instance.width` integers. Several make a 2-D array,
one a row. Subclasses are frozen attrs classes whose fields go into the log as they are, so a field
is an int, bool, str, Fraction, None, `Ints`, a tuple of these, or another such class: never a float.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Generic, Literal, TypeVar

import numpy as np
from attrs import field, frozen

from fwi.core.arrays import Bools, Floats, Ints, RandomWords, increasing, ints, within
from fwi.core.errors import require
from fwi.core.stream import Stream

# The metadata of a field that came with format 2. At its default, or as an empty array, it is left out of the log.
FORMAT_2 = {"since_format": 2}


@frozen
class Scale:
    """How an integer score becomes a value V ≥ 0: score / unit, or exp(score / unit)."""

    kind: Literal["linear", "exp"]
    unit: int

    def values(self, scores: Ints) -> Floats:
        """The value of each score."""
        ratios: Floats = scores / self.unit
        return np.exp(ratios) if self.kind == "exp" else ratios

    def value(self, score: int) -> float:
        """The value of one score."""
        return float(self.values(ints([score]))[0])


@frozen
class Section:
    """A titled piece of a summary, as plain text: sentences, then an optional table."""

    title: str
    lines: Sequence[str] = ()
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()


@frozen
class Findings:
    """Whole sentences: what a check proved, what it took as recorded, and what users must know."""

    proved: Sequence[str] = ()
    assumed: Sequence[str] = ()
    warnings: Sequence[str] = ()


@frozen(eq=False)
class Instance(ABC):
    """A set of solutions, each with an integer score. Its constructor rejects inconsistent data."""

    name: ClassVar[str]
    # What the lottery hands out to each of `ids`.
    stake: ClassVar[Literal["chance", "utility"]] = "chance"

    ids: tuple[str, ...]

    @property
    @abstractmethod
    def width(self) -> int:
        """How many integers a solution has."""

    @property
    @abstractmethod
    def scale(self) -> Scale:
        """How scores become values."""

    @abstractmethod
    def scores(self, solutions: Ints) -> Ints:
        """Each valid solution's exact score, under 2⁵³ in size. Higher is better. Thread-safe."""

    @property
    def noun(self) -> str:
        """What one of `ids` is called."""
        return "entry"

    @property
    def scoring_steps(self) -> int:
        """Roughly the elementary steps (nanoseconds) that scoring one solution takes."""
        return self.width

    @property
    def member_count(self) -> int:
        """A solution's integers are below this."""
        return len(self.ids)

    @property
    def candidates(self) -> Bools:
        """The ids whose outcome the lottery decides."""
        return np.ones(len(self.ids), bool)

    @property
    def kept_ids(self) -> Sequence[str]:
        """The ids that every solution has because an earlier draw chose them."""
        return ()

    def check_ids(self) -> None:
        """Raise InvalidPlan unless the ids are distinct and none is empty."""
        require(self.ids and all(self.ids), "an id is missing")
        require(len(set(self.ids)) == len(self.ids), "an id is repeated")

    def check_solutions(self, solutions: Ints) -> None:
        """Raise InvalidPlan unless every row is a solution. Subclasses add their constraints."""
        require(
            solutions.ndim == 2 and solutions.shape[1] == self.width,
            f"a solution has the wrong size: got {solutions.shape[-1]}, want {self.width}",
        )
        require(within(solutions.ravel(), 0, self.member_count - 1), "a solution has an unknown member")
        require(increasing(solutions), "a solution's members are repeated or out of order")

    def shares(self, solutions: Ints) -> tuple[Ints, Floats]:
        """For each integer of each solution: whom it serves (an index into `ids`), and how much."""
        return solutions, np.ones(solutions.shape)

    def label(self, solution: Ints) -> list[str] | list[list[str]]:
        """The solution in the users' ids."""
        return [self.ids[member] for member in solution.tolist()]

    def traits(self) -> list[str]:
        """Two instances with the same ids are taken to be one pool if they share any of these."""
        return [""]

    def pool_marks(self) -> list[str]:
        """Two instances are taken to be one pool, whatever their ids, if they share any of these."""
        return []

    def check_round(self, earlier_result: Sequence[str]) -> None:
        """Raise InvalidPlan unless this instance can follow a round that chose these ids."""
        require(False, f"a {self.name} draw has no rounds")

    def sections(self, solution: Ints | None) -> list[Section]:
        """The constraints in the users' terms and, given a solution, how it meets them."""
        return []


class Lottery(ABC):
    """A prepared prior, ready to sample. It is rebuilt from the log, never stored."""

    @property
    @abstractmethod
    def words(self) -> int:
        """The fixed number of random words that one sample uses."""

    @abstractmethod
    def sample(self, words: RandomWords) -> Ints:
        """One solution for each row of words, in integer arithmetic alone. Thread-safe."""

    def sample_scores(self, instance: Instance, words: RandomWords) -> Ints:
        """The samples' scores. Override where they can be had without building the solutions."""
        return instance.scores(self.sample(words))

    def steps(self, instance: Instance) -> int:
        """Roughly the elementary steps (nanoseconds) to make and score one sample."""
        return 10 * self.words + instance.scoring_steps

    @property
    def expected_shares(self) -> Floats | None:
        """Each id's exact chance or expected utility, if it is known without sampling."""
        return None


@frozen
class NothingPrepared:
    """The prepared form of a prior that needs none."""


InstanceT = TypeVar("InstanceT", bound=Instance)
PreparedT = TypeVar("PreparedT")


@frozen
class Component:
    """A prior or a mechanism. Its fields are its parameters; its `name` is what a log calls it."""

    name: ClassVar[str]
    instance_type: ClassVar[type[Instance]]

    @classmethod
    def objection(cls, instance: Any) -> str | None:
        """Why this cannot serve an instance of its type, as in "cannot keep quotas"; None if it can."""
        return None


@frozen
class Prior(Component, ABC, Generic[InstanceT, PreparedT]):
    """A fair lottery over an instance's solutions."""

    prepared_type: ClassVar[type] = NothingPrepared
    # One plain sentence on what the lottery does, for the public.
    summary: ClassVar[str] = ""

    def simplified(self, instance: InstanceT) -> "Prior[InstanceT, Any]":
        """The prior to use in this one's place, where a simpler one is the same lottery."""
        return self

    @abstractmethod
    def prepare(self, instance: InstanceT, stream: Stream) -> PreparedT:
        """Plan: solvers and floats are free here. The result is plain data for the log."""

    @abstractmethod
    def lottery(self, instance: InstanceT, prepared: PreparedT) -> Lottery:
        """Check the prepared data without a solver (raising InvalidPlan) and make it a sampler."""

    def findings(self, instance: InstanceT, prepared: PreparedT) -> Findings:
        """What is proved about data that `lottery` accepts. Raises InvalidPlan on a false proof."""
        return Findings()

    def check_against(self, instance: InstanceT, prepared: PreparedT, solutions: Ints, weights: Ints) -> None:
        """Raise InvalidPlan if the valid solutions that heads gives refute a claim of the prepared data."""

    def cautions(self, instance: InstanceT, alpha: float, mixer: str) -> list[str]:
        """What mixing does to this prior's own promises."""
        return []


@frozen(eq=False)
class Proposal:
    """A mechanism's solution, A, with any integers that prove how good it is."""

    solution: Ints = field(converter=ints)
    certificate: Ints = field(factory=ints, converter=ints)


@frozen(eq=False)
class ListProposal:
    """A weighted list of solutions, one a row, for heads to draw from. Each weight is 1 or more."""

    solutions: Ints = field(converter=ints)
    weights: Ints = field(converter=ints)
    certificate: Ints = field(factory=ints, converter=ints)


@frozen(eq=False)
class Baseline:
    """The prepared prior, as a mechanism sees it. Its forecast takes samples of `stream.at("forecast")`."""

    instance: Any
    prior: Prior[Any, Any]
    prepared: Any
    lottery: Lottery
    stream: Stream


@frozen
class Mechanism(Component, ABC, Generic[InstanceT]):
    """A solver that looks for a solution of high value."""

    @abstractmethod
    def solve(self, instance: InstanceT, stream: Stream) -> Proposal | ListProposal:
        """Plan what heads gives. Solvers and floats are free here."""

    def propose_for(self, baseline: Baseline, stream: Stream) -> Proposal | ListProposal:
        """`solve`, with the prior in view. A mechanism that needs the prior overrides this."""
        return self.solve(baseline.instance, stream)

    def check_promise(self, baseline: Baseline, proposal: Any) -> Findings:
        """What is proved of a proposal of valid solutions. Raises InvalidPlan if it breaks this mechanism's promise."""
        return Findings()

    def score_bound(self, instance: InstanceT, proposal: Any) -> int | None:
        """A score that no solution exceeds, proved without a solver; None if nothing is proved.

        Raises InvalidPlan if the certificate does not prove what this mechanism promises.
        """
        return None
