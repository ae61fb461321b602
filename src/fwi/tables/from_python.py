"""Calling a reader from Python, which returns the instance alone and keeps the rest for the run."""

import logging
import warnings
from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

from attrs import evolve, frozen

from fwi.core.errors import InputError, did_you_mean
from fwi.core.model import Instance
from fwi.tables.frames import Source
from fwi.tables.reading import Reading
from fwi.tables.values import convert, parameters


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
    arguments = {key: convert(value, kinds[key], key) for key, value in given.items()}
    reading = reader(**arguments)
    for note in reading.notes:
        logging.getLogger("fwi").info(note)
    for doubt in reading.warnings:
        warnings.warn(doubt.text, stacklevel=3)
    _origins[reading.instance] = Origin(arguments, evolve(reading, instance=None, detail=None))  # type: ignore[arg-type]
    return reading.instance


def origin_of(instance: Instance) -> tuple[Reading, dict[str, Any] | None]:
    """The reading behind an instance, and the keys that `read` was given: None if it was built by hand."""
    origin = next((origin for known, origin in _origins.items() if known is instance), None)
    return (evolve(origin.reading, instance=instance), origin.keys) if origin else (Reading(instance), None)
