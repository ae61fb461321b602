"""drand's quicknet chain: when a round is due, and whether a signature is its own. No I/O."""

import json
import re
from datetime import UTC, datetime, timedelta
from hashlib import sha256

from fwi.audit.events import Seeded, SeedSource
from fwi.core.errors import InputError, VerificationError, require

CHAIN = "52db9ba70e0cc0f6eaf7803dd07447a1f5477735fd3f661792ba94600c84e971"
PUBLIC_KEY = (
    "83cf0f2896adee7eb8b5f01fcad3912212c437e0073e911fb90022d3e760183c8c4b450b6a0a6c3ac6a5776a2d1064510d1fec758c921cc2"
    "2b0e17e63aaf4bcb5ed66304de9cf809bd274ca73bab4af5a6e9c76a4bc09e76eae8991ef5ece45a"
)
DOMAIN = b"BLS_SIG_BLS12381G1_XMD:SHA-256_SSWU_RO_NUL_"
GENESIS = datetime.fromtimestamp(1692803367, UTC)
PERIOD = timedelta(seconds=3)
LAST_ROUND = 10**9
TIME_TO_PUBLISH = timedelta(minutes=2)


def due(round_: int) -> datetime:
    return GENESIS + (round_ - 1) * PERIOD


def due_text(round_: int) -> str:
    return f"{due(round_):%Y-%m-%d %H:%M:%S} UTC"


def first_round_from(moment: datetime) -> int:
    return 1 - (GENESIS - moment) // PERIOD


def check_source(source: SeedSource) -> None:
    if source.source == "beacon":
        require(source.chain == CHAIN, f"the chain: got {source.chain}, want quicknet, {CHAIN}")
        require(source.round and 1 <= source.round <= LAST_ROUND, f"a round must be from 1 to {LAST_ROUND:,}")
    else:
        require(not source.rehearsal and (source.chain, source.round) == (None, None), "only a beacon has a round")
    require(
        bool(source.description) == (source.source == "ceremony"),
        "a ceremony, and nothing else, is described",
    )


def require_time_to_publish(source: SeedSource, now: datetime) -> None:
    if source.round and not source.rehearsal and due(source.round) < now + TIME_TO_PUBLISH:
        state = "is already past" if due(source.round) <= now else "leaves too little time to publish the commitment"
        raise InputError(
            f"Round {source.round}, due at {due_text(source.round)}, {state}. Choose a time at least "
            f"{TIME_TO_PUBLISH.seconds // 60} minutes ahead with beacon.at=, or add beacon.rehearsal=true to practise."
        )


def signs(signature: str, round_: int) -> bool:
    from py_arkworks_bls12381 import GT, G1Point, G2Point

    if not re.fullmatch("[0-9a-f]{96}", signature):
        return False
    try:
        point = G1Point.from_compressed_bytes(bytes.fromhex(signature))
    except ValueError:
        return False
    # The randomness is a hash of these bytes, so a second spelling of the point would be a second seed.
    if bytes(point.to_compressed_bytes()).hex() != signature:
        return False
    message = G1Point.hash_to_curve(sha256(round_.to_bytes(8, "big")).digest(), DOMAIN)
    key = G2Point.from_compressed_bytes(bytes.fromhex(PUBLIC_KEY))
    return bool(GT.pairing(point, G2Point()) == GT.pairing(message, key))


def randomness(signature: str) -> str:
    return sha256(bytes.fromhex(signature)).hexdigest()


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
