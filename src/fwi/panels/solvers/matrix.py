"""A sparse matrix with the few operations that planning needs. Importing SciPy's takes longer than most plans."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from attrs import frozen

from fwi.core.arrays import Floats, Ints, ints


@frozen(eq=False)
class Matrix:
    """Entries as three parallel arrays. Sums run in their order, so they are the same on every machine."""

    rows: Ints
    columns: Ints
    values: Floats
    shape: tuple[int, int]

    @classmethod
    def of(cls, dense: Any) -> "Matrix":
        """The entries of a 2-D array that are not 0."""
        rows, columns = np.nonzero(dense)
        return cls(rows, columns, 1.0 * dense[rows, columns], dense.shape)

    @classmethod
    def identity(cls, height: int, width: int) -> "Matrix":
        """Ones on the diagonal."""
        diagonal = np.arange(min(height, width))
        return cls(diagonal, diagonal, np.ones(len(diagonal)), (height, width))

    @classmethod
    def stacked(cls, parts: Sequence["Matrix"]) -> "Matrix":
        """The parts, one above the other."""
        tops = np.cumsum([0, *(part.shape[0] for part in parts)])
        return cls(
            np.concatenate([part.rows + top for part, top in zip(parts, tops, strict=False)]),
            np.concatenate([part.columns for part in parts]),
            np.concatenate([part.values for part in parts]),
            (int(tops[-1]), parts[0].shape[1]),
        )

    @property
    def T(self) -> "Matrix":
        """The transpose."""
        return Matrix(self.columns, self.rows, self.values, (self.shape[1], self.shape[0]))

    def beside(self, other: "Matrix") -> "Matrix":
        """With the other's columns after its own."""
        return Matrix.stacked([self.T, other.T]).T

    def __matmul__(self, vector: Any) -> Floats:
        return np.bincount(self.rows, self.values * vector[self.columns], self.shape[0]).astype(np.float64)

    def by_column(self) -> tuple[Ints, Ints, Floats]:
        """Where each column starts, then the entries' rows and values, column by column."""
        order = np.argsort(self.columns, kind="stable")
        return (
            ints(np.searchsorted(self.columns[order], np.arange(self.shape[1]))),
            self.rows[order],
            self.values[order],
        )

    def for_scipy(self) -> Any:
        """As SciPy's CSR array."""
        from scipy import sparse

        return sparse.csr_array((self.values, (self.rows, self.columns)), shape=self.shape)
