"""Canonical JSON, and the strict conversion between it and attrs classes."""

import json
import re
from fractions import Fraction
from hashlib import sha256
from typing import Any, TypeVar

import attrs
import cattrs
import numpy as np
import orjson

from fwi import audit
from fwi.audit.formats import is_default
from fwi.core import limits
from fwi.core.arrays import Ints, ints
from fwi.core.errors import InvalidPlan

Json = dict[str, Any]
_Class = TypeVar("_Class")


def encode(data: Any) -> str:
    """Sorted keys, no spaces, no escapes but those that JSON requires."""
    return orjson.dumps(data, option=orjson.OPT_SORT_KEYS | orjson.OPT_SERIALIZE_NUMPY).decode()


def decode(text: str) -> Json:
    """Raises InvalidPlan unless it is a JSON object with no floats."""
    try:
        data = json.loads(text, parse_float=_no_floats, parse_constant=_no_floats)
    except (ValueError, RecursionError) as error:
        raise InvalidPlan(f"it is not valid JSON of whole numbers ({str(error)[:80]})") from None
    if not isinstance(data, dict):
        raise InvalidPlan("it is not a JSON object")
    return data


def digest(*lines: str) -> str:
    """SHA-256 of the lines, each ended by a line feed."""
    hasher = sha256()
    for line in lines:
        hasher.update(line.encode())
        hasher.update(b"\n")
    return hasher.hexdigest()


def to_data(value: Any) -> Json:
    """An attrs object as plain data."""
    data: Json = _converter.unstructure(value)
    return data


def from_data(data: Any, into: type[_Class]) -> _Class:
    """Nothing is coerced: "3" is not 3. Raises InvalidPlan, with the place."""
    try:
        return _converter.structure(data, into)
    except Exception as error:
        raise InvalidPlan(audit.differences.problems(error)) from None


def _no_floats(text: Any) -> Any:
    raise InvalidPlan(f"{text} is not a whole number; a log holds fractions, never floats")


def _exactly(value: Any, kind: type) -> Any:
    if type(value) is not kind or (isinstance(value, int) and abs(value) > limits.JSON_INTEGER):
        raise InvalidPlan(f"got {audit.differences.brief(value)}, want {kind.__name__}")
    return value


def _fraction(text: Any, _: type) -> Fraction:
    if not isinstance(text, str) or not re.fullmatch(r"-?\d{1,60}(/[1-9]\d{0,60})?", text, re.ASCII):
        raise InvalidPlan(f"got {audit.differences.brief(text)}, want a fraction")
    return Fraction(text)


def _array(values: Any, _: Any) -> Ints:
    # Checked first, or numpy would size every cell for the longest string among them.
    rows = values if isinstance(values, list) and values and isinstance(values[0], list) else [values]
    if not all(isinstance(row, list) and set(map(type, row)) <= {int} for row in rows):
        raise InvalidPlan("want an array of whole numbers")
    array = np.array(values, dtype=np.int64)
    if array.size and max(-int(array.min()), int(array.max())) > limits.JSON_INTEGER:
        raise InvalidPlan("a number is too large")
    return array


def _whole_numbers(array: Any) -> Ints:
    """Left as an array, which `encode` writes ten times faster than a list."""
    if array.size and array.dtype.kind not in "iu":
        raise InvalidPlan("an array holds something other than whole numbers")
    return ints(array)


def _is_array(kind: Any) -> bool:
    return bool(kind is np.ndarray or kind == Ints)


def _later_fields(kind: Any) -> list[Any]:
    return [field for field in attrs.fields(kind) if "since_format" in field.metadata] if attrs.has(kind) else []


def _without_unused(kind: Any) -> Any:
    """A field of a later format is left out while unused, so that what an earlier format could say reads the same."""
    whole, later = cattrs.gen.make_dict_unstructure_fn(kind, _converter), {f.name: f for f in _later_fields(kind)}
    return lambda value: {k: v for k, v in whole(value).items() if k not in later or not is_default(value, later[k])}


_converter = cattrs.Converter(forbid_extra_keys=True)
for _kind in (int, bool, str):
    _converter.register_structure_hook(_kind, _exactly)
# Plain data passes through untouched: walking a million listed seats one by one is slow.
_converter.register_structure_hook_func(lambda kind: kind == Json, lambda value, _: _exactly(value, dict))
_converter.register_unstructure_hook_func(lambda kind: kind == Json, lambda value: value)
_converter.register_structure_hook(Fraction, _fraction)
_converter.register_unstructure_hook(Fraction, str)
_converter.register_unstructure_hook(float, _no_floats)
_converter.register_structure_hook_func(_is_array, _array)
_converter.register_unstructure_hook_func(_is_array, _whole_numbers)
_converter.register_unstructure_hook_factory(lambda kind: bool(_later_fields(kind)), _without_unused)
