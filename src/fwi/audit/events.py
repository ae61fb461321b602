"""The events of a log, in the order they come. docs/format.md specifies them."""

from fractions import Fraction
from typing import ClassVar, Literal

from attrs import frozen

from fwi.audit.canonical import Json
from fwi.core.arrays import Ints
from fwi.core.model import Scale

FORMAT = 1


@frozen
class Event:
    kind: ClassVar[str]


@frozen
class Opened(Event):
    kind = "log"
    format: int
    software: str


@frozen
class InstanceRead(Event):
    kind = "instance"
    name: str
    scale: Scale
    data: Json


@frozen
class PriorPrepared(Event):
    kind = "prior"
    name: str
    parameters: Json
    prepared: Json


@frozen(eq=False)
class MechanismRun(Event):
    kind = "mechanism"
    name: str
    parameters: Json
    solution: Ints
    score: int
    certificate: Ints


@frozen
class SettingRecord:
    alpha: Fraction
    mixer: str
    parameters: Json
    samples: int
    rounds: int
    batches: int


@frozen
class MixingSet(Event):
    kind = "mixing"
    settings: tuple[SettingRecord, ...]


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
class Committed(Event):
    kind = "commitment"
    commitment: str


@frozen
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


@frozen
class Paused(Event):
    """The log was saved here, to wait for its seed. Without it, a log that stops early was cut."""

    kind = "pause"


@frozen
class Seeded(Event):
    kind = "seed"
    seed: str
    signature: str | None = None


@frozen
class CoinFlipped(Event):
    kind = "coin"
    draw: int
    setting: int
    number: str
    threshold: str
    side: Literal["heads", "tails"]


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
    """On heads in a log of many draws, `solution` is None: it is A."""

    kind = "selection"
    draw: int
    score: int
    solution: Ints | None


@frozen
class Closed(Event):
    kind = "end"
    draws: int
