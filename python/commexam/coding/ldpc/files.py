"""Reads parity-check matrices: MacKay's alist format, and AFF3CT's for quasi-cyclic codes."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..._files import FilePath, to_read

MAX_BYTES = 1 << 25


def read_alist(path: FilePath) -> tuple[tuple[int, int], np.ndarray, np.ndarray]:
    """The shape of the matrix, and the row and the column of each 1."""
    with _opened(path, "alist") as data:
        return _matrix(_numbers(data, "[0-9]{1,9}", "a count or an index"))


def read_qc(path: FilePath) -> tuple[np.ndarray, int, np.ndarray]:
    """The base matrix, the lifting size, and the block columns that are not sent."""
    with _opened(path, "QC") as data:
        numbers = _numbers(data, "-1?|[0-9]{1,9}", "a size or a shift")
        if len(numbers) < 3 or numbers[:3].min() < 1:
            raise ValueError("it must begin with the numbers of columns and of rows, and Z")
        columns, rows, z = map(int, numbers[:3])
        shifts, sent = np.split(numbers[3:], [rows * columns])
        if len(shifts) < rows * columns or len(sent) not in (0, columns):
            raise ValueError(
                f"{rows} rows of {columns} shifts, and at most one more row for the puncturing, "
                f"do not fit the {len(numbers) - 3} numbers after its first line"
            )
        if not np.isin(sent, (0, 1)).all():
            raise ValueError("its puncturing line must hold only 0 and 1")
        return shifts.reshape(rows, columns), z, np.flatnonzero(sent == 0)


@contextmanager
def _opened(path: FilePath, kind: str) -> Iterator[bytes]:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of the {kind} file, not {path!r}")
    with open(to_read(path), "rb") as file:
        data = file.read(MAX_BYTES + 1)
    try:
        yield data
    except ValueError as cause:
        raise ValueError(f"{os.fspath(path)!r} is not a valid {kind} file: {cause}") from None


def _numbers(data: bytes, pattern: str, meaning: str) -> np.ndarray:
    """A lone dash, as standards print an empty block, is -1."""
    if len(data) > MAX_BYTES:
        raise ValueError(f"it is larger than {MAX_BYTES >> 20} MB")
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")
    numbers: list[int] = []
    valid = re.compile(pattern)
    for line_number, line in enumerate(text.rstrip("\x1a").splitlines(), 1):
        words = re.sub(r"[#%].*", "", line).replace(",", " ").replace("\u2212", "-").split()
        for word in words:
            if not valid.fullmatch(word):
                raise ValueError(f"line {line_number} has {word[:20]!r} for {meaning}")
        numbers += [-1 if word == "-" else int(word) for word in words]
    return np.array(numbers, np.int64)


def _matrix(numbers: np.ndarray) -> tuple[tuple[int, int], np.ndarray, np.ndarray]:
    """The weights say how long each list is, so line breaks and padding zeros do not matter."""
    if len(numbers) < 4 or not numbers[:2].all():
        raise ValueError("it must begin with the numbers of columns and of rows")
    n, m = map(int, numbers[:2])
    if len(numbers) < 4 + n + m:
        raise ValueError(f"it ends within the weights of its {n} columns and {m} rows")
    column_weights, row_weights, indices = np.split(numbers[4:], [n, n + m])
    ones, indices = column_weights.sum(), indices[indices > 0]
    if row_weights.sum() != ones:
        raise ValueError(
            f"the weights of its {n} columns add up to {ones}, but those of its {m} rows to "
            f"{row_weights.sum()}"
        )
    if column_weights.max() > numbers[2] or row_weights.max() > numbers[3]:
        raise ValueError("a weight is above the largest that its second line states")
    if len(indices) != 2 * ones:
        raise ValueError(
            f"its weights call for {2 * ones} indices, counted from 1, but it has {len(indices)}"
        )
    columns, rows = _entries("column", column_weights, indices[:ones], "row", m)
    rows_again, columns_again = _entries("row", row_weights, indices[ones:], "column", n)
    if len(odd := np.setxor1d(rows * n + columns, rows_again * n + columns_again)):
        raise ValueError(
            f"the lists of row {odd[0] // n + 1} and of column {odd[0] % n + 1} disagree"
        )
    return (m, n), rows, columns


def _entries(
    kind: str, weights: np.ndarray, indices: np.ndarray, other: str, limit: int
) -> tuple[np.ndarray, np.ndarray]:
    """For each index of one half of the file, the list that it is in and its value, from 0."""
    owners = np.repeat(np.arange(len(weights)), weights)
    if len(beyond := np.flatnonzero(indices > limit)):
        at = beyond[0]
        raise ValueError(f"{kind} {owners[at] + 1} lists {other} {indices[at]} of only {limit}")
    pairs, counts = np.unique(owners * limit + indices - 1, return_counts=True)
    if len(twice := pairs[counts > 1]):
        raise ValueError(
            f"{kind} {twice[0] // limit + 1} lists {other} {twice[0] % limit + 1} twice"
        )
    return owners, indices - 1
