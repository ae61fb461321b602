"""`fwi draw`."""

import os
from argparse import Namespace
from functools import partial

from fwi.audit.events import Seeded, SeedSource
from fwi.cli.console import tell
from fwi.cli.options import Parser, path
from fwi.cli.outcome import describe_run
from fwi.core.errors import InputError
from fwi.core.progress import stage
from fwi.runs import lifecycle, relay
from fwi.runs.finding import find_log


def main(arguments: list[str]) -> int:
    parser = Parser("draw", "Draw a committed plan. With no option, its drand round is fetched. A log is drawn once.")
    parser.add_log()
    seeds = parser.add_mutually_exclusive_group()
    seeds.add_argument("--seed", metavar="TEXT", help="what the ceremony gave, kept as typed")
    seeds.add_argument("--beacon-file", metavar="FILE", type=path, help="the round's JSON, saved from a relay")
    default_relay = os.environ.get("FWI_RELAY", relay.DEFAULT_RELAY)
    parser.add_argument("--relay", metavar="URL", default=default_relay, help="default: $FWI_RELAY, or %(default)s")
    if "--seed" in arguments[:-1]:  # A seed may start with a dash.
        at = arguments.index("--seed")
        arguments = [*arguments[:at], f"--seed={arguments[at + 1]}", *arguments[at + 2 :]]
    options = parser.parse_args(arguments)
    drawn = lifecycle.finish(find_log(options.log), partial(_seed, options))
    if drawn.already_drawn:
        other = drawn.history.seeded and options.seed not in (None, drawn.history.seeded.seed)
        tell(
            "note",
            f"This log is already drawn; here is its result.{' The new seed was NOT used.' * bool(other)}",
        )
    for warning in drawn.warnings:
        tell("warning", warning)
    print(describe_run(drawn.history, drawn.folder))
    return 0


def _seed(options: Namespace, source: SeedSource) -> Seeded:
    if source.round is None:
        if options.seed is None:
            origin = f"the ceremony ({source.description})" if source.description else "the organiser"
            raise InputError(f"This plan names no beacon: it takes its seed from {origin}. Give it with --seed TEXT.")
        return lifecycle.own_seed(options.seed)
    if options.seed is not None:
        raise InputError(
            f"This plan is committed to drand round {source.round}, and takes no other seed. Leave out --seed."
        )
    if options.beacon_file:
        with options.beacon_file.open("rb") as file:
            return relay.seed_from_answer(file.read(relay.MOST_BYTES), source.round, str(options.beacon_file))
    with stage(f"Fetching round {source.round}"):
        return relay.fetch_round(options.relay, source.round)
