"""One test for each thing that a dishonest organiser, or a hostile file, might try."""

import json
import sys
from datetime import timedelta
from pathlib import Path

import duckdb
import pytest
from attrs import evolve
from hypothesis import given, settings
from hypothesis import strategies as st

import fwi as library
from fwi.assignments.mechanisms.optimal import Optimal
from fwi.assignments.priors.capped import Capped
from fwi.audit import beacon, chain, rules, seeds
from fwi.audit.canonical import digest
from fwi.audit.events import SeedSource
from fwi.audit.recording import write_log
from fwi.core import limits
from fwi.core.errors import VerificationError
from fwi.core.mixers import EpsilonMix
from fwi.core.model import Proposal
from fwi.panels.instance import Quota
from fwi.panels.mechanisms.medoids import Medoids
from fwi.panels.priors.fairest import Leximin
from fwi.panels.priors.spread import Spread
from tests.audit import drand
from tests.support import assignment_from, edited, plan_of, random_pool, rechained, records_of

POOL = random_pool(12, 3)
ROUND_123 = SeedSource("beacon", None, seeds.CHAIN, 123, rehearsal=True)


@pytest.fixture(scope="module")
def plan():
    return plan_of(POOL, Spread(), Medoids(), EpsilonMix(samples=5), "1/100")


@pytest.fixture(scope="module")
def honest(plan):
    records = records_of(plan)
    assert rules.check(records).outcome.coin.side == "tails"
    return records


@pytest.fixture
def log(honest, tmp_path):
    write_log(tmp_path / "audit.duckdb", honest)
    assert library.verify(tmp_path).ok
    return tmp_path / "audit.duckdb"


@pytest.fixture
def signatures():
    return {number: signature for number, (_, signature) in drand.ROUNDS.items()}


def failure(records, published=None):
    with pytest.raises(VerificationError) as caught:
        rules.check(records, published)
    return str(caught.value)


def recommitted(records):
    commitment = digest("fwi-commitment-1", *(line for row in records[1:6] for line in (row.kind, row.payload)))
    return rechained(edited(records, "commitment", lambda event: event.update(commitment=commitment)))


def after_running(log, statement):
    with duckdb.connect(log) as connection:
        connection.execute(statement)
    verdict = library.verify(log)
    assert not verdict.ok
    return verdict.failure


def test_edited_input(honest):
    forged = edited(honest, "instance", lambda event: event["data"]["ids"].__setitem__(0, "friend"))
    assert failure(forged).startswith("event 1 (instance): its hash")
    assert failure(rechained(forged)).startswith("event 6 (commitment)")


def test_swapped_a(honest):
    forged = edited(honest, "mechanism", lambda event: event.update(solution=[0, 1, 2]))
    assert failure(rechained(forged)).startswith("event 3 (mechanism): score: got")
    invalid = edited(honest, "mechanism", lambda event: event.update(solution=[0, 0, 2]))
    assert "repeated" in failure(recommitted(invalid))


def test_hand_picked_a_is_caught_by_recompute(plan, monkeypatch, tmp_path):
    (tmp_path / "honest").mkdir()
    with monkeypatch.context() as patch:
        patch.setattr(Medoids, "propose_for", lambda *arguments: Proposal([0, 1, 2]))
        write_log(tmp_path / "audit.duckdb", records_of(plan_of(POOL, Spread(), Medoids())))
    assert any("picked by hand" in line for line in library.verify(tmp_path).not_checked)
    assert library.verify(tmp_path, recompute=True).failure.startswith("event 3 (mechanism): planning again")
    write_log(tmp_path / "honest" / "audit.duckdb", records_of(plan))
    assert library.verify(tmp_path / "honest", recompute=True).ok


def test_changed_alpha(honest):
    forged = edited(honest, "mixing", lambda event: event["settings"][0].update(alpha="1/2"))
    assert failure(rechained(forged)).startswith("event 6 (commitment)")
    assert failure(recommitted(forged)).startswith("event 7 (forecast)")


def test_forged_result(honest):
    forged = edited(honest, "selection", lambda event: event.update(solution=[0, 1, 2]))
    assert failure(rechained(forged)).startswith("event 11 (selection): solution[")


