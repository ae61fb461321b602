"""Where a seed may come from, and when a round of drand's quicknet chain is due."""

from datetime import UTC, datetime, timedelta

from fwi.audit.events import SeedSource
from fwi.core.errors import require

CHAIN = "52db9ba70e0cc0f6eaf7803dd07447a1f5477735fd3f661792ba94600c84e971"
GENESIS = datetime.fromtimestamp(1692803367, UTC)
PERIOD = timedelta(seconds=3)
LAST_ROUND = 10**9


def due(round_: int) -> datetime:
    """When the round comes out."""
    return GENESIS + (round_ - 1) * PERIOD


def due_text(round_: int) -> str:
    """`due`, for people."""
    return f"{due(round_):%Y-%m-%d %H:%M:%S} UTC"


def check_source(source: SeedSource) -> None:
    """Raise InvalidPlan unless the source has the keys of its kind, and no others."""
    if source.source == "beacon":
        require(source.chain == CHAIN, f"the chain: got {source.chain}, want quicknet, {CHAIN}")
        require(source.round and 1 <= source.round <= LAST_ROUND, f"a round must be from 1 to {LAST_ROUND:,}")
    else:
        require(not source.rehearsal and (source.chain, source.round) == (None, None), "only a beacon has a round")
    require(bool(source.description) == (source.source == "ceremony"), "a ceremony, and nothing else, is described")
