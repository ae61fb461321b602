"""Config files, the user's own groups, interpolation, and the settings that a run saves."""

import shutil
from pathlib import Path

import pytest
import yaml

import fwi as library
from tests.support import result_of

EXAMPLES = Path(library.__file__).with_name("examples")
LOTTERY = "solution,value,probability\nlow,1,0.5\nhigh,3,0.5\n"
DRAW = "experiment: explicit\ninstance:\n  solutions: data/lottery.csv\nalpha: 1/3\n"


@pytest.fixture
def draw(write):
    write("job/data/lottery.csv", LOTTERY)
    return lambda more="", text=DRAW: write("job/draw.yaml", text + more)


def shown(fwi, *arguments):
    return yaml.safe_load(fwi(*arguments, "--cfg", "job").out)


@pytest.mark.parametrize("seed", ["007", "1e5", "1.10", "0x1F", "yes", "12:30", "3,14", "1_000", "???", "é"])
def test_a_file_gives_the_command_lines_draw(fwi, draw, seed):
    fwi("--config", draw(f"seed: {seed}\nout: result\n"))
    fwi("+experiment=explicit", "instance.solutions=job/data/lottery.csv", "alpha=1/3", f"seed={seed}", "out=typed")
    assert result_of("job/result") == result_of("typed") and result_of("typed")["seed"] == seed


def test_the_command_line_wins_and_its_paths_start_here(fwi, draw, write):
    write("other.csv", LOTTERY.replace("high", "other"))
    fwi("alpha=1", "--config", draw("seed: 1\n"), "instance.solutions=other.csv", "~seed", "out=run")
    assert result_of("run")["solution"] == ["other"] and result_of("run")["seed"] != "1"


@pytest.mark.parametrize(
    "choice",
    [
        "prior: nash\nprior.max_chance: 0.5\n",
        "prior: {_target_: fwi.panels.Nash, max_chance: 0.5}\n",
        "defaults:\n  - override /prior: nash\n  - _self_\nprior:\n  max_chance: 50%\n",
    ],
)
def test_each_way_to_choose_a_group(fwi, draw, choice):
    prior = shown(fwi, "--config", draw(choice, "experiment: sortition\n"))["prior"]
    assert (prior["_target_"], prior["max_chance"]) == ("fwi.panels.Nash", 0.5)


def test_balanced_is_each_domains_own(fwi):
    panel, places = (shown(fwi, f"+experiment={name}", "mechanism=balanced") for name in ("sortition", "places"))
    assert panel["mechanism"] == {"_target_": "fwi.panels.Balanced", "tolerance": 1}
    assert places["mechanism"] == {"_target_": "fwi.assignments.Balanced", "tolerance": 0}


def test_interpolation_sees_the_command_line_which_is_itself_left_alone(fwi, draw):
    file = draw("town: Leith\nabout:\n  title: ${town} at ${alpha}, ${seed} \\${kept}\n  organiser: ${.title}\n")
    about = shown(fwi, "--config", file, "alpha=0.50", "seed=${alpha}")["about"]
    assert about["title"] == about["organiser"] == "Leith at 0.50, \\${alpha} \\${kept}"


def test_cfg_job_writes_nothing_and_is_a_config_file_too(fwi, write, tmp_path):
    settings = ["+experiment=places", "mixer.samples=9", "seed=007", "about.title='${x}'"]
    text = fwi(*settings, "--cfg", "job").out
    assert not list(tmp_path.iterdir()) and yaml.safe_load(text)["seed"] == "007"
    fwi("--config", write("shown.yaml", text), "out=again")
    fwi(*settings, "out=typed")
    assert result_of("again") == result_of("typed")


def test_the_users_own_groups(fwi, write):
    shutil.copytree(EXAMPLES, "mine/data")
    write("mine/prior/gentle.yaml", "defaults:\n  - capped\nmax_chance: 0.75\n")
    write("mine/venue/leith.yaml", "# @package _global_\nabout:\n  organiser: 1.10\n")
    write(
        "mine/experiment/ours.yaml",
        "# @package _global_\ndefaults:\n  - reviewers\n  - override /prior: gentle\n"
        "instance:\n  bids: ../data/reviewer_bids.csv\n  per_item: 2\nseed: 010\n",
    )
    fwi("--config-dir", "mine", "+experiment=ours", "+venue=leith", "out=own")
    typed = ["prior=capped", "prior.max_chance=0.75", "instance.per_item=2", "seed=010", "about.organiser=1.10"]
    fwi("+experiment=reviewers", *typed, "out=typed")
    fwi("--config", "own/private/settings.yaml", "out=again")
    assert result_of("own") == result_of("typed") == result_of("again")
    assert "no experiment 'ours'" in fwi("+experiment=ours", status=2).err


