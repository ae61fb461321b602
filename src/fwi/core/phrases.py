"""The sentences for what a check found. They are kept in TOML files, apart from the checks."""

import tomllib
from collections.abc import Callable
from pathlib import Path


def phrasebook(path: str) -> Callable[..., str]:
    """`say(key, **facts)` for the file at `path` in this package, whose values are `str.format` templates."""
    phrases = tomllib.loads(Path(__file__).parents[1].joinpath(path).read_text(encoding="utf-8"))
    return lambda key, **facts: str(phrases[key].format(**facts))
