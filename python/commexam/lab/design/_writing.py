"""Values as text and as JSON."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ...text.units import spelled

_PREFIXED_UNITS = ("Hz", "Bd", "bit/s", "s", "W", "J")
_NEGLIGIBLE = 1e-12  # Values below this share of the largest in a list are rounding noise.


class Words(NamedTuple):
    """Rows of bits, which text shows word by word. As a result they are one array of bits."""

    rows: np.ndarray


class Pairs(NamedTuple):
    """Pairs of indices, which text shows on one line, as 0-1."""

    rows: np.ndarray


class Grid(NamedTuple):
    """A matrix, which text shows with headings. As a result it is the matrix alone."""

    values: np.ndarray
    corner: str
    rows: Iterable[Any]
    columns: Iterable[Any]


def result(value: Any) -> Any:
    """The value of a step, without what only serves to show it."""
    if isinstance(value, Words):
        return value.rows.ravel()
    if isinstance(value, Pairs):
        return value.rows
    return value.values if isinstance(value, Grid) else value


def cleaned(values: Any) -> np.ndarray:
    """Sets rounding noise to 0, and makes the array real if no imaginary part is left."""
    real, imaginary = _tidied(np.array([np.real(values), np.imag(values)], float)) + 0.0
    return real + 1j * imaginary if imaginary.any() else real


def one_or_all(values: Sequence[Any]) -> Any:
    """The result for a parameter that may be one number or a list."""
    return values[0] if len(values) == 1 else np.array(values)


def is_block(value: Any) -> bool:
    """Tables and matrices take lines of their own."""
    if isinstance(value, Grid):
        return True
    if isinstance(value, np.ndarray):
        return value.ndim == 2
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def inline(value: Any, unit: str = "", limit: int | None = None) -> str:
    if isinstance(value, Words):
        value = list(value.rows)
    if isinstance(value, Pairs):
        value = [f"{first}-{second}" for first, second in value.rows]
    if not isinstance(value, np.ndarray | list | tuple):
        return _scalar(value, unit)
    if _is_bits(value) and np.ndim(value) == 1:
        return "".join(map(str, value))
    if not len(value):
        return "none"
    gap = " " if _is_bits(value[0]) else ", "
    text = gap.join(inline(item, unit) for item in _tidied(value)[:limit])
    return text + (f" ... {len(value)} in all" if limit and len(value) > limit else "")


def cells(value: Any, limit: int | None) -> tuple[list[str] | None, list[list[str]], str]:
    """The headings of a table or a matrix, its rows, and a remark if some are left out."""
    heads = None
    if isinstance(value, Grid):
        more = ["..."] * bool(limit and value.values.shape[1] > limit)
        heads = [value.corner, *map(inline, islice(value.columns, limit)), *more]
        named = zip(value.rows, value.values[:limit, :limit], strict=False)
        rows, value = (
            [[inline(name), *map(inline, row), *more] for name, row in named],
            value.values,
        )
    elif isinstance(value, list):
        heads = [name.replace("_", " ") for name in value[0]]
        rows = [[inline(cell) for cell in row.values()] for row in value[:limit]]
    else:
        rows = [[inline(cell) for cell in row] for row in _tidied(value)[:limit]]
    return heads, rows, f"... {len(value)} rows in all" if limit and len(value) > limit else ""


def block(value: Any, limit: int | None) -> list[str]:
    heads, rows, remark = cells(value, limit)
    rows = [heads, *rows] if heads else rows
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    gap = " " if _is_bits(result(value)) else "  "
    return [gap.join(map(str.rjust, row, widths)).rstrip() for row in rows] + [remark] * bool(
        remark
    )


def plain(value: Any) -> Any:
    """A complex number becomes [real, imaginary], and one that is not finite None."""
    value = result(value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, complex):
        value = value.real, value.imag
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float | Fraction):
        return float(value) if math.isfinite(value) else None
    return value


def _is_bits(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype == np.uint8


def _tidied(values: Any) -> Any:
    if not isinstance(values, np.ndarray) or values.dtype.kind not in "fc":
        return values
    largest = abs(values[np.isfinite(values)]).max(initial=0)
    return np.where(abs(values) < _NEGLIGIBLE * largest, 0, values)


def _scalar(value: Any, unit: str) -> str:
    if value is None:
        return "none"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, complex):
        real, imaginary = _tidied(np.array([value.real, value.imag])) + 0.0
        return f"{real:.4g}{imaginary:+.4g}j"
    if unit in _PREFIXED_UNITS:
        return spelled(float(value), unit, 6)
    text = f"{value + 0.0:.6g}" if isinstance(value, float) else str(value)
    return f"{text} {unit}".rstrip()
