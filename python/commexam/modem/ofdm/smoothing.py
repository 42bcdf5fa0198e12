"""Estimates of the gain and the noise of each carrier, smoothed across the carriers."""

import numpy as np

_LEAST_NOISE = 1e-6  # at a signal power of 1; it keeps a clean channel's weights finite


class ChannelSmoother:
    """Takes the noise out of measured gains, without assuming how long the channel is.

    About their mean delay, the gains are expanded in ever less smooth curves. Mallows' criterion
    keeps those that stand above the noise: a few for a flat channel, all for a very long one.
    """

    def __init__(self, carriers: np.ndarray, fft_len: int) -> None:
        self._carriers = carriers
        order = np.argsort(carriers)
        adjacent = np.diff(carriers[order]) == np.diff(carriers[order]).min()
        self._lower, self._upper = order[:-1][adjacent], order[1:][adjacent]
        self._step = carriers[self._upper[0]] - carriers[self._lower[0]]
        distance = abs(carriers[:, None] - carriers) * 2 / fft_len
        self._curves = np.linalg.eigh((1 + distance) * np.exp(-distance))[1][:, ::-1].copy()

    def __call__(self, gains: np.ndarray, variance: np.ndarray) -> np.ndarray:
        """`gains[frame, carrier]` are measured with an error of `variance[frame]`."""
        tilt = np.angle(np.sum(gains[:, self._upper] * gains[:, self._lower].conj(), axis=1))
        delay = np.exp(1j / self._step * tilt[:, None] * self._carriers)
        weights = _times(self._curves.T, gains * delay.conj())
        worth = np.cumsum(abs(weights) ** 2 - 2 * variance[:, None], axis=1)
        weights[np.arange(len(self._carriers)) > worth.argmax(axis=1)[:, None]] = 0
        return _times(self._curves, weights) * delay


def _times(matrix: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """A real matrix times each complex row by itself, whose result is the same in any company."""
    pairs = np.ascontiguousarray(rows, complex).view(float).reshape(len(rows), -1, 2)
    return (matrix @ pairs).view(complex)[..., 0]


def carrier_noise(errors: np.ndarray, count: int) -> np.ndarray:
    """The noise on each carrier, from the mean of `count` squared errors on each.

    Only a carrier that is clearly worse than the rest, as under a tone, keeps its own figure.
    """
    middle = errors.shape[-1] // 2
    median = np.partition(errors, middle)[..., middle, None]
    is_usual = errors <= median * (1 + 3 / count**0.5 + 6 / count)
    usual = np.sum(errors * is_usual, -1, keepdims=True) / np.sum(is_usual, -1, keepdims=True)
    return np.where(is_usual, usual, errors) + _LEAST_NOISE
