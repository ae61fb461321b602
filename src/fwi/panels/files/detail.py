"""What reading a panel leaves for `fwi check`."""

from collections.abc import Mapping, Sequence

from attrs import frozen

from fwi.panels.files.quotas import QuotaFile
from fwi.tables.privacy import Contact
from fwi.tables.table import Table


@frozen
class Detail:
    """`table` has a row for each person of the instance, out of `rows_read`.

    `size` is the seats asked for. The instance has fewer only where the pool is too small to hold them.
    `uses` says what each of the table's columns is for.
    """

    table: Table
    rows_read: int
    size: int
    kinds: Mapping[int, Contact]
    household: Sequence[int]
    uses: Mapping[int, Sequence[str]]
    quotas: QuotaFile | None
    plain: bool
