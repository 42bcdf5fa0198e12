"""Ratios of powers in decibels."""

import re
from typing import Any

import numpy as np

from ..text import parse

_NUMBER = r"(-?(?:\d+\.?\d*|\.\d+))"
_DASH = "[-\u2010-\u2015]"
_HYPHENATED = re.compile(rf"(?<![\w.]){_NUMBER}(?:{_DASH}| {_DASH} ){_NUMBER}")
_RANGE = re.compile(rf"(?<![^\s,;\[(]){_NUMBER}:(?:{_NUMBER}:)?{_NUMBER}(?![^\s,;\])])")


def decibels(ratio: Any) -> Any:
    """Takes a number, a `Fraction` or an array. 0 gives minus infinity."""
    with np.errstate(divide="ignore"):
        return 10 * np.log10(np.asarray(ratio, float))


def typed_decibels(name: str, text: str) -> list[float]:
    """A list with or without "dB". Ranges are MATLAB's, so one written as in Python is refused."""
    numbers = re.sub(r"(?i) ?db", "", text.replace("\u2212", "-"))
    if found := _HYPHENATED.search(numbers):
        raise ValueError(
            f"{name} {found[0]} may be a range or a difference: write {found[1]}:{found[2]} for "
            "a range, or first:step:last"
        )
    for found in _RANGE.finditer(numbers):
        first, step, last = (float(part or 1) for part in found.groups())
        if step * (last - first) < 0:
            problem = "steps away from its end"
        elif found[2] and 0 < abs(last - first) < abs(step) * (1 - 1e-9):
            problem = "steps past its end"
        else:
            continue
        raise ValueError(f"{name} {found[0]} {problem}: a range is first:step:last")
    return parse.real_list(name, numbers, "point")
