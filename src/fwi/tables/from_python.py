"""Calling a reader from Python, which returns the instance alone and keeps the rest for the run."""

import logging
import warnings
from collections.abc import Callable, KeysView, Sequence
from os import PathLike
from typing import Any, get_args, get_origin
from weakref import WeakKeyDictionary

import numpy as np
from attrs import evolve, frozen

from fwi.core.errors import InputError, did_you_mean
from fwi.core.model import Instance
from fwi.tables.frames import Frame, Source
from fwi.tables.reading import Reading
from fwi.tables.values import convert, parameters, takes_file


@frozen
class Origin:
    """How an instance was read. `reading` lacks the instance, or this would keep it alive."""

    keys: dict[str, Any]
    reading: Reading


_origins: WeakKeyDictionary[Instance, Origin] = WeakKeyDictionary()


def read_instance(reader: Callable[..., Reading], source: Source, keys: dict[str, Any]) -> Instance:
    """Check the keys as the command line would, and read. Notes go to the logger `fwi`; doubts are warnings."""
    kinds = parameters(reader)
    for key in keys.keys() - kinds.keys():
        raise InputError(f"read() has no key '{key}'.{did_you_mean(key, kinds) or ' See docs/reference.md.'}")
    given = {next(iter(kinds)): source} | {key: value for key, value in keys.items() if value is not None}
    arguments = {key: _converted(value, kinds[key], key) for key, value in given.items()}
    reading = reader(**arguments)
    for note in reading.notes:
        logging.getLogger("fwi").info(note)
    for doubt in reading.warnings:
        warnings.warn(doubt.text, stacklevel=3)
    _origins[reading.instance] = Origin(arguments, evolve(reading, instance=None, detail=None))  # type: ignore[arg-type]
    return reading.instance


def _converted(value: Any, kind: Any, key: str) -> Any:
    """A column or an array serves as a list. What is no file is refused by its type, since its text may be personal."""
    type_name = type(value).__name__
    if not isinstance(value, Frame) and hasattr(value, "__array__"):
        value = np.asarray(value).tolist()
    value = list(value) if isinstance(value, range | KeysView | frozenset) else value
    if takes_file(kind) and not isinstance(value, str | PathLike | Frame):
        takes_list = any(get_origin(option) in (Sequence, list, tuple) for option in get_args(kind))
        if not (takes_list and isinstance(value, int | list | tuple | set)):
            raise InputError(
                f"{key} is of type {type_name}. Give a file's path, or a pandas or polars data frame"
                f"{', or a list' * takes_list}."
            )
    return convert(value, kind, key)


def origin_of(instance: Instance) -> tuple[Reading, dict[str, Any] | None]:
    """The reading behind an instance, and the keys that `read` was given: None if it was built by hand."""
    origin = next((origin for known, origin in _origins.items() if known is instance), None)
    return (evolve(origin.reading, instance=instance), origin.keys) if origin else (Reading(instance), None)
