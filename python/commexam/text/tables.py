"""Numbers from files as MATLAB, Octave or a spreadsheet saves them.

Text may have a byte-order mark, any line ends, comments, a title and a header, and commas,
semicolons, tabs or spaces between its cells. What could be read in two ways is refused, or
read with a warning.
"""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .. import _checks as check
from .._files import FilePath, resolved, to_read
from . import parse
from .cells import Rows, decoded, doubt, split
from .cells import value as cell_value
from .variables import chosen, octave_literal, of_mat_file, of_octave_text, of_script

DECIMALS = ("point", "comma")
MAX_BYTES = 1 << 22

_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_PARTS = r"(re|real|i|in.?phase)\b", r"(im|imag|imaginary|q|quadrature)\b"

_Reader = Callable[[str, str], Any]


def read_matrix(path: FilePath, part: str | None = None, decimal: str | None = None) -> np.ndarray:
    """The numbers of a text file or a .mat file of up to 4 MB, in rows.

    Args:
        part: a variable, by its name; or a column, by its heading or its number from 1. Two
            columns, such as `"2+3"`, are real and imaginary parts.
        decimal: `"point"` or `"comma"`, for a file that does not show which.

    >>> import pathlib, tempfile
    >>> path = pathlib.Path(tempfile.mkdtemp(), "values.txt")
    >>> _ = path.write_text("1 2\\n3 4")
    >>> read_matrix(path).real.tolist()
    [[1.0, 2.0], [3.0, 4.0]]
    """
    with _opened(path, part, decimal) as table:
        return table if isinstance(table, np.ndarray) else table.numbers()


def read_vector(path: FilePath, part: str | None = None, decimal: str | None = None) -> np.ndarray:
    """One row or one column; or the two columns whose headings are like `real` and `imag`.

    >>> import pathlib, tempfile
    >>> path = pathlib.Path(tempfile.mkdtemp(), "values.txt")
    >>> _ = path.write_text("1, 0.5")
    >>> read_vector(path).real.tolist()
    [1.0, 0.5]
    """
    with _opened(path, part, decimal, _vector_or_matrix) as table:
        if isinstance(table, np.ndarray):
            if min(table.shape) > 1:
                raise ValueError(f"it must hold a vector, not a matrix of size {table.shape}")
            return table.ravel()
        table.part = table.part or table.complex_part()
        if table.part is None and min(len(table.rows), len(table.columns())) > 1:
            raise ValueError(
                f"it has {len(table.names)} columns ({', '.join(table.names[:8])}); choose one, "
                f"as in {path}:2, or real and imaginary parts, as in {path}:1+2"
            )
        return table.numbers().ravel()


def vector_if_file(value: Any) -> Any:
    """The numbers in the file, if `value` is `FILE` or `FILE:PART`. Anything else stays as it
    is.
    """
    if not isinstance(value, str | os.PathLike):
        return value
    name = os.fspath(value)
    path, _, part = (name, "", None) if os.path.isfile(resolved(name)) else name.rpartition(":")
    is_file = os.path.isfile(resolved(path)) and not re.fullmatch(r"[\d.]+", path)
    return read_vector(path, part) if is_file else value


def read_bits(path: FilePath, part: str | None = None) -> np.ndarray:
    """A binary matrix. A cell holds a bit, or a word such as `0110`.

    >>> import pathlib, tempfile
    >>> path = pathlib.Path(tempfile.mkdtemp(), "values.txt")
    >>> _ = path.write_text("1 0 1")
    >>> read_bits(path).real.tolist()
    [[1, 0, 1]]
    """
    with _opened(path, part, "point", parse.bit_rows) as table:
        return parse.bit_rows("it", table if isinstance(table, np.ndarray) else table.words())


