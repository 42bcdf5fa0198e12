"""Finds preambles below the noise, at every phase of the code at once."""

import numpy as np

from ..._streaming import feed
from ...dsp.fir import FirFilter
from ...jit import kernel
from ...jit.simd import LANES, load, splat, store
from .acquisition import SEARCH, Despreader
from .layout import PERIOD, PREAMBLE, WORD

#: Noise scores so much at one sample in e^18; a preamble at an Es/N0 of 0 dB scores 30.
_THRESHOLD = 18
_LENGTH = (len(PREAMBLE) - 1) * PERIOD


class Detector:
    """Despreads at every sample, and looks for the preamble in the turns from symbol to symbol.

    Only the angle of a turn counts, so no level, step in level or spike matters; and a carrier
    offset adds the same angle to all turns.
    """

    def __init__(self, despreader: Despreader) -> None:
        self._branches = [_Branch(*despreader.taps(carrier)) for carrier in despreader.carriers]
        self._done = self._deaf_until = 0

    def search(self, samples: np.ndarray) -> list[int]:
        """The places where preambles start, to within `SEARCH` samples."""
        sums = [branch.sums(samples) for branch in self._branches]
        level = _THRESHOLD * len(WORD) ** 2
        ends = self._done + np.unique(np.concatenate([_above(each, level) for each in sums]))
        self._done += len(sums[0])
        starts = []
        for end in ends.tolist():
            if end >= self._deaf_until:
                starts.append(end - _LENGTH)
                self._deaf_until = end + 2 * SEARCH
        return starts


class _Branch:
    """The search around one carrier frequency."""

    def __init__(self, taps: np.ndarray, delay: int) -> None:
        self._despread = FirFilter(taps, delay)
        self._strides = PERIOD, PERIOD * len(WORD)
        lengths = [PERIOD, *((len(WORD) - 1) * stride for stride in self._strides)]
        self._pasts = [np.zeros(length, np.complex64) for length in lengths]

    def sums(self, samples: np.ndarray) -> np.ndarray:
        """The match with a preamble whose last symbol starts at each sample.

        As the word is nested in itself, two sums of 11 terms stand for one of 121.
        """
        values = _turns(self._after_past(0, feed(self._despread, samples)), PERIOD)
        for stage, stride in enumerate(self._strides, 1):
            values = _comb(self._after_past(stage, values), stride, WORD)
        return values

    def _after_past(self, stage: int, values: np.ndarray) -> np.ndarray:
        both = np.concatenate([self._pasts[stage], values])
        self._pasts[stage] = both[len(values) :].copy()
        return both


@kernel
def _turns(symbols: np.ndarray, lag: int) -> np.ndarray:
    """Each symbol times the conjugate of the one before, scaled to size 1."""
    later, earlier = symbols[lag:].view(np.float32), symbols.view(np.float32)
    turns = np.empty(len(later), np.float32)
    for i in range(len(later) // 2):
        real = later[2 * i] * earlier[2 * i] + later[2 * i + 1] * earlier[2 * i + 1]
        imag = later[2 * i + 1] * earlier[2 * i] - later[2 * i] * earlier[2 * i + 1]
        # The size to within 4 %, without squares that could overflow.
        large, small = max(abs(real), abs(imag)), min(abs(real), abs(imag))
        size = np.float32(0.96) * large + np.float32(0.4) * small + np.float32(1e-36)
        turns[2 * i], turns[2 * i + 1] = real / size, imag / size
    return turns.view(np.complex64)


@kernel
def _comb(values: np.ndarray, stride: int, signs: np.ndarray) -> np.ndarray:
    """sum_k signs[k] values[n + k stride]."""
    parts = values.view(np.float32)
    sums = np.zeros(len(parts) - 2 * stride * (len(signs) - 1), np.float32)
    whole = len(sums) // LANES * LANES
    for i in range(0, whole, LANES):
        total = splat(np.float32(0))
        for k in range(len(signs)):
            total += load(parts, i + 2 * stride * k) * signs[k]
        store(sums, i, total)
    for i in range(whole, len(sums)):
        for k in range(len(signs)):
            sums[i] += parts[i + 2 * stride * k] * signs[k]
    return sums.view(np.complex64)


@kernel
def _above(sums: np.ndarray, level: float) -> np.ndarray:
    places, count = np.empty(len(sums), np.int64), 0
    for n in range(len(sums)):
        if sums[n].real * sums[n].real + sums[n].imag * sums[n].imag > level:
            places[count] = n
            count += 1
    return places[:count]
