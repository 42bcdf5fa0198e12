"""Soft demapping of one constellation with fixed priors."""

import numpy as np

from .._items import as_samples, bit_table, padded
from ..jit.simd import LANES
from .demapping import demap, demap_four_levels

_NO_PRIORS = np.empty(0, np.float32)
_IMPOSSIBLE = -1e4  # stands for ln 0, which would make LLRs infinite


class Demapper:
    """Square QAM with equal priors is demapped one axis at a time: the same result, sooner."""

    def __init__(self, by_label: np.ndarray, priors: np.ndarray | None = None) -> None:
        levels = _axis_levels(by_label) if priors is None else None
        self._axes = 1 if levels is None else 2
        points = np.c_[by_label.real, by_label.imag] if levels is None else levels[:, None]
        self._points = np.array(points, np.float32, order="C")
        # Without what they share, which in float32 would swamp a faded PSK symbol.
        energies = (points**2).sum(axis=1)
        self._energies = (energies - energies.min()).astype(np.float32)
        bits = bit_table(len(points).bit_length() - 1)
        self._halves = np.argsort(bits.T, kind="stable").reshape(-1, 2, len(points) // 2).copy()
        self._log_priors = np.zeros(len(points), np.float32)
        if priors is not None:
            self._log_priors[:] = _IMPOSSIBLE
            np.log(priors, out=self._log_priors, where=priors > 0, casting="unsafe")

    def __call__(
        self,
        symbols: np.ndarray,
        variance: np.ndarray | float,
        exact: bool = True,
        bit_priors: np.ndarray = _NO_PRIORS,
    ) -> np.ndarray:
        """Unchecked. `variance` is one number, or one for each."""
        width = len(self._halves)
        variances = np.array(variance, np.float32, ndmin=1)
        symbols = np.asarray(symbols, np.complex64).ravel()
        is_plain = not (exact or len(bit_priors)) and len(variances) == 1 and len(symbols) >= LANES
        if is_plain and self._points.shape == (4, 1):
            values = symbols.view(np.float32)
            if len(llrs := demap_four_levels(values, self._points, self._energies, variances[0])):
                return llrs
        symbols = as_samples(symbols)
        if len(variances) > 1:
            variances = np.concatenate([variances.repeat(self._axes), np.ones(LANES, np.float32)])
        llrs = demap(
            padded(symbols.view(np.float32), 2 * LANES // self._axes),
            self._points,
            self._energies,
            self._halves,
            self._log_priors,
            variances,
            padded(bit_priors, width * LANES),
            exact,
        )
        return llrs[: len(symbols) * self._axes * width]


def _axis_levels(by_label: np.ndarray) -> np.ndarray | None:
    """The levels of both axes, if the first half of a label picks I and the second Q."""
    side = round(len(by_label) ** 0.5)
    levels = by_label.imag[:side]
    return levels if np.array_equal(by_label, np.add.outer(levels, 1j * levels).ravel()) else None
