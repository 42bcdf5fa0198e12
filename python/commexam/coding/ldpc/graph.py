"""The Tanner graph of an LDPC code."""

from math import gcd
from typing import NamedTuple

import numpy as np

MAX_LENGTH = 1 << 16
_SMALLEST_BLOCK = 20


class Graph(NamedTuple):
    """H as blocks of z by z bits. A matrix without such structure has z = 1.

    Each edge is a nonzero block, in which check i reads bit (i + shift) mod z. The edges are sorted
    by row.
    """

    z: int
    #: The size of H, in blocks.
    shape: tuple[int, int]
    rows: np.ndarray
    columns: np.ndarray
    shifts: np.ndarray
    #: A word is taken as decoded when it satisfies this many of the first rows. Each later row ends
    #: in a parity column that no other row has.
    decisive_rows: int

    @property
    def row_starts(self) -> np.ndarray:
        """The first edge of each row, and then the number of edges."""
        return np.searchsorted(self.rows, np.arange(self.shape[0] + 1))

    def ones(self) -> tuple[np.ndarray, np.ndarray]:
        """The row and the column of each 1 in H."""
        z, i = self.z, np.arange(self.z)[:, None]
        return (self.rows * z + i).ravel(), (self.columns * z + (i + self.shifts) % z).ravel()


class Positions(NamedTuple):
    """Which columns of H play which part."""

    message: np.ndarray
    #: The column of each code bit. A column may be punctured, or repeated.
    sent: np.ndarray
    #: Columns that are always 0.
    fillers: np.ndarray


def lifted(shape: tuple[int, int], rows: np.ndarray, columns: np.ndarray) -> Graph:
    """The graph of H in the largest blocks that are each empty or a shifted identity.

    Blocks let the decoder fill its vectors from one word. Small ones would leave most lanes empty.
    """
    for z in range(gcd(*shape, len(rows)), _SMALLEST_BLOCK - 1, -1):
        if shape[0] % z == shape[1] % z == len(rows) % z == 0:
            blocks = rows // z * shape[1] + columns // z
            edges, shifts = np.divmod(np.unique(blocks * z + (columns - rows) % z), z)
            if len(edges) * z == len(rows) and np.diff(edges).all():
                size = shape[0] // z, shape[1] // z
                return Graph(z, size, *np.divmod(edges, shape[1]), shifts, size[0])
    return unlifted(shape, rows, columns)


def unlifted(shape: tuple[int, int], rows: np.ndarray, columns: np.ndarray) -> Graph:
    return Graph(1, shape, rows, columns, np.zeros_like(rows), shape[0])
