"""Despreading, and the RAKE receiver with given paths."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._items import LIMIT, as_samples
from .._streaming import Processor, joined
from ..dsp.conditions import Conditions, behind_correlator
from ..dsp.linear_algebra import inner
from ..jit import inlined, kernel
from ..jit.simd import LANES, aligned_empty, load, splat, total_of_pairs

MAX_DELAY = 4095
MAX_PATHS = 256
_WIDTH = LANES // 2  # chips in a vector


class Correlator:
    """Correlates chips with one code."""

    def __init__(self, code: np.ndarray) -> None:
        self._code, self.length = code, len(code)
        parts = np.array([code.real, code.imag] if code.imag.any() else [code.real], np.float32)
        padding = np.zeros((len(parts), -len(code) % _WIDTH), np.float32)
        self._parts = np.hstack([parts, padding]).repeat(2, axis=1)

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

    _guards_itself = True

    def __init__(
        self, code: np.ndarray, delays: ArrayLike, gains: ArrayLike, normalize: bool = True
    ) -> None:
        delays = checked_delays(delays)
        gains = check.vector("gains", gains, complex, len(delays), len(delays))
        if abs(gains).max() > 1e9:
            raise ValueError("gains must be of size 1e9 or less")
        # The weighted fingers add up to one correlation, with the code as the paths deliver it.
        received = np.zeros(len(code) + delays.max(), complex)
        for delay, gain in zip(delays, gains, strict=True):
            received[delay : delay + len(code)] += gain * code
        #: What the chips of each symbol are correlated with.
        self.template = received / (max(inner(received, received).real, 1e-30) if normalize else 1)
        self._code, self._matched = code, Correlator(self.template)
        self._suspect = 1e-6 * LIMIT * abs(self.template).max()
        super().__init__(np.complex64, np.complex64, Fraction(1, len(code)))

    def behind(self, before: Conditions) -> Conditions:
        """The conditions of the symbols. Only a path that is a whole symbol late makes a tap."""
        step = len(self._code)
        taps = 1 + (len(before.channel) - 1) // step
        return behind_correlator(before, self._code, self.template, step, taps)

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
        symbols = self._matched.fingers(chips, starts)
        # A chip that is NaN or far too large shows in its symbol, and symbols are fewer to check.
        if abs(symbols.view(np.float32)).max(initial=0) <= self._suspect:
            return symbols
        return self._matched.fingers(as_samples(chips), starts)


def strongest_paths(channel: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The delays and the gains of as many channel taps as a RAKE has fingers for."""
    taps = channel[: MAX_DELAY + 1]
    delays = np.argsort(-abs(taps))[: min(np.count_nonzero(taps) or 1, MAX_PATHS)]
    return delays, taps[delays]


def checked_delays(delays: ArrayLike) -> np.ndarray:
    return check.indices(
        "delays", check.vector("delays", delays, float, 1, MAX_PATHS), MAX_DELAY + 1
    )


@kernel
def _correlate(chips: np.ndarray, starts: np.ndarray, parts: np.ndarray) -> np.ndarray:
    """`parts` holds the real part of the code, and the imaginary one if any, each number twice."""
    sums, pitch = aligned_empty(len(starts), np.complex64), parts.shape[1]
    floats, edge = chips.view(np.float32), aligned_empty(pitch, np.float32)
    for n in range(len(starts)):
        if 2 * starts[n] + pitch <= len(floats):
            sums[n] = _match(floats, 2 * starts[n], parts)
    # The last chips are summed as vectors too, so that chunks change no rounding.
    for n in range(len(starts)):
        if 2 * starts[n] + pitch > len(floats):
            for i in range(pitch):
                edge[i] = floats[2 * starts[n] + i] if 2 * starts[n] + i < len(floats) else 0
            sums[n] = _match(edge, np.int64(0), parts)
    return sums


@inlined
def _match(floats: np.ndarray, first: int, parts: np.ndarray) -> np.complex64:
    pitch = parts.shape[1]
    real = imag = splat(np.float32(0))
    if len(parts) == 1:
        for i in range(0, pitch, LANES):
            real += load(floats, first + i) * load(parts, i)
        return total_of_pairs(real)
    for i in range(0, pitch, LANES):
        real += load(floats, first + i) * load(parts, i)
        imag += load(floats, first + i) * load(parts, pitch + i)
    a, b = total_of_pairs(real), total_of_pairs(imag)
    return np.complex64(complex(a.real + b.imag, a.imag - b.real))
