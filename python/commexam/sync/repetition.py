"""Finds preambles by their repetition, which survives gain, DC, carrier offset and multipath."""

from functools import cache

import numpy as np

from ..jit import kernel
from ..jit.simd import LANES, load, select, splat, store, total_of_pairs
from .burst import Candidate

#: A preamble is one segment with each of these signs. Both they and the products of neighbours
#: have a sharp autocorrelation.
COVER = np.array([1.0, -1, -1, -1, 1, 1, -1, 1, -1, -1])

_HOPS = 4  # per segment
_SIGNS = (COVER[1:] * COVER[:-1]).astype(np.float32)
#: The earlier hops that a score depends on.
_MEMORY = _HOPS * len(COVER) - 1
_EVEN_LANES = np.uint32(0x55555555)
_PADDING = np.zeros(LANES, np.complex64)
#: Rounding leaves less than this share of the power of DC alone, which must not score.
ROUNDING = 1e-6
_SIDE_LOBE = 0.45**2  # of a peak's power; its side lobes stay below this
_THRESHOLD = 0.2  # for segments of 32 samples; a preamble at an Es/N0 of 0 dB scores 0.33


class RepetitionDetector:
    """A peak is reported at most one preamble after its own ends, unless a higher one comes."""

    def __init__(self, period: int, doubtful: float) -> None:
        """`period` is the samples of a segment, a multiple of 4.

        Payload often passes the threshold, which suits noise. Below `doubtful` times it, a peak
        is reported as doubtful.
        """
        self._hop = period // _HOPS
        self._threshold = _THRESHOLD * (32 / period) ** 0.5
        self._doubtful = (doubtful * self._threshold) ** 2
        self._held = np.zeros(1 + (_MEMORY + _HOPS) * self._hop, np.complex64)
        self._peak = np.zeros(2)
        self._hops = 0

    def search(self, samples: np.ndarray) -> list[Candidate]:
        """The places where preambles start, to within a few symbols."""
        hop, held = self._hop, np.concatenate([self._held, samples, _PADDING])
        count = (len(held) - 1 - len(_PADDING)) // hop - _HOPS - _MEMORY
        self._held = held[count * hop : -len(_PADDING)].copy()
        if not count:
            return []
        sums = lag_sums(held, 1, hop, _HOPS * hop, _MEMORY + count)
        _score(sums, _HOPS * hop, _SIGNS)
        peaks = np.empty((count // _HOPS + 2, 2))
        found = _peaks(sums[0, :count], self._hops, self._threshold, self._peak, peaks)
        self._hops += count
        return [
            Candidate(int((end - _MEMORY) * hop), is_doubtful=score <= self._doubtful)
            for score, end in peaks[:found].tolist()
        ]


def lag_sums(samples: np.ndarray, first: int, hop: int, lag: int, count: int) -> np.ndarray:
    """Sums over `count` hops of x[n + lag] conj(x[n]), |x[n + lag]|^2 and x[n + lag].

    n starts at `first`, which is 1 or more, and `LANES` samples must follow the last that counts.
    The five rows are the product's parts, the energy and the total's parts; zeros follow.
    """
    sums = np.zeros((5, count + 3 * LANES), np.float32)
    _lag_sums(samples.view(np.float32), 2 * first, 2 * hop, 2 * lag, count, _mask(hop), sums)
    return sums


@cache
def _mask(hop: int) -> np.ndarray:
    return (np.arange(2 * hop + LANES) < 2 * hop).astype(np.float32)


@kernel
def _lag_sums(
    floats: np.ndarray,
    first: int,
    hop: int,
    lag: int,
    count: int,
    mask: np.ndarray,
    sums: np.ndarray,
) -> None:
    for index in range(count):
        same = crossed = energy = total = splat(np.float32(0))
        for i in range(0, hop, LANES):
            at = first + index * hop + i
            late = load(floats, at + lag) * load(mask, i)
            same += late * load(floats, at)
            crossed += late * select(_EVEN_LANES, load(floats, at + 1), load(floats, at - 1))
            energy += late * late
            total += late
        real, imag = total_of_pairs(same), total_of_pairs(crossed)
        squares, mean = total_of_pairs(energy), total_of_pairs(total)
        sums[0, index], sums[1, index] = real.real + real.imag, imag.imag - imag.real
        sums[2, index] = squares.real + squares.imag
        sums[3, index], sums[4, index] = mean.real, mean.imag


@kernel
def _score(sums: np.ndarray, period: int, signs: np.ndarray) -> None:
    """Turns row 0 into the squared mean, with `signs`, of the segments' correlation coefficients.

    Each pass looks ahead only, so it can write over what it has read.
    """
    pitch = sums.shape[1]
    count = pitch - 3 * LANES
    for row in range(0, 5 * pitch, pitch):
        for i in range(row, row + count, LANES):
            segment = load(sums, i)
            for k in range(1, _HOPS):
                segment += load(sums, i + k)
            store(sums, i, segment)
    for i in range(0, count, LANES):
        later = i + _HOPS
        a, b = load(sums, 3 * pitch + i), load(sums, 4 * pitch + i)
        c, d = load(sums, 3 * pitch + later), load(sums, 4 * pitch + later)
        energy = load(sums, 2 * pitch + i) + load(sums, 2 * pitch + later)
        variance = energy * (1 + ROUNDING) - (a * a + b * b + c * c + d * d) * (1 / period)
        scale = 2 / (variance + 1e-37)
        store(sums, i, (load(sums, later) - (c * a + d * b) * (1 / period)) * scale)
        store(sums, pitch + i, (load(sums, pitch + later) - (d * a - c * b) * (1 / period)) * scale)
    for i in range(0, count, LANES):
        real = imag = splat(np.float32(0))
        for k in range(len(signs)):
            real += load(sums, i + _HOPS * k) * signs[k]
            imag += load(sums, pitch + i + _HOPS * k) * signs[k]
        store(sums, i, (real * real + imag * imag) * (1 / (len(signs) * len(signs))))


@kernel
def _peaks(
    scores: np.ndarray, first: int, threshold: float, peak: np.ndarray, found: np.ndarray
) -> int:
    """Counts the rows that it fills in `found`: a score and a hop, as `peak` is the latest."""
    height, place, count = peak[0], peak[1], 0
    for index in range(len(scores)):
        score, now = scores[index], first + index
        loud, apart = score > threshold * threshold, now - place > _HOPS + 1
        # A preamble that was cut short must not hide a weaker one that follows it.
        rival = loud and apart and height > _SIDE_LOBE and _SIDE_LOBE * height < score <= height
        if rival or (height > 0 and now - place > _MEMORY):
            found[count, 0], found[count, 1], height = height, place, 0.0
            count += 1
        if loud and score > height:
            height, place = score, now
    peak[0], peak[1] = height, place
    return count
