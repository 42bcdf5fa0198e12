"""The checks that all equalizers share."""

from typing import Any

import numpy as np

from .. import _checks as check
from ..dsp.linear_algebra import inner
from ..text import parse
from ..trellis.forward_backward import CERTAIN

MAX_CHANNEL = 256
MAX_TAPS = 1024


def checked_taps(name: str, value: Any, longest: int = MAX_CHANNEL) -> np.ndarray:
    """Taps from numbers or text; real if they all are."""
    return simplest(parse.taps(name, value, longest))


def checked_count(ntaps: Any, longest: int = MAX_TAPS) -> int:
    return check.integer("ntaps", ntaps, 1, longest)


def checked_noise(noise_variance: Any) -> float:
    """A slider may reach 0."""
    return check.number("noise_variance", noise_variance, 0, 1e20)


def checked_priors(priors: Any, symbols: int, width: int) -> np.ndarray:
    """A row of LLRs for each symbol; None and NaN mean that nothing is known."""
    known = np.zeros(symbols * width) if priors is None else np.asarray(priors, float)
    if known.size != symbols * width:
        raise ValueError(f"priors must be {symbols * width} LLRs, {width} for each sample")
    return np.nan_to_num(known.clip(-CERTAIN, CERTAIN)).reshape(symbols, width)


def simplest(values: np.ndarray) -> np.ndarray:
    """Read-only, real if possible, and without -0, so that equal designs compare equal."""
    return check.frozen((values if values.imag.any() else values.real) + 0.0)


def energy(values: np.ndarray) -> float:
    return float(inner(values, values).real)
