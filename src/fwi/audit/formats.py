"""What each format allows. Format 2 only adds to format 1, and leaves what both can say as it was."""

from typing import Any

import attrs

from fwi.core.errors import require

FORMATS = (1, 2)
# The format of new logs.
FORMAT = FORMATS[-1]

# The parameters that every format records. Any other that a log leaves out has its default.
RECORDED_PARAMETERS = {
    **dict.fromkeys(("leximin", "nash", "capped"), ("max_chance",)),
    **dict.fromkeys(("round_robin", "serial_dictatorship"), ("ties",)),
    "kmeans_pp": ("greedy",),
}


def is_default(owner: Any, field: Any) -> bool:
    """Whether a field that came with a later format is unused. It is then left out of the log."""
    value = getattr(owner, field.name)
    return len(value) == 0 if hasattr(value, "shape") and field.default is not None else _same(value, field.default)


def _same(value: Any, default: Any) -> bool:
    return type(value) is type(default) and bool(value == default)


def require_format(value: Any, format_: int) -> None:
    """Raise InvalidPlan if `value`, or anything inside it, came with a later format than the log's."""
    if not attrs.has(type(value)):
        return
    require(getattr(value, "_since_format", 1) <= format_, f"format {format_} has no {type(value).__name__}")
    for field in attrs.fields(type(value)):
        if field.metadata.get("since_format", 1) > format_:
            require(is_default(value, field), f"format {format_} has no {field.name}")
        inner = getattr(value, field.name)
        for part in inner if isinstance(inner, tuple) and inner and attrs.has(type(inner[0])) else [inner]:
            require_format(part, format_)
