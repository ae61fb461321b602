"""Whether a signature is that of drand's quicknet chain. No I/O."""

import re
from hashlib import sha256

from py_arkworks_bls12381 import GT, G1Point, G2Point

from fwi.audit.events import Seeded
from fwi.core.errors import require

PUBLIC_KEY = (
    "83cf0f2896adee7eb8b5f01fcad3912212c437e0073e911fb90022d3e760183c8c4b450b6a0a6c3ac6a5776a2d1064510d1fec758c921cc2"
    "2b0e17e63aaf4bcb5ed66304de9cf809bd274ca73bab4af5a6e9c76a4bc09e76eae8991ef5ece45a"
)
DOMAIN = b"BLS_SIG_BLS12381G1_XMD:SHA-256_SSWU_RO_NUL_"


def signs(signature: str, round_: int) -> bool:
    """Whether `signature` is the one spelling of quicknet's BLS signature on this round."""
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
    """The seed that a signature gives."""
    return sha256(bytes.fromhex(signature)).hexdigest()


def check_seed(seeded: Seeded, round_: int) -> None:
    """Raise InvalidPlan unless the seed is the hash of the round's signature."""
    require(signs(seeded.signature or "", round_), f"the signature is not quicknet's for round {round_}")
    want = randomness(seeded.signature or "")
    require(seeded.seed == want, f"the seed: got {seeded.seed[:64]!r}, want the round's randomness, {want}")
