"""`fwi replay`."""

from bisect import bisect_right
from itertools import accumulate

from fwi.audit.drawing import Outcome, draw_one
from fwi.audit.history import History
from fwi.cli.options import Parser, path
from fwi.core.errors import InputError
from fwi.reports import files, story
from fwi.reports.printable import printable
from fwi.reports.terminal import wrapped
from fwi.runs import folder as folders
from fwi.runs import lifecycle
from fwi.runs.finding import find_log


def main(arguments: list[str]) -> int:
    """Tell a verified log event by event, and rebuild its files if asked."""
    parser = Parser("replay", "Verify a log and tell it event by event.")
    parser.add_log()
    parser.add_argument("--out", metavar="DIR", type=path, help="rebuild the public files here, with samples.csv")
    parser.add_argument("--draw", metavar="N", type=int, default=0, help="in a log of many draws, which to tell")
    options = parser.parse_args(arguments)
    history, records = lifecycle.load(find_log(options.log))
    outcome = _outcome(history, options.draw)
    for seq, (kind, sentence) in enumerate(story.tell(history, outcome)):
        number = f"{seq:>2}" if history.plan.draws == 1 else "  "
        print(wrapped(sentence, f"{number} {kind:<12}", " " * 15))
    if options.out:
        rebuilt = files.public_files(history, records)
        if outcome and (samples := story.samples_csv(history, outcome)):
            rebuilt["samples.csv" if history.plan.draws == 1 else f"samples_{options.draw}.csv"] = samples
        folders.add_files(options.out, rebuilt)
        print(printable(f"Rebuilt in {options.out}: {', '.join(rebuilt)}."))
    return 0


def _outcome(history: History, draw: int) -> Outcome | None:
    plan = history.plan
    if not 0 <= draw < plan.draws:
        raise InputError(f"--draw is {draw}, but this log's draws run from 0 to {plan.draws - 1}.")
    if not draw or not history.seeded:
        return history.tally.first
    setting = bisect_right(list(accumulate(setting.draws for setting in plan.settings)), draw)
    return draw_one(plan, history.seeded.seed, setting, draw)
