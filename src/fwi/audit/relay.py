"""Fetching a round from a drand relay: the only part of a draw that uses the network."""

import time
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.request import urlopen

from fwi.audit import beacon, chain
from fwi.audit.events import Seeded
from fwi.core.errors import InputError

DEFAULT_RELAY = "https://api.drand.sh"
TIMEOUT_SECONDS = 10.0
PAUSES = (0.0, 1.0, 3.0)
MOST_BYTES = 10_000


def fetch_round(relay: str, round_: int) -> Seeded:
    if chain.now() < beacon.due(round_):
        raise InputError(f"It is too early: round {round_} is due at {beacon.due_text(round_)}. Draw after that.")
    if not relay.startswith(("https://", "http://")):
        raise InputError(f"The relay '{relay}' is not a web address. Write it like {DEFAULT_RELAY}.")
    url, problem = f"{relay.rstrip('/')}/{beacon.CHAIN}/public/{round_}", ""
    for pause in PAUSES:
        time.sleep(pause)
        try:
            return beacon.seed_from_answer(_get(url), round_, f"The answer from {relay}")
        except HTTPError as error:
            error.close()
            early = f", as it does before a round is out; it is due at {beacon.due_text(round_)}"
            problem = f"it answered {error.code}{early if error.code in (404, 425) else ''}"
        except InputError:
            raise
        except (OSError, HTTPException, ValueError) as error:
            problem = str(getattr(error, "reason", error))
    raise InputError(
        f"Could not get round {round_} from {relay} in {len(PAUSES)} tries: {problem}. "
        f"Try again, name another with --relay, or save {url} and pass it with --beacon-file."
    )


def _get(url: str) -> bytes:
    deadline, answer = time.monotonic() + TIMEOUT_SECONDS, b""
    with urlopen(url, timeout=TIMEOUT_SECONDS) as response:
        # Piece by piece, or a relay that drips bytes would hold us for ever.
        while len(answer) < MOST_BYTES and (piece := response.read1(MOST_BYTES)):
            answer += piece
            if time.monotonic() > deadline:
                raise TimeoutError("timed out")
    return answer
