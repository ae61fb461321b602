"""`fwi draw`."""

import os

from fwi.cli.console import tell
from fwi.cli.options import Parser, path
from fwi.cli.outcome import describe_run
from fwi.runs import drawing


def main(arguments: list[str]) -> int:
    """Draw a committed run, or show one that is drawn."""
    parser = Parser("draw", "Draw a committed plan. With no option, its drand round is fetched. A log is drawn once.")
    parser.add_log()
    seeds = parser.add_mutually_exclusive_group()
    seeds.add_argument("--seed", metavar="TEXT", help="what the ceremony gave, kept as typed")
    seeds.add_argument("--beacon-file", metavar="FILE", type=path, help="the round's JSON, saved from a relay")
    relay_help = "default: $FWI_RELAY, or else each of drand's public relays in turn"
    parser.add_argument("--relay", metavar="URL", default=os.environ.get("FWI_RELAY") or None, help=relay_help)
    if "--seed" in arguments[:-1]:  # A seed may start with a dash.
        at = arguments.index("--seed")
        arguments = [*arguments[:at], f"--seed={arguments[at + 1]}", *arguments[at + 2 :]]
    options = parser.parse_args(arguments)
    drawn = drawing.draw(options.log, options.seed, options.beacon_file, options.relay)
    if drawn.already_drawn:
        other = drawn.history.seeded and options.seed not in (None, drawn.history.seeded.seed)
        tell("note", f"This log is already drawn; here is its result.{' The new seed was NOT used.' * bool(other)}")
    for warning in drawn.warnings:
        tell("warning", warning)
    print(describe_run(drawn.history, drawn.folder))
    return 0
