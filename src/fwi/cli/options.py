"""Parsing the options of the commands that take logs."""

import argparse
from pathlib import Path
from typing import NoReturn

from fwi.core.errors import InputError


class Parser(argparse.ArgumentParser):
    """It raises InputError where argparse would print and exit."""

    def __init__(self, command: str, description: str) -> None:
        super().__init__(f"fwi {command}", description=description, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")

    def add_log(self, name: str = "log", count: str | None = None) -> None:
        self.add_argument(name, metavar="LOG", nargs=count, type=path, help="a log file, or a run's folder")


def path(text: str) -> Path:
    """With ~ expanded, which not every shell does."""
    return Path(text).expanduser()
