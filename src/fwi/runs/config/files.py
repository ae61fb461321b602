"""Config files. Every value is read as text, with its line: `seed: 007` is not the number 7."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

import yaml
from attrs import frozen

from fwi.core.errors import InputError
from fwi.core.numbers import plain
from fwi.runs.config.settings import Setting, Settings
from fwi.tables.decoding import decode

_MOST_BYTES = 2**20
_NOTHING = ("", "~", "null", "Null", "NULL")
_PLAIN_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "seq", "map")}


@frozen
class ConfigFile:
    """`defaults` is Hydra's list: each entry a name or `{group: name}`, with its place."""

    values: dict[str, Setting]
    defaults: list[tuple[str | dict[str, str | None], str]]


class _Loader(yaml.BaseLoader):
    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.peek_event()  # type: ignore[no-untyped-call]
        # Aliases let a small file unfold into a huge one.
        if isinstance(event, yaml.AliasEvent) or (event.tag and event.tag not in _PLAIN_TAGS):
            raise yaml.MarkedYAMLError(problem="tags (!) and aliases (*) are not read", problem_mark=event.start_mark)
        return super().compose_node(parent, index)


def read_settings(path: Path, within: tuple[Path, ...] = ()) -> Settings:
    """The file of `--config`. Its `defaults` may choose groups, and name files beside it to build on."""
    if path.resolve() in within:
        raise InputError(f"{path} builds on itself. Remove it from the defaults list.")
    file, values = read_file(path), dict[str, Setting]()
    entries = [entry for entry, _ in file.defaults]
    for entry, place in [*file.defaults, *([] if "_self_" in entries else [("_self_", "")])]:
        if entry == "_self_":
            values |= file.values
        elif isinstance(entry, str):
            other = path.parent / (entry if entry.endswith((".yaml", ".yml")) else f"{entry}.yaml")
            if not other.is_file():
                raise InputError(f"{place}: defaults names {other}, which does not exist. Correct or remove it.")
            values |= read_settings(other, (*within, path.resolve())).values
        else:
            values |= {re.sub("^(override +)?/?", "", group): Setting(name, place) for group, name in entry.items()}
    return Settings(values)


