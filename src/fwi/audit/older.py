"""The rule that a log of an older format uses nothing that came later."""

from typing import Any

import attrs

from fwi.audit.formats import is_default
from fwi.core.errors import require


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
