"""Format 2's test vectors, against fwi and against a reading of docs/format.md that uses none of it."""

import json
from hashlib import sha256
from itertools import accumulate
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from fwi.audit import beacon, rules
from fwi.audit.chain import Record

VECTORS = json.loads((Path(__file__).parents[1] / "vectors2.json").read_text(encoding="utf-8"))
PLAN = ("instance", "prior", "mechanism", "mixing", "seed_source", "about", "previous")


def digest(*texts):
    return sha256("".join(f"{text}\n" for text in texts).encode()).hexdigest()


def pick(context, draw, seed, weights):
    key = sha256(f"fwi-stream-1\n{context}\ndraw/{draw}/heads\n{seed}".encode()).digest()
    word = int.from_bytes(Cipher(algorithms.AES(key), modes.CTR(bytes(16))).encryptor().update(bytes(8)), "little")
    return str(word), next(at for at, end in enumerate(accumulate(weights)) if end > word * sum(weights) >> 64)


def test_picks_and_rounds():
    for each in VECTORS["picks"]:
        assert pick(each["context"], each["draw"], each["seed"], each["weights"]) == (each["number"], each["entry"])
    for each in VECTORS["rounds"]:
        assert beacon.signs(each["signature"], each["round"])
        assert sha256(bytes.fromhex(each["signature"])).hexdigest() == each["randomness"]


@pytest.mark.parametrize("log", VECTORS["logs"], ids=lambda log: log["about"])
def test_whole_logs(log):
    rows = [Record(**row) for row in log["events"]]
    history = rules.check(rows, log["commitment"])
    assert history.plan.instance.label(history.outcome.solution(history.plan)) == log["result"]
    assert all(row.hash == digest(row.prev_hash, row.seq, row.kind, row.recorded_at, row.payload) for row in rows)
    covered = (text for row in rows if row.kind in PLAN for text in (row.kind, row.payload))
    assert digest("fwi-commitment-1", *covered) == log["commitment"]
    events = {row.kind: json.loads(row.payload) for row in rows}
    number, entry = pick(log["commitment"], 0, events["seed"]["seed"], events["mechanism"]["weights"])
    assert events["pick"] == {"draw": 0, "number": number, "entry": entry}
    assert [events["instance"]["data"]["ids"][at] for at in events["mechanism"]["solutions"][entry]] == log["result"]
