"""Fetching a round from a drand relay: the only part of a draw that uses the network."""

import json
import time
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.request import urlopen

from fwi.audit import chain, seeds
from fwi.audit.beacon import randomness, signs
from fwi.audit.events import Seeded
from fwi.core.errors import InputError, VerificationError

DEFAULT_RELAY = "https://api.drand.sh"
TIMEOUT_SECONDS = 10.0
PAUSES = (0.0, 1.0, 3.0)
MOST_BYTES = 10_000


def fetch_round(relay: str, round_: int) -> Seeded:
    """The round's seed from a relay, checked. Raises InputError if it cannot be had."""
    if chain.now() < seeds.due(round_):
        raise InputError(f"It is too early: round {round_} is due at {seeds.due_text(round_)}. Draw after that.")
    if not relay.startswith(("https://", "http://")):
        raise InputError(f"The relay '{relay}' is not a web address. Write it like {DEFAULT_RELAY}.")
    url, problem = f"{relay.rstrip('/')}/{seeds.CHAIN}/public/{round_}", ""
    for pause in PAUSES:
        time.sleep(pause)
        try:
            return seed_from_answer(_get(url), round_, f"The answer from {relay}")
        except HTTPError as error:
            error.close()
            early = f", as it does before a round is out; it is due at {seeds.due_text(round_)}"
            problem = f"it answered {error.code}{early if error.code in (404, 425) else ''}"
        except InputError:
            raise
        except (OSError, HTTPException, ValueError) as error:
            problem = str(getattr(error, "reason", error))
    raise InputError(
        f"Could not get round {round_} from {relay} in {len(PAUSES)} tries: {problem}. "
        f"Try again, name another with --relay, or save {url} and pass it with --beacon-file."
    )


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


def _get(url: str) -> bytes:
    deadline, answer = time.monotonic() + TIMEOUT_SECONDS, b""
    with urlopen(url, timeout=TIMEOUT_SECONDS) as response:
        # Piece by piece, or a relay that drips bytes would hold us for ever.
        while len(answer) < MOST_BYTES and (piece := response.read1(MOST_BYTES)):
            answer += piece
            if time.monotonic() > deadline:
                raise TimeoutError("timed out")
    return answer
