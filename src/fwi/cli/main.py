"""The entry point, which chooses the command."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from fwi.cli.failures import guarded
from fwi.cli.usage import HELP, HELP_OF
from fwi.core.errors import InputError, did_you_mean
from fwi.version import VERSION

# These take settings. With no command, an experiment is planned, committed and drawn.
_WITH_SETTINGS = ("commit", "check", "frontier", "replace")
# Each of these is a module with a `main`, loaded only when it is needed.
_WITH_OPTIONS = ("draw", "verify", "replay", "report", "sql", "export", "stamp", "checker", "app")


def run() -> NoReturn:
    """The `fwi` program."""
    # What is piped or saved is UTF-8 on every system. A terminal keeps its own encoding.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_data = stream is sys.stdout and not stream.isatty()
            stream.reconfigure(encoding="utf-8" if is_data else None, errors="backslashreplace")
    # Imports and big tables make millions of objects and no garbage. Scanning them took a third of a short run.
    gc.set_threshold(1_000_000, 20, 100)
    # Nothing here gains from BLAS's threads, which spin when idle.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    status = main(sys.argv[1:])
    gc.freeze()
    sys.exit(status)


def main(arguments: Sequence[str]) -> int:
    """Run one command line, and give its exit status."""
    return guarded(lambda: _dispatch(list(arguments)))


def _dispatch(arguments: list[str]) -> int:
    first = arguments[0] if arguments else "--help"
    if first in _WITH_OPTIONS:
        return int(import_module(f"fwi.cli.{first}").main(arguments[1:]))
    if first in ("help", "--help") or {"-h", "--help"} & set(arguments):
        print(HELP_OF.get(first, HELP))
        return 0 if arguments else 2
    if first == "--version":
        print(f"fwi {VERSION}")
        return 0
    command, words = (first, arguments[1:]) if first in _WITH_SETTINGS else ("run", arguments)
    if command == "run" and "=" not in first and not first.startswith(("-", "~")):
        hint = did_you_mean(first, _WITH_SETTINGS + _WITH_OPTIONS) or " Start with +experiment=NAME, or see fwi --help."
        hint = f" To use a config file: fwi --config {first}" if first.endswith((".yaml", ".yml")) else hint
        raise InputError(f"There is no command '{first}'.{hint}")
    from fwi.cli.request import Request

    request = Request.of(command, words)
    if request.is_sweep:
        from fwi.cli.sweep import sweep

        return sweep(request)
    from fwi.cli.experiment import perform

    print(perform(request).text)
    return 0
