"""Complex Gaussian noise by Box and Muller's method, several times faster than NumPy's own.

Of one random word, 52 bits give the radius, so the tail is right out to 8 standard deviations.
The other 12 pick one of 4096 evenly spaced angles, which give the same error rates as all angles.
"""

import numpy as np
from numpy.random import Generator

from ...jit import kernel

_ANGLE_BITS = 12
_ANGLES = 1 << _ANGLE_BITS
_PHASORS = np.exp(2j * np.pi * (np.arange(_ANGLES) + 0.5) / _ANGLES).astype(np.complex64)


def gaussian(count: int, variance: float, random: Generator) -> np.ndarray:
    words = random.bit_generator.random_raw(count)
    uniform = _uniform(words)
    return _polar(np.log(uniform, out=uniform), np.float32(-variance), words, _PHASORS)


def noisy(samples: np.ndarray, n0: float, random: Generator) -> np.ndarray:
    received = gaussian(samples.size, n0, random)
    received += samples.ravel()
    return received


@kernel
def _uniform(words: np.ndarray) -> np.ndarray:
    """Uniform numbers that are never 0, so that their logarithm is finite."""
    uniform, step = np.empty(len(words), np.float32), np.float32(_ANGLES / 2.0**64)
    for i in range(len(words)):
        uniform[i] = np.float32(np.int64(words[i] >> np.uint64(_ANGLE_BITS)) | 1) * step
    return uniform


@kernel
def _polar(logs: np.ndarray, scale: float, words: np.ndarray, phasors: np.ndarray) -> np.ndarray:
    noise = np.empty(len(words), np.complex64)
    for i in range(len(words)):
        radius, phasor = np.sqrt(logs[i] * scale), phasors[words[i] & np.uint64(_ANGLES - 1)]
        noise[i] = complex(radius * phasor.real, radius * phasor.imag)
    return noise
