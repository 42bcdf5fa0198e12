"""A polyphase FIR filter that removes its own delay."""

from fractions import Fraction
from typing import Any

import numpy as np

from .._streaming import Processor, joined
from ..jit import inlined, kernel
from ..jit.simd import LANES, aligned_empty, aligned_zeros, load, splat, store

_BLOCK = 512  # steps at a time, which fit in the fastest cache


class FirFilter(Processor):
    """y[n] = sum_j x[j] taps[n down + delay - j up], for complex x; ceil(N up / down) items.

    A step takes `down` samples and gives `up`. The stream has zeros before and after it.
    """

    def __init__(self, taps: np.ndarray, delay: int = 0, up: int = 1, down: int = 1) -> None:
        self._up, self._down = up, down
        self.set_taps(taps, delay)
        super().__init__(np.complex64, np.complex64, Fraction(up, down))

    def set_taps(self, taps: np.ndarray, delay: int = 0) -> None:
        """The output stays aligned with the input, whatever the new length and delay."""
        up, down = self._up, self._down
        self._earliest = min(-((len(taps) - 1 - delay) // up), 0)
        self._latest = max(((up - 1) * down + delay) // up, down - 1)
        span = -(-(self._latest - self._earliest + 1) // down) * down
        index = np.arange(up)[:, None] * down + delay - (self._earliest + np.arange(span)) * up
        table = np.where((index >= 0) & (index < len(taps)), taps.take(index, mode="clip"), 0)
        bank = table.reshape(up, -1, down).transpose(0, 2, 1)
        parts = [bank.real, bank.imag] if bank.imag.any() else [bank.real]
        self._bank = np.array(np.concatenate(parts, axis=1), np.float32, order="C")

    def _reset(self) -> None:
        self._held = np.empty(0, np.complex64)
        self._taken = self._steps = 0

    def _process(self, items: np.ndarray) -> np.ndarray:
        self._taken += len(items)
        return self._advance(items, (self._taken - 1 - self._latest) // self._down + 1)

    def _flush(self) -> np.ndarray:
        owed = -(-self._taken * self._up // self._down) - self._steps * self._up
        return self._advance(self._held[:0], -(-self._taken // self._down))[:owed]

    def _advance(self, items: np.ndarray, until: int) -> np.ndarray:
        samples = joined(self._held, items)
        count = max(0, until - self._steps)
        first = self._steps * self._down + self._earliest - (self._taken - len(samples))
        self._steps += count
        self._held = samples[max(0, first + count * self._down) :].copy()
        return _filter(samples, first, count, self._down, self._bank)


def filtered(samples: np.ndarray, taps: np.ndarray, delay: int) -> np.ndarray:
    """`FirFilter(taps, delay)(samples)`, without the cost of setting up a stream."""
    parts = [taps.real, taps.imag] if taps.dtype.kind == "c" else [taps]
    bank = np.array([parts], np.float32)[..., ::-1].copy()
    return _filter(samples, delay + 1 - len(taps), len(samples), 1, bank)


@kernel
def _filter(samples: np.ndarray, first: int, count: int, down: int, bank: np.ndarray) -> np.ndarray:
    """`bank[phase, row, tap]` is real: rows from `down` on filter j times the samples."""
    up, rows, length = bank.shape
    output = aligned_empty(count * up, samples.dtype)
    pitch = _BLOCK + length
    split = aligned_zeros(rows * pitch, samples.dtype)
    sums = aligned_zeros(up * _BLOCK, samples.dtype)
    split_floats, sum_floats = split.view(np.float32), sums.view(np.float32)
    for start in range(0, count, _BLOCK):
        steps = _BLOCK if count - start > _BLOCK else count - start
        for row in range(down):
            target = split[row * pitch : row * pitch + steps + length - 1]
            _gather(samples, first + start * down + row, down, target)
            if rows > down:
                turned = split[(down + row) * pitch :]
                for i in range(len(target)):
                    turned[i] = complex(-target[i].imag, target[i].real)
        for phase in range(up):
            for i in range(0, 2 * steps, 2 * LANES):
                a = b = splat(np.float32(0))
                for row in range(rows):
                    at = 2 * row * pitch + i
                    for tap in range(length):
                        weight = bank[phase, row, tap]
                        a += load(split_floats, at + 2 * tap) * weight
                        b += load(split_floats, at + 2 * tap + LANES) * weight
                store(sum_floats, 2 * phase * _BLOCK + i, a)
                store(sum_floats, 2 * phase * _BLOCK + i + LANES, b)
        _interleave(
            sums.view(np.int64), up, output[start * up : (start + steps) * up].view(np.int64)
        )
    return output


@kernel
def _gather(samples: np.ndarray, first: int, stride: int, target: np.ndarray) -> None:
    """Every `stride`th sample from `first` on, with zeros beyond either end."""
    low = _within(-(first // stride), np.int64(0), len(target))
    high = _within(-((first - len(samples)) // stride), low, len(target))
    for i in range(low):
        target[i] = 0
    for i in range(high, len(target)):
        target[i] = 0
    source = samples[_within(first + low * stride, np.int64(0), len(samples)) :].view(np.int64)
    words = target[low:high].view(np.int64)
    if stride == 1:  # a constant stride compiles to vector moves
        for i in range(len(words)):
            words[i] = source[i]
    else:
        for i in range(len(words)):
            words[i] = source[np.uint64(i * stride)]


@inlined
def _within(value: Any, low: Any, high: Any) -> Any:
    """With `min` and `max`, loading the kernel would import more of Numba, which takes 50 ms."""
    return low if value < low else high if value > high else value


@kernel
def _interleave(phases: np.ndarray, up: int, output: np.ndarray) -> None:
    if up == 1:
        for i in range(len(output)):
            output[i] = phases[i]
    else:
        for phase in range(up):
            for i in range(len(output) // up):
                output[np.uint64(i * up + phase)] = phases[np.uint64(phase * _BLOCK + i)]
