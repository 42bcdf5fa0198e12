"""Follows clock, carrier, gain and channel through a frame from blocks of training alone.

Nothing is assumed about the symbols between the blocks. Each group of known symbols gives a gain
and a timing error, and `smoothing` draws a curve through them.
"""

from typing import NamedTuple

import numpy as np

from ..dsp.fir import filtered
from ..dsp.linear_algebra import inner
from . import multipath
from .groups import LEAST_NOISE, Expectation, GroupMeasurement, measure
from .sampling import SampledBurst, Sampler
from .smoothing import smoothed
from .training import MAX_DRIFT, Training

_POOR_FIT = 1.3  # times the lead's noise; beyond it, the channel may be fading
_MOST_PASSES = 6
_SETTLED = 0.12  # symbols; so small a timing error is measured well enough in one step
_SLIP = 0.1  # symbols
_BETTER_FIT = 0.8  # of the steady channel's misfit, which a fading one must reach
_FADING_ERROR = 0.01  # of the channel's energy, which a fading one may miss at any SNR


class Track(NamedTuple):
    """The frame as the training shows it. A *segment* is the unknown symbols before a block."""

    #: Gives the frame's symbols, without clock error, carrier, gain and DC.
    sampler: Sampler
    #: None without multipath. Otherwise one `multipath` response, or one per segment if it fades.
    responses: np.ndarray | None
    #: The index of the strongest path among a response's taps, and the variance of a tap.
    reach: int
    tap_variance: float
    #: Per segment: whether the training on both sides was there, and the symbols' N0.
    sound: np.ndarray
    noise: np.ndarray
    #: The variance of the phase error that phase noise leaves between the blocks.
    phase_variance: float
    #: The carrier offset that was left, in cycles per symbol, and how much later each symbol comes.
    frequency: float
    drift: float