class _Table:
    def __init__(
        self, headings: list[str], rows: Rows, part: str | None, decimal: str | None
    ) -> None:
        self.names = [heading or str(place) for place, heading in enumerate(headings, 1)]
        self.rows, self.part, self._decimal = rows, part, decimal
        # pandas and R write the row numbers in a first column without a heading.
        first = [row[0] for _, row in rows]
        counts = [[str(start + n) for n in range(len(rows))] for start in (0, 1)]
        self._has_index = any(headings[1:]) and not headings[0] and first in counts
        if self._has_index and headings[1] == "0":
            self.names = [str(place + 1) for place in range(len(headings))]

    def numbers(self) -> np.ndarray:
        columns = self.columns()
        cells = [(line, row[column]) for line, row in self.rows for column in columns]
        decimal = self._decimal or _decimal_of(cells)
        values = np.reshape([_number(*cell, decimal) for cell in cells], (-1, len(columns)))
        if self.part is not None and len(columns) == 2:
            values = values @ np.array([[1], [1j]])
        return values if values.imag.any() else values.real

    def words(self) -> list[str]:
        columns = self.columns()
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

    def columns(self) -> list[int]:
        if (part := self.part) is None:
            return list(range(self._has_index, len(self.names)))
        places = {name.lower(): place for place, name in enumerate(self.names)}
        places |= {str(place + 1): place for place in range(len(self.names))}
        wanted = [part] if part.lower() in places else part.split("+", 1)
        return [places[check.choice("the column", name, places)] for name in wanted]


@contextmanager
def _opened(
    path: FilePath, part: str | None, decimal: str | None, literal: _Reader = parse.matrix
) -> Iterator[_Table | np.ndarray]:
    """Adds the name of the file to every error, including those of the caller."""
    with open(source := to_read(path), "rb") as file:
        data = file.read(MAX_BYTES + 1)
    try:
        if len(data) > MAX_BYTES:
            raise ValueError(f"it must be at most {MAX_BYTES >> 20} MB")
        if re.match(rb"MATLAB [\d.]+ MAT-file", data):
            yield of_mat_file(source, part)
        else:
            mark = decimal and check.choice("decimal", decimal, DECIMALS)
            yield _text_table(decoded(data), part, mark, literal)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _vector_or_matrix(name: str, text: str) -> list[list[complex]]:
    """A list may be wrapped over lines. A matrix has semicolons or inner brackets, or short
    lines.
    """
    return parse.matrix(name, parse.unwrapped(text.strip()))


def _text_table(text: str, part: str | None, decimal: str | None, literal: _Reader) -> _Table:
    saved = of_octave_text(text)
    if not (variables := saved or of_script(text)):
        headings, rows = split(text, decimal, may_wrap=literal is _vector_or_matrix)
        _doubt_first_row(headings, rows)
        return _Table(headings, rows, part, decimal)
    name = part if part in variables or len(variables) > 1 else None
    source = chosen(variables, name)
    if saved:
        source = octave_literal(source)
    values = np.array(literal(name or "it", source), complex)
    cells = [[repr(x if x.imag else x.real) for x in row] for row in values.tolist()]
    return _Table([""] * len(cells[0]), list(enumerate(cells, 1)), None if name else part, "point")


def _doubt_first_row(headings: list[str], rows: Rows) -> None:
    """Without names and index, pandas writes 0, 1... above columns of floats."""
    (line, first), *rest = rows
    are_floats = rest and all(re.search(r"[.,(]|e-", cell) for _, row in rest for cell in row)
    if are_floats and not any(headings) and first == [str(n) for n in range(len(first))]:
        doubt(f"line {line} is read as values; if it is the header that pandas writes, delete it")


def _decimal_of(cells: list[tuple[int, str]]) -> str:
    commas = [(line, cell) for line, cell in cells if "," in cell]
    if commas and all(_THOUSANDS.fullmatch(cell) for _, cell in commas):
        raise ValueError(
            f"{commas[0][1]!r} in line {commas[0][0]} has a decimal comma or a thousands "
            "separator; give --decimal comma, or remove the separators"
        )
    return "comma" if commas else "point"


def _number(line: int, cell: str, decimal: str) -> complex:
    if (value := cell_value(cell)) is None:
        hint = "; write a negative one with a minus sign, and a complex one as 1+2j" * ("(" in cell)
        raise ValueError(f"{_called(cell)} in line {line} is not a number{hint}")
    if (wrong := "," if decimal == "point" else ".") in cell:
        raise ValueError(f"{cell!r} in line {line} has a {wrong!r} among decimal {decimal}s")
    return value


def _word(line: int, cell: str) -> str:
    if re.fullmatch(r"[01][01 ]*", cell):
        return cell.replace(" ", "")
    if (value := cell_value(cell)) not in (0, 1):
        raise ValueError(f"{_called(cell)} in line {line} is not 0 or 1")
    return "1" if value else "0"


def _called(cell: str) -> str:
    return repr(cell[:40]) if cell else "an empty cell"
