"""What agents and items are called."""

from fwi.assignments.instance import Purpose

NOUNS: dict[Purpose, tuple[str, str]] = {
    "reviewers": ("reviewer", "paper"),
    "goods": ("agent", "good"),
    "places": ("student", "place"),
}