def test_forged_coin_sample_seed_or_chance(honest):
    for kind, change, blamed in [
        ("coin", lambda event: event.update(side="heads"), "event 9 (coin): side"),
        ("ensemble", lambda event: event["ranks"].reverse(), "event 10 (ensemble): ranks"),
        ("seed", lambda event: event.update(seed="2"), "event 9 (coin): number"),
        ("forecast", lambda event: event["shares"].__setitem__(3, "0.9"), "event 7 (forecast): shares[3]"),
        ("prior", lambda event: event["prepared"]["order"].__setitem__(0, 99), "event 2 (prior): the order"),
    ]:
        assert failure(rechained(edited(honest, kind, change))).startswith(blamed)


def test_wrong_round(signatures):
    plan = plan_of(POOL, Spread(), Medoids(), source=ROUND_123)
    assert rules.check(records_of(plan, beacon.randomness(signatures[123]), signatures[123])).outcome
    assert "not quicknet's for round 123" in failure(
        records_of(plan, beacon.randomness(signatures[1000]), signatures[1000])
    )


def test_forged_signature(signatures):
    plan, real = plan_of(POOL, Spread(), Medoids(), source=ROUND_123), signatures[123]
    negated, identity = f"{int(real[:2], 16) ^ 0x20:02x}{real[2:]}", "c0" + "00" * 47
    for forged in (negated, identity, real[:-1] + "0", real.upper(), "ff" * 48):
        assert "(seed): the signature" in failure(records_of(plan, beacon.randomness(forged), forged))
    assert "(seed): the signature" in failure(records_of(plan, "my own seed"))
    assert "want the round's randomness" in failure(records_of(plan, "my own seed", real))


def test_past_round_passed_off_as_real(signatures, monkeypatch):
    plan = plan_of(POOL, Spread(), Medoids(), source=evolve(ROUND_123, rehearsal=False))
    drawn = plan, beacon.randomness(signatures[123]), signatures[123]
    assert "after its round was due" in failure(records_of(*drawn))
    monkeypatch.setattr(chain, "now", lambda: seeds.due(123) - timedelta(hours=1))
    assert rules.check(records_of(*drawn)).outcome


def test_second_draw(plan, honest):
    assert "A log is drawn once" in failure(rechained([*honest, *records_of(plan, "2")[8:]]))


def test_cut_log(honest):
    for length in range(len(honest)):
        assert failure(honest[:length]).startswith(f"event {length} (")
    assert "its number" in failure([*honest[:9], *honest[10:]])


def test_log_cut_back_to_its_commitment(fwi):
    fwi("commit", "+experiment=explicit", "beacon.source=dice", "out=run")
    fwi("draw", "run", "--seed", "6")
    with duckdb.connect("run/audit.duckdb") as connection:
        connection.execute("DELETE FROM events WHERE seq > 8")
    assert "has been cut" in fwi("verify", "run", status=1).out
    fwi("draw", "run", "--seed", "5", status=2)
    Path("run/result.json").unlink()
    assert "report.html" in (out := fwi("verify", "run", status=1).out) and "has been cut" in out
    Path("run/report.html").unlink()
    assert "NOT DRAWN" in fwi("verify", "run").out


def test_rewritten_chain_against_a_published_commitment(plan):
    rewritten = records_of(plan_of(POOL, Spread(), Medoids(), alpha="1"))
    assert rules.check(rewritten).outcome
    assert f"want the published {plan.commitment}" in failure(rewritten, plan.commitment)


@pytest.mark.parametrize(
    "statement",
    [
        "CREATE MACRO sha256(x) AS 'trust me'",
        "CREATE MACRO strlen(x) AS 0",
        "CREATE MACRO duckdb_functions() AS TABLE SELECT 1 WHERE false",
        "CREATE SCHEMA hidden; CREATE MACRO hidden.f() AS 1",
        "CREATE TABLE result AS SELECT 1",
        "CREATE TYPE mood AS ENUM ('fair')",
    ],
)
def test_hostile_macro(log, statement):
    assert "that fwi does not write" in after_running(log, statement)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("CREATE OR REPLACE VIEW selections AS SELECT 'x' AS draw_id, 'friend' AS id", "'selections' has been altered"),
        ("DROP VIEW chances", "'chances' is missing"),
        ("ALTER TABLE events RENAME TO real; CREATE VIEW events AS FROM real", "no events table"),
        ("ALTER TABLE events ADD COLUMN note VARCHAR", "no events table"),
    ],
)
def test_hostile_view(log, statement, message):
    assert message in after_running(log, statement)


