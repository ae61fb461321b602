"""What every benchmark shares: timing, peak memory, peers' environments, and rows of results."""

import json
import os
import subprocess
import sys
import time
import venv
from dataclasses import dataclass
from pathlib import Path

from fwi.runs.job import Job

PEERS = Path(__file__).parent / ".peers"


@dataclass(frozen=True)
class Row:
    """One line of the results. `met` is None where there is no target."""

    what: str
    ours: str
    peer: str = ""
    target: str = ""
    met: bool | None = None


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float
    output: str

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


def data_dir():
    folder = os.environ.get("FWI_DATA_DIR")
    if not folder:
        sys.exit("Set FWI_DATA_DIR to the folder of real data; docs/benchmarks.md lists its files.")
    return Path(folder).resolve()


def job(experiment):
    return Job.of({"experiment": experiment, "data_dir": str(data_dir())})


def _seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_times(*works, repeats):
    """Each one's fastest call, after one to warm up. They take turns, so that a slow spell hits all alike."""
    rounds = [[_seconds(work) for work in works] for _ in range(1 + repeats)]
    return [min(times) for times in zip(*rounds[1:], strict=True)]


def best_time(work, repeats=5):
    return best_times(work, repeats=repeats)[0]


# A child's peak memory starts at its parent's, so the command is run from a small process of its own.
_METER = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
done = subprocess.run(sys.argv[1:], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(json.dumps([done.returncode, time.perf_counter() - start, peak, done.stdout]))
"""


def measure(*command, environment=None):
    """Wall time and peak memory of a command, which must succeed."""
    status, *usage = json.loads(
        subprocess.check_output([sys.executable, "-c", _METER, *map(str, command)], env=environment)
    )
    if status:
        raise RuntimeError(f"{command} failed:\n{usage[-1][-2000:]}")
    return Usage(*usage)


def fwi(*arguments):
    return measure(sys.executable, "-m", "fwi", *arguments)


def peer_python(name, *requirements):
    """The interpreter of a peer's own environment, made on first use."""
    home = PEERS / name
    python = home / "bin" / "python"
    if not (home / "ready").exists():
        venv.create(home, with_pip=True, clear=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", *requirements], check=True)
        (home / "ready").touch()
    return python


def within(what, usage, seconds, megabytes=None):
    """A row for a command with a budget."""
    target = f"{seconds:g} s" + (f", {megabytes:,} MB" if megabytes else "")
    return Row(what, str(usage), "", target, usage.seconds <= seconds and usage.megabytes <= (megabytes or 1e9))


def warm(*arguments, out, runs=2):
    """The quickest of a few runs, so that compiling is left out."""
    return min((fwi(*arguments, f"out={out}{run}") for run in range(runs)), key=lambda usage: usage.seconds)


def on_tails(*arguments, out):
    """A run whose coin falls tails, the side that does the sampling."""
    runs = (fwi(*arguments, f"seed={seed}", f"out={out}-{seed}") for seed in range(20))
    return next(usage for usage in runs if "fell tails" in usage.output)


def pool_files(name, seats):
    """The keys for one of the real pools."""
    people, quotas = (data_dir() / "pools" / f"{name}_{part}.csv" for part in ("people", "quotas"))
    return [f"instance.people={people}", f"instance.quotas={quotas}", f"instance.size={seats}"]
