"""What agents and items are called, and how they are counted."""

from typing import SupportsInt

from fwi.assignments.instance import Purpose
from fwi.core.arrays import Ints

NOUNS: dict[Purpose, tuple[str, str]] = {
    "reviewers": ("reviewer", "paper"),
    "goods": ("agent", "good"),
    "places": ("student", "place"),
}


def counted(count: SupportsInt, noun: str) -> str:
    """As in "1 paper" and "1,200 papers"."""
    return f"{int(count):,} {noun}{'s' * (int(count) != 1)}"


def span(counts: Ints) -> str:
    """As in "3" and "9 to 10"."""
    low, high = counts.min(), counts.max()
    return str(low) if low == high else f"{low} to {high}"
