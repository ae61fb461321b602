"""A finished assignment under its real names, as every exporter takes it."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from attrs import frozen

from fwi.core.errors import some_of
from fwi.tables.spreadsheet import guarded


class Pair(NamedTuple):
    """`email` is the agent's id where no address is known. `score` is as given."""

    agent: str
    email: str
    item: str
    score: float


@frozen
class Result:
    """`pairs` are in the order of `items`."""

    pairs: Sequence[Pair]
    items: Sequence[str]
    warn: Callable[[str], None]

    def by_item(self) -> dict[str, list[Pair]]:
        """For every item, though it may have none."""
        found: dict[str, list[Pair]] = {item: [] for item in self.items}
        for pair in self.pairs:
            found[pair.item].append(pair)
        return found

    def expect(self, names: Iterable[str], fits: Callable[[str], object], rule: str) -> None:
        """Warn of names that the system is unlikely to know. `rule` says what it goes by."""
        if odd := [name for name in dict.fromkeys(names) if not fits(name)]:
            self.warn(f"{rule}, and may refuse {some_of(odd, 5)}.")

    def csv(self, rows: Iterable[Sequence[str]]) -> bytes:
        """For a program to read, so with no byte-order mark. It may still be opened in a spreadsheet on the way."""
        rows = list(rows)
        if changed := sorted({cell for row in rows for cell in row if guarded(cell) != cell}):
            self.warn(
                f"An apostrophe was put before {some_of(changed, 5)}, which a spreadsheet would run as a formula."
            )
        csv.writer(text := io.StringIO(), lineterminator="\n").writerows(map(guarded, row) for row in rows)
        return text.getvalue().encode()


def json_bytes(data: object) -> bytes:
    """Indented, in ASCII."""
    return (json.dumps(data, indent=2) + "\n").encode()


def is_email(name: str) -> bool:
    """As far as an importer's first check goes."""
    return "@" in name
