"""Values as text and as JSON."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

_PREFIXES = dict(zip(range(-18, 15, 3), [*"afpnum", "", *"kMGT"], strict=True))
_PREFIXED_UNITS = ("Hz", "Bd", "bit/s", "s", "W", "J")
_NEGLIGIBLE = 1e-12  # of the largest in a list: rounding noise


class Words(NamedTuple):
    """Rows of bits, which text shows word by word. As a result they are one array of bits."""

    rows: np.ndarray


def is_block(value: Any) -> bool:
    """Tables and matrices take lines of their own."""
    if isinstance(value, np.ndarray):
        return value.ndim == 2
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def inline(value: Any, unit: str = "", limit: int | None = None) -> str:
    if isinstance(value, Words):
        value = list(value.rows)
    if not isinstance(value, np.ndarray | list | tuple):
        return _scalar(value, unit)
    if _is_bits(value) and np.ndim(value) == 1:
        return "".join(map(str, value))
    if not len(value):
        return "none"
    gap = " " if _is_bits(value[0]) else ", "
    text = gap.join(inline(item, unit) for item in _tidied(value)[:limit])
    return text + (f" ... {len(value)} in all" if limit and len(value) > limit else "")


def block(value: Any, limit: int | None) -> list[str]:
    if isinstance(value, list):
        rows = [[name.replace("_", " ") for name in value[0]]]
        rows += [[inline(cell) for cell in row.values()] for row in value[:limit]]
    else:
        rows = [[inline(cell) for cell in row] for row in _tidied(value)[:limit]]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    gap = " " if _is_bits(value) else "  "
    lines = [gap.join(map(str.rjust, row, widths)).rstrip() for row in rows]
    return lines + ([f"... {len(value)} rows in all"] if limit and len(value) > limit else [])


def plain(value: Any) -> Any:
    """A complex number becomes [real, imaginary], and one that is not finite None."""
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
    if unit in _PREFIXED_UNITS and value and math.isfinite(value):
        power = int(f"{value:.5e}".split("e")[1]) // 3 * 3
        if power in _PREFIXES:
            value, unit = value / 10**power, _PREFIXES[power] + unit
    text = f"{value + 0.0:.6g}" if isinstance(value, float) else str(value)
    return f"{text} {unit}".rstrip()
