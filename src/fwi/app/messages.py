"""The service's messages are written for a command line. On a page, a key becomes a link to its control."""

import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from markupsafe import Markup, escape

from fwi.app.kinds import Field

_KEY = re.compile(
    r"(?P<verb>\b(?:[Aa]dd|[Gg]ive) )?'?\b(?P<key>(?:instance|about|mechanism)\.[a-z_]+)"
    r"(?:=(?P<value>\[[^\]]*\]|[\w+:/-]*(?:\.\w+)?)(?P<other> or last)?)?(?:'(?!\w))?"
)
_CONFIG_LINE = re.compile(r"draw\.yaml, line \d+: | \(\S+ is set in draw\.yaml, line \d+\.\)")


def without_paths(text: str, root: Path) -> str:
    """A draft's files by their names alone, and other files from the working folder."""
    start = re.escape(os.fspath(root).rstrip(os.sep) + os.sep)
    return _CONFIG_LINE.sub("", re.sub(rf"{start}(drafts[/\\][^/\\]+[/\\](private[/\\]|(\.\.[/\\])+)?)?", "", text))


def with_links(text: str, fields: Iterable[Field], address_of: Callable[[Field], str]) -> Markup:
    """The text, escaped, with each key that one of `fields` sets given as that field's label."""
    by_key, parts, end = {each.key: each for each in fields}, list[str](), 0
    for found in _KEY.finditer(text):
        if field := by_key.get(found["key"]):
            value = field.options.get(found["value"], (found["value"] or "").strip("[]").replace(",", ", "))
            is_example = not value or found["other"] or value.isupper() or field.control == "file"
            label = field.label if is_example else f"{field.label} → {value}"
            verb = "" if not found["verb"] else "Set " if found["verb"].istitle() else "set "
            verb = (found["verb"] or "") if field.control == "file" else verb
            parts += [text[end : found.start()], verb, Markup('<a href="{}">{}</a>').format(address_of(field), label)]
            end = found.end()
    return Markup().join(map(escape, [*parts, text[end:]]))


def without_place(text: str) -> str:
    """For a message that is shown beside the row that it is about."""
    return re.sub(r"^[^\n]*?, row \d+(, column '[^']*')?: ", "", text)


def paragraphs(text: str) -> list[tuple[str, list[str]]]:
    """A message of several lines as sentences, each with the list of `- ` lines under it."""
    found: list[tuple[str, list[str]]] = []
    for line in text.split("\n"):
        if line.startswith("- ") and found:
            found[-1][1].append(line[2:])
        elif line.strip():
            found.append((line, []))
    return found
