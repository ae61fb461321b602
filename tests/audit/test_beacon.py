import json
import time
from datetime import UTC, datetime, timedelta

import pytest

from fwi.audit import beacon, chain, seeds
from fwi.core.errors import InputError, VerificationError
from fwi.runs import relay, schedule, web
from tests.audit import drand
from tests.support import result_of


@pytest.fixture
def rounds(monkeypatch):
    monkeypatch.setattr(relay, "PAUSES", (0, 0, 0))
    return {number: drand.answer(number) for number in drand.ROUNDS}


def test_the_pinned_chain_is_quicknet(data_dir, rounds):
    info = json.loads((data_dir / "drand" / "quicknet.json").read_text())
    assert (info["hash"], info["public_key"], info["dst"]) == (seeds.CHAIN, beacon.PUBLIC_KEY, beacon.DOMAIN.decode())
    assert seeds.due(11).timestamp() == info["genesis_time"] + 10 * info["period"]
    for number, answer in rounds.items():
        assert json.loads(answer) == json.loads((data_dir / "drand" / f"round-{number}.json").read_bytes())


def test_real_rounds_carry_the_pinned_key_s_signature_for_their_own_round_only(rounds):
    for number, (randomness, signature) in drand.ROUNDS.items():
        assert relay.seed_from_answer(rounds[number], number, "file").seed == randomness
        assert not beacon.signs(signature, number + 1)


def test_a_time_names_the_first_round_at_or_after_it():
    assert [schedule.first_round_from(seeds.due(50) + timedelta(seconds=s)) for s in (-1, 0, 1)] == [50, 50, 51]


def test_a_busy_relay_is_tried_again(server, rounds):
    server.answer = lambda path: (200, rounds[123]) if len(server.paths) == 3 else (503, b"")
    assert relay.fetch_round(server.url, 123).seed == json.loads(rounds[123])["randomness"]
    assert server.paths == [f"/{seeds.CHAIN}/public/123"] * 3


@pytest.mark.parametrize(("status", "message"), [(425, "due at 2023-08-23 15:15:33 UTC"), (500, "answered 500")])
def test_tries_are_bounded(server, rounds, status, message):
    server.answer = lambda path: (status, b"")
    with pytest.raises(InputError, match=message):
        relay.fetch_round(server.url, 123)
    assert len(server.paths) == 3


V1, V2 = f"/{drand.CHAIN}/public/123", f"/v2/chains/{drand.CHAIN}/rounds/123"


@pytest.mark.parametrize(
    ("suffix", "path"),
    [
        ("/", V1),
        (f"/{drand.CHAIN}", V1),
        (f"/{drand.CHAIN.upper()}/public/", V1),
        (f"/{drand.CHAIN}/public/latest", V1),
        (f"/{drand.CHAIN}/info", V1),
        (V1, V1),
        (f"/mirror/drand/{drand.CHAIN}?key=1", f"/mirror/drand{V1}?key=1"),
        ("/v2", V2),
        ("/v2/chains/", V2),
        (f"/v2/chains/{drand.CHAIN}", V2),
        (f"/v2/chains/{drand.CHAIN}/rounds/7", V2),
        ("/v2/beacons/quicknet/rounds/latest", "/v2/beacons/quicknet/rounds/123"),
    ],
)
def test_a_relay_s_address_works_in_every_form(server, rounds, suffix, path):
    # The second form of the API gives no randomness.
    bare = json.dumps({"round": 123, "signature": drand.ROUNDS[123][1]}).encode()
    server.answer = lambda asked: (200, bare if "/v2/" in asked else rounds[123]) if asked == path else (404, b"")
    assert relay.fetch_round(server.url + suffix, 123).seed == drand.ROUNDS[123][0]


@pytest.mark.parametrize("suffix", ["/" + "8" * 64, "/v2/beacons/default", "/v2/chains/" + "8" * 64 + "/rounds/1"])
def test_an_address_of_another_chain_is_refused_unasked(server, rounds, suffix):
    with pytest.raises(InputError, match="another drand chain"):
        relay.fetch_round(server.url + suffix, 123)
    assert not server.paths


def test_a_missing_old_round_is_not_called_early(server, rounds):
    server.answer = lambda path: (404, b"")
    with pytest.raises(InputError, match=r"though the round was due .* check the address"):
        relay.fetch_round(server.url, 123)


