import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import result_of, rows_of

LOTTERY = "solution,value,probability\nlow,1,0.5\nhigh,3,0.5\n"
PLAIN = ["instance.quotas=null", "instance.household=[]"]


@pytest.mark.parametrize("experiment", ["sortition", "reviewers", "goods", "places", "explicit"])
def test_each_example_runs_verifies_and_writes_only_its_folder(fwi, tmp_path, experiment):
    out = fwi(f"+experiment={experiment}").out
    (folder,) = (tmp_path / "audits").iterdir()
    assert list(tmp_path.iterdir()) == [tmp_path / "audits"]
    assert {"audit.duckdb", "commitment.txt", "result.json", "chances.csv", "report.html"} <= set(os.listdir(folder))
    assert f"The coin fell {result_of(folder)['coin']}" in out and "fwi verify audits" in out and "lowest" in out
    assert "could have chosen the seed" in fwi("verify", folder, "--recompute").out


@pytest.mark.parametrize("seed", ["007", "1e5", "1.10", "3,14,15", "null", "${oc.env:HOME}", "'a' [b]=c", "-é"])
def test_seeds_are_kept_as_typed(fwi, seed):
    fwi("+experiment=explicit", f"seed={seed}", "out=once")
    fwi("commit", "+experiment=explicit", "out=twice")
    fwi("draw", "twice", "--seed", seed)
    assert result_of("once")["seed"] == seed
    assert result_of("once") == result_of("twice")


@pytest.mark.parametrize("name", ["my files/a, b [ü].csv", "it's ${x} #1 (*).csv", "[all]", "what?a=b"])
def test_paths_are_taken_as_typed(fwi, write, monkeypatch, tmp_path, name):
    monkeypatch.setenv("HOME", str(tmp_path))
    write(name, LOTTERY)
    fwi("+experiment=explicit", f"instance.solutions=~/{name}", f"out={name} run", "alpha=1")
    assert result_of(f"{name} run")["solution"] == ["high"]
    fwi("verify", f"~/{name} run")
    assert "high" in fwi("sql", "FROM selections", f"{name} run").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("+experiment=sortiton", "Did you mean 'sortition'"),
        ("+experment=goods", "Did you mean '+experiment=goods'"),
        ("verfy x", "Did you mean 'verify'"),
        ("verify nowhere", "does not exist"),
        ("+experiment=goods alhpa=1", "Did you mean 'alpha'"),
        ("+experiment=goods mixer=epsilom", "Did you mean 'epsilon'"),
        ("+experiment=goods prior=leximin", "Use prior=round_robin or"),
        ("+experiment=goods prior.max_chance=0.5", "prior=capped"),
        ("+experiment=goods mixer=exact", "explicit list"),
        ("+experiment=goods mixer=simple mixer.epsilon=0.1", "mixer=epsilon"),
        ("+experiment=goods mixer.epsilon=1e-9", "past the limit"),
        ("+experiment=goods instance.welfare=nahs", "Did you mean 'nash'"),
        ("+experiment=goods instance._target_=os.system", "no setting"),
        ("+experiment=goods alpha=0,5", "not a number"),
        ("+experiment=goods alpha=-1", "from 0 to 1"),
        ("+experiment=goods --alpha 1", "key=value"),
        ("+experiment=goods beacon.at=+1d", "fwi commit"),
        ("+experiment=goods rounds=3", "paper"),
        ("commit +experiment=goods seed=1", "fwi draw --seed"),
        ("+experiment=reviewers mechanism=max_matching", "mechanism=optimal"),
        ("+experiment=sortition prior=spread", "Use prior=leximin or prior=nash"),
        ("+experiment=sortition mechanism=kmeans_pp", "Use mechanism=medoids"),
        ("+experiment=sortition instance.size=many", "whole number"),
    ],
)
def test_a_mistake_gets_one_line_and_a_suggestion(fwi, tmp_path, arguments, message):
    printed = fwi(*arguments.split(), status=2)
    (line,) = [line for line in printed.err.splitlines() if not line.startswith("note") and "... (" not in line]
    assert message in line and not printed.out and not list(tmp_path.iterdir())


def test_naming_a_file_drops_the_examples_settings(fwi, write):
    people = f"instance.people={write('people.csv', 'colour' + chr(10) + chr(10).join('aabbcc'))}"
    assert "instance.size" in fwi("+experiment=sortition", people, status=2).err
    fwi("+experiment=sortition", people, "instance.size=3", "alpha=0", "out=run")
    assert result_of("run")["prior"] == "uniform"
    assert rows_of("run/chances.csv")[0] == {"id": "1", "prior_chance": "0.5", "chance": "0.5", "stderr": "0"}


def test_the_organiser_is_warned(fwi, data_dir):
    bids = f"instance.bids={data_dir / 'preflib' / '00037-00000002.cat'}"
    assert (
        "is worse than the fair lottery's mean" in fwi("commit", "+experiment=reviewers", bids, "mechanism=greedy").err
    )
    assert "up to 62.5%" in fwi("commit", "+experiment=reviewers", "prior=capped").err


def test_lambda_is_printed_only_where_it_is_proved(fwi):
    assert "λ = 1" in fwi("+experiment=reviewers").out
    assert "λ ≥ 0." in fwi("+experiment=reviewers", "instance.welfare=nash").out
    assert "λ" not in fwi("+experiment=reviewers", "mechanism=greedy").out + fwi("+experiment=sortition").out


def test_escape_codes_in_the_input_never_reach_the_terminal(fwi, write):
    table = write("table.csv", LOTTERY.replace("high", "\x1b[2Jhigh"))
    outputs = [fwi("+experiment=explicit", f"instance.solutions={table}", "alpha=1", "seed=\x1b[1m", "out=run").out]
    outputs += [fwi(*command, "run").out for command in (["replay"], ["verify"], ["sql", "FROM selections"])]
    assert all("\x1b" not in out and "\\x1b" in out for out in outputs)


@pytest.mark.parametrize(
    "arguments",
    [
        ["+experiment=sortition"],
        ["+experiment=sortition", "prior=spread", *PLAIN],
        ["+experiment=reviewers", "prior=capped"],
    ],
)
def test_every_process_gives_the_same_result(tmp_path, arguments):
    for number in ("1", "2"):
        threads = dict.fromkeys(["PYTHONHASHSEED", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], number)
        cores = f"import fwi.core.parallel as p, fwi.cli.main as m; p.cores = lambda: {number}; m.run()"
        command = [
            sys.executable,
            "-c",
            cores,
            *arguments,
            "mixer.samples=3000",
            "alpha=0.01",
            "seed=x",
            f"out={number}",
        ]
        subprocess.run(command, cwd=tmp_path, env=os.environ | threads, check=True, capture_output=True)
    for name in ("result.json", "chances.csv"):
        assert Path(tmp_path, "1", name).read_bytes() == Path(tmp_path, "2", name).read_bytes()


def test_help_loads_nothing_heavy():
    code = "import sys, fwi.cli.main as m; m.main(['--help']); print({'numpy', 'hydra', 'duckdb'} & set(sys.modules))"
    out = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "instance.people=" in out and out.endswith("set()\n")
