"""The peak-to-average power ratio."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .profile import complex_frames

MAX_WINDOW = 1 << 22


def papr_db(samples: ArrayLike, window: int | None = None) -> np.ndarray | float:
    """The peak power over the mean power, in dB: of all samples, or of each `window` of them.

    Silence reads 0 dB. A partial last window is completed with zeros.

    >>> round(papr_db([2, 0, 0, 0]), 2)
    6.02
    """
    if window is None:
        size = check.integer("the number of samples", np.size(samples), 1, 1 << 40)
    else:
        size = check.integer("window", window, 1, MAX_WINDOW)
    power = abs(complex_frames(samples, size)) ** 2
    peak, mean = power.max(axis=1), power.mean(axis=1)
    ratio = 10 * np.log10(np.divide(peak, mean, out=np.ones_like(peak), where=mean > 0))
    return float(ratio[0]) if window is None else ratio
