"""Takes the unknown symbols out of a tracked frame, with or without their multipath.

Between two blocks of training, a segment is a short transmission of its own. Once the known
symbols are subtracted, what is left is the segment convolved with the channel, tails and all.
"""

from typing import NamedTuple

import numpy as np

from ..dsp.interpolation import resampled
from ..dsp.linear_algebra import inner
from ..sync import multipath
from .layout import Segments, layout_of
from .responses import matching_timing, mean_energy, strongest_timing, symbol_taps
from .synchronizer import TrackedFrame

_TIMING_STEP = 1 / 32  # symbols; the timing moves no further from one frame to the next
_NEW_PRECURSOR = 3.0  # how much stronger a tap must be to change a running stream's delay
_FAINTEST = 1e-3  # of the noise: the power that is reported for silence
_UNIT = np.ones((1, 1), np.complex64)


class StreamPayload(NamedTuple):
    """On the scale of the training."""

    symbols: np.ndarray
    #: The taps that the symbols have passed: one row, or one per segment.
    taps: np.ndarray
    #: N0 of each segment.
    noise: np.ndarray
    #: The mean power of what was sent, and the energy of the channel that the tracker saw.
    power: float
    energy: float = 1.0


class _Continuity(NamedTuple):
    """What one frame hands to the next, so that the output stays one convolution."""

    #: The last response, at the timing and the phase of the output.
    response: np.ndarray
    #: The index of the first tap given, among those of the response.
    first: int


