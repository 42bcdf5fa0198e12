"""Ratios of powers in decibels."""

from typing import Any

import numpy as np


def decibels(ratio: Any) -> Any:
    """Of a number, a `Fraction` or an array; 0 gives minus infinity."""
    with np.errstate(divide="ignore"):
        return 10 * np.log10(np.asarray(ratio, float))
