"""Fetching a round from drand's relays: the only part of a draw that uses the network."""

import json
import os
import re
import time
from urllib.parse import urlsplit

from fwi.audit import chain, seeds
from fwi.audit.beacon import randomness, signs
from fwi.audit.events import Seeded
from fwi.core.errors import InputError, VerificationError
from fwi.runs import web

DEFAULT_RELAY = "https://api.drand.sh"
# None is trusted: each answer is checked against the pinned key.
PUBLIC_RELAYS = (DEFAULT_RELAY, "https://drand.cloudflare.com", "https://api2.drand.sh", "https://api3.drand.sh")
TIMEOUT_SECONDS = 10.0
PAUSES = (0.0, 1.0, 3.0)
MOST_BYTES = 10_000

# What may follow a relay's own address: a chain, in either form of the API, and a round or the chain's description.
_PATH = re.compile(
    r"(?P<base>.*?)(?P<v2>/v2(/(?P<by>chains|beacons))?)?(/(?P<chain>[0-9a-f]{64}|(?<=/beacons/)[^/]+))?"
    r"(/info|/(public|rounds)(/(latest|\d+))?)?/*",
    re.IGNORECASE,
)


def fetch_round(relay: str | None, round_: int) -> Seeded:
    """The round's seed, checked. Raises InputError if it cannot be had, and VerificationError if a relay lies.

    A relay that is named, here or else in $FWI_RELAY, is the only one asked. Otherwise each public relay is, in turn.
    """
    if chain.now() < seeds.due(round_):
        raise InputError(f"It is too early: round {round_} is due at {seeds.due_text(round_)}. Draw after that.")
    named = os.environ.get("FWI_RELAY") or None if relay is None else relay
    urls = {each: round_url(each, round_) for each in (PUBLIC_RELAYS if named is None else [named])}
    problems: dict[str, str] = {}
    for pause in PAUSES:
        time.sleep(pause)
        for each, url in urls.items():
            try:
                answer = web.exchange(url, TIMEOUT_SECONDS, MOST_BYTES)
                return seed_from_answer(answer, round_, f"The answer from {each}")
            except web.Unreachable as error:
                problems[each] = f"{error}{_meaning(error.status, round_)}"
            except (InputError, VerificationError):
                if named:
                    raise
                problems[each] = "its answer was not that round, as quicknet signed it"
    reasons = "; ".join(problem if named else f"{each}: {problem}" for each, problem in problems.items())
    raise InputError(
        f"Could not get round {round_} from {named or 'any public relay'} in {len(PAUSES)} tries: {reasons}. "
        f"Try again, name another with --relay, or save {next(iter(urls.values()))} and pass it with --beacon-file."
    )


def round_url(relay: str, round_: int) -> str:
    """Where a relay has the round. Its address may name the chain, in the v1 or the v2 form, and even another round."""
    if not web.is_address(relay.strip()):
        raise InputError(f"The relay '{relay}' is not a web address. Write it like {DEFAULT_RELAY}.")
    address = urlsplit(relay.strip())
    given = _PATH.fullmatch(address.path)
    assert given, "every part of the pattern is optional"
    if (name := (given["chain"] or seeds.CHAIN).lower()) not in (seeds.CHAIN, "quicknet"):
        raise InputError(
            f"The relay '{relay}' names another drand chain, but the plan is committed to quicknet, {seeds.CHAIN}. "
            f"Give the relay's address alone, like {DEFAULT_RELAY}."
        )
    by = "chains" if name == seeds.CHAIN else "beacons"
    path = f"/v2/{by}/{name}/rounds/{round_}" if given["v2"] else f"/{name}/public/{round_}"
    return address._replace(path=given["base"] + path, fragment="").geturl()


def _meaning(status: int | None, round_: int) -> str:
    if status not in (404, 425):
        return ""
    if chain.now() - seeds.due(round_) > 100 * seeds.PERIOD and status == 404:
        return f", though the round was due at {seeds.due_text(round_)}: check the address, and this computer's clock"
    return f", as it does before a round is out; it is due at {seeds.due_text(round_)}"


def seed_from_answer(answer: bytes, round_: int, origin: str) -> Seeded:
    """The seed in a relay's JSON, once it is shown to be the committed round's."""
    try:
        data = json.loads(answer)
        got, signature = data["round"], data["signature"].lower()
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f'{origin} is not a drand round. Want JSON with a "round" and a "signature".') from None
    if got != round_:
        raise InputError(
            f"{origin} holds round {str(got)[:20]}, but the plan is committed to round {round_}. "
            "Give that round's file with --beacon-file."
        )
    if not signs(signature, round_):
        raise VerificationError(f"{origin}: the signature is not quicknet's for round {round_}. Try another relay.")
    if str(data.get("randomness", randomness(signature))).lower() != randomness(signature):
        raise VerificationError(f"{origin}: the randomness is not the hash of the signature. Try another relay.")
    return Seeded(randomness(signature), signature)
