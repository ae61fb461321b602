"""Checking what a Python caller passes, so that a slip is named before anything is planned or written."""

from numbers import Integral
from os import PathLike
from pathlib import Path

from fwi.core.errors import InputError
from fwi.core.mixers import Mixer
from fwi.core.model import Instance, Mechanism, Prior


def require_parts(instance: object, prior: object, mechanism: object, mixer: object) -> None:
    """Each is an object of its kind. The mixer may be None."""
    for name, given, kind, remedy in (
        ("instance", instance, Instance, "Pass what read() returns, as in fwi.panels.read('people.csv', size=12)."),
        ("prior", prior, Prior, "Pass one such as fwi.panels.Leximin(), before the mechanism."),
        ("mechanism", mechanism, Mechanism, "Pass one such as fwi.panels.Balanced(), after the prior."),
        ("mixer", mixer, Mixer | None, "Pass fwi.SimpleMix(), fwi.EpsilonMix(0.1) or fwi.ExactMix()."),
    ):
        if isinstance(given, type):
            raise InputError(f"{name} is the class {given.__name__}. Call it to make one. {remedy}")
        if not isinstance(given, kind):
            raise InputError(f"{name} is of type {type(given).__name__}, which is no {name}. {remedy}")


def as_path(value: object, name: str) -> Path:
    """With `~` expanded, as on the command line."""
    if not isinstance(value, str | PathLike):
        raise InputError(f"{name} is of type {type(value).__name__}. Give a path, as a text or a pathlib.Path.")
    return Path(value).expanduser()


def as_text(value: object, name: str) -> str | None:
    """A whole number has one spelling. Anything else would be recorded as Python prints it, which is seldom meant."""
    if value is None:
        return None
    if isinstance(value, str | Integral) and not isinstance(value, bool):
        return str(value)
    raise InputError(f"{name} is of type {type(value).__name__}. Give it as a text, exactly as it is to be recorded.")
