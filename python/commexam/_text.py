"""Values as people type them."""

import re
from typing import Any

import numpy as np

from . import _checks as check


def bit_rows(name: str, value: Any) -> np.ndarray:
    """A binary matrix from nested lists, rows of bits, or text such as `[1 0 1; 0 1 1]`."""
    if isinstance(value, list | tuple) and value and all(isinstance(row, str) for row in value):
        value = ";".join(value)
    if isinstance(value, str):
        lines = re.split(r"[;\r\n]|[\])]\s*,?\s*[\[(]", value)
        if len(lines) == 1 and re.fullmatch(r"\W*[01]{2,}(\s*,\s*[01]{2,})+\W*", value):
            lines = value.split(",")
        rows = [re.sub(r"[\s,|\[\]()\ufeff]", "", line) for line in lines]
        rows = [row for row in rows if row]
        if not rows or set("".join(rows)) - {"0", "1"} or len(set(map(len, rows))) > 1:
            raise ValueError(f"{name} must be rows of 0 and 1, all of one length, not {value!r}")
        value = [list(map(int, row)) for row in rows]
    matrix = np.atleast_2d(check.indices(name, value, 2))
    if matrix.ndim > 2:
        raise ValueError(f"{name} must be rows of 0 and 1")
    return check.frozen(matrix, np.uint8)


def complex_list(name: str, text: str) -> list[complex]:
    """Numbers such as `[1, 0.5 + 0.2i, -j]`, parted by commas, semicolons or spaces."""
    tidy = re.sub(r"[\[\](){}\ufeff]", " ", text.lower().replace("\u2212", "-")).replace("i", "j")
    # As in MATLAB, "1 - 2j" is one number and "1 -2j" is two.
    words = re.findall(r"[^\s,;]+", re.sub(r"\s*([+-])\s+", r"\1", tidy))
    try:
        values = [complex(word.replace("*j", "j")) for word in words]
    except ValueError:
        values = []
    if not values or not np.isfinite(values).all():
        raise ValueError(f"{name} must be numbers such as 1, 0, 0.3+0.3j; not {text!r}")
    return values


def taps(name: str, value: Any, longest: int) -> np.ndarray:
    """A list of complex numbers, not all 0, from numbers or from text."""
    values = complex_list(name, value) if isinstance(value, str) else value
    array = check.vector(name, values, np.complex128, 1, longest)
    if not 1e-9 <= abs(array).max() <= 1e9:
        raise ValueError(f"{name} must have a largest value of size 1e-9 to 1e9")
    return array
