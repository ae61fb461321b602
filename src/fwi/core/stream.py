"""The random stream: AES-256-CTR under a SHA-256 key, read as 64-bit words."""

from hashlib import sha256

import numpy as np
from attrs import evolve, frozen
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from fwi.core.arrays import RandomWords

WORD_RANGE = 2**64
_ZEROS = memoryview(bytes(2**18))


@frozen
class Stream:
    """An endless, seekable list of words. It has no cursor: the same position gives the same word."""

    context: str
    label: str
    seed: str = ""

    def at(self, label: str) -> "Stream":
        """An independent stream for one use."""
        return evolve(self, label=f"{self.label}/{label}")

    @property
    def key(self) -> bytes:
        """The AES key."""
        return sha256(f"fwi-stream-1\n{self.context}\n{self.label}\n{self.seed}".encode()).digest()

    def words(self, count: int, start: int = 0) -> RandomWords:
        """`count` words from position `start` on."""
        block, skipped = divmod(start, 2)
        cipher = Cipher(algorithms.AES(self.key), modes.CTR(block.to_bytes(16, "big"))).encryptor()
        # Two spare words, since `update_into` may want a block of room.
        words = np.empty(skipped + count + 2, dtype="<u8")
        target, size = memoryview(words.data).cast("B"), 8 * (skipped + count)
        for offset in range(0, size, len(_ZEROS)):
            cipher.update_into(_ZEROS[: size - offset], target[offset:])
        return words[skipped : skipped + count]

    def word(self, position: int = 0) -> int:
        """The word at one position."""
        return int(self.words(1, position)[0])


def below(word: int, bound: int) -> int:
    """A number in 0..bound−1. Each one's chance is within 2⁻⁶⁴ of 1/bound."""
    return word * bound >> 64
