import hashlib
import json
import shutil
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from hypothesis import given
from hypothesis import strategies as st

from fwi.assignments.welfare import log2_fixed
from fwi.audit.canonical import digest, encode
from fwi.core import kernels
from fwi.core.arrays import ints
from fwi.core.stream import Stream, below

ROOT = Path(__file__).parents[2]
VECTORS = json.loads((ROOT / "tests" / "vectors.json").read_text(encoding="utf-8"))


def naive_word(context, label, seed, position):
    key = hashlib.sha256("\n".join(["fwi-stream-1", context, label, seed]).encode()).digest()
    block = Cipher(algorithms.AES(key), modes.ECB()).encryptor().update((position // 2).to_bytes(16, "big"))
    return struct.unpack("<QQ", block)[position % 2]


@given(st.text(), st.integers(0, 2**50), st.integers(0, 9))
def test_words_follow_the_specification(seed, start, count):
    words = Stream("context", "draw/0", seed).at("coin").words(count, start).tolist()
    assert words == [naive_word("context", "draw/0/coin", seed, start + at) for at in range(count)]


def test_a_long_read_is_seamless():
    words = Stream("a", "b").words(100_001, 3)
    assert [words[at] for at in (32_766, 32_767, 100_000)] == [
        naive_word("a", "b", "", 3 + at) for at in (32_766, 32_767, 100_000)
    ]


@given(st.integers(0, 2**64 - 1), st.integers(1, 2**32 - 1))
def test_the_compiled_below_is_exact(word, bound):
    assert kernels.below(np.uint64(word), bound) == below(word, bound) == word * bound // 2**64


def test_published_vectors():
    for case in VECTORS["streams"]:
        stream = Stream(case["context"], case["label"], case["seed"])
        assert stream.key.hex() == case["key"]
        assert [str(word) for word in stream.words(len(case["words"]), case["start"]).tolist()] == case["words"]
    assert all(below(int(case["word"]), case["n"]) == case["below"] for case in VECTORS["below"])
    assert all(encode(case["value"]) == case["text"] for case in VECTORS["canonical"])
    assert all(digest(*case["texts"]) == case["digest"] for case in VECTORS["digests"])
    assert all(log2_fixed(ints([case["x"]]))[0] == case["lg"] for case in VECTORS["lg"])


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_openssl_gives_the_first_vector():
    case = VECTORS["streams"][0]
    command = ["openssl", "enc", "-aes-256-ctr", "-K", case["key"], "-iv", "0" * 32]
    data = subprocess.run(command, input=bytes(32), capture_output=True, check=True).stdout
    assert [str(word) for word in struct.unpack("<4Q", data)] == case["words"]
