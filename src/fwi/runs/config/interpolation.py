"""`${key}` in a config file, resolved by OmegaConf. A command line's values are never interpolated."""

import re
from collections.abc import Mapping
from typing import Any

from attrs import evolve
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from fwi.core.errors import InputError
from fwi.runs.config.files import escaped
from fwi.runs.config.settings import Setting

_OPENING = re.compile(r"(?<!\\)(?:\\\\)*\$\{(?:\s*([\w.-]+)\s*\}|(now:[%\w .-]*\}))?")


def interpolated(given: Mapping[str, Setting], defaults: Mapping[str, Any]) -> tuple[dict[str, Setting], set[str]]:
    """The settings with their interpolations resolved, and the keys that those refer to."""
    waiting = {key: each for key, each in given.items() if each.place and "${" in str(each.value)}
    if not waiting:
        return dict(given), set()
    referred = {name for key, setting in waiting.items() for name in _references(key, setting)}
    values = {key: each.value if key in waiting else _literal(each.value) for key, each in given.items()}
    tree: dict[str, Any] = {}
    for key, value in sorted(({**defaults} | values).items(), key=lambda item: "." not in item[0]):
        section, _, name = key.partition(".")
        if name:
            tree.setdefault(section, {})[name] = value
        else:
            tree.setdefault(section, value)
    config, resolved = OmegaConf.create(tree), dict(given)
    for key, setting in waiting.items():
        try:
            value = OmegaConf.select(config, key, throw_on_missing=True)
            value = [str(each) for each in value] if OmegaConf.is_list(value) else value
        except (OmegaConfBaseException, RecursionError) as error:
            cause = str(error).partition("\n")[0].rstrip(".")
            raise InputError(
                f"{setting.place}: {key} cannot be resolved: {cause}. Refer to a key that is set."
            ) from None
        if OmegaConf.is_dict(value):
            raise InputError(f"{setting.place}: {key} refers to a whole section. Refer to one of its keys.")
        resolved[key] = evolve(setting, value=value if value is None or isinstance(value, list) else str(value))
    return resolved, referred


def _references(key: str, setting: Setting) -> list[str]:
    texts = setting.value if isinstance(setting.value, list) else [setting.value or ""]
    found = [match.groups() for text in texts for match in _OPENING.finditer(text)]
    # A stranger's file must not be able to copy the environment into a public log.
    if (None, None) in found:
        raise InputError(
            f"{setting.place}: {key} may refer only to another key, as in ${{instance.size}}, or to the date, as in "
            "${now:%Y-%m-%d}. For the characters themselves, write \\${."
        )
    names = (key.rpartition(".")[0] + name if re.match(r"\.\w", name) else name for name, _ in found if name)
    return [name.lstrip(".") for name in names]


def _literal(value: str | list[str] | None) -> str | list[str] | None:
    return list(map(escaped, value)) if isinstance(value, list) else value and escaped(value)