def equalized(frame: TrackedFrame, segments: Segments) -> StreamPayload:
    """The symbols, after a linear MMSE equalizer of unit gain if there is multipath."""
    track, noise = frame.track, frame.track.noise[segments.which]
    if track.responses is None:
        symbols = track.sampler(segments.starts, segments.lengths)
        total, mean = float(inner(symbols, symbols).real), sum(noise.tolist()) / len(noise)
        return StreamPayload(
            symbols, _UNIT, noise, max(total / len(symbols) - mean, _FAINTEST * mean)
        )
    responses = _of_segments(track.responses, segments)
    lateness = strongest_timing(responses)
    taps, first, noise = _kept_taps(frame, symbol_taps(responses, lateness), noise)
    rows, power = _convolved_segments(frame, segments, lateness, taps, first, noise)
    # A segment has zeros around it, so a circular equalizer does no harm.
    size = 32 * -(-rows.shape[1] // 32)
    spectra = np.fft.fft(taps, size)
    inverses = spectra.conj() / (abs(spectra) ** 2 + noise[:, None] / power)
    gains = (inverses * spectra).real.mean(axis=1)
    rows = np.fft.ifft(np.fft.fft(rows, size) * inverses / gains[:, None])
    symbols = rows[np.arange(size) < segments.lengths[:, None]].astype(np.complex64)
    return StreamPayload(symbols, _UNIT, power * (1 / gains - 1), power, mean_energy(taps))


class Convolution:
    """Joins the segments of one frame after another, with their multipath left in."""

    def __init__(self, rolloff: float) -> None:
        self._rolloff = rolloff
        self.interrupt()

    def interrupt(self) -> None:
        """The next frame does not follow on the last."""
        self._before: _Continuity | None = None
        self._tail = np.empty(0, np.complex64)

    def __call__(self, frame: TrackedFrame, segments: Segments) -> StreamPayload:
        track, before = frame.track, self._before
        if track.responses is None:
            responses = multipath.single_path(track.reach, self._rolloff)[None]
            if before is None or (before.first == track.reach and not len(self._tail)):
                self._before = _Continuity(responses[0], track.reach)
                return equalized(frame, segments)
        else:
            responses = _of_segments(track.responses, segments)

        lateness, held = strongest_timing(responses), None
        if before and (shift := matching_timing(responses[0], before.response)) is not None:
            step = (lateness - shift + 0.5) % 1 - 0.5
            lateness, held = shift + np.clip(step, -_TIMING_STEP, _TIMING_STEP), before
        all_taps = symbol_taps(responses, lateness)
        taps, first, noise = _kept_taps(frame, all_taps, track.noise[segments.which], held)
        rows, power = _convolved_segments(frame, segments, lateness, taps, first, noise, True)

        if held and taps.shape[1] > 1:
            turn = inner(held.response[::2], all_taps[0])
        else:
            turn = taps[0, abs(taps[0]).argmax()]
        factors = (np.exp(-1j * np.angle(turn)) / np.linalg.norm(taps, axis=1))[:, None]
        last = resampled(responses[-1], 2 * lateness, 1, responses.shape[1]) * factors[-1]
        self._before = _Continuity(last.astype(np.complex64), first)
        symbols = self._overlapped(rows * factors, segments, taps.shape[1] - 1, frame.header.scale)
        given = (taps * factors).astype(np.complex64) if taps.shape[1] > 1 else _UNIT
        return StreamPayload(
            symbols, given, noise * abs(factors[:, 0]) ** 2, power, mean_energy(taps)
        )

    def _overlapped(
        self, rows: np.ndarray, segments: Segments, tail: int, scale: float
    ) -> np.ndarray:
        """Adds the tail of each row to the start of the next, and keeps the last one."""
        step, count = segments.lengths[0], len(segments.at)
        symbols = np.zeros(len(rows) * step + max(tail, len(self._tail)) + step, np.complex64)
        symbols[: len(self._tail)] = self._tail / scale
        for start in range(0, rows.shape[1], step):
            part = rows[:, start : start + step]
            symbols[start:][: len(rows) * step].reshape(-1, step)[:, : part.shape[1]] += part
        self._tail = symbols[count : max(count + tail, len(self._tail))] * scale
        return symbols[:count]


def _of_segments(responses: np.ndarray, segments: Segments) -> np.ndarray:
    return responses if len(responses) == 1 else responses[segments.which]


def _kept_taps(
    frame: TrackedFrame, taps: np.ndarray, noise: np.ndarray, held: _Continuity | None = None
) -> tuple[np.ndarray, int, np.ndarray]:
    """The significant taps, the index of the first, and N0 with what the taps do not describe.

    A change of the first tap changes the output's delay, so a running stream avoids it.
    """
    energies, variance = (abs(taps) ** 2).mean(axis=0), frame.track.tap_variance
    energies = energies * multipath.significant(energies, variance)
    if held:
        strong = multipath.significant(energies, _NEW_PRECURSOR * variance)
        energies[: held.first] *= strong[: held.first]
    longest = frame.header.training_len + 1
    window = int(np.convolve(energies, np.ones(longest), "valid").argmax())
    inside = window + np.flatnonzero(energies[window : window + longest])
    first, stop = inside[0], inside[-1] + 1
    if held and stop - longest <= held.first < first:
        first = held.first
    kept = (taps * (energies > 0))[:, first:stop]
    missed = energies.sum() - energies[first:stop].sum()
    if len(kept) > 1:  # The taps of a fading channel change within a segment too.
        missed += (abs(np.gradient(kept, axis=0)) ** 2).sum(axis=1) / 12
    return kept, int(first), noise + missed


def _convolved_segments(
    frame: TrackedFrame,
    segments: Segments,
    lateness: float,
    taps: np.ndarray,
    first: int,
    noise: np.ndarray,
    weighted: bool = False,
) -> tuple[np.ndarray, float]:
    """A row for each segment, convolved with its taps; and the power that was sent.

    Args:
        weighted: scale down the ends of a row that hold more noise than signal, since they are
            going to be added to a neighbour.
    """
    track, training, count = frame.track, layout_of(frame.header).training, taps.shape[1]
    known = np.zeros(training.length, np.complex64)
    known[training.at] = frame.known
    columns = np.arange(1 - count, segments.lengths[0] + count - 1)
    places, width = segments.starts[:, None] + columns, len(columns) - count + 1
    around = known.take(places, mode="clip")
    inside = ((columns >= 0) & (columns < segments.lengths[:, None])).astype(np.float32)
    starts, widths = segments.starts + first - track.reach, np.full(len(places), width)
    rows = track.sampler(starts, widths, lateness).reshape(-1, width)
    energies = np.zeros(rows.shape, np.float32)
    for lag in np.flatnonzero(taps.any(axis=0)):
        tap, delayed = taps[:, lag, None], slice(count - 1 - lag, count - 1 - lag + width)
        rows -= tap * around[:, delayed]
        energies += abs(tap) ** 2 * inside[:, delayed]
    rows *= energies > 0
    noise_sum = np.count_nonzero(energies, axis=1) @ noise
    power = max((inner(rows, rows).real - noise_sum) / energies.sum(), _FAINTEST * noise.mean())
    if weighted:
        minor = energies < 0.5 * energies.max(axis=1, keepdims=True)
        rows *= np.where(minor, energies / (energies + noise[:, None] / power), 1)
    return rows, float(power)
