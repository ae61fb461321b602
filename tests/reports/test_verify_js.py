"""The JavaScript verifier, run under Node, against logs written by the Python implementation."""

import hashlib
import json
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

import fwi.reports
from fwi.assignments.mechanisms.greedy import Greedy
from fwi.assignments.mechanisms.optimal import Optimal
from fwi.assignments.priors.capped import Capped
from fwi.assignments.priors.round_robin import RoundRobin
from fwi.assignments.priors.serial_dictatorship import SerialDictatorship
from fwi.audit.events import SeedSource
from fwi.audit.plan import DrawSeries
from fwi.core.mixers import EpsilonMix, ExactMix, SimpleMix
from fwi.explicit.instance import Best, ExplicitInstance, Given
from fwi.panels.instance import Quota
from fwi.panels.mechanisms.medoids import Medoids
from fwi.panels.priors.fairest import Leximin, Nash
from fwi.panels.priors.random_replace import RandomReplace
from fwi.panels.priors.spread import Spread
from fwi.panels.priors.uniform import Uniform
from fwi.planning import make_plan
from fwi.reports.page_assets import STATIC, script
from tests.support import ORGANISER, assignment_from, plan_of, random_pool, records_of

NODE = shutil.which("node")
pytestmark = pytest.mark.skipif(NODE is None, reason="install Node.js to test verify.js")

SCRIPT = Path(fwi.reports.__file__).with_name("verify.js")
QUICKNET = "52db9ba70e0cc0f6eaf7803dd07447a1f5477735fd3f661792ba94600c84e971"
PLAN_KINDS = ("instance", "prior", "mechanism", "mixing", "seed_source", "about", "previous")
LOTTERY = ExplicitInstance(("a", "b", "c", "d", "e"), (3, 1, 2, 2, 7), (1, 2, 3, 4, 0))
BIDS = [[3, 1, None, 0], [2, 2, 1, 5], [0, 4, 1, 1], [1, None, 2, 2]]
RULES = {
    "quotas": (Quota("c0", "a", 1, 2), Quota("c1", "b", 1, 3)),
    "households": [1, 1, 2, 2] + [0] * 10,
    "kept": [5],
    "excluded": [6],
}


def evaluate(expression, given=None):
    """The value of a JavaScript expression, which sees the script's exports, its `path`, and `given`."""
    program = f"""
        const path = process.argv[1], {{verify, streamWords}} = require(path);
        const given = JSON.parse(require("fs").readFileSync(0, "utf8"));
        (async () => console.log(JSON.stringify(await ({expression}))))();
    """
    done = node("-e", program, SCRIPT, stdin=json.dumps(given))
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def node(*arguments, stdin=""):
    return subprocess.run([NODE, *arguments], input=stdin, capture_output=True, encoding="utf-8", timeout=120)


def verify_all(logs):
    return evaluate("Promise.all(given.map((rows) => verify(rows)))", logs)


def verified(logs):
    results = verify_all(logs)
    assert [(at, result["failure"]) for at, result in enumerate(results) if not result["ok"]] == []
    return results


def rows_of(plan, seed="1", signature=None):
    return [record._asdict() for record in records_of(plan, seed, signature)]


def lottery_rows(mixer=None, seed="1", signature=None, **plan):
    return rows_of(plan_of(LOTTERY, Given(), Best(), mixer, **plan), seed, signature)


def assignment(**more):
    return assignment_from(BIDS, [1] * 4, [3] * 4, [2] * 4, 6, **more)


def payloads(rows, kind):
    return [json.loads(row["payload"]) for row in rows if row["kind"] == kind]


def digest(*texts):
    return hashlib.sha256("".join(f"{text}\n" for text in texts).encode()).hexdigest()


def relinked(rows):
    """The rows with their numbers and hashes made consistent, keeping their times."""
    linked, previous = [], "0" * 64
    for seq, row in enumerate(rows):
        current = digest(previous, seq, row["kind"], row["recorded_at"], row["payload"])
        linked.append({**row, "seq": seq, "prev_hash": previous, "hash": current})
        previous = current
    return linked


