"""Pulse shaping and matched filtering of streams."""

from fractions import Fraction
from typing import Protocol

import numpy as np

from .._streaming import Processor, feed, joined
from ..dsp.fir import FirFilter
from ..dsp.linear_algebra import inner

_ROOT_NYQUIST_ISI = 0.01
_LONGEST_EDGE = 128


class SampledPulse(Protocol):
    """What the filters need of a `Pulse`."""

    taps: np.ndarray
    sps: int
    delay: int

    @property
    def matched_isi(self) -> float: ...


def shaper(pulse: SampledPulse) -> FirFilter:
    return FirFilter(pulse.taps, pulse.delay, up=pulse.sps)


def matched_taps(pulse: SampledPulse) -> tuple[np.ndarray, int]:
    """The taps and the delay of the matched filter."""
    return pulse.taps[::-1].conj(), len(pulse.taps) - 1 - pulse.delay


class MatchedFilter(Processor):
    """One output per symbol.

    A stream has no samples before its first symbol's time, so the pulses at its ends are cut.
    For a root-Nyquist pulse, those few symbols are estimated by least squares from what is left.
    """

    def __init__(self, pulse: SampledPulse) -> None:
        self._pulse = pulse
        self._filter = FirFilter(*matched_taps(pulse), down=pulse.sps)
        super().__init__(np.complex64, np.complex64, Fraction(1, pulse.sps))

    def _reset(self) -> None:
        self._head = np.empty(0, np.complex64)
        self._taken = self._given = 0

    def _process(self, items: np.ndarray) -> np.ndarray:
        self._taken += len(items)
        symbols = feed(self._filter, items)
        if not self._given:
            cut = -(-self._pulse.delay // self._pulse.sps)
            symbols = self._head = joined(self._head, symbols)
            if len(symbols) < cut:
                return symbols[:0]
            symbols, self._head = joined(self._restored(symbols[:cut]), symbols[cut:]), symbols[:0]
        self._given += len(symbols)
        return symbols

    def _flush(self) -> np.ndarray:
        return self._restored(joined(self._head, self._filter.flush()))

    def _restored(self, outputs: np.ndarray) -> np.ndarray:
        """The symbols from number `_given` on whose cut pulses explain these filter outputs."""
        pulse = self._pulse
        if not 0 < len(outputs) <= 2 * _LONGEST_EDGE or pulse.matched_isi > _ROOT_NYQUIST_ISI:
            return outputs
        starts = (self._given + np.arange(len(outputs))) * pulse.sps - pulse.delay
        times = np.arange(max(starts[0], 0), min(starts[-1] + len(pulse.taps), self._taken))
        index = times - starts[:, None]
        pulses = pulse.taps.take(index, mode="clip") * ((index >= 0) & (index < len(pulse.taps)))
        gram = pulses.conj() @ pulses.T / inner(pulse.taps, pulse.taps)
        return np.linalg.lstsq(gram, outputs, rcond=1e-2)[0].astype(np.complex64)


def matched_filter(pulse: SampledPulse, decimate: bool) -> Processor:
    return MatchedFilter(pulse) if decimate else FirFilter(*matched_taps(pulse))
