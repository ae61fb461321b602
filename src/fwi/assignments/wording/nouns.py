"""What agents and items are called."""

from typing import SupportsInt

from fwi.assignments.instance import Purpose

NOUNS: dict[Purpose, tuple[str, str]] = {
    "reviewers": ("reviewer", "paper"),
    "goods": ("agent", "good"),
    "places": ("student", "place"),
}


def counted(count: SupportsInt, noun: str) -> str:
    """As in "1 paper" and "1,200 papers"."""
    return f"{int(count):,} {noun}{'s' * (int(count) != 1)}"
