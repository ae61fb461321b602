"""The service's messages are written for a command line. On a page, a key becomes a link to its control."""

import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from markupsafe import Markup, escape

from fwi.app.forms import condition_label
from fwi.app.kinds import Field

_KEY = re.compile(
    r"(?P<verb>\b(?:[Aa]dd|[Gg]ive|as in) )?'?\b(?P<key>(?:instance|about|mechanism)\.[a-z_]+|mechanism(?==))"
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
            verb, label = _instruction(found, field)
            parts += [text[end : found.start()], verb, Markup('<a href="{}">{}</a>').format(address_of(field), label)]
            end = found.end()
    return Markup().join(map(escape, [*parts, text[end:]]))


def _instruction(found: re.Match[str], field: Field) -> tuple[str, str]:
    """The words before a key's link, and the link's own: its label, with the value if that is the one to choose."""
    verb = found["verb"] or ""
    value = field.options.get(found["value"], (found["value"] or "").strip("[]").replace(",", ", "))
    if verb == "as in " and field.control in ("number", "date"):
        return "under ", field.label
    if verb not in ("", "as in ") and field.control != "file":
        verb = "Set " if verb.istitle() else "set "
    if not value.strip(".…") or found["other"] or value.isupper() or field.control == "file":
        return verb, field.label
    return verb, f"{field.label} → {condition_label(value) if field.control == 'conditions' else value}"


def without_options(text: str) -> str:
    """A verdict's advice on command-line options, for someone who has none."""
    text = text.replace("Pass that with --commitment.", "Compare it with the number above.")
    return re.sub(r"(?<=\. )--recompute\b", "fwi verify --recompute", text)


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
