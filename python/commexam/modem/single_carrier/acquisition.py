"""What the preamble tells: timing, carrier offset, DC, the channel and the noise."""

from typing import NamedTuple

import numpy as np

from ..._jit import kernel
from ...dsp.interpolation import resampled
from ...dsp.mixer import shifted
from ...modulation import Pulse
from .layout import COVER, PREAMBLE, SEGMENT

#: Symbols, either way: how far the detector may be off, and how far an echo may lie from the
#: strongest path.
SEARCH, ECHO = 10, 4
_FRACTIONS = np.linspace(-1, 1, 129)
_ECHO_MARGIN = 2.0  # noise alone exceeds its mean by so much in 1 frame of 100


class Location(NamedTuple):
    #: Of the first symbol on the strongest path, in the window searched.
    sample: int
    frequency: float
    #: The share of the window's power that this path explains.
    score: float


class Estimate(NamedTuple):
    dc: complex
    noise_variance: float
    #: The received energy of a symbol.
    energy: float
    #: Of the single path that fits best.
    gain: complex
    fraction: float
    #: The received pulse, centred on the strongest path; None if that path explains it all.
    response: np.ndarray | None


class Acquisition:
    def __init__(self, pulse: Pulse, max_offset: float) -> None:
        self._pulse, self._max_offset = pulse, max_offset
        sps = pulse.sps
        self._segment = _shaped(SEGMENT, pulse)
        reach = ECHO * sps + 1
        #: The samples that `estimate` takes: they end before the header's first pulse begins.
        self.training = len(PREAMBLE) * sps - reach - pulse.delay
        waveform = np.pad(_shaped(PREAMBLE, pulse), reach)
        lags = np.arange(-reach, reach + 1)
        paths = waveform[np.arange(self.training)[:, None] + pulse.delay + reach - lags]
        # Paths half a symbol apart are not independent: keep what the signal's band resolves.
        basis, sizes, mixtures = np.linalg.svd(paths, full_matrices=False)
        rank = int((sizes > 0.02 * sizes[0]).sum())
        self._project = basis[:, :rank].conj().T.copy()
        to_paths = mixtures[:rank].conj().T / sizes[:rank]
        self._to_response = np.array([np.convolve(path, pulse.taps) for path in to_paths.T]).T
        single = waveform.astype(np.complex64)
        starts = pulse.delay + reach - _FRACTIONS
        self._single = np.array([resampled(single, t, 1, self.training) for t in starts])
        self._single = self._single @ self._project.T
        self._single_energy = (abs(self._single) ** 2).sum(axis=1)
        self._single_conjugate = self._single.conj()

    def window(self, start: int) -> tuple[int, int]:
        """The samples that `locate` takes, for a preamble detected at `start`."""
        margin = SEARCH * self._pulse.sps + self._pulse.delay
        return start - margin, start + len(PREAMBLE) * self._pulse.sps + margin

    def locate(self, window: np.ndarray) -> Location:
        period = len(SEGMENT) * self._pulse.sps
        lag, frequency, score = _locate(window, self._segment, COVER, period, self._max_offset)
        return Location(lag + self._pulse.delay, frequency, score)

    def estimate(self, samples: np.ndarray, frequency: float) -> Estimate:
        """Least squares. Echoes count only as far as they stand out of the noise."""
        mean = samples.sum() / len(samples)
        signal = shifted(samples - np.complex64(mean), -frequency, 0.0, 0).astype(complex)
        tone = shifted(np.ones_like(samples), -frequency, 0.0, 0).astype(complex)
        seen, tone_seen = self._project @ signal, self._project @ tone
        dc = (np.vdot(tone, signal) - np.vdot(tone_seen, seen)) / (len(tone) - _energy(tone_seen))
        seen -= dc * tone_seen
        unexplained = max(_energy(signal - dc * tone) - _energy(seen), 1e-7 * _energy(seen))
        noise = unexplained / (len(samples) - len(seen) - 1)

        fits = self._single_conjugate @ seen
        best = int((abs(fits) ** 2 / self._single_energy).argmax())
        gain = fits[best] / self._single_energy[best]
        echoes = seen - gain * self._single[best]
        # Echoes 45 dB down are the truncation of the pulse, and harm no mode.
        floor = max(_ECHO_MARGIN * len(seen) * noise, 3e-5 * _energy(seen))
        energy, response = abs(gain) ** 2, None
        if _energy(echoes) > floor:
            response = self._to_response @ (seen - echoes * len(seen) * noise / _energy(echoes))
            energy = _energy(response)
        return Estimate(mean + dc, noise, energy, gain, _FRACTIONS[best], response)


