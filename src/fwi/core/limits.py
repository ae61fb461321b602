"""The sizes past which fwi refuses. Raise them freely; lowering one would strand old logs."""

from fwi.core.errors import InputError

FILE_BYTES = 256 * 2**20
WORKBOOK_UNPACKED_BYTES = 1024 * 2**20
TABLE_ROWS = 5_000_000
TABLE_COLUMNS = 20_000
TABLE_CELLS = 25_000_000

PEOPLE = 400_000
SEATS = 100_000
FEATURES = 100
QUOTAS = 2_000
# A list is planned with at most this many seats. Unequal weights add entries to it.
LISTED_SEATS = 4_000_000

AGENTS = 100_000
ITEMS = 100_000
ASSIGNED_PAIRS = 1_000_000
LISTED_SOLUTIONS = 1_000_000

SAMPLES = 20_000_000
DRAWS = 200_000
DRAW_WORDS = 10**12
FORECAST_SAMPLES = 10_000
FORECAST_MEMBERS = 5_000_000

LOG_BYTES = 2 * 2**30
EVENT_BYTES = 256 * 2**20

# The largest integer that every JSON reader holds exactly.
JSON_INTEGER = 2**53 - 1


def enforce(amount: int, limit: int, what: str, remedy: str) -> None:
    """Raise InputError if `amount` is past `limit`."""
    if amount > limit:
        shown = f"{amount:,}" if amount < 10**30 else "more than 10^30"
        raise InputError(f"{shown} {what} is past the limit of {limit:,}. {remedy}")