def read_file(path: Path, package: str = "") -> ConfigFile:
    """Keys go under `package`, unless the file starts with a `# @package` line of its own."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give --config a file in it; a run's own is private/settings.yaml.")
    if not path.is_file():
        raise InputError(f"The config file {path} does not exist. Check its name and folder.")
    if path.stat().st_size > _MOST_BYTES:
        raise InputError(f"{path} is too large for a config file. Name a YAML file of settings.")
    text = decode(path.read_bytes(), str(path), None, [])
    if header := re.match(r"\s*#\s*@package\s+(\S+)", text):
        package = {"_global_": "", "_group_": package}.get(header[1], header[1].removeprefix("_global_."))
    root, file = _composed(text, path), ConfigFile({}, [])
    for key, node, place in _entries(root, package, path) if root else ():
        if key == f"{package}.defaults".lstrip("."):
            file.defaults.extend(_defaults(node, path))
        elif key in file.values:
            raise InputError(f"{place}: {key} is given twice, first in {file.values[key].place}. Keep one.")
        else:
            file.values[key] = Setting(_value(node, key, path), place, path.parent)
    return file


def _composed(text: str, path: Path) -> yaml.MappingNode | None:
    try:
        root = yaml.compose(text, _Loader)
    except yaml.MarkedYAMLError as error:
        # An unclosed bracket or quote is noticed later than it is opened.
        opened = error.context_mark if re.search("flow|quoted|simple key", error.context or "") else None
        mark = opened or error.problem_mark
        number = mark.line + 1 if mark else 1
        line = "".join(text.split("\n")[number - 1 : number]).strip()
        raise InputError(
            f"{path}, line {number}: it is not valid YAML, at '{line[:60]}': {error.problem}. Indent with spaces, and "
            "put 'single quotes' around a value that has a colon, a bracket or a backslash."
        ) from None
    except (yaml.YAMLError, RecursionError):
        raise InputError(f"{path} is not a YAML file. Save the settings as plain text.") from None
    if root is not None and not isinstance(root, yaml.MappingNode):
        raise InputError(f"{_place(root, path)}: it holds no settings. Write one a line, as in 'alpha: 0.25'.")
    return root


def _entries(node: yaml.MappingNode, section: str, path: Path) -> Iterator[tuple[str, yaml.Node, str]]:
    for name, value in node.value:
        if not isinstance(name, yaml.ScalarNode) or not name.value.lstrip("+"):
            raise InputError(f"{_place(name, path)}: this is not a key. Write it like 'alpha: 0.25'.")
        key = f"{section}.{name.value.lstrip('+')}".lstrip(".")
        # No key has more than two parts, so a deeper mapping is a value, as in `words: {keen: 1}`.
        if isinstance(value, yaml.MappingNode) and "." not in key:
            yield from _entries(value, key, path)
        else:
            yield key, value, _place(name, path)


def _value(node: yaml.Node, key: str, path: Path) -> str | list[str] | None:
    if isinstance(node, yaml.ScalarNode):
        return None if not node.style and node.value in _NOTHING else str(node.value)
    return list(_items(node, key, path))


def _items(node: yaml.Node, key: str, path: Path, in_list: bool = False) -> Iterator[str]:
    """A mapping stands for the list of its `name:value`."""
    if isinstance(node, yaml.ScalarNode):
        yield node.value
    elif isinstance(node, yaml.MappingNode) and all(isinstance(name, yaml.ScalarNode) for name, _ in node.value):
        yield from (f"{name.value}:{item}" for name, value in node.value for item in _items(value, key, path))
    elif isinstance(node, yaml.SequenceNode) and not in_list:
        yield from (item for each in node.value for item in _items(each, key, path, True))
    else:
        raise InputError(f"{_place(node, path)}: {key} has a list inside a list. Write it like [a, b].")


def _defaults(node: yaml.Node, path: Path) -> Iterator[tuple[str | dict[str, str | None], str]]:
    for entry in node.value if isinstance(node, yaml.SequenceNode) else [yaml.Node("", None, node.start_mark, None)]:
        pair = entry.value[0] if isinstance(entry, yaml.MappingNode) and len(entry.value) == 1 else ()
        if isinstance(entry, yaml.ScalarNode) and "${" not in entry.value:
            yield entry.value, _place(entry, path)
        elif pair and all(isinstance(part, yaml.ScalarNode) and "${" not in part.value for part in pair):
            yield {pair[0].value: None if pair[1].value in _NOTHING else pair[1].value}, _place(entry, path)
        else:
            raise InputError(f"{_place(entry, path)}: defaults must be a list of names, as in '- prior: nash'.")


def _place(node: yaml.Node, path: Path) -> str:
    return f"{path}, line {node.start_mark.line + 1}"


def config_text(values: Mapping[str, Any]) -> str:
    """A file that `--config` reads back as these values, by dotted key."""
    tree: dict[str, Any] = {}
    for key, value in values.items():
        section, _, name = key.partition(".")
        # YAML cannot hold both `prior: nash` and a section `prior`, so such a section's keys stay dotted.
        if name and section not in values:
            tree.setdefault(section, {})[name] = _as_yaml(value)
        else:
            tree[key] = _as_yaml(value)
    return yaml.dump(tree, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=10**6)


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


_Dumper.add_representer(list, lambda dumper, items: dumper.represent_sequence("tag:yaml.org,2002:seq", items, True))


def _as_yaml(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_as_yaml(each) for each in value]
    if isinstance(value, Fraction):
        return int(value) if value.denominator == 1 else plain(value) if "/" in plain(value) else float(value)
    return value if value is None or isinstance(value, int | float) else escaped(str(value))


def escaped(text: str) -> str:
    """So that OmegaConf takes none of it for an interpolation."""
    return re.sub(r"(\\*)\$\{", lambda found: found[1] * 2 + "\\${", text)
