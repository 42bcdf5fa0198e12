"""The compiled search for preambles.

The short training repeats, which is cheap to see everywhere and tells the carrier offset up to
a multiple of 4 carriers. Where a repeating stretch ends, the long training must follow: it
confirms the frame, settles the offset and shows the channel's delays.
"""

import math

import numpy as np

from ...dsp.arithmetic import phasor, power
from ...jit import kernel
from ...jit.simd import LANES, load, splat, store
from ...sync.repetition import ROUNDING, lag_sums

#: The periods that are compared, each with the one before.
SPAN = 8
#: The long training is sought from this many periods before the repeats seem to end, to after.
#: They seem to end late where a radio has lost their beginning.
BEFORE, AFTER = 5, 3
_LOOK_AHEAD = 4
_FALL = 0.8  # That much later, the repeats have less than this share of their power.
# Both are shares of the power, which at an SNR of 0 dB are 0.5.
_REPEATING = 0.26
_MATCHING = 0.25
_COVERED = 3.5  # times the latest energy: a louder period belongs to an earlier, stronger frame


def match_threshold(carriers: np.ndarray, fft_len: int) -> float:
    """Few carriers match by chance more often, and a narrow band spreads a path over delays."""
    spread = fft_len / (np.ptp(carriers) + 1)
    return float(_MATCHING * spread * max(1, 52 / len(carriers)) ** 0.5)


