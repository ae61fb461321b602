"""What a domain's public files state, so that they can be checked against the log while its wording changes."""

from collections.abc import Mapping, Sequence

from attrs import field, frozen


@frozen
class Target:
    """A quota as pages show it. `seats` is None before the draw, and `label` is what a quota file calls it."""

    column: str
    value: str
    min: int
    max: int
    pool_share: float
    seats: int | None
    label: tuple[str, str]


@frozen
class Claims:
    """A built-in domain gives these from `files.claims.claims(instance, solution)`."""

    # For each sentence that any release has written: a pattern, and what its groups must be.
    sentences: Mapping[str, Sequence[object]] = field(factory=dict)
    targets: Sequence[Target] = ()
    # The file in which a run may have saved them.
    targets_file: str | None = None
    # For each of its tables: how many of the first columns name a row.
    key_columns: Mapping[str, int] = field(factory=dict)
