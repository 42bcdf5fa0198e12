"""Estimates of the gain and the noise of each carrier, smoothed across the carriers."""

import math

import numpy as np

from ...dsp.arithmetic import phasor, power
from ...jit import kernel

_LEAST_NOISE = 1e-6  # at a signal power of 1; it keeps a clean channel's weights finite


class ChannelSmoother:
    """Takes the noise out of measured gains, without assuming how long the channel is.

    About their mean delay, the gains are expanded in ever less smooth curves. Mallows' criterion
    keeps those that stand above the noise: a few for a flat channel, all for a very long one.
    """

    def __init__(self, carriers: np.ndarray, fft_len: int) -> None:
        order = np.argsort(carriers)
        spacings = np.diff(carriers[order])
        places = carriers / spacings.min()
        neighbours = np.array([order[:-1], order[1:]])[:, spacings == spacings.min()].copy()
        distance = abs(carriers[:, None] - carriers) * 2 / fft_len
        curves = np.linalg.eigh((1 + distance) * np.exp(-distance))[1].T[::-1].copy()
        #: The last arguments of `smooth`.
        self.tables = places, neighbours, curves

    def __call__(self, gains: np.ndarray, variance: float) -> np.ndarray:
        """`gains` are measured with an error of that variance."""
        work = np.empty((3, len(gains)), complex)
        work[0] = gains
        smooth(work, variance, *self.tables)
        return work[0]


@kernel
def smooth(
    work: np.ndarray, variance: float, places: np.ndarray, pairs: np.ndarray, curves: np.ndarray
) -> None:
    """The rows of `work` are the gains, the turns of their mean delay, and the curves' weights."""
    count, product = len(places), 0j
    for i in range(pairs.shape[1]):
        product += work[0, pairs[1, i]] * work[0, pairs[0, i]].conjugate()
    tilt = math.atan2(product.imag, product.real)
    for p in range(count):
        work[1, p] = phasor(tilt * places[p])
        work[0, p] *= work[1, p].conjugate()
    worth, most, kept = 0.0, -np.inf, 0
    for k in range(count):
        real = imag = 0.0
        for p in range(count):
            real, imag = (
                real + curves[k, p] * work[0, p].real,
                imag + curves[k, p] * work[0, p].imag,
            )
        work[2, k] = complex(real, imag)
        worth += power(work[2, k]) - 2 * variance
        if worth > most:
            most, kept = worth, k + 1
    for p in range(count):
        real = imag = 0.0
        for k in range(kept):
            real, imag = (
                real + curves[k, p] * work[2, k].real,
                imag + curves[k, p] * work[2, k].imag,
            )
        work[0, p] = complex(real, imag) * work[1, p]


@kernel
def carrier_noise(errors: np.ndarray, count: int) -> float:
    """Turns the mean of `count` squared errors on each carrier into its noise; gives the mean.

    Only a carrier that is clearly worse than the rest, as under a tone, keeps its own figure.
    """
    median = np.inf
    for error in errors:
        if error < median:
            rank = 0
            for p in range(len(errors)):
                rank += errors[p] <= error
            median = error if rank > len(errors) // 2 else median
    limit, usual, usual_count = median * (1 + 3 / math.sqrt(count) + 6 / count), 0.0, 0
    for error in errors:
        if error <= limit:
            usual, usual_count = usual + error, usual_count + 1
    total = 0.0
    for p in range(len(errors)):
        errors[p] = (usual / usual_count if errors[p] <= limit else errors[p]) + _LEAST_NOISE
        total += errors[p]
    return total / len(errors)
