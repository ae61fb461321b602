"""Time-stamps, against a local authority."""

import json
import re
import shutil
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

import fwi as library
from fwi.audit import chain, seeds, stamps
from fwi.audit.events import SeedSource
from fwi.audit.recording import write_log
from fwi.core.errors import VerificationError
from fwi.explicit.instance import Best, ExplicitInstance, Given
from fwi.runs.schedule import first_round_from
from fwi.runs.stamping import load_roots
from tests.audit import drand
from tests.audit.authority import Authority, serving
from tests.support import plan_of, records_of

pytestmark = pytest.mark.skipif(not shutil.which("openssl"), reason="the local authority needs openssl")
TABLE = ExplicitInstance(("a", "b"), [1, 2], [1, 1])
STAMP = Path("run/commitment.tsr")


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    return Authority(tmp_path_factory.mktemp("authority"), use_rsa=True)


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    monkeypatch.setenv("FWI_STAMP_AUTHORITY", "none")
    monkeypatch.setenv("no_proxy", "127.0.0.1")


def make_run(source, seed=None, signature=None):
    plan = plan_of(TABLE, Given(), Best(), source=source)
    Path("run").mkdir()
    write_log(Path("run/audit.duckdb"), records_of(plan, seed, signature))
    return plan.commitment


def beacon(round_):
    return SeedSource("beacon", None, seeds.CHAIN, round_)


@pytest.fixture
def commitment(fwi):
    """Of a run that waits for tomorrow's round."""
    return make_run(beacon(first_round_from(datetime.now(UTC) + timedelta(days=1))))


def said(printed):
    return " ".join((printed.out + printed.err).split())


def test_a_stamp_over_http_proves_the_time(fwi, commitment, authority):
    assert "only claimed" in said(fwi("verify", "run"))
    seen = []
    with serving(lambda body, headers: seen.append((body, headers)) or (200, authority.reply(body))) as url:
        fwi("stamp", "run", "--authority", url)
        assert "exists already" in fwi("stamp", "run", "--authority", url, status=2).err
    ((body, headers),) = seen
    assert bytes.fromhex(commitment) in body and len(body) < 100
    assert headers["Content-Type"] == "application/timestamp-query" and headers["User-Agent"].startswith("fwi/")
    authority.openssl("-verify", "-digest", commitment, "-in", STAMP.absolute(), "-CAfile", authority.root)
    text = said(fwi("verify", "run", "--stamp-root", authority.root))
    assert "proved before the round was due" in text and "only claimed" not in text
    (log,) = json.loads(fwi("verify", "run/audit.duckdb", "--stamp-root", authority.root, "--json").out)["logs"]
    assert abs(datetime.fromisoformat(log["stamped_at"]) - datetime.now(UTC)) < timedelta(minutes=5)


def test_a_stamp_through_files(fwi, commitment, authority, write):
    fwi("stamp", "run", "--request", "ask.tsq")
    assert not STAMP.exists() and "exists already" in fwi("stamp", "run", "--request", "ask.tsq", status=2).err
    reply = write("reply.tsr", authority.reply(Path("ask.tsq").read_bytes()))
    for _ in range(2):
        assert "proved before" in said(fwi("stamp", "run", "--reply", reply, "--stamp-root", authority.root))
    fwi("stamp", "run", "--reply", write("later.tsr", authority.stamp(commitment)), status=2)
    assert STAMP.read_bytes() == Path(reply).read_bytes()
    assert library.verify("run", stamp_root=authority.root).timing == "proved"