def _energy(values: np.ndarray) -> float:
    return np.vdot(values, values).real


def _shaped(symbols: np.ndarray, pulse: Pulse) -> np.ndarray:
    """With whole pulses: symbol 0 peaks at `pulse.delay`."""
    impulses = np.zeros((len(symbols) - 1) * pulse.sps + 1, complex)
    impulses[:: pulse.sps] = symbols
    return np.convolve(impulses, pulse.taps)


@kernel
def _locate(
    window: np.ndarray, segment: np.ndarray, cover: np.ndarray, period: int, max_offset: float
) -> tuple[int, float, float]:
    """The lag, frequency and score of the best match of the preamble.

    The turn from one segment to the next leaves only a few frequencies, a cycle a segment apart.
    All of them fold the segments onto each other alike, so one fold serves the whole search.
    """
    x = window.astype(np.complex128)
    x -= x.sum() / len(x)
    span = len(x) - (len(cover) - 1) * period
    turn = 0j
    for k in range(len(cover) - 1):
        at = (span - period) // 2 + k * period
        for i in range(at, at + period):
            turn += x[i + period] * x[i].conjugate() * (cover[k] * cover[k + 1])
    cycles = float(np.angle(turn)) / (2 * np.pi)
    folded = np.zeros(span, np.complex128)
    for k in range(len(cover)):
        weight = cover[k] * np.exp(-2j * np.pi * cycles * k)
        for i in range(span):
            folded[i] += x[k * period + i] * weight

    strongest, lag, frequency = -1.0, 0, 0.0
    template, chosen = np.empty_like(segment), np.zeros_like(segment)
    reach = min(max(max_offset * period + 0.1, 0.5), period / 2)
    for whole in range(int(np.ceil(-reach - cycles)), int(np.floor(reach - cycles)) + 1):
        step, rotation = np.exp(-2j * np.pi * (whole + cycles) / period), 1 + 0j
        for i in range(len(segment)):
            template[i] = segment[i].conjugate() * rotation
            rotation *= step
        for shift in range(span - len(segment) + 1):
            match = 0j
            for i in range(len(segment)):
                match += folded[np.uint64(shift + i)] * template[i]
            if match.real**2 + match.imag**2 > strongest:
                strongest = match.real**2 + match.imag**2
                lag, frequency = shift, (whole + cycles) / period
                chosen[:] = template

    matches = np.zeros(len(cover), np.complex128)
    for k in range(len(cover)):
        for i in range(len(segment)):
            matches[k] += x[lag + k * period + i] * chosen[i]
        matches[k] *= cover[k] * np.exp(-2j * np.pi * cycles * k)
    middle = np.arange(len(cover)) - (len(cover) - 1) / 2
    slope, total = 0.0, 0j
    for _ in range(4):  # Newton's steps to the slope of phase that adds the segments best
        total, moment = 0j, 0j
        for k in range(len(cover)):
            turned = matches[k] * np.exp(-1j * slope * middle[k])
            total, moment = total + turned, moment + turned * middle[k]
        curvature = abs(total) * np.abs(matches).sum() * (len(cover) ** 2 - 1) / 12
        slope += (moment * total.conjugate()).imag / (curvature + 1e-300)

    power = 1e-300
    for i in range(len(cover) * period):
        sample = x[lag + (len(segment) - period) // 2 + i]
        power += sample.real**2 + sample.imag**2
    score = abs(total) ** 2 / (power * len(PREAMBLE))
    return lag, frequency + slope / (2 * np.pi * period), score
