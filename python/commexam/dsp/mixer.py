"""Frequency shifts."""

import numpy as np

from .._streaming import Processor
from ..jit import kernel
from .arithmetic import clipped, phasor

_RUN = 64
#: A burst's samples are clipped at this many times its level, so that nothing overflows later.
CEILING = 1e3


class Mixer(Processor):
    """Shifts a stream by `frequency` cycles per sample."""

    def __init__(self, frequency: float) -> None:
        self._frequency = float(frequency)
        super().__init__(np.complex64, np.complex64, 1)

    def _reset(self) -> None:
        self._position = 0

    def _process(self, items: np.ndarray) -> np.ndarray:
        first, self._position = self._position, self._position + len(items)
        return shifted(items, self._frequency, 0.0, first)


def to_baseband(
    samples: np.ndarray, dc: complex, frequency: float, gain: complex, first: int
) -> np.ndarray:
    """A burst without its DC and its carrier, times the `gain` that brings its level to 1.

    `first` is the place of `samples` from where the carrier's phase is 0.
    """
    result, turns = np.empty(len(samples), np.complex64), np.empty(_RUN, np.complex64)
    _to_baseband(samples, complex(dc), float(frequency), complex(gain), first, turns, result)
    return result


@kernel
def _to_baseband(
    samples: np.ndarray,
    dc: complex,
    frequency: float,
    gain: complex,
    first: int,
    turns: np.ndarray,
    result: np.ndarray,
) -> None:
    step, stride = phasor(-2 * np.pi * frequency), 1 + 0j
    for i in range(_RUN):
        turns[i] = stride
        stride *= step
    base = gain * phasor(-2 * np.pi * frequency * first)
    level, top = np.complex64(dc), np.float32(CEILING / abs(gain))
    for start in range(0, len(samples), _RUN):
        factor, left = np.complex64(base), len(samples) - start
        for i in range(_RUN if left > _RUN else left):
            value = clipped(samples[np.uint64(start + i)] - level, top)
            result[np.uint64(start + i)] = value * (turns[i] * factor)
        base *= stride


@kernel
def shifted(samples: np.ndarray, frequency: float, phase: float, first: int) -> np.ndarray:
    """Sample n, counted from `first`, times exp(j (2 pi frequency n + phase)).

    The result for a sample depends only on its n, and its phase error never builds up.
    """
    turns = np.empty(_RUN, np.complex64)
    for i in range(_RUN):
        turns[i] = phasor(2 * np.pi * frequency * i)
    result = np.empty(len(samples), np.complex64)
    for start in range(-(first % _RUN), len(samples), _RUN):
        base = np.complex64(phasor(2 * np.pi * (frequency * (first + start) % 1) + phase))
        low = max(start, 0)
        source, target = samples[low : start + _RUN], result[low : start + _RUN]
        steps = turns[low - start :]
        for i in range(len(source)):
            target[i] = source[i] * (steps[i] * base)
    return result