class BlockTracker:
    """Tracks one frame.

    Args:
        known: the symbol at each place of `training.at`.
        reach: how far a path may lie from the strongest, in symbols either way.
    """

    def __init__(
        self, burst: SampledBurst, rolloff: float, training: Training, known: np.ndarray, reach: int
    ) -> None:
        self._burst, self._training, self._known, self._reach = burst, training, known, reach
        self._blocks = slice(training.lead_groups - 1, None)  # from the lead's last group on
        self._dc, self._timing_error = 0j, np.zeros(len(training.centres))
        # At the ends of a block the neighbours are wrong here, which costs the slopes little.
        taps = multipath.single_path_slopes(rolloff)
        slopes = filtered(known, taps, len(taps) // 2)
        self._expected = Expectation(known, slopes, np.ones(len(known), np.float32))

    def track(self) -> Track:
        training, lead = self._training, self._known[: self._training.lead]
        self._follow_clock(spread=MAX_DRIFT / 2)
        sampler, responses = self._follow_carrier(), None
        if multipath.has_multipath(self._measured.residuals, lead, self._reach):
            for _ in range(2):
                steady = self._fit_steady(sampler)
                self._follow_clock()
                sampler = self._follow_carrier()
            responses = steady[None]
            if self._measured.misfit > _POOR_FIT * self._measured.lead_noise:
                sampler, responses = self._fit_fading(sampler, steady)

        found, amplitudes = self._measured, sampler.amplitudes[self._blocks]
        sound, timing_error = found.sound[self._blocks], sampler.timing_error[self._blocks]
        last = found.sound.nonzero()[0][-1]
        span = training.centres[last] - training.centres[0]
        # A segment that is far longer or shorter than any clock error explains has lost samples.
        steady_clock = (
            abs(timing_error[1:] - timing_error[:-1]) < _SLIP + MAX_DRIFT * training.widest_gap
        )
        return Track(
            sampler,
            responses,
            self._reach,
            found.noise / (2 * training.lead * amplitudes[0] ** 2),
            sound[1:] & sound[:-1] & steady_clock,
            found.noise / (amplitudes[1:] * amplitudes[:-1]),
            self._phase_walk * training.widest_gap / 6,
            (sampler.phases[last] - sampler.phases[0]) / (2 * np.pi * span),
            (sampler.timing_error[last] - sampler.timing_error[0]) / span,
        )

    def _measure(self, spread: float = 0.0) -> GroupMeasurement:
        self._measured = measure(
            self._burst, self._dc, self._timing_error, spread, self._training, self._expected
        )
        self._dc += self._measured.dc
        return self._measured

    def _follow_clock(self, spread: float = 0.0) -> None:
        """Measures and corrects the timing until it has settled, which is mostly at once."""
        for _ in range(_MOST_PASSES):
            found, used = self._measure(spread), self._timing_error
            centres, spread = self._training.centres, 0.0
            self._timing_error, _ = smoothed(
                centres, found.timing_error, found.timing_error_variances
            )
            if abs(self._timing_error - used).max() < _SETTLED:
                break

    def _follow_carrier(self) -> Sampler:
        centres, found = self._training.centres, self._measured
        phases, self._phase_walk = smoothed(centres, found.phases, found.phase_variances, 2 * np.pi)
        in_phase = found.amplitudes * np.cos(found.phases - phases)
        amplitudes = np.maximum(smoothed(centres, in_phase, found.amplitude_variances)[0], 1e-3)
        return Sampler(self._burst, self._dc, centres, self._timing_error, amplitudes, phases)

    def _fit_steady(self, sampler: Sampler) -> np.ndarray:
        """The response in the lead, which from here on is expected of every group."""
        training, lead = self._training, self._known[: self._training.lead]
        received = self._both_phases(sampler, slice(training.lead_groups))
        response = multipath.fit_steady(received, lead, self._reach)
        taps, frame = response[::2], np.zeros(training.length, np.complex64)
        frame[training.at] = self._known

        def convolved(values: np.ndarray, taps: np.ndarray) -> np.ndarray:
            return filtered(values, taps, self._reach).take(training.at)

        error = (received[:, 0] - filtered(lead, taps, self._reach))[: -self._reach]
        noise = max(float(np.mean(abs(error) ** 2)), LEAST_NOISE)
        taps = taps * multipath.significant(abs(taps) ** 2, noise / inner(lead, lead).real)
        leak = convolved((frame == 0).astype(np.complex64), abs(taps) ** 2).real
        slopes, weights = convolved(frame, multipath.slopes(response)), noise / (noise + leak)
        self._expected = Expectation(convolved(frame, taps), slopes, weights)
        return response

    def _fit_fading(self, sampler: Sampler, steady: np.ndarray) -> tuple[Sampler, np.ndarray]:
        """The responses of the segments if the channel fades, and otherwise the steady one.

        A changing channel has misled the clock and the carrier, so both go back to lines.
        """
        training, found = self._training, self._measured
        centres, gaps = training.centres[self._blocks], np.diff(training.centres[self._blocks])
        turn = np.median(np.angle(np.exp(1j * np.diff(found.phases[self._blocks]))) / gaps)
        drift = np.median(np.diff(sampler.timing_error[self._blocks]) / gaps)
        line = sampler.timing_error[0] + drift * training.centres
        turned = Sampler(*sampler[:3], line, np.ones(len(line)), turn * training.centres)
        received, start = self._both_phases(turned, slice(None)), steady * sampler.amplitudes[0]
        middles = centres[:-1] + gaps / 2
        fit = multipath.fit_fading(
            received, training, self._known, start, found.lead_noise, middles
        )
        # Dropped samples look like a change of channel too, but no smooth one fits them well.
        good = max(2 * found.lead_noise, _FADING_ERROR * inner(start, start).real / 2)
        if not fit.misfit < min(_BETTER_FIT * found.misfit, good):
            return sampler, steady[None]
        symbols = fit.expected.astype(np.complex64)
        weights = (fit.misfit / (fit.misfit + fit.leak)).astype(np.float32)
        self._timing_error, self._expected = line, Expectation(symbols, 0 * symbols, weights)
        self._measure()
        return self._follow_carrier(), fit.responses

    def _both_phases(self, sampler: Sampler, groups: slice) -> np.ndarray:
        """The known symbols of some groups: a column on time, and one half a symbol late."""
        runs = self._training.places[groups], self._training.sizes[groups]
        return np.column_stack([sampler(*runs), sampler(*runs, 0.5)])
