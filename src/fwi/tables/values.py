"""From text as it was typed to the type that a parameter declares. Text is never guessed to be a number."""

import inspect
import os
import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from fwi.core.errors import InputError, did_you_mean
from fwi.core.numbers import fraction
from fwi.tables.frames import Frame

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def split(text: str) -> list[str]:
    """At the commas that are outside quotes and brackets."""
    parts, depth, start = [], 0, 0
    for token in re.finditer(r"""(?:^|(?<=[\[(,]))\s*(?:"[^"]*"|'[^']*')|[\[\](),]""", text):
        depth += (token[0] in "[(") - (token[0] in "])")
        if token[0] == "," and depth <= 0:
            parts.append(text[start : token.start()])
            start = token.end()
    return [*parts, text[start:]]


def unquoted(text: str) -> str:
    """Without the quotes around it, if it has a pair."""
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text


def parameters(target: Callable[..., Any]) -> dict[str, Any]:
    """The declared type of each parameter of a function or a class. Where none is declared, it is text."""
    hints = get_type_hints(target)
    return {name: hints.get(name, str) for name in inspect.signature(target).parameters}


def takes_file(kind: Any) -> bool:
    """Whether a parameter of this type can name a file."""
    return any(
        option is Frame or get_origin(option) is os.PathLike or option is Path for option in (kind, *get_args(kind))
    )


def convert(value: Any, kind: Any, key: str) -> Any:
    """`value` is text from the command line, or anything from a config file or from Python."""
    if takes_file(kind) and isinstance(value, os.PathLike | Frame):
        return os.fspath(value) if isinstance(value, os.PathLike) else value
    if isinstance(value, Mapping):
        value = [f"{name}:{each}" for name, each in value.items()]
    value = list(value) if isinstance(value, tuple | set) else value
    if get_origin(kind) in (Union, UnionType):
        options = [option for option in get_args(kind) if option is not NoneType]
        if NoneType in get_args(kind) and value in (None, "null"):
            return None
        is_list = isinstance(value, list) or bool(re.fullmatch(r"\[.*\]", str(value), re.S))
        return convert(value, next((each for each in options if _is_list(each) == is_list), options[0]), key)
    if _is_list(kind):
        if not isinstance(value, list):
            inside = re.sub(r"^\[(.*)\]$", r"\1", str(value).strip(), flags=re.S)
            value = [part.strip() for part in split(inside) if part.strip() and inside != "null"]
        return tuple(convert(each, get_args(kind)[0], key) for each in value)
    return _scalar(unquoted(str(value).lower() if isinstance(value, bool) else str(value)), kind, key)


def _is_list(kind: Any) -> bool:
    return get_origin(kind) in (Sequence, tuple, list)


def _scalar(text: str, kind: Any, key: str) -> Any:
    if not text:
        raise InputError(f"{key} is empty. Give it a value, or leave it out.")
    if get_origin(kind) is Literal or kind is bool:
        choices = _TRUTH if kind is bool else {choice: choice for choice in get_args(kind)}
        if text.lower() not in choices:
            allowed = "true or false" if kind is bool else f"one of {', '.join(choices)}"
            raise InputError(f"{key} is '{text}', but must be {allowed}.{did_you_mean(text, choices)}")
        return choices[text.lower()]
    if kind is int:
        if not re.fullmatch(r"[+-]?\d{1,18}(\.0*)?([eE]\+?\d{1,2})?", text, re.ASCII):
            raise InputError(f"{key} is '{text[:40]}', but must be a whole number.")
        return int(Fraction(text))
    if kind in (Fraction, float):
        return kind(fraction(text[:-1], key) / 100 if text.endswith("%") else fraction(text, key))
    return text
