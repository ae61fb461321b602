"""Run all the benchmarks, or those named, and print a Markdown table. Exits 1 if a target is missed."""

import sys
import tempfile
from pathlib import Path

import assignments
import checker
import hard_quotas
import panels
import research
import scaling

ALL = {
    each.__name__: each
    for module in (panels, hard_quotas, assignments, checker, research, scaling)
    for each in module.BENCHMARKS
}


def main(names):
    if set(names) - set(ALL):
        sys.exit(f"The benchmarks are: {', '.join(ALL)}.")
    missed = False
    print("| what | fwi | beside it | target |\n|---|---|---|---|")
    for name in names or ALL:
        with tempfile.TemporaryDirectory() as scratch:
            for row in ALL[name](Path(scratch)):
                verdict = "" if row.met is None else ": met" if row.met else ": **missed**"
                print(f"| {row.what} | {row.ours} | {row.peer} | {row.target}{verdict} |", flush=True)
                missed |= bool(row.target) and not row.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
