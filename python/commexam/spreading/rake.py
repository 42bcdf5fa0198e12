"""Despreading, and the RAKE receiver with given paths."""

from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._jit import kernel
from .._simd import LANES, load, splat, total_of_pairs
from .._streaming import Processor, joined

MAX_DELAY = 4095
MAX_PATHS = 256
_WIDTH = LANES // 2  # chips in a vector


class Correlator:
    """Correlates chips with one code."""

    def __init__(self, code: np.ndarray) -> None:
        self._code, self.length = code, len(code)
        parts = np.array([code.real, code.imag] if code.imag.any() else [code.real], np.float32)
        self._parts = np.pad(parts, [(0, 0), (0, -len(code) % _WIDTH)]).repeat(2, axis=1)

    @cached_property
    def _overlap(self) -> np.ndarray:
        size = 2 << (self.length + MAX_DELAY).bit_length()
        return np.fft.ifft(abs(np.fft.fft(self._code, size)) ** 2)

    def fingers(self, chips: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """sum_m conj(code[m]) chips[start + m] for each start from 0 on; zeros follow the chips."""
        return _correlate(chips, starts.ravel(), self._parts).reshape(starts.shape)

    def leakage(self, delays: np.ndarray) -> np.ndarray:
        """[..., i, j] is what finger i gives for a lone symbol of 1 on path j."""
        return self._overlap[delays[..., :, None] - delays[..., None, :]]

    def weights(self, delays: np.ndarray, gains: np.ndarray, normalize: bool) -> np.ndarray:
        """What maximal-ratio combining multiplies the fingers by; paths lie along the last axis."""
        weights = gains.conj()
        if normalize:
            energy = np.einsum("...i,...ij,...j->...", weights, self.leakage(delays), gains).real
            weights = weights / np.maximum(energy, 1e-30)[..., None]
        return weights.astype(np.complex64)


class Rake(Processor):
    """One symbol for each code length begun."""

    def __init__(
        self, code: np.ndarray, delays: ArrayLike, gains: ArrayLike, normalize: bool = True
    ) -> None:
        self._code, self._correlator, self._normalize = code, Correlator(code), normalize
        self.set_paths(delays, gains)
        super().__init__(np.complex64, np.complex64, Fraction(1, len(code)))

    def set_paths(self, delays: ArrayLike, gains: ArrayLike) -> None:
        delays = checked_delays(delays)
        gains = check.vector("gains", gains, complex, len(delays), len(delays))
        if abs(gains).max() > 1e9:
            raise ValueError("gains must be of size 1e9 or less")
        weights = self._correlator.weights(delays, gains, self._normalize)
        # The weighted fingers add up to one correlation, with the code as the paths deliver it.
        received = np.zeros(len(self._code) + delays.max(), complex)
        for delay, weight in zip(delays, weights, strict=True):
            received[delay : delay + len(self._code)] += weight.conjugate() * self._code
        self._matched = Correlator(received)

    def _reset(self) -> None:
        self._held = np.empty(0, np.complex64)

    def _process(self, items: np.ndarray) -> np.ndarray:
        # Joining the whole chunk to what is held would take longer than despreading it.
        step, span = len(self._code), self._matched.length
        seam = -len(self._held) % step
        if len(items) < seam + span:
            return self._take(joined(self._held, items), span)
        first = self._take(joined(self._held, items[: seam + span - 1]), span)
        return joined(first, self._take(items[seam:], span))

    def _flush(self) -> np.ndarray:
        return self._take(self._held, 1)

    def _take(self, chips: np.ndarray, needed: int) -> np.ndarray:
        """The symbols that have `needed` chips."""
        starts = np.arange(0, len(chips) - needed + 1, len(self._code))
        self._held = chips[len(starts) * len(self._code) :].copy()
        return self._matched.fingers(chips, starts)


def checked_delays(delays: ArrayLike) -> np.ndarray:
    return check.indices(
        "delays", check.vector("delays", delays, float, 1, MAX_PATHS), MAX_DELAY + 1
    )


@kernel
def _correlate(chips: np.ndarray, starts: np.ndarray, parts: np.ndarray) -> np.ndarray:
    """`parts` holds the real part of the code, and the imaginary one if any, each number twice."""
    sums = np.zeros(len(starts), np.complex64)
    pitch = parts.shape[1]
    floats = chips.view(np.float32)
    for n in range(len(starts)):
        first = 2 * starts[n]
        whole = max(0, min(pitch, (len(floats) - first) // LANES * LANES))
        for part in range(len(parts)):
            products = splat(np.float32(0))
            for i in range(0, whole, LANES):
                products += load(floats, first + i) * load(parts, part * pitch + i)
            if whole < pitch:
                # The last chips are summed as a vector too, so that chunks change no rounding.
                edge = np.zeros(LANES, np.float32)
                for i in range(len(floats) - first - whole):
                    edge[i] = floats[first + whole + i]
                products += load(edge, 0) * load(parts, part * pitch + whole)
            total = total_of_pairs(products)
            sums[n] += np.complex64(complex(total.imag, -total.real)) if part else total
    return sums