def test_hostile_view_never_runs_in_sql(log, fwi, write):
    secret = write("secret.csv", "id\nprivate words\n")
    after_running(log, f"CREATE OR REPLACE VIEW selections AS FROM read_csv('{secret}')")
    assert fwi("sql", "SELECT count(*) AS n FROM selections", log, "--format", "csv").out == "n\n3\n"
    assert "private words" not in fwi("sql", f"FROM read_csv('{secret}')", log, status=2).err


@pytest.mark.parametrize(
    "name", ["this", "antigravity.fly", "os:system", "${oc.env:HOME}", "fwi.panels.priors.spread.Spread"]
)
@pytest.mark.parametrize("kind", ["instance", "prior", "mechanism"])
def test_hostile_class_name(honest, kind, name):
    forged = recommitted(edited(honest, kind, lambda event: event.update(name=name)))
    assert f"There is no {kind} called {name!r}" in failure(forged)
    assert not {"this", "antigravity"} & set(sys.modules)
    targeted = recommitted(edited(honest, "prior", lambda event: event.update(parameters={"_target_": name})))
    assert "_target_" in failure(targeted)


def test_log_too_large_to_be_honest(honest, log, monkeypatch):
    def ask(**more):
        return failure(recommitted(edited(honest, "mixing", lambda event: event["settings"][0].update(more))))

    assert "past the limit" in ask(samples=10**12, parameters={"epsilon": "1/10", "bound": "tight", "samples": 10**12})
    assert "past the limit" in ask(rounds=10**9)
    assert "not credible" in failure(rechained(edited(honest, "forecast", lambda event: event.update(samples=10**12))))
    many = "INSERT INTO events SELECT 99, 'coin', '2026-01-01', '{}', '', '' FROM range(700000)"
    assert "too large to be honest" in after_running(log, many)
    monkeypatch.setattr(limits, "LOG_BYTES", 1000)
    assert "too large to be honest" in library.verify(log).failure


@pytest.fixture(scope="module")
def specimens(honest):
    quotas = random_pool(7, 2, quotas=(Quota("c0", "a", 0, 1),), households=[1, 1, 0, 0, 0, 0, 0])
    bids = assignment_from([[3, 1, None], [2, 0, 1], [1, 1, 4]], [0] * 3, [2] * 3, [1] * 3, 3)
    return [honest, records_of(plan_of(quotas, Leximin(), Medoids())), records_of(plan_of(bids, Capped(), Optimal()))]


JUNK = [None, True, -1, 0, 1, 7, 10**6, 2**53, 2**70, "", "x", "1/0", "-1/2", [], [[]], [-1], [[1], [2, 3]], {}]


@settings(max_examples=700)
@given(st.data())
def test_any_edit_of_any_value_fails_cleanly(specimens, data):
    records = data.draw(st.sampled_from(specimens))
    row = data.draw(st.sampled_from([*records[1:6] * 3, *records[6:]]))
    payload = holder = json.loads(row.payload)
    while True:
        key = data.draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
        if not (holder[key] and isinstance(holder[key], dict | list) and data.draw(st.integers(0, 4))):
            break
        holder = holder[key]
    holder[key] = data.draw(st.sampled_from(JUNK))
    forged = [
        *records[: row.seq],
        row._replace(payload=json.dumps(payload, separators=(",", ":"))),
        *records[row.seq + 1 :],
    ]
    if forged != records and row.kind != "forecast":
        assert failure(recommitted(forged) if row.seq < 6 else rechained(forged)).startswith("event ")


@settings(max_examples=60)
@given(st.binary(max_size=40), st.floats(0, 1), st.booleans())
def test_any_bytes_give_a_verdict(log, junk, where, truncate):
    data = log.read_bytes()
    at = int(where**4 * len(data))
    damaged = log.with_name("damaged.duckdb")
    damaged.write_bytes(data[:at] + junk + (b"" if truncate else data[at + len(junk) :]))
    verdict = library.verify(damaged)
    # Bytes in a block that is not in use change nothing.
    assert verdict.failure or verdict.commitment == library.verify(log).commitment
