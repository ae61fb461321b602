"""Saying what is wrong with data that broke a rule. Nothing here decides whether it did."""

import json
from typing import Any

import cattrs

from fwi.core.errors import InputError


def first_difference(got: Any, want: Any, path: str = "") -> str | None:
    """Where two JSON values part, as "place: got …, want …"."""
    if isinstance(got, dict) and isinstance(want, dict) and got.keys() == want.keys():
        parts = [(f"{path}.{key}", got[key], want[key]) for key in sorted(want)]
    elif isinstance(got, list) and isinstance(want, list | tuple) and len(got) == len(want):
        parts = [(f"{path}[{at}]", *pair) for at, pair in enumerate(zip(got, want, strict=True))]
    elif type(got) is type(want) and got == want:
        return None
    else:
        return f"{path.lstrip('.') or 'content'}: got {brief(got)}, want {brief(want)}"
    return next((found for place, *pair in parts if (found := first_difference(pair[0], pair[1], place))), None)


def brief(value: Any) -> str:
    """A JSON value, cut short for a message."""
    text = json.dumps(sorted(value) if isinstance(value, dict) else value)
    return text if len(text) <= 80 else text[:77] + "..."


def problems(error: Exception) -> str:
    """The first few reasons why data did not fit its class, each with its place."""
    found = cattrs.transform_error(error, format_exception=_describe)
    return "; ".join(found[:3]).replace(" @ $.", ", at ").replace(" @ $", "")[:500]


def _describe(error: BaseException, expected: type | None) -> str:
    return str(error) if isinstance(error, InputError) else cattrs.v.format_exception(error, expected)
