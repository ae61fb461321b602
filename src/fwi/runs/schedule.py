"""Choosing the source of a seed for a new plan."""

from datetime import datetime, timedelta

from fwi.audit.events import SeedSource
from fwi.audit.seeds import GENESIS, PERIOD, due, due_text
from fwi.core.errors import InputError

TIME_TO_PUBLISH = timedelta(minutes=2)


def first_round_from(moment: datetime) -> int:
    """The first round that is due at or after `moment`."""
    return 1 - (GENESIS - moment) // PERIOD


def require_time_to_publish(source: SeedSource, now: datetime) -> None:
    """Refuse a round that is past, or too near to publish the commitment first."""
    if source.round and not source.rehearsal and due(source.round) < now + TIME_TO_PUBLISH:
        state = "is already past" if due(source.round) <= now else "leaves too little time to publish the commitment"
        raise InputError(
            f"Round {source.round}, due at {due_text(source.round)}, {state}. Choose a time at least "
            f"{TIME_TO_PUBLISH.seconds // 60} minutes ahead with beacon.at=, or add beacon.rehearsal=true to practise."
        )
