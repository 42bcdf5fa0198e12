"""Symbol timing without known symbols, from the spectral line at the symbol rate."""

from fractions import Fraction

import numpy as np

from ... import _checks as check
from ..._streaming import Cascade, Processor
from ...dsp.fir import FirFilter
from ...dsp.interpolation import at_times
from ...modulation.pulse import root_raised_cosine
from .windows import CLEAR, Windowed, averaged, checked_sps, strongest_line

PULSES = ("rrc", "rectangular", "msk")
_SPAN = 6  # symbols of the filter on either side
#: The rate is sought near the stated one, and further out only where a line there is clearer.
_NEAR, _FAR = 0.005, 0.022


def symbol_timing(sps: float, pulse: str, rolloff: float, memory: int) -> Processor:
    """The matched filter, which also resamples to 4 to 8 samples per symbol, and the clock."""
    sps, pulse = checked_sps(sps), check.choice("pulse", pulse, PULSES)
    rolloff = check.number("rolloff", rolloff, 0.1, 1)
    memory = check.integer("memory", memory, 16, 2048)
    up, down = (2, 1) if sps < 4 else (1, int(sps / 4))
    half = round(_SPAN * sps * up)
    times = np.arange(-half, half + 1) / (sps * up)
    if pulse == "rrc":
        taps = root_raised_cosine(times, rolloff)
    elif pulse == "msk":  # A low-pass filter leaves the phase for a detector of its own.
        taps = np.sinc(1.5 * times) * np.hamming(len(times))
    else:  # The main lobe of a rectangle's spectrum; the rest is mostly noise and images.
        rectangle = np.linspace(-15 / 32, 15 / 32, 16)
        taps = np.sinc(2 * np.subtract.outer(times, rectangle)).sum(axis=1) * np.hamming(len(times))
    clock = (_MskClock if pulse == "msk" else _Clock)(sps * up / down, memory)
    return Cascade(FirFilter(taps * up / taps.sum(), half, up, down), clock)


class _Clock(Windowed):
    """Filtered pulses to symbols, by the method of Oerder and Meyr.

    `_beat` has a line at the symbol rate. Its frequency gives the true rate, and its phase,
    averaged over `memory` symbols to either side, gives the timing.
    """

    #: Where each symbol is read, in symbols after the peak of the beat.
    _instants: tuple[float, ...] = (0,)

    def __init__(self, sps: float, memory: int) -> None:
        self._sps, self._memory = sps, memory
        super().__init__(2048 * sps, 3072 * sps, len(self._instants) / Fraction(sps))

    def _reset(self) -> None:
        super()._reset()
        self._baud, self._due = 1 / self._sps, float(self._margin)  # the next symbol's time

    def _beat(self, window: np.ndarray) -> np.ndarray:
        """The power peaks in the middle of each pulse."""
        power = abs(window) ** 2
        return power - averaged(power, 8 * self._sps)

    def _step(self, window: np.ndarray, piece: slice) -> np.ndarray:
        beat = self._beat(window / (abs(window).max() + 1e-300))
        centre = self._baud if abs(self._baud * self._sps - 1) > 0.8 * _NEAR else 1 / self._sps
        clarity, baud = strongest_line(beat, centre, _NEAR / self._sps)
        far_clarity, far_baud = strongest_line(beat, 1 / self._sps, _FAR / self._sps)
        if far_clarity > max(CLEAR, clarity):
            self._baud = far_baud
        elif clarity > CLEAR / 2:
            self._baud = baud
        time = np.arange(len(window))
        line = averaged(beat * np.exp(-2j * np.pi * self._baud * time), self._memory * self._sps)
        # The clock reads a whole number at each symbol, and never runs backwards.
        clock = np.maximum.accumulate(self._baud * time + np.unwrap(np.angle(line)) / (2 * np.pi))
        first = round(float(np.interp(self._due, time, clock)))
        ticks = np.arange(first, max(first, np.ceil(clock[piece.stop] - 0.125)) + 1)
        self._due = float(np.interp(ticks[-1], clock, time)) - (piece.stop - piece.start)
        times = np.interp(np.add.outer(ticks[:-1], self._instants).ravel(), clock, time)
        return at_times(window.astype(np.complex64), times)


class _MskClock(_Clock):
    """MSK or GMSK to 4 samples per symbol. Its power is constant, so the beat must be another."""

    _instants = (1 / 8, 3 / 8, 5 / 8, 7 / 8)  # those of `Cpm.gmsk(4)`

    def _beat(self, window: np.ndarray) -> np.ndarray:
        """Squared, the two tones are a symbol rate apart, and in phase where two symbols meet."""
        tone = np.exp(1j * np.pi / self._sps * np.arange(len(window)))
        upper, lower = (t * averaged(window**2 / t, 16 * self._sps) for t in (tone, tone.conj()))
        return upper * lower.conj()
