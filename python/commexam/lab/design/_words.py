"""The lists, messages and received sequences that a problem gives, as numbers or as text."""

from typing import Any

import numpy as np

from ... import _checks as check
from ...text import parse

MAX_ITEMS = 1 << 13


def numbers(name: str, value: Any, dtype: type = float, most: int = MAX_ITEMS) -> np.ndarray:
    """A list of up to `most` numbers. A complex list without imaginary parts becomes real."""
    if isinstance(value, str):
        value = (parse.real_list if dtype is float else parse.complex_list)(name, value)
    array = check.vector(name, [value] if np.isscalar(value) else value, dtype, 1, most)
    check.number(f"the largest of {name}", abs(array).max(), 0, 1e12)
    return array if array.imag.any() else array.real


def bit_words(name: str, value: Any, width: int) -> np.ndarray:
    """Rows of `width` bits. A polynomial gives its coefficients, the constant term first."""
    if isinstance(value, str) and parse.is_polynomial(value):
        coefficients = parse.polynomial(name, value)
        return _rows(name, np.pad(coefficients, (0, -len(coefficients) % width)), width)
    return _rows(name, parse.bits(name, value), width)


def sample_words(name: str, value: Any, width: int, dtype: type = float) -> np.ndarray:
    return _rows(name, numbers(name, value, dtype), width)


def _rows(name: str, items: np.ndarray, width: int) -> np.ndarray:
    check.integer(f"the length of {name}", len(items), 1, MAX_ITEMS)
    if len(items) % width:
        raise ValueError(f"{name} must be whole words of {width}, not {len(items)} in all")
    return items.reshape(-1, width)
