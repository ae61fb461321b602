"""What every benchmark shares: timing, peak memory, peers' environments, and rows of results."""

import os
import subprocess
import sys
import tempfile
import time
import venv
from dataclasses import dataclass
from pathlib import Path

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


def best_time(work, repeats=5):
    """Seconds for the fastest of several calls, after one to warm up."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def measure(*command):
    """Wall time and peak memory of a command, which must succeed."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen([str(part) for part in command], stdout=output, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read()
    if process.returncode:
        raise RuntimeError(f"{command} failed:\n{text[-2000:]}")
    return Usage(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), text)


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


def warm(*arguments, out):
    """The quicker of two runs, so that compiling is left out."""
    return min((fwi(*arguments, f"out={out}{run}") for run in range(2)), key=lambda usage: usage.seconds)
