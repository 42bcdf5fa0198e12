"""Numbers from files as MATLAB, Octave or a spreadsheet saves them.

Text may have a byte-order mark, any line ends, comments, a title and a header, and commas,
semicolons, tabs or spaces between its cells. What could be read in two ways is refused.
"""

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from .. import _checks as check
from .._text import bit_rows
from . import _cells

__all__ = ["read_bits", "read_matrix", "read_vector"]

DECIMALS = ("point", "comma")
MAX_BYTES = 1 << 22

_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_PARTS = r"(re|real|i|in.?phase)\b", r"(im|imag|imaginary|q|quadrature)\b"

FilePath = str | os.PathLike


def read_matrix(path: FilePath, part: str | None = None, decimal: str | None = None) -> np.ndarray:
    """The numbers of a text file or a .mat file of up to 4 MB, in rows.

    Args:
        part: the variable of a .mat file; or a column, by its heading or its number from 1. Two
            columns, such as `"2+3"`, are real and imaginary parts.
        decimal: `"point"` or `"comma"`, for a file that does not show which.
    """
    with _opened(path, part, decimal) as table:
        return table if isinstance(table, np.ndarray) else table.numbers(part)


def read_vector(path: FilePath, part: str | None = None, decimal: str | None = None) -> np.ndarray:
    """One row or one column; or the two columns whose headings are like `real` and `imag`."""
    with _opened(path, part, decimal) as table:
        if isinstance(table, np.ndarray):
            if min(table.shape) > 1:
                raise ValueError(f"it must hold a vector, not a matrix of size {table.shape}")
            return table.ravel()
        part = part or table.complex_part()
        if part is None and min(len(table.rows), len(table.names)) > 1:
            raise ValueError(
                f"it has {len(table.names)} columns ({', '.join(table.names[:8])}); choose one, "
                f"as in {path}:2, or real and imaginary parts, as in {path}:1+2"
            )
        return table.numbers(part).ravel()


def read_bits(path: FilePath, part: str | None = None) -> np.ndarray:
    """A binary matrix. A cell holds a bit, or a word such as `0110`."""
    with _opened(path, part, "point") as table:
        return bit_rows("it", table if isinstance(table, np.ndarray) else table.words(part))


class _Table:
    def __init__(self, text: str, decimal: str | None) -> None:
        self._decimal = decimal and check.choice("decimal", decimal, DECIMALS)
        self.names, self.rows = _cells.split(text, self._decimal)

    def numbers(self, part: str | None) -> np.ndarray:
        columns = self._columns(part)
        cells = [(line, row[column]) for line, row in self.rows for column in columns]
        decimal = self._decimal or _decimal_of(cells)
        values = np.reshape([_number(*cell, decimal) for cell in cells], (-1, len(columns)))
        if part is not None and len(columns) == 2:
            values = values @ np.array([[1], [1j]])
        return values if values.imag.any() else values.real

    def words(self, part: str | None) -> list[str]:
        columns = self._columns(part)
        words = ["".join(_word(line, row[column]) for column in columns) for line, row in self.rows]
        for (line, _), word in zip(self.rows, words, strict=True):
            if len(word) != len(words[0]):
                raise ValueError(
                    f"line {line} has {len(word)} bits, and line {self.rows[0][0]} "
                    f"{len(words[0])}; a spreadsheet may have dropped leading zeros"
                )
        return words

    def complex_part(self) -> str | None:
        """The columns of the real and imaginary parts, if the headings name one of each."""
        real, imaginary = (
            [place for place, name in enumerate(self.names, 1) if re.match(heading, name, re.I)]
            for heading in _PARTS
        )
        return f"{real[0]}+{imaginary[0]}" if len(real) == len(imaginary) == 1 else None

    def _columns(self, part: str | None) -> list[int]:
        if part is None:
            return list(range(len(self.names)))
        places = {name.lower(): place for place, name in enumerate(self.names)}
        places |= {str(place + 1): place for place in range(len(self.names))}
        wanted = [part] if part.lower() in places else part.split("+", 1)
        return [places[check.choice("the column", name, places)] for name in wanted]


@contextmanager
def _opened(path: FilePath, part: str | None, decimal: str | None) -> Iterator[_Table | np.ndarray]:
    """Every complaint, the caller's too, gains the name of the file."""
    with open(path, "rb") as file:
        data = file.read(MAX_BYTES + 1)
    try:
        if len(data) > MAX_BYTES:
            raise ValueError(f"it must be at most {MAX_BYTES >> 20} MB")
        is_mat = re.match(rb"MATLAB [\d.]+ MAT-file", data)
        yield _variable(data, part) if is_mat else _Table(_cells.decoded(data), decimal)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _variable(data: bytes, name: str | None) -> np.ndarray:
    from scipy.io import loadmat

    try:
        found = {key: value for key, value in loadmat(io.BytesIO(data)).items() if key[0] != "_"}
    except Exception:  # SciPy raises many kinds
        raise ValueError("it is damaged or of version 7.3; save it with -v7") from None
    if name is None and len(found) == 1:
        (name,) = found
    if name not in found:
        raise ValueError(f"it has the variables {', '.join(found)}; choose one, as in FILE:NAME")
    value = found[name].toarray() if hasattr(found[name], "toarray") else found[name]
    if value.dtype.kind not in "biufc" or value.ndim != 2:
        raise ValueError(f"{name} must be a vector or a matrix of numbers")
    return value


def _decimal_of(cells: list[tuple[int, str]]) -> str:
    commas = [(line, cell) for line, cell in cells if "," in cell]
    if commas and all(_THOUSANDS.fullmatch(cell) for _, cell in commas):
        raise ValueError(
            f"{commas[0][1]!r} in line {commas[0][0]} has a decimal comma or a thousands "
            "separator; give --decimal comma, or remove the separators"
        )
    return "comma" if commas else "point"


def _number(line: int, cell: str, decimal: str) -> complex:
    if (value := _cells.value(cell)) is None:
        hint = "; write a negative one with a minus sign" if cell.startswith("(") else ""
        raise ValueError(f"{_called(cell)} in line {line} is not a number{hint}")
    if (wrong := "," if decimal == "point" else ".") in cell:
        raise ValueError(f"{cell!r} in line {line} has a {wrong!r} among decimal {decimal}s")
    return value


def _word(line: int, cell: str) -> str:
    if re.fullmatch(r"[01][01 ]*", cell):
        return cell.replace(" ", "")
    if (value := _cells.value(cell)) not in (0, 1):
        raise ValueError(f"{_called(cell)} in line {line} is not 0 or 1")
    return "1" if value else "0"


def _called(cell: str) -> str:
    return repr(cell[:40]) if cell else "an empty cell"
