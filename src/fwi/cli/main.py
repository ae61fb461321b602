"""The entry point: choose the command, and turn every failure into a message and an exit status."""

import gc
import io
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import NoReturn

from fwi.cli.console import showing_progress, tell
from fwi.cli.usage import HELP
from fwi.core.errors import FwiError, InputError, did_you_mean
from fwi.version import VERSION

# These take an experiment. With no command, one is planned, committed and drawn.
_PLANNING = ("commit", "frontier")
# These take logs. Each is a module with a `main`, loaded only when it is needed.
_ON_LOGS = ("draw", "verify", "replay", "report", "sql")


def run() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Imports and big tables make millions of objects and no garbage. Scanning them took a third of a short run.
    gc.set_threshold(1_000_000, 20, 100)
    # Nothing here uses BLAS, whose idle threads spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    status = main(sys.argv[1:])
    gc.freeze()
    sys.exit(status)


def main(arguments: Sequence[str]) -> int:
    return guarded(lambda: _dispatch(list(arguments)))


def guarded(command: Callable[[], int]) -> int:
    try:
        with showing_progress():
            status = command()
        sys.stdout.flush()
        return status
    except FwiError as error:
        tell("error", str(error))
        return error.exit_status
    except BrokenPipeError:  # As in `fwi sql … | head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        tell(
            "error",
            f"{error.filename or 'A file'}: {error.strerror or error}. Check the path, its rights and the disk.",
        )
        return 2
    except MemoryError:
        tell("error", "There is not enough memory for this. Close other programs, or use a smaller input.")
        return 2
    except KeyboardInterrupt:
        tell("stopped", "No log was left half written.")
        return 130


def _dispatch(arguments: list[str]) -> int:
    first = arguments[0] if arguments else "--help"
    if first in _ON_LOGS:
        return int(import_module(f"fwi.cli.{first}").main(arguments[1:]))
    if first in ("help", "--help") or {"-h", "--help"} & set(arguments):
        print(HELP)
        return 0 if arguments else 2
    if first == "--version":
        print(f"fwi {VERSION}")
        return 0
    command, settings = (first, arguments[1:]) if first in _PLANNING else ("run", arguments)
    if command == "run" and "=" not in first and not first.startswith("-"):
        hint = did_you_mean(first, _PLANNING + _ON_LOGS) or " Start with +experiment=NAME, or see fwi --help."
        raise InputError(f"There is no command '{first}'.{hint}")
    own = [setting for setting in settings if setting not in ("-m", "--multirun")]
    if len(own) < len(settings):
        from fwi.cli.sweep import sweep

        return sweep(command, own)
    from fwi.cli.experiment import run_experiment

    print(run_experiment(command, own).text)
    return 0
