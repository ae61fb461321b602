"""Drawing a committed run, with the seed that its plan names."""

from pathlib import Path

from fwi.audit.events import Seeded, SeedSource
from fwi.core.errors import InputError
from fwi.core.progress import stage
from fwi.runs import lifecycle
from fwi.runs.finding import find_log


def draw(
    place: Path, seed: str | None = None, beacon_file: Path | None = None, relay: str | None = None
) -> lifecycle.Drawn:
    """With no seed or file, the plan's round is fetched from `relay`, or else from the public relays.

    A log is drawn once: one that is drawn already stays as it is.
    """
    if seed is not None and beacon_file is not None:
        raise InputError("Give a seed or a beacon file, not both.")
    return lifecycle.finish(find_log(place), lambda source: _seed(source, seed, beacon_file, relay))


def _seed(source: SeedSource, seed: str | None, beacon_file: Path | None, relay: str | None) -> Seeded:
    if source.round is None:
        if seed is None:
            origin = f"the ceremony ({source.description})" if source.description else "the organiser"
            raise InputError(f"This plan names no beacon: it takes its seed from {origin}. Give it with --seed TEXT.")
        return lifecycle.own_seed(seed)
    if seed is not None:
        raise InputError(
            f"This plan is committed to drand round {source.round}, and takes no other seed. Leave out --seed."
        )
    from fwi.runs.relay import MOST_BYTES, fetch_round, seed_from_answer

    if beacon_file:
        with beacon_file.open("rb") as file:
            return seed_from_answer(file.read(MOST_BYTES), source.round, str(beacon_file))
    with stage(f"Fetching round {source.round}"):
        return fetch_round(relay, source.round)
