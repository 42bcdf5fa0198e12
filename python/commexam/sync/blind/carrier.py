"""Carrier frequency and phase without known symbols. The Mth power of M-PSK has no data left."""

import numpy as np

from ... import _checks as check
from ...dsp.linear_algebra import inner
from .windows import CLEAR, Windowed, averaged, checked_sps, strongest_line

#: The power that strips the data, and where it leaves lines, in symbol rates from the carrier's.
_LINES = {
    "bpsk": (2, (0.0,)),
    "qpsk": (4, (0.0,)),
    "pi/4-dqpsk": (4, (-0.5, 0.5)),
    "msk": (2, (-0.5, 0.5)),
}
_SEARCH = 0.2  # of the symbol rate
_MEMORIES = (128, 64, 32, 16)  # symbols


class FrequencyFollower(Windowed):
    """Moves a carrier to 0. It searches around the guess and around the last carrier found."""

    def __init__(self, sps: float, modulation: str, frequency: float) -> None:
        self._baud = 1 / checked_sps(sps)
        self._power, lines = _LINES[check.choice("modulation", modulation, _LINES)]
        self._offsets = tuple(line * self._baud for line in lines)
        self._guess = check.number("frequency", frequency, -0.5, 0.5)
        super().__init__(256 * sps, 384 * sps)

    def _reset(self) -> None:
        super()._reset()
        self._frequency, self._cycles = self._guess, 0.0

    def _step(self, window: np.ndarray, piece: slice) -> np.ndarray:
        spectrum = np.fft.fft(window / (abs(window).max() + 1e-300))
        clarity, line = max(self._search(spectrum, at) for at in {self._guess, self._frequency})
        if clarity > CLEAR:
            self._frequency = line / self._power
        cycles = self._cycles + self._frequency * np.arange(1, piece.stop - piece.start + 1)
        self._cycles = cycles[-1] % 1
        return window[piece] * np.exp(-2j * np.pi * cycles)

    def _search(self, spectrum: np.ndarray, centre: float) -> tuple[float, float]:
        distances = abs((np.fft.fftfreq(len(spectrum), 1.0) - centre + 0.5) % 1 - 0.5)
        stripped = np.fft.ifft(spectrum * (distances < 0.6 * self._baud)) ** self._power
        reach = self._power * _SEARCH * self._baud
        return strongest_line(stripped, self._power * centre, reach, self._offsets)


class PhaseFollower(Windowed):
    """Turns PSK symbols onto their constellation, up to its symmetry, as Viterbi and Viterbi do.

    Each piece gets the average that best predicts its symbols from their neighbours: a long one
    in heavy noise, and a short one under phase noise.
    """

    def __init__(self, modulation: str) -> None:
        self._power = _LINES[check.choice("modulation", modulation, ("bpsk", "qpsk"))][0]
        super().__init__(1024, _MEMORIES[0] + 2)

    def _reset(self) -> None:
        super()._reset()
        self._angle = 0.0

    def _step(self, window: np.ndarray, piece: slice) -> np.ndarray:
        # QPSK lies on the diagonals, where the fourth power is negative.
        stripped = window**2 if self._power == 2 else -(window**4) / (abs(window) ** 2 + 1e-300)

        def fit(memory: int) -> float:
            others = (averaged(stripped, memory) - stripped / (memory + 1))[piece]
            return float(inner(others / (abs(others) + 1e-300), stripped[piece]).real)

        angles = np.angle(averaged(stripped, max(_MEMORIES, key=fit))[piece])
        angles = np.unwrap(np.append(self._angle, angles))[1:]
        self._angle = angles[-1] % (2 * np.pi * self._power)
        return window[piece] * np.exp(-1j * angles / self._power)