def find(
    samples: np.ndarray,
    first: int,
    stop: int,
    training: np.ndarray,
    cp_len: int,
    threshold: float,
    max_offset: float,
) -> tuple[list[list[float]], int]:
    """Looks for short training that ends before period `first`, and so on until `stop`.

    `samples` must hold `SPAN + 3` periods before each, and `AFTER + 10` periods and a
    prefix after it. `training` is the long training with its guard.

    Gives a row for each preamble and the period at which to go on. A row holds the first
    long symbol's start by the strongest path, its best FFT window, the carrier offset, and
    whether the spectrum is inverted.
    """
    period = len(training) // 10
    origin, count = first - SPAN - 1, stop + _LOOK_AHEAD - first + SPAN + 1
    repeats, found = np.empty(count, np.complex64), np.empty(((stop - first) // 10 + 1, 4))
    _repeats(lag_sums(samples, (origin - 1) * period, period, period, count), period, repeats)
    delays = (BEFORE + AFTER) * period + cp_len
    work, powers = np.zeros((7, delays + 10 * period + LANES), "f4"), np.empty((3, delays))
    search = origin, first, stop, cp_len, threshold, max_offset
    hits, resume = _find(samples, repeats, training, *search, work, powers, found)
    return found[:hits].tolist(), resume


@kernel
def _repeats(sums: np.ndarray, period: int, repeats: np.ndarray) -> None:
    """Item b is the mean correlation of the `SPAN` periods up to b, each with the one before.

    Each period is freed of its own mean and level, so DC and steps in gain do no harm. Periods
    that a stronger frame covered are left out, and the rest scaled as their noise is.
    """
    before, size_before = 0j, 0.0
    for b in range(len(repeats)):
        total = complex(sums[3, b], sums[4, b]) + 0j
        size = math.sqrt(abs(sums[2, b] * (1 + ROUNDING) - power(total) / period))
        product = complex(sums[0, b], sums[1, b]) - total * before.conjugate() * (1 / period)
        product *= 1 / (size * size_before + 1e-36) if b else 0.0
        sums[0, b], sums[1, b] = product.real, product.imag
        sums[2, b] = size if size > size_before else size_before
        before, size_before = total, size
    for b in range(SPAN, len(repeats)):
        real = imag = clear = np.float32(0)
        for back in range(SPAN):
            at = np.uint64(b - back)
            is_clear = np.float32(sums[2, at] <= np.float32(_COVERED**0.5) * sums[2, np.uint64(b)])
            real, imag = real + is_clear * sums[0, at], imag + is_clear * sums[1, at]
            clear += is_clear
        # Few places follow a drop in power, so they can afford a lower threshold.
        scale = 1 / SPAN if clear == SPAN else 1.3 / math.sqrt(clear * SPAN)
        repeats[b] = complex(real * scale, imag * scale)


@kernel
def _find(
    samples: np.ndarray,
    repeats: np.ndarray,
    training: np.ndarray,
    origin: int,
    first: int,
    stop: int,
    cp_len: int,
    threshold: float,
    max_offset: float,
    work: np.ndarray,
    powers: np.ndarray,
    found: np.ndarray,
) -> tuple[int, int]:
    period = len(training) // 10
    least = _REPEATING**2 * (16 / period if period < 16 else 1.0)
    count, end = 0, first
    while end < stop:
        likeness = repeats[end - 1 - origin]
        is_candidate = power(likeness) > least
        # A steady tone repeats too, but does not stop.
        is_candidate &= _FALL * power(likeness) > power(repeats[end + _LOOK_AHEAD - 1 - origin])
        for ahead in range(_LOOK_AHEAD if is_candidate else 0):
            is_candidate &= power(likeness) >= power(repeats[end + ahead - origin])
        if not is_candidate:
            end += 1
            continue
        start = (end - BEFORE) * period - cp_len // 2
        turn = math.atan2(likeness.imag, likeness.real) / (2 * np.pi)
        best, widest = threshold, max_offset * period + 0.1
        for sign in range(1, -2, -2):
            for alias in range(math.ceil(-widest - turn), math.floor(widest - turn) + 1):
                offset = (turn + alias) / period
                _delay_powers(samples, start, training, sign, offset, work, powers)
                score, peak, window = _best_window(powers, cp_len)
                if score > best:
                    best, found[count, 2], found[count, 3] = score, sign * offset, sign < 0
                    found[count, 0] = start + 2 * period + peak
                    found[count, 1] = start + 2 * period + window
            if best > threshold:
                break
        if best == threshold:
            end += 2
        else:
            count, end = count + 1, end + 12
    return count, end


@kernel
def _delay_powers(
    samples: np.ndarray,
    start: int,
    training: np.ndarray,
    sign: int,
    offset: float,
    work: np.ndarray,
    powers: np.ndarray,
) -> None:
    """The share of the power that the training explains at each delay: its halves, then all.

    A `sign` of -1 conjugates the samples. The rows of `work` receive I, Q, the power, and the
    two parts of each half's correlation.
    """
    half, delays, pitch = len(training) // 2, powers.shape[1], work.shape[1]
    length = delays + len(training)
    mean, turn, step = 0j, 1 + 0j, phasor(-2 * np.pi * offset)
    for i in range(length):
        mean += samples[start + i]
    for i in range(length):
        value, turn = (samples[start + i] - mean * (1 / length)) * turn, turn * step
        work[0, i], work[1, i], work[2, i] = value.real, sign * value.imag, power(value)
    for d in range(0, delays, LANES):
        energy = splat(np.float32(0))
        for part in range(2):
            real = imag = splat(np.float32(0))
            for i in range(part * half, (part + 1) * half):
                x, y, known = load(work, d + i), load(work, pitch + d + i), training[i]
                real += x * known.real + y * known.imag
                imag += y * known.real - x * known.imag
                energy += load(work, 2 * pitch + d + i)
            store(work, (3 + 2 * part) * pitch + d, real)
            store(work, (4 + 2 * part) * pitch + d, imag)
        store(work, 2 * pitch + d, energy)
    reference = 0.0
    for known in training:
        reference += power(known)
    for d in range(delays):
        early, late = complex(work[3, d], work[4, d]) + 0j, complex(work[5, d], work[6, d]) + 0j
        scale = 1 / (reference * work[2, d] + 1e-36)
        powers[0, d], powers[1, d] = 4 * scale * power(early), 4 * scale * power(late)
        powers[2, d] = scale * power(early + late)


@kernel
def _best_window(powers: np.ndarray, cp_len: int) -> tuple[float, int, int]:
    """The `cp_len + 1` delays with most power: how far they stand out, their peak and start."""
    width, delays = cp_len + 1, powers.shape[1]
    floor = 0.0
    for d in range(delays):
        floor += powers[2, d] / delays
    best, start = -1.0, 0
    for first in range(delays - width + 1):
        total = 0.0
        for i in range(width):
            # Of windows that hold the same paths, prefer that with room on both sides.
            above, place = powers[2, np.uint64(first + i)] - floor, i * (1 / cp_len) - 0.5
            total += above * (1 - 0.08 * place * place) if above > 0 else 0.0
        if total > best:
            best, start = total, first
    early = late = whole = 0.0
    peak = start
    for d in range(delays):
        is_inside = start <= d < start + width
        weight = 1.0 if is_inside else -width / (delays - width)
        early, late = early + weight * powers[0, d], late + weight * powers[1, d]
        whole += weight * powers[2, d]
        peak = d if is_inside and powers[2, d] > powers[2, peak] else peak
    # One half alone matches a symbol too early or too late; at an edge, paths may be missing.
    is_whole = early > whole / 3 and late > whole / 3 and 0 < start < delays - width
    return whole if is_whole else 0.0, peak, start
