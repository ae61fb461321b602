"""Choosing the source of a seed for a new plan."""

import re
from datetime import datetime, timedelta

from fwi.audit import chain
from fwi.audit.events import SeedSource
from fwi.audit.seeds import CHAIN, GENESIS, PERIOD, check_source, due, due_text
from fwi.core.errors import InputError

TIME_TO_PUBLISH = timedelta(minutes=2)
_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86400}


def seed_source(round_: int | None, at: str | datetime | None, ceremony: str | None, rehearsal: bool) -> SeedSource:
    """A beacon's round, by its number or its time; a ceremony; or with none of these, the organiser."""
    if sum(each is not None for each in (round_, at, ceremony)) > 1:
        raise InputError("Give only one of beacon.at=, beacon.round= and beacon.source=.")
    round_ = round_ if at is None else first_round_from(_moment(str(at)))
    if round_ is None and rehearsal:
        raise InputError("beacon.rehearsal=true goes with beacon.round= or beacon.at=. Add one.")
    if ceremony is not None and not ceremony.strip():
        raise InputError("beacon.source is empty. Describe the ceremony, as in 'twenty dice at the town hall'.")
    if round_ is None:
        return SeedSource("ceremony", ceremony.encode(errors="replace").decode()) if ceremony else SeedSource()
    source = SeedSource("beacon", None, CHAIN, round_, rehearsal)
    check_source(source)
    require_time_to_publish(source, chain.now())
    return source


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


def _moment(text: str) -> datetime:
    """A time with no zone is this computer's local time."""
    relative = re.fullmatch(r"\+(\d{1,5})([smhd])", text)
    if relative:
        return chain.now() + timedelta(seconds=int(relative[1]) * _SECONDS[relative[2]])
    try:
        return datetime.fromisoformat(text.replace(" UTC", "Z")).astimezone()
    except (ValueError, OverflowError, OSError):
        raise InputError(
            f"beacon.at is '{text}', which is not a time. Write it like 2027-03-01T12:00Z, or +2h or +3d from now."
        ) from None