@pytest.mark.parametrize(
    "settings",
    [
        ["+experiment=sortition", "prior=nash", "prior.max_chance=1/3", "instance.features=[age,area]"],
        ["+experiment=reviewers", "mixer.epsilon=0.2", "instance.words=[yes:2,maybe:1]", "about.language=de"],
        ["+experiment=explicit", "instance.solutions=a ${b}, [c].csv", "about.title=\"'null'\""],
        ["instance=explicit", "instance.solutions=a ${b}, [c].csv", "prior=given", "mechanism=best"],
    ],
)
def test_saved_settings_repeat_the_run_from_anywhere(fwi, write, monkeypatch, tmp_path, settings):
    write("a ${b}, [c].csv", LOTTERY)
    fwi(*settings, "seed=null", "out=first")
    monkeypatch.chdir("first/private")
    fwi("--config", "settings.yaml", f"out={tmp_path / 'second'}")
    assert result_of(tmp_path / "second") == result_of(tmp_path / "first")


def test_saved_settings_fix_a_relative_time(fwi):
    fwi("commit", "+experiment=explicit", "beacon.at=+2d", "out=first")
    saved = yaml.safe_load(Path("first/private/settings.yaml").read_text(encoding="utf-8"))
    assert list(saved["beacon"]) == ["round"]
    fwi("commit", "--config", "first/private/settings.yaml", "out=second")
    assert Path("first/commitment.txt").read_bytes() == Path("second/commitment.txt").read_bytes()


def test_a_sweep_over_a_file(fwi, draw):
    fwi("-m", "--config", draw("seed: 1,2\nout: swept\n"), "alpha=0,1")
    assert [(result_of(f"job/swept/{job}")[key]) for job in (0, 1) for key in ("alpha", "seed")] == [0, "1,2", 1, "1,2"]


@pytest.mark.parametrize(
    ("more", "line", "message"),
    [
        ("sead: 1\n", 5, "no setting 'sead'. Did you mean 'seed'"),
        ("alpha: 0.5\n", 5, "alpha is given twice"),
        ("mixer:\n  epsilon: lots\n", 6, "mixer.epsilon is 'lots'"),
        ("mixer: simpel\n", 5, "Did you mean 'simple'"),
        ("prior:\n  _target_: os.system\n", 6, "no registered prior"),
        ("mechanism:\n  _target_: fwi.verify\n", 6, "no registered mechanism"),
        ("seed: ${oc.env:HOME}\n", 5, "seed may refer only to another key"),
        ("seed: ${${out}:HOME}\n", 5, "seed may refer only to another key"),
        ("seed: ${nowhere}\n", 5, "seed cannot be resolved"),
        ("seed: ${out}\nout: ${seed}\n", 5, "seed cannot be resolved"),
        ("seed: [1, 2]\n", 5, "seed is a list"),
        ("seed: [1, 2\nout: x\n", 5, "seed: [1, 2"),
        ("about:\n\ttitle: x\n", 6, "not valid YAML"),
        ("seed: !!python/object/apply:os.getcwd []\n", 5, "tags"),
        ("about:\n  language: klingon\n", 6, "about.language is 'klingon'"),
        ("beacon:\n  at: +2d\n", 6, "fwi commit"),
        ("instance.sheet: [[a]]\n", 5, "a list inside a list"),
        ("hydra:\n  searchpath: [pkg://this]\n", 6, "only applies with --multirun"),
        ("defaults: [draw]\n", None, "builds on itself"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(fwi, draw, tmp_path, more, line, message):
    error = fwi("--config", draw(more), status=2).err
    assert message in error and (line is None or f"draw.yaml, line {line}" in error)
    assert [path.name for path in tmp_path.iterdir()] == ["job"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("_target_: subprocess.run\n", "bad.yaml, line 1: prior._target_ is 'subprocess.run', which is no registered"),
        ("defaults: [given]\nmax_chance: 1\n", "bad.yaml, line 2: prior.max_chance does not apply"),
        ("defaults: [givne]\n", "bad.yaml, line 1: There is no prior 'givne'"),
        ("max_chance: 1\n", "has no _target_"),
    ],
)
def test_a_bad_group_is_refused_and_only_when_it_is_chosen(fwi, write, text, message):
    write("mine/prior/bad.yaml", text)
    assert message in fwi("+experiment=explicit", "--config-dir", "mine", "prior=bad", status=2).err
    assert shown(fwi, "+experiment=explicit", "--config-dir", "mine")["prior"] == {"_target_": "fwi.explicit.Given"}


def test_a_missing_input_names_the_line_that_asked_for_it(fwi, draw):
    error = fwi("check", "--config", draw(text=DRAW.replace("lottery", "lotery")), status=2).err
    assert "Did you mean 'lottery.csv'" in error and "draw.yaml, line 3" in error


def test_a_folder_is_no_config_file_and_an_idle_data_key_is_named(fwi, draw):
    assert "download is only for the paper's data sets" in fwi("--config", draw("download: true\nout: run\n")).err
    assert "job/run is a folder" in fwi("--config", "job/run", status=2).err
