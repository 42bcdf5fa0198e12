"""The messages and received sequences that a problem gives."""

from typing import Any

import numpy as np

from ... import _checks as check
from ..._text import bit_rows, complex_list

MAX_ITEMS = 1 << 13


def bit_words(name: str, value: Any, width: int) -> np.ndarray:
    return _rows(name, bit_rows(name, value).ravel(), width)


def sample_words(name: str, value: Any, width: int, dtype: type = float) -> np.ndarray:
    typed = np.real_if_close(complex_list(name, value)) if isinstance(value, str) else value
    samples = check.vector(name, typed, dtype, 1, MAX_ITEMS)
    check.number(f"the largest of {name}", abs(samples).max(), 0, 1e6)
    return _rows(name, samples, width)


def _rows(name: str, items: np.ndarray, width: int) -> np.ndarray:
    check.integer(f"the length of {name}", len(items), 1, MAX_ITEMS)
    if len(items) % width:
        raise ValueError(f"{name} must be whole words of {width}, not {len(items)} in all")
    return items.reshape(-1, width)
