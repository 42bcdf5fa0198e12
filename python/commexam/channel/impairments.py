"""What radios and the air do to a signal, besides multipath and white noise.

Frequencies are in cycles per sample, and a level in dB is a power relative to 1. Each random
process has a generator of its own, so that no result depends on how the stream is cut.
"""

from functools import lru_cache

import numpy as np

from .._streaming import feed
from ..dsp.fir import FirFilter
from ..dsp.mixer import shifted

#: A burst starts after this many samples that are exactly 0.
KEY_UP_GAP = 16
_LONG_AGO = -(1 << 60)


def amplitude(level_db: float) -> float:
    return 10 ** (level_db / 20)


def white_noise(random: np.random.Generator, count: int, deviation: float) -> np.ndarray:
    """`deviation` is that of the complex sample."""
    parts = random.standard_normal(2 * count, np.float32)
    parts *= np.float32(deviation * 0.5**0.5)
    return parts.view(np.complex64)


def compressed(samples: np.ndarray, saturation_db: float) -> np.ndarray:
    """Rapp's amplifier with a smoothness of 2: x / (1 + |x / A|^4)^(1/4)."""
    drive = abs(samples).astype(float) / amplitude(saturation_db)
    return samples / np.sqrt(np.sqrt(1 + drive**4)).astype(np.float32)


def imbalanced(samples: np.ndarray, gain_db: float, phase: float) -> np.ndarray:
    """The Q branch has this gain over the I branch, and its oscillator leads by `phase`."""
    quadrature = samples.imag * np.float32(np.cos(phase)) - samples.real * np.float32(np.sin(phase))
    return samples.real + np.complex64(1j * amplitude(gain_db)) * quadrature


class Oscillator:
    """Shifts a stream in frequency. A change of the frequency leaves the phase continuous."""

    def __init__(self) -> None:
        self._frequency = self._phase = 0.0
        self._count = 0

    def shift(self, samples: np.ndarray, frequency: float, phase: float = 0.0) -> np.ndarray:
        self._phase += 2 * np.pi * ((self._frequency - frequency) * self._count % 1)
        self._frequency, first = frequency, self._count
        self._count += len(samples)
        if not (frequency or phase + self._phase):
            return samples.copy()
        return shifted(samples, frequency, phase + self._phase, first)


class Stopwatch:
    """Counts, for each sample of a stream, the samples since the latest event."""

    def __init__(self) -> None:
        self._latest = _LONG_AGO

    def ages(self, is_event: np.ndarray) -> np.ndarray:
        places = np.arange(len(is_event))
        latest = np.maximum.accumulate(np.where(is_event, places, self._latest))
        self._latest = latest.max(initial=self._latest) - len(places)
        return places - latest


class KeyUp:
    """Finds how long ago the present burst started."""

    def __init__(self) -> None:
        self._since_signal, self._since_start = Stopwatch(), Stopwatch()
        self._was_off = True

    def ages(self, samples: np.ndarray) -> np.ndarray:
        is_off = np.r_[self._was_off, self._since_signal.ages(samples != 0) >= KEY_UP_GAP]
        self._was_off = is_off[-1]
        return self._since_start.ages(is_off[:-1] & ~is_off[1:])


def settling(ages: np.ndarray, offset: float, time_constant: float) -> np.ndarray:
    """The phasors of a carrier that starts `offset` away and settles exponentially."""
    turns = -offset * time_constant * np.expm1(-ages / time_constant)
    return np.exp(2j * np.pi * turns).astype(np.complex64)


class PhaseNoise:
    """A Wiener phase, whose spectrum is a Lorentzian with a full 3 dB width of `linewidth`."""

    def __init__(self, random: np.random.Generator) -> None:
        self._random, self.phase = random, 0.0

    def phasors(self, count: int, linewidth: float) -> np.ndarray:
        steps = self._random.standard_normal(count) * (2 * np.pi * linewidth) ** 0.5
        phases = np.cumsum(np.r_[self.phase, steps])
        self.phase = phases[-1]
        return np.exp(1j * phases[1:]).astype(np.complex64)


class Clicks:
    """Pulses that start at random samples, with a random phase in each sample."""

    def __init__(self, starts: np.random.Generator, phases: np.random.Generator) -> None:
        self._starts, self._phases, self._stopwatch = starts, phases, Stopwatch()

    def add_to(self, samples: np.ndarray, rate: float, level_db: float, length: int) -> None:
        hit = self._stopwatch.ages(self._starts.random(len(samples)) < rate) < length
        samples[hit] += amplitude(level_db) * np.exp(2j * np.pi * self._phases.random(hit.sum()))


class Neighbour:
    """A signal on another channel: Gaussian, as OFDM is, and of a limited bandwidth."""

    def __init__(self, random: np.random.Generator) -> None:
        self._random, self._oscillator = random, Oscillator()
        self._filter, self._bandwidth = FirFilter(np.ones(1)), 0.0

    def samples(
        self, count: int, level_db: float, frequency: float, bandwidth: float
    ) -> np.ndarray:
        if bandwidth != self._bandwidth:
            self._bandwidth, taps = bandwidth, _low_pass(bandwidth)
            self._filter.set_taps(taps)
            feed(self._filter, white_noise(self._random, len(taps), 1))  # no fading in
        baseband = feed(self._filter, white_noise(self._random, count, 1))
        return self._oscillator.shift(baseband * amplitude(level_db), frequency)


@lru_cache(maxsize=4)
def _low_pass(bandwidth: float) -> np.ndarray:
    """Taps of unit energy that are 70 dB down outside a band of this full width."""
    times = np.arange(-(half := round(24 / bandwidth)), half + 1)
    taps = np.sinc(0.9 * bandwidth * times) * np.kaiser(len(times), 7)
    return taps / np.linalg.norm(taps)
