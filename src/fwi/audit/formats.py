"""What each format allows. Format 2 only adds to format 1, and leaves what both can say as it was."""

from typing import Any

FORMATS = (1, 2)
# The format of new logs.
FORMAT = FORMATS[-1]

# The parameters that every format records. Any other that a log leaves out has its default.
RECORDED_PARAMETERS = {
    **dict.fromkeys(("leximin", "nash", "capped"), ("max_chance",)),
    **dict.fromkeys(("round_robin", "serial_dictatorship"), ("ties",)),
    "kmeans_pp": ("greedy",),
    "balanced": ("tolerance",),
}


def is_default(owner: Any, field: Any) -> bool:
    """Whether a field that came with a later format is unused. It is then left out of the log."""
    value = getattr(owner, field.name)
    if hasattr(value, "shape") and field.default is not None:
        return len(value) == 0
    return type(value) is type(field.default) and bool(value == field.default)
