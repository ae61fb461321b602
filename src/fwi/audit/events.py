"""The events of a log, in the order they come. docs/format.md specifies them."""

from fractions import Fraction
from typing import ClassVar, Literal

from attrs import field, frozen

from fwi.audit.canonical import Json
from fwi.core.arrays import Ints, ints
from fwi.core.model import FORMAT_2, Scale


@frozen
class Event:
    """Its fields are its payload."""

    kind: ClassVar[str]


@frozen
class Opened(Event):
    """`language` is that of the public page."""

    kind = "log"
    format: int
    software: str
    language: str | None = field(default=None, metadata=FORMAT_2)


@frozen
class InstanceRead(Event):
    """The input, as far as the draw uses it."""

    kind = "instance"
    name: str
    scale: Scale
    data: Json


@frozen
class PriorPrepared(Event):
    """The fair lottery."""

    kind = "prior"
    name: str
    parameters: Json
    prepared: Json


@frozen(eq=False)
class MechanismRun(Event):
    """A fixed A."""

    kind = "mechanism"
    name: str
    parameters: Json
    solution: Ints
    score: int
    certificate: Ints


@frozen(eq=False)
class ListProposed(Event):
    """In place of `MechanismRun`: a weighted list for heads to draw from."""

    kind, _since_format = "mechanism", 2
    name: str
    parameters: Json
    solutions: Ints
    weights: Ints
    scores: Ints
    certificate: Ints


@frozen
class SeriesRecord:
    """Some draws at one α."""

    alpha: Fraction
    mixer: str
    parameters: Json
    samples: int
    rounds: int
    batches: int


@frozen
class MixingSet(Event):
    """All the draws to make."""

    kind = "mixing"
    settings: tuple[SeriesRecord, ...]


@frozen
class SeedSource(Event):
    """`description` is a ceremony's; `chain`, `round` and `rehearsal` are a beacon's."""

    kind = "seed_source"
    source: Literal["organiser", "ceremony", "beacon"] = "organiser"
    description: str | None = None
    chain: str | None = None
    round: int | None = None
    rehearsal: bool = False


@frozen
class About(Event):
    """Whose draw this is, so that its commitment cannot pass for another's."""

    kind, _since_format = "about", 2
    title: str | None
    organiser: str | None


@frozen
class Previous(Event):
    """The round before this one: its number from 1, its commitment, the ids that it chose, and the rules changed."""

    kind, _since_format = "previous", 2
    round: int
    commitment: str
    result: tuple[str, ...]
    changed: tuple[Literal["quotas", "size"], ...] = ()


@frozen
class Committed(Event):
    """The digest of the plan's events."""

    kind = "commitment"
    commitment: str


@frozen(eq=False)
class Forecast(Event):
    """Expectations under the prior and the mix, as decimal text. `samples` is 0 for a listed prior."""

    kind = "forecast"
    samples: int
    prior_score: str
    prior_value: str
    prior_value_error: str
    value: str
    value_error: str
    prior_shares: tuple[str, ...]
    prior_share_errors: tuple[str, ...]
    shares: tuple[str, ...]
    share_errors: tuple[str, ...]
    list_scores: Ints = field(factory=ints, metadata=FORMAT_2)


@frozen
class Paused(Event):
    """The log was saved here, to wait for its seed. Without it, a log that stops early was cut."""

    kind = "pause"


@frozen
class Seeded(Event):
    """`signature` is a beacon's."""

    kind = "seed"
    seed: str
    signature: str | None = None


@frozen
class CoinFlipped(Event):
    """Heads is a `number` under `threshold`. Both are 64-bit words, in decimal."""

    kind = "coin"
    draw: int
    setting: int
    number: str
    threshold: str
    side: Literal["heads", "tails"]


@frozen
class EntryPicked(Event):
    """On heads, which entry of the mechanism's list the word `number` gave."""

    kind = "pick"
    draw: int
    number: str
    entry: int


@frozen(eq=False)
class EnsembleDrawn(Event):
    """The lists are None where the ensemble is too large for them; `digest` is always there."""

    kind = "ensemble"
    draw: int
    samples: int
    kept: Fraction
    digest: str
    scores: Ints | None
    ranks: Ints | None
    members: Ints | None
    numbers: tuple[str, ...]
    chosen: int


@frozen(eq=False)
class Selected(Event):
    """The result. It is None where heads gave a fixed A in a log of many draws."""

    kind = "selection"
    draw: int
    score: int
    solution: Ints | None


@frozen
class Closed(Event):
    """Nothing follows it."""

    kind = "end"
    draws: int
