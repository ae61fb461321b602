"""Comparing `result.json` with the log."""

import json
import math
from collections import Counter
from typing import Any

from fwi.audit.history import History
from fwi.core.errors import VerificationError, some_of
from fwi.reports.files import result
from fwi.runs.checks import phrase
from fwi.runs.checks.values import Checked, contradict, text_of

CUT = "it has no draw, but the result.json beside it has: the log has been cut"
# Keys that only some results have. Where the log gives none, the file may give none either.
_OPTIONAL = ("draws", "mixer", "alpha", "coin", "value", "cost", "solution", "new")


def check_result(data: bytes, history: History) -> Checked:
    """Every key that it has says what the log does. Members may come in any order."""
    try:
        claimed = json.loads(text_of(data), object_pairs_hook=_each_key_once)
    except (ValueError, RecursionError) as error:
        raise VerificationError(f"it is not JSON ({str(error)[:80]})") from None
    if not isinstance(claimed, dict) or "commitment" not in claimed:
        raise VerificationError("it is not a JSON object with a commitment")
    if claimed["commitment"] == history.plan.commitment and not history.seeded:
        raise VerificationError(CUT)
    honest = dict.fromkeys(_OPTIONAL) | {"draws": history.plan.draws} | result(history)
    known = [key for key in claimed if key in honest]
    for key in known:
        _compare(key, claimed[key], honest[key])
    unknown = [key for key in claimed if key not in honest]
    rest = [phrase("result_rest", keys=some_of(unknown))] if unknown else []
    return Checked(phrase("result", keys="every key" if not unknown else ", ".join(known)), rest)


def _compare(key: str, got: Any, want: Any) -> None:
    if isinstance(got, list) and isinstance(want, list):
        if got != want:
            _compare_members(key, got, want)
    elif isinstance(want, float) and type(got) in (int, float):
        if not (abs(got) < 1e300 and math.isclose(got, want, rel_tol=1e-9)):
            contradict(f"key {key}", got, want)
    elif got != want or isinstance(got, bool) != isinstance(want, bool):
        contradict(f"key {key}", got, want)


def _compare_members(key: str, got: list[Any], want: list[Any]) -> None:
    left = Counter(map(repr, want))
    for at, member in enumerate(map(repr, got)):
        if not left[member]:
            raise VerificationError(f"key {key}[{at}]: {member[:100]} is not in the log's {key}, or is there twice")
        left[member] -= 1
    for member in +left:
        raise VerificationError(f"key {key}: {member[:100]} is missing")


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Readers differ on which of two values counts."""
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise VerificationError(f"key {key[:60]}: it is there twice")
    return dict(pairs)
