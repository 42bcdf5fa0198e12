"""Matrices modulo 2."""

import numpy as np

from ..._items import bit_table, padded
from ...jit import kernel
from ...jit.simd import store_word

_BITS_OF_BYTE = bit_table(8)[:, ::-1].copy().view(np.uint64).ravel()  # The lowest bit is first.


class LinearMap:
    """Multiplies many rows of bits by one matrix. The caller checks their length."""

    def __init__(self, matrix: np.ndarray) -> None:
        self._height, self._width = matrix.shape
        self._limbs = _limbs(matrix)
        # Short rows go several at a time, as one row that fills a machine word.
        self._together = max(1, 64 // self._width)
        self._wide_limbs = _limbs(np.kron(np.eye(self._together, dtype=np.uint8), matrix))

    def __call__(self, rows: np.ndarray) -> np.ndarray:
        size = self._together * self._height
        wide = np.require(padded(rows.ravel(), size), np.uint8, "W").reshape(-1, size)
        bits = _unpacked(_products(wide, self._wide_limbs), self._together * self._width)
        return bits.reshape(-1, self._width)[: len(rows)]

    def packed(self, rows: np.ndarray) -> np.ndarray:
        """Column c of the product is bit c % 64 of `result[:, c // 64]`."""
        return _products(np.require(rows, np.uint8, ["C", "W"]), self._limbs)


def reduced(matrix: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Gauss-Jordan elimination with pivots from `columns`, in order: its rows and its pivots."""
    rows = np.ascontiguousarray(np.packbits(matrix.astype(bool), axis=1))
    pivots: list[int] = []
    for column in columns:
        rank, ones = len(pivots), np.flatnonzero(rows[:, column // 8] & 128 >> column % 8)
        if ones.size and ones[-1] >= rank:
            pivot_row = rows[ones[-1]].copy()
            rows[ones] ^= pivot_row
            rows[ones[-1]] = rows[rank]
            rows[rank] = pivot_row
            pivots.append(column)
    return np.unpackbits(rows[: len(pivots)], 1, matrix.shape[1]), np.array(pivots, int)


def rank(matrix: np.ndarray) -> int:
    return len(reduced(matrix, pivot_order(matrix, "left"))[1])


def are_orthogonal(first: np.ndarray, second: np.ndarray) -> bool:
    return not (first.astype(np.float32) @ second.T.astype(np.float32) % 2).any()


def independent_rows(matrix: np.ndarray) -> np.ndarray:
    return matrix[reduced(matrix.T, np.arange(len(matrix)))[1]]


def end_columns(matrix: np.ndarray, side: str) -> np.ndarray:
    """The columns of the square submatrix at the left or right end."""
    height, width = matrix.shape
    return np.arange(width)[:height] if side == "left" else np.arange(width)[-height:]


def pivot_order(matrix: np.ndarray, side: str) -> np.ndarray:
    """The columns of an identity, even a scattered one, or else all, starting from `side`."""
    for end in (side, "left", "right"):
        columns = end_columns(matrix, end)
        if np.array_equal(matrix[:, columns], np.eye(len(matrix))):
            return columns
    columns = np.arange(matrix.shape[1])[:: 1 if side == "left" else -1]
    units = columns[matrix[:, columns].sum(axis=0) == 1]
    return units if matrix[:, units].any(axis=1).all() else columns


def null_space(matrix: np.ndarray, side: str) -> np.ndarray:
    """A basis such as [I | P^T] for [P | I]. Its identity is in the columns without a pivot."""
    rows, pivots = reduced(matrix, pivot_order(matrix, side))
    free = np.setdiff1d(np.arange(matrix.shape[1]), pivots)
    basis = np.eye(matrix.shape[1], dtype=np.uint8)[free]
    basis[:, pivots] = rows[:, free].T
    return basis


def right_inverse(matrix: np.ndarray) -> np.ndarray:
    """The matrix that takes a codeword to its message. It reads the systematic bits, if any."""
    height, width = matrix.shape
    beside = np.hstack([matrix, np.eye(height, dtype=np.uint8)])
    rows, pivots = reduced(beside, pivot_order(matrix, "right"))
    inverse = np.zeros((width, height), np.uint8)
    inverse[pivots] = rows[:, width:]
    return inverse


def span(matrix: np.ndarray) -> np.ndarray:
    """Row m is the sum of the rows that the bits of m pick, the first most significant."""
    words = np.zeros((1, matrix.shape[1]), np.uint8)
    for row in matrix[::-1]:
        words = np.vstack([words, words ^ row])
    return words


def column_numbers(matrix: np.ndarray) -> np.ndarray:
    """Each column as a number, the first row most significant."""
    return (1 << np.arange(len(matrix))[::-1]) @ matrix


def _limbs(matrix: np.ndarray) -> np.ndarray:
    """Each row packed into 64-bit words, indexed [column // 64, row]."""
    whole = np.pad(matrix, ((0, 0), (0, -matrix.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(whole, axis=1, bitorder="little")).view("<u8").T.copy()


@kernel
def _products(rows: np.ndarray, limbs: np.ndarray) -> np.ndarray:
    sums = np.empty((len(rows), len(limbs)), np.uint64)
    for row in range(len(rows)):
        for limb in range(len(limbs)):
            total = np.uint64(0)
            for i in range(rows.shape[1]):
                total ^= limbs[limb, i] & -np.uint64(rows[row, i])
            sums[row, limb] = total
    return sums


@kernel
def _unpacked(sums: np.ndarray, width: int) -> np.ndarray:
    bits, octets = np.empty(len(sums) * width + 8, np.uint8), sums.view(np.uint8)
    for row in range(len(sums)):
        for i in range((width + 7) // 8):
            store_word(bits, row * width + 8 * i, _BITS_OF_BYTE[octets[row, i]])
    return bits[: len(sums) * width]