def test_back_dated_log(fwi, authority, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(chain, "now", lambda: seeds.due(123) - timedelta(hours=1))
        commitment = make_run(beacon(123), *drand.ROUNDS[123])
    assert library.verify("run").timing == "claimed"
    STAMP.write_bytes(authority.stamp(commitment))
    verdict = library.verify("run", stamp_root=authority.root)
    assert verdict.timing == "too late" and verdict.stamped_at and "stamped too late to prove" in verdict.warnings[0]


def test_a_stamp_s_accuracy_counts_against_it(commitment, authority):
    STAMP.write_bytes(authority.stamp(commitment, accuracy=2 * 86400))
    assert library.verify("run", stamp_root=authority.root).timing == "too late"


def test_a_ceremony_s_stamp_gives_its_time_and_no_more(fwi, authority):
    STAMP.write_bytes(authority.stamp(make_run(SeedSource("ceremony", "dice"))))
    verdict = library.verify("run", stamp_root=authority.root)
    assert verdict.stamped_at and verdict.timing is None and "compare that time yourself" in verdict.checked[-1]


def test_stamp_under_an_untrusted_root(commitment, authority, tmp_path):
    STAMP.write_bytes(Authority(tmp_path, "The organiser's own").stamp(commitment))
    for root in (None, authority.root):
        verdict = library.verify("run", stamp_root=root)
        assert (verdict.ok, verdict.timing, verdict.stamped_at) == (True, "claimed", None)
        assert "only claimed" in verdict.warnings[-1]


def test_stamp_for_another_commitment(fwi, commitment, authority, write):
    foreign = authority.stamp("0" * 64)
    assert "another commitment" in fwi("stamp", "run", "--reply", write("reply", foreign), status=1).err
    assert not STAMP.exists()
    STAMP.write_bytes(foreign)
    assert "commitment.tsr: it stamps another commitment" in fwi("verify", "run", status=1).out


@pytest.mark.parametrize("use_rsa", [True, False])
def test_forged_stamp(commitment, tmp_path, use_rsa):
    authority = Authority(tmp_path, use_rsa=use_rsa)
    honest = authority.stamp(commitment)
    earlier = re.sub(rb"(\x18\x0f)20\d\d", rb"\g<1>2021", honest, count=1)
    moved = authority.stamp("0" * 64).replace(bytes(32), bytes.fromhex(commitment))
    for forged in (earlier, moved, honest[:-1] + bytes([honest[-1] ^ 1])):
        STAMP.write_bytes(forged)
        for root in (None, authority.root):
            assert library.verify("run", stamp_root=root).failure.startswith("commitment.tsr: it is forged")


def test_stamp_by_an_impostor_of_a_trusted_root(commitment, authority, tmp_path):
    STAMP.write_bytes(Authority(tmp_path).stamp(commitment))
    assert "names a trusted root, which did not sign it" in library.verify("run", stamp_root=authority.root).failure


def test_no_damage_to_a_stamp_changes_what_it_proves_or_escapes_as_a_traceback(authority):
    honest, roots = authority.stamp("1" * 64), load_roots([authority.root])
    want, refused = stamps.check(honest, "1" * 64, roots), 0
    for at in range(0, len(honest), 3):
        for damaged in (honest[:at], honest[:at] + bytes([honest[at] ^ 1 << at % 8]) + honest[at + 1 :]):
            try:
                found = stamps.check(damaged, "1" * 64, roots)
                assert not found.trusted or found == want
            except VerificationError:
                refused += 1
    assert want.trusted and refused > len(honest) // 2


def test_a_reply_without_certificates_needs_them_from_the_auditor(commitment, authority, write):
    STAMP.write_bytes(authority.stamp(commitment, ["-sha256"]))
    assert library.verify("run", stamp_root=authority.root).timing == "claimed"
    whole = b"".join((authority.folder / name).read_bytes() for name in ("root.pem", "chain.pem", "signer.pem"))
    assert library.verify("run", stamp_root=write("whole.pem", whole)).timing == "proved"


def test_a_bad_answer_saves_nothing(fwi, commitment, authority):
    refusal = authority.stamp("0" * 40, ["-sha1"])
    for answer, status, message in [
        ((503, b""), 2, "answered 503"),
        ((200, b"<html>"), 1, "not an RFC 3161"),
        ((200, refusal), 1, "rejection"),
        ((200, authority.stamp(commitment)), 1, "another request"),
    ]:
        with serving(lambda *request, answer=answer: answer) as url:
            assert message in fwi("stamp", "run", "--authority", url, status=status).err
    assert "not a web address" in fwi("stamp", "run", status=2).err
    assert not STAMP.exists()


def test_a_root_that_is_no_certificate_is_refused(fwi, commitment, authority, write):
    assert "holds no certificate" in fwi("verify", "run", "--stamp-root", write("root.pem", "x"), status=2).err
    assert "no commitment.tsr" in said(fwi("verify", "run", "--stamp-root", authority.root))
    assert len(load_roots([])) > 50
