"""Finds the single-carrier preamble, estimates the channel from it, and equalizes the header."""

from abc import abstractmethod
from collections.abc import Iterator
from functools import lru_cache
from math import ceil, log10
from typing import NamedTuple

import numpy as np

from ..dsp.fir import FirFilter
from ..dsp.interpolation import resampled
from ..modulation import Pulse
from . import equalizers
from .burst import B, Band, BurstReceiver, Candidate, View
from .estimator import Estimate, Estimator
from .frame import Frame
from .locator import SEARCH, Locator
from .phase_loop import UNKNOWN, PhaseLoop
from .preamble import HEADER_SYMBOLS, PREAMBLE, SEGMENT, pulse
from .repetition import RepetitionDetector

_MARGIN = 16  # symbols around a burst that its pulses, multipath and equalizer reach
_USABLE_BAND = 0.74  # of the sample rate, for interpolation
_WORTH_READING = 0.1  # of a window's power, at 2 samples per symbol
_SURELY_A_PREAMBLE = 0.2
# Near 0 dB the preamble leaves the carrier so uncertain that other guesses are worth a try.
_HEADER_TURNS = 2e-3, -2e-3  # radians per symbol
_HEADER_LOOP_GAIN = 0.2
_QPSK = np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j]) / 2**0.5


class Lock(NamedTuple):
    """What a preamble tells. Places and frequencies count the receiver's decimated samples."""

    #: The measured figures, with the status "bad_header".
    report: Frame
    #: Where the first symbol peaks, on the strongest path.
    start: int
    frequency: float
    channel: Estimate
    #: The MMSE equalizer, or without multipath the matched filter.
    linear: equalizers.Filter


class PreambleReceiver(BurstReceiver[B]):
    """Works at the fewest samples per symbol that hold the signal at any allowed offset.

    A subclass reads its own header, and demodulates what follows it.
    """

    def __init__(
        self,
        sps: int,
        rolloff: float,
        max_offset: float,
        flush_padding: int,
        header_symbols: int = HEADER_SYMBOLS,
    ) -> None:
        self._lead = len(PREAMBLE) + header_symbols
        times = np.arange(header_symbols) + len(PREAMBLE) / 2
        self._header_turns = np.exp(1j * np.outer(_HEADER_TURNS, times)).astype(np.complex64)
        self._sps = min(sps, ceil((1 + rolloff) / _USABLE_BAND + 2 * max_offset * sps))
        self._decimation = sps / self._sps
        self._pulse = pulse(self._sps, rolloff)
        self._locator = Locator(self._pulse, max_offset * self._decimation)
        self._estimator = _estimator(self._pulse)
        self._matched = equalizers.matched_table(self._pulse)
        self._margin = _MARGIN * self._sps
        super().__init__(
            Band((1 + rolloff) / (2 * sps) + max_offset, 1 / sps),
            lookback=self._margin + SEARCH * self._sps + self._pulse.delay,
            lookahead=self._margin + (self._lead + SEARCH) * self._sps,
            flush_padding=flush_padding,
            front=_low_pass(sps, self._sps) if sps > self._sps else None,
            grid=len(SEGMENT) * sps,
        )

    @abstractmethod
    def _read_header(self, symbols: np.ndarray, lock: Lock) -> B | None:
        """The burst that the equalized header symbols announce, or None if their check fails."""

    def _reset(self) -> None:
        super()._reset()
        self._detector = RepetitionDetector(len(SEGMENT) * self._sps, doubtful=1.3)

    def _search(self, samples: np.ndarray) -> list[Candidate]:
        return self._detector.search(samples)

    def _acquire(self, view: View, start: int) -> B | Frame | None:
        first, last = self._locator.window(start)
        found = self._locator.locate(view.between(first, last))
        if not found.score > _WORTH_READING * 2 / self._sps:
            return None
        start, sps = first + found.sample, self._sps
        samples = view.between(start - self._margin, start + self._lead * sps + self._margin)
        training = samples[self._margin :][: self._estimator.training]
        channel = self._estimator.estimate(training, found.frequency)
        if not channel.energy > 1e-60:
            return None
        linear = equalizers.design("mmse", channel, self._pulse, self._matched)
        report = Frame(
            "bad_header",
            max(0, round((start - self._pulse.delay) * self._decimation)),
            snr_db=10 * log10(channel.energy / channel.noise_variance),
            frequency_offset=found.frequency / self._decimation,
            level_db=10 * log10((channel.energy / sps + channel.noise_variance) / self._decimation),
        )
        lock = Lock(report, start, found.frequency, channel, linear)

        equalized, table = linear.for_resampling(
            samples, found.frequency, -self._margin, channel.dc
        )
        symbols = resampled(equalized, self._margin + linear.timing_error, sps, self._lead, table)
        is_sure = found.score > _SURELY_A_PREAMBLE
        for header in self._header_guesses(symbols, is_sure):
            if (burst := self._read_header(header, lock)) is not None:
                return burst
        return report if is_sure else None

    def _header_guesses(self, lead: np.ndarray, is_sure: bool) -> Iterator[np.ndarray]:
        """The header's symbols under ever bolder assumptions about the carrier."""
        header = lead[len(PREAMBLE) :]
        yield header
        yield from header * self._header_turns
        if is_sure:
            known = np.pad(PREAMBLE, (0, len(header)), constant_values=UNKNOWN)
            corrections, _ = PhaseLoop(_QPSK, _HEADER_LOOP_GAIN)(lead, known)
            yield header * corrections[len(PREAMBLE) :]


def _low_pass(sps: int, kept: int) -> FirFilter:
    """From `sps` samples per symbol to `kept`, with the energy of a symbol unchanged."""
    half = 8 * sps
    taps = np.sinc(np.arange(-half, half + 1) / sps) * np.kaiser(2 * half + 1, 6)
    return FirFilter(taps * (kept * sps) ** 0.5 / taps.sum(), half, up=kept, down=sps)


@lru_cache(8)
def _estimator(pulse: Pulse) -> Estimator:
    return Estimator(pulse)
