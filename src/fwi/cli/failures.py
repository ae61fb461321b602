"""Turning every failure into a message and an exit status."""

import errno
import os
import sys
from collections.abc import Callable

from fwi.cli.console import showing_progress, tell
from fwi.core.errors import FwiError


def guarded(command: Callable[[], int]) -> int:
    """Run a command with its progress shown, and give its exit status."""
    try:
        with showing_progress():
            status = command()
        sys.stdout.flush()
        return status
    except FwiError as error:
        tell("error", str(error))
        return error.exit_status
    except OSError as error:
        if _is_closed_pipe(error):  # As in `fwi sql … | head`.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
        held = " If it is open in another program, close it." * isinstance(error, PermissionError)
        name = error.filename2 or error.filename or "A file"
        tell("error", f"{name}: {error.strerror or error}.{held} Check the path, its rights and the disk.")
        return 2
    except MemoryError:
        tell("error", "There is not enough memory for this. Close other programs, or use a smaller input.")
        return 2
    except KeyboardInterrupt:
        tell("stopped", "No log was left half written.")
        return 130


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports one as an invalid argument, with no file's name."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or on_windows