def replaced(rows, kind, **columns):
    first = [row["kind"] for row in rows].index(kind)
    return [*rows[:first], {**rows[first], **columns}, *rows[first + 1 :]]


def edited(rows, path, value):
    """Sets `path`, such as "instance.data.values.0", in the first event of its kind, and repairs the chain."""
    kind, *keys = (int(key) if key.isdigit() else key for key in path.split("."))
    payload = target = payloads(rows, kind)[0]
    for key in keys[:-1]:
        target = target[key]
    target[keys[-1]] = value
    text = json.dumps(payload, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    return relinked(replaced(rows, kind, payload=text))


def recommitted(rows):
    plan = [text for row in rows if row["kind"] in PLAN_KINDS for text in (row["kind"], row["payload"])]
    return edited(rows, "commitment.commitment", digest("fwi-commitment-1", *plan))


def assert_failures(cases):
    """Each case is a log, and how its failure must start."""
    results = verify_all([rows for rows, _ in cases])
    got = [result.get("failure", "verified")[: len(want)] for result, (_, want) in zip(results, cases, strict=True)]
    assert got == [want for _, want in cases]
    return results


@pytest.fixture(scope="module")
def honest():
    """One draw, which falls tails: events 8 to 12 are seed, coin, ensemble, selection and end."""
    return lottery_rows(EpsilonMix(epsilon="0.2", samples=6), alpha="0")


def test_the_script_can_be_pasted_into_a_page():
    source = "".join(path.read_text(encoding="utf-8") for path in STATIC.rglob("*.js")).lower()
    assert [text for text in ("</script", "<script", "<!--") if text in source] == []


def test_the_stream_is_the_aes_keystream_from_any_word():
    key = hashlib.sha256("fwi-stream-1\nexample\ndraw/0/coin\n007é".encode()).digest()
    data = Cipher(algorithms.AES(key), modes.CTR(bytes(16))).encryptor().update(bytes(8 * 600))
    words = [str(int.from_bytes(data[at : at + 8], "little")) for at in range(0, len(data), 8)]
    spans = [(0, 2), (1, 4), (511, 3), (6, 0)]
    call = '(await streamWords("example", "draw/0/coin", "007é", ...span)).map(String)'
    got = evaluate(f"Promise.all(given.map(async (span) => {call}))", spans)
    assert got == [words[start : start + count] for start, count in spans]


def test_every_prior_with_every_mixer():
    mixers = [SimpleMix(), EpsilonMix(epsilon="0.2"), EpsilonMix(epsilon="0.6", bound="paper")]
    listed = [(LOTTERY, Given(), Best())]
    listed += [(random_pool(14, 4, **RULES), prior, Medoids()) for prior in (Leximin(), Nash())]
    sampled = [(random_pool(23, 7), prior, Medoids()) for prior in (Uniform(), Spread(), RandomReplace())]
    sampled += [
        (assignment(), prior, Optimal()) for prior in (RoundRobin(), SerialDictatorship(), Capped(max_chance="2/3"))
    ]
    logs = []
    for parts, choices in ((listed, [*mixers, ExactMix()]), (sampled, mixers)):
        settings = [DrawSeries(Fraction(alpha), mixer, 3, 2) for alpha in ("1/3", "0", "1") for mixer in choices]
        for part in parts:
            logs.append(rows_of(make_plan(*part, settings, ORGANISER)))
    for rows, result in zip(logs, verified(logs), strict=True):
        assert result["draws"] == len(payloads(rows, "coin"))
        assert (result["alpha"], result["coin"]) == ("1/3", payloads(rows, "coin")[0]["side"])


def test_panels_of_every_shape():
    mixer = EpsilonMix(epsilon="0.2", samples=8)
    shapes = [(1, 1), (2, 1), (5, 5), (6, 5), (12, 4), (13, 8), (40, 9), (31, 30)]
    pools = [random_pool(people, size, seed=size, numeric=size % 3) for people, size in shapes]
    priors = (Uniform(), Spread(), RandomReplace())
    logs = [rows_of(plan_of(pool, prior, Medoids(), mixer, "0", rounds=2)) for pool in pools for prior in priors]
    assert [len(result["solution"]) for result in verified(logs)] == [size for _, size in shapes for _ in priors]


def test_a_sum_of_distances_beyond_doubles():
    pool = random_pool(8001, 1, numeric=3, categorical=97)
    rows = rows_of(plan_of(pool, Uniform(), Medoids(), EpsilonMix(epsilon="0.2", samples=5), "0", rounds=2))
    assert -payloads(rows, "selection")[0]["score"] * 8001 > 2**53
    verified([rows])


def test_the_result_names_the_solution():
    parts = [(random_pool(9, 3), Uniform(), Medoids()), (assignment(), RoundRobin(), Greedy())]
    logs = [rows_of(plan_of(*part, alpha=alpha)) for part in parts for alpha in ("0", "1")]
    chosen = [payloads(rows, "selection")[0]["solution"] for rows in logs]
    results = verified(logs)
    assert [result["coin"] for result in results] == ["tails", "heads"] * 2
    assert [result["solution"] for result in results] == [
        *([f"p{person}" for person in panel] for panel in chosen[:2]),
        *([[f"a{pair // 4}", f"i{pair % 4}"] for pair in pairs] for pairs in chosen[2:]),
    ]
    assert results[0]["commitment"] == payloads(logs[0], "commitment")[0]["commitment"]
    assert (results[0]["seed"], results[0]["samples"], results[0]["beacon"]) == ("1", 1, None)
    assert "could have chosen the seed" in results[0]["statement"]


def test_heads_in_a_log_of_several_draws_still_gives_the_solution():
    [result] = verified([lottery_rows(alpha="1", rounds=3)])
    assert (result["draws"], result["solution"]) == (3, ["e"])


def test_large_ensembles_are_recorded_in_part():
    wide = plan_of(
        random_pool(60, 51), Uniform(), Medoids(), EpsilonMix(epsilon="0.2", samples=400), "0.98", rounds=100
    )
    logs = [lottery_rows(EpsilonMix(epsilon="0.2", samples=100_001), alpha="0", rounds=2), rows_of(wide)]
    ensembles = [payloads(rows, "ensemble")[0] for rows in logs]
    assert [(event["scores"] is None, event["members"]) for event in ensembles] == [(True, None), (False, None)]
    verified(logs)
    assert_failures([(edited(logs[0], "ensemble.digest", "0" * 64), "event 9 (ensemble): digest")])


def test_odd_ids_and_seeds():
    ids = ("Zoë", "李", "😀", "\uffff", "__proto__", "constructor", 'a"b\\', "\t\n\x01\x7f\u2028", "</script>", "10")
    plans = [ExplicitInstance(ids, range(10), [int(at == winner) for at in range(10)]) for winner in range(10)]
    logs = [rows_of(plan_of(each, Given(), Best(), alpha="0"), seed) for each, seed in zip(plans, ids, strict=True)]
    assert [(result["seed"], result["solution"]) for result in verified(logs)] == [(name, [name]) for name in ids]


def test_undrawn_logs_and_ceremonies():
    ceremony = SeedSource(source="ceremony", description="ten dice")
    undrawn, drawn = lottery_rows(seed=None), lottery_rows()
    resumed = relinked([*undrawn, *drawn[8:]])
    results = verified([undrawn, resumed, lottery_rows(seed=None, source=ceremony), lottery_rows(source=ceremony)])
    assert [result["drawn"] for result in results] == [False, True, False, True]
    assert [results[0][key] for key in ("seed", "coin", "samples", "solution")] == [None] * 4
    assert "ten dice" in results[3]["statement"]
    rehearsal = edited(lottery_rows(seed=None, source=ceremony), "seed_source.rehearsal", True)
    [rehearsed] = verified([recommitted(rehearsal)])
    assert rehearsed["statement"].startswith("REHEARSAL")
    unpaused = relinked([row for row in lottery_rows(source=ceremony) if row["kind"] != "pause"])
    assert_failures([(unpaused, "event 8 (seed): kind")])


def beacon_rows(signature, rehearsal=False, recorded_at="2023-08-23 15:15:32.999999"):
    """Round 123 was due at 15:15:33."""
    source = SeedSource(source="beacon", chain=QUICKNET, round=123, rehearsal=rehearsal)
    seed = signature and hashlib.sha256(bytes.fromhex(signature)).hexdigest()
    rows = lottery_rows(seed=seed, signature=signature, source=source)
    return relinked([{**row, "recorded_at": recorded_at} if row["seq"] <= 8 else row for row in rows])


def test_beacons():
    signature, late = "ab" * 48, "2023-08-23 15:15:33.000000"
    rows = beacon_rows(signature)
    drawn, undrawn, rehearsed = verified([rows, beacon_rows(None), beacon_rows(signature, True, late)])
    assert undrawn["beacon"] == {"round": 123, "due": "2023-08-23 15:15:33 UTC", "randomness": None, "rehearsal": False}
    assert "this commitment and no other was published before 2023-08-23 15:15:33 UTC" in drawn["statement"]
    assert any("BLS" in sentence for sentence in drawn["notChecked"])
    assert rehearsed["statement"].startswith("REHEARSAL") and "could have chosen" in rehearsed["statement"]
    assert_failures(
        [
            (beacon_rows(signature, False, late), "event 6 (commitment): it was recorded at"),
            (edited(rows, "seed.signature", "cd" * 48), "event 9 (seed): seed"),
            (edited(rows, "seed.signature", None), "event 9 (seed): signature"),
            (edited(rows, "seed_source.chain", "0" * 64), "event 5 (seed_source): chain"),
        ]
    )


def test_a_real_round_gives_drands_randomness(data_dir):
    published = json.loads((data_dir / "drand" / "round-123.json").read_text())
    [result] = verified([beacon_rows(published["signature"])])
    assert result["beacon"]["randomness"] == result["seed"] == published["randomness"]


def test_rechained_forgeries_fail_at_the_first_event_that_differs(honest):
    [selection], [ensemble] = payloads(honest, "selection"), payloads(honest, "ensemble")
    other_input = edited(honest, "instance.data.weights.0", 9)
    other_alpha = edited(honest, "mixing.settings.0.alpha", "1/2")
    other_best = edited(edited(honest, "mechanism.solution", [0]), "mechanism.score", 3)
    cases = [
        (edited(honest, "selection.score", 99), f"event 11 (selection): score: got 99, want {selection['score']}"),
        (edited(honest, "selection.solution", [4]), "event 11 (selection): solution[0]"),
        (edited(honest, "selection.note", 1), "event 11 (selection): keys"),
        (edited(honest, "ensemble.chosen", ensemble["chosen"] + 1), "event 10 (ensemble): chosen"),
        (edited(honest, "ensemble.members", None), "event 10 (ensemble): members"),
        (edited(honest, "coin.side", "heads"), "event 9 (coin): side"),
        (edited(honest, "seed.seed", "2"), "event 9 (coin): number"),
        (edited(honest, "end.draws", 2), "event 12 (end): draws"),
        (edited(honest, "mechanism.solution", [0]), "event 3 (mechanism): score: got 7, want 3"),
        (edited(honest, "instance.scale.unit", 2), "event 1 (instance): scale.unit"),
        (edited(honest, "mixing.settings.0.alpha", "0/2"), "event 4 (mixing): alpha"),
        (relinked([*honest, honest[-1]]), "event 13 (end): an extra event"),
        (relinked(honest[:7] + honest[8:]), "event 7 (seed): kind"),
        (relinked(honest[:9] + honest[8:]), "event 9 (seed): kind"),
    ]
    for rows in (other_input, other_alpha, other_best):
        cases += [(rows, "event 6 (commitment): commitment"), (recommitted(rows), "event 9 (coin): number")]
    cases += [(honest[:end], f"event {end} ({row['kind']}): it is missing") for end, row in enumerate(honest)]
    assert_failures(cases)


def test_invalid_plans_fail():
    ruled = rows_of(plan_of(random_pool(14, 4, **RULES), Leximin(), Medoids()), None)
    spread = rows_of(plan_of(random_pool(9, 3), Spread(), Medoids()), None)
    capped = rows_of(plan_of(assignment(), Capped(max_chance="2/3"), Greedy(), rounds=2), None)
    tight, paper = (lottery_rows(EpsilonMix(epsilon="0.2", bound=bound), None) for bound in ("tight", "paper"))
    panel, prior = payloads(ruled, "prior")[0]["prepared"]["panels"][0], "event 2 (prior): "
    samples = payloads(paper, "mixing")[0]["settings"][0]["samples"]
    cases = [
        (ruled, "instance.data.quotas.0.max", 0, prior + "panels[0] breaks the quota"),
        (ruled, "instance.data.households", [1] * 14, prior + "panels[0] has two people"),
        (ruled, "instance.data.kept", [6], prior + "panels[0] lacks"),
        (ruled, "instance.data.excluded", [5], prior + "panels[0] has someone who is excluded"),
        (ruled, "prior.prepared.weights.0", -1, prior + "weights"),
        (ruled, "mechanism.solution", panel[::-1], "event 3 (mechanism): solution"),
        (spread, "prior.prepared.order", [0] * 9, prior + "order"),
        (spread, "instance.data.kept", [0], prior + "this prior allows no"),
        (spread, "mixing.settings.0.mixer", "exact", "event 4 (mixing): the exact mixer needs"),
        (capped, "prior.prepared.amounts.0", 3, prior + "amounts"),
        (capped, "instance.data.total", 5, prior + "total"),
        (capped, "instance.data.capacities", [1] * 4, prior + "the prior exceeds"),
        (capped, "mechanism.solution", [0, 2, 4, 7, 9, 15], "event 3 (mechanism): solution has a conflict"),
        (capped, "mechanism.solution", [0, 1, 4, 7, 9, 10], "event 3 (mechanism): solution breaks an agent's load"),
        (tight, "mixing.settings.0.samples", 2, "event 4 (mixing): samples: got 2, want 3"),
        (paper, "mixing.settings.0.samples", samples - 1, "event 4 (mixing): samples"),
        (paper, "mixing.settings.0.samples", samples + 1, "event 4 (mixing): samples"),
        (tight, "mixing.settings.0.samples", 20_000_001, "event 4 (mixing): refused"),
        (tight, "mixing.settings.0.rounds", 200_001, "event 4 (mixing): refused"),
    ]
    assert_failures([(recommitted(edited(rows, path, value)), want) for rows, path, value, want in cases])


def test_broken_chains_and_malformed_input_fail_without_throwing(honest):
    texts = ['{"draws": 1}', '{"draws":1.0}', '{"draws":2,"draws":1}', '{"\\u0064raws":1}', '{"z":1,"draws":1}', "[]"]
    cases = [(relinked(replaced(honest, "end", payload=text)), "event 12 (end): the payload is not") for text in texts]
    cases += [
        (replaced(honest, "seed", payload='{"seed":"2","signature":null}'), "event 8 (seed): hash"),
        (replaced(honest, "seed", prev_hash="0" * 64), "event 8 (seed): prev_hash"),
        (replaced(honest, "seed", seq=9), "event 8 (seed): seq"),
        (replaced(honest, "seed", recorded_at="today"), "event 8 (seed): recorded_at"),
        (relinked(replaced(honest, "end", payload="{")), "event 12 (end): it cannot be checked"),
        (edited(honest, "instance.data", None), "event 1 (instance): data"),
        (edited(honest, "instance.data.values.0", 2**53), "event 1 (instance): a number"),
        ([None], "event 0 (log): row"),
        (None, "the log is not a list"),
    ]
    assert not any("unsupported" in result for result in assert_failures(cases))


def test_unknown_components_are_unsupported(honest):
    paths = ("instance.name", "prior.name", "mixing.settings.0.mixer")
    logs = [recommitted(edited(honest, path, "constructor")) for path in paths] + [edited(honest, "log.format", 3)]
    for result in verify_all(logs):
        assert (result["ok"], result["unsupported"]) == (False, True)
        assert result["failure"].endswith("use fwi verify")


def test_short_times_are_padded_and_extra_keys_ignored(honest):
    logs = []
    for decimals, short in ((".000000", ""), (".250000", ".25")):
        rows = relinked([{**row, "recorded_at": "2026-01-31 09:00:00" + decimals} for row in honest])
        logs.append([{**row, "recorded_at": "2026-01-31 09:00:00" + short, "note": 1} for row in rows])
    assert [result["ok"] for result in verify_all(logs)] == [True, True]


def test_the_published_commitment(honest):
    commitment = payloads(honest, "commitment")[0]["commitment"]
    published = [f" {commitment[:32].upper()}\n{commitment[32:]}", None, "0" * 64]
    call = "Promise.all(given[1].map((commitment) => verify(given[0], {commitment})))"
    right, absent, wrong = evaluate(call, [honest, published])
    assert [sum("published" in line for line in result["notChecked"]) for result in (right, absent)] == [0, 1]
    assert wrong["failure"].startswith("event 6 (commitment): commitment")


def test_it_runs_as_a_classic_script_and_reports_progress(honest):
    call = """Promise.all([crypto, {}].map(async (crypto) => {
        const page = {crypto, TextEncoder, setTimeout}, progress = [];
        require("vm").runInNewContext(given[1], page);
        return {...await page.fwiVerify(given[0], {onProgress: (...step) => progress.push(step)}), progress};
    }))"""
    secure, insecure = evaluate(call, [honest, script("verifier/verify.js")])
    assert (secure["ok"], secure["progress"][-1]) == (True, [6, 6])
    assert "from disk or over https" in insecure["failure"]


def report_of(rows):
    events = json.dumps(rows).replace("<", "\\u003c")
    code = script("verifier/verify.js")
    return f'<!doctype html><script>{code}</script><script type="application/json" id="events">{events}</script>'


def run_on(folder, content, *arguments):
    path = folder / "input"
    path.write_text(content, encoding="utf-8")
    return node(SCRIPT, path, *arguments)


def test_the_command_reads_a_report_and_strips_control_characters(tmp_path):
    name = "</script>\x1b[2J\nZoë\x9b\u202e"
    rows = rows_of(plan_of(ExplicitInstance((name,), (1,), (1,)), Given(), Best(), alpha="0"))
    commitment = payloads(rows, "commitment")[0]["commitment"]
    done = run_on(tmp_path, report_of(rows), "--commitment", commitment)
    assert done.returncode == 0
    assert {"VERIFIED", f"Commitment: {commitment}", "Coin: tails", "  </script>[2JZoë"} < set(done.stdout.split("\n"))
    assert json.loads(run_on(tmp_path, json.dumps(rows), "--json").stdout)["solution"] == [name]


def test_the_command_prints_at_most_a_thousand_entries(tmp_path):
    wide = assignment_from([[1] * 1002], [0], [1002], [1] * 1002, 1002)
    done = run_on(tmp_path, json.dumps(rows_of(plan_of(wide, SerialDictatorship(), Greedy(), rounds=2))))
    assert done.stdout.count("  a0 -> ") == 1000
    assert "and 2 more" in done.stdout


def test_the_command_fails_with_1_and_refuses_bad_usage_with_2(tmp_path, honest):
    log = json.dumps(honest)
    for done in (run_on(tmp_path, json.dumps(honest[:-1])), run_on(tmp_path, log, "--commitment", "0" * 64)):
        assert (done.returncode, done.stdout[:13], done.stderr) == (1, "FAILED: event", "")
    refused = [node(SCRIPT), node(SCRIPT, tmp_path / "absent")]
    refused += [run_on(tmp_path, content) for content in ("[", "<p>no events</p>", report_of(honest) * 2)]
    refused += [run_on(tmp_path, log, *flags) for flags in (["--what"], ["--commitment"], ["--commitment", ""])]
    for done in refused:
        assert (done.returncode, done.stdout) == (2, "")
        assert "usage:" in done.stderr and "    at " not in done.stderr
