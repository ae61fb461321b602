"""The service's messages are written for a command line. On a page, a key becomes a link to its control."""

import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from markupsafe import Markup, escape

from fwi.app.kinds import Field

_KEY = re.compile(r"""'?\b((?:instance|about|mechanism)\.[a-z_]+)(?:=(\[[^\]]*\]|[\w+:/-]*(?:\.\w+)?))?(?:'(?!\w))?""")
_CONFIG_LINE = re.compile(r"draw\.yaml, line \d+: | \(\S+ is set in draw\.yaml, line \d+\.\)")


def without_paths(text: str, root: Path) -> str:
    """A draft's files by their names alone, and other files from the working folder."""
    start = re.escape(os.fspath(root).rstrip(os.sep) + os.sep)
    return _CONFIG_LINE.sub("", re.sub(rf"{start}(drafts[/\\][^/\\]+[/\\](private[/\\]|(\.\.[/\\])+)?)?", "", text))


def with_links(text: str, fields: Iterable[Field], address_of: Callable[[Field], str]) -> Markup:
    """The text, escaped, with each key that one of `fields` sets given as that field's label."""
    by_key, parts, end = {each.key: each for each in fields}, list[str](), 0
    for found in _KEY.finditer(text):
        if field := by_key.get(found[1]):
            value = field.options.get(found[2], (found[2] or "").strip("[]").replace(",", ", "))
            is_example = not value or value.isupper() or field.control == "file"
            link = Markup('<a href="{}">{}</a>').format(address_of(field), field.label)
            parts += [text[end : found.start()], link, "" if is_example else f" set to “{value}”"]
            end = found.end()
    return Markup().join(map(escape, [*parts, text[end:]]))


def paragraphs(text: str) -> list[tuple[str, list[str]]]:
    """A message of several lines as sentences, each with the list of `- ` lines under it."""
    found: list[tuple[str, list[str]]] = []
    for line in text.split("\n"):
        if line.startswith("- ") and found:
            found[-1][1].append(line[2:])
        elif line.strip():
            found.append((line, []))
    return found
