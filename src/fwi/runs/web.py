"""One small HTTP exchange, bounded in time and size. Only drawing from a relay and stamping use the network."""

import ssl
import time
from functools import cache
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

import certifi

from fwi.version import VERSION

USER_AGENT = f"fwi/{VERSION} (verifiable lotteries)"


class Unreachable(Exception):
    """No useful answer came. The message says why, and `status` is the HTTP status if there was one."""

    def __init__(self, reason: str, status: int | None = None) -> None:
        super().__init__(reason)
        self.status = status


def is_address(text: str) -> bool:
    """Whether it is an http or https address with a host."""
    try:
        parts = urlsplit(text)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


@cache
def trusted_roots() -> ssl.SSLContext:
    """The system's roots, which an employer's proxy may need, and certifi's, since Python on macOS may have none."""
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context


def exchange(url: str, seconds: float, most_bytes: int, body: bytes | None = None, body_type: str = "") -> bytes:
    """GET, or POST if there is a body. Reading stops soon after `most_bytes`. Raises Unreachable."""
    headers = {"User-Agent": USER_AGENT, **({"Content-Type": body_type} if body else {})}
    deadline, answer = time.monotonic() + seconds, b""
    try:
        with urlopen(Request(url, body, headers), timeout=seconds, context=trusted_roots()) as response:
            # Piece by piece, or a server that drips bytes would hold us for ever.
            while len(answer) < most_bytes and (piece := response.read1(most_bytes)):
                answer += piece
                if time.monotonic() > deadline:
                    raise TimeoutError("timed out")
    except HTTPError as error:
        error.close()
        raise Unreachable(f"it answered {error.code}", error.code) from None
    except (OSError, HTTPException, ValueError) as error:
        raise Unreachable(str(getattr(error, "reason", error))) from None
    return answer