def test_public_relays_are_tried_in_turn_and_a_named_one_alone(server, rounds, monkeypatch):
    answers = {"down": (503, b""), "lying": (200, rounds[1000].replace(b"1000", b"123")), "good": (200, rounds[123])}
    server.answer = lambda path: answers[path.split("/")[1]]
    monkeypatch.setattr(relay, "PUBLIC_RELAYS", [f"{server.url}/{name}" for name in answers])
    monkeypatch.delenv("FWI_RELAY", raising=False)
    assert relay.fetch_round(None, 123).seed == drand.ROUNDS[123][0]
    assert [path.split("/")[1] for path in server.paths] == ["down", "lying", "good"]
    answers["good"] = (500, b"")
    with pytest.raises(InputError, match=r"any public relay.*down: it answered 503.*lying: its answer.*answered 500"):
        relay.fetch_round(None, 123)
    server.paths.clear()
    monkeypatch.setenv("FWI_RELAY", f"{server.url}/down")
    with pytest.raises(InputError, match="503"):
        relay.fetch_round(None, 123)
    assert {path.split("/")[1] for path in server.paths} == {"down"}


def test_fwi_names_itself_to_a_relay(server, rounds, monkeypatch):
    handler, agents = server.RequestHandlerClass, []
    monkeypatch.setattr(handler, "log_request", lambda self, *_: agents.append(self.headers["User-Agent"]))
    server.answer = lambda path: (200, rounds[123])
    relay.fetch_round(server.url, 123)
    assert agents[0].startswith("fwi/")


def test_roots_are_carried_for_a_python_that_has_none(monkeypatch, tmp_path):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "none"))
    monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path))
    assert len(web.trusted_roots.__wrapped__().get_ca_certs()) > 50


def test_a_silent_relay_times_out(server, rounds, monkeypatch):
    monkeypatch.setattr(relay, "TIMEOUT_SECONDS", 0.05)
    server.answer = lambda path: time.sleep(1) or (200, rounds[123])
    with pytest.raises(InputError, match="timed out"):
        relay.fetch_round(server.url, 123)


def test_a_lying_relay_is_caught(server, rounds):
    for body, error, message in [
        (rounds[1000], InputError, "holds round 1000"),
        (rounds[1000].replace(b"1000", b"123"), VerificationError, "signature"),
        (rounds[123].replace(b'"fb8f', b'"0000'), VerificationError, "randomness"),
        (b"<html>" * 10**5, InputError, "not a drand round"),
    ]:
        server.answer = lambda path, body=body: (200, body)
        with pytest.raises(error, match=message):
            relay.fetch_round(server.url, 123)


@pytest.mark.parametrize("setting", ["round=123", "round=0", "at=+30s", "at=2020-01-01", "at=soon", "rehearsal=true"])
def test_a_round_that_cannot_be_trusted_is_refused(fwi, tmp_path, setting):
    assert "error" in fwi("commit", "+experiment=explicit", f"beacon.{setting}", status=2).err
    assert not list(tmp_path.iterdir())


def test_commit_wait_draw_verify(fwi, server, rounds, monkeypatch, tmp_path):
    server.answer = lambda path: (200, rounds[657413])
    with monkeypatch.context() as earlier:
        earlier.setattr(chain, "now", lambda: datetime(2023, 9, 1, tzinfo=UTC))
        fwi("commit", "+experiment=sortition", f"beacon.at={seeds.due(657413).isoformat()}", "out=run")
        assert f"due at {seeds.due_text(657413)}" in fwi("draw", "run", "--relay", server.url, status=2).err
    assert not server.paths and not (tmp_path / "run" / "result.json").exists()
    published = (tmp_path / "run" / "commitment.txt").read_text()
    assert "takes no other seed" in fwi("draw", "run", "--seed", "1", status=2).err
    fwi("draw", "run", "--relay", server.url)
    result = result_of("run")
    assert result["seed"] == json.loads(rounds[657413])["randomness"] and result["commitment"] in published
    assert "already drawn" in fwi("draw", "run").err and len(server.paths) == 1
    (verdict,) = json.loads(fwi("verify", "run", "--json", "--commitment", result["commitment"].upper()).out)["logs"]
    assert verdict["trust"] == "beacon" and "and no other, was published before" in verdict["statement"]
    fwi("verify", "run", "--commitment", "0" * 64, status=1)


def test_a_rehearsal_is_marked_everywhere(fwi, write, tmp_path):
    texts = [fwi("commit", "+experiment=places", "beacon.round=123", "beacon.rehearsal=true", "out=run").out]
    texts.append(fwi("draw", "run", "--beacon-file", write("round.json", drand.answer(123))).out)
    texts += [fwi(command, "run").out for command in ("verify", "replay")]
    texts += [(tmp_path / "run" / name).read_text().split("<script")[0] for name in ("commitment.txt", "report.html")]
    assert all("REHEARSAL" in text for text in texts)
    assert result_of("run")["rehearsal"] and "True" in fwi("sql", "SELECT rehearsal FROM draws", "run").out
    assert json.loads(fwi("verify", "run", "--json").out)["logs"][0]["trust"] == "replayable"
