"""A simulated radio channel."""

from fractions import Fraction
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._setters import setter
from .._streaming import Processor, feed, joined
from ..dsp.clock import MAX_DELAY, SampleClock
from ..dsp.fir import FirFilter
from ..text import parse
from . import impairments
from .fading import MAX_DOPPLER, MAX_TAPS, Fading
from .impairments import amplitude, white_noise
from .seeds import DEFAULT_SEED, Seed, checked_seed, note_default_seed


def _between(low: float, high: float) -> Any:
    return partial(check.number, low=low, high=high)


def _or_none(checked: Any) -> Any:
    return lambda name, value: None if value is None else checked(name, value)


_FREQUENCY, _LEVEL = _between(-0.5, 0.5), _between(-200, 200)
#: For each setting, the function that takes its name and value, and gives the checked value.
_CHECKS = {
    "noise_variance": _between(0, 1e20),
    "echoes": partial(parse.taps, longest=MAX_TAPS),
    "frequency_offset": _FREQUENCY,
    "phase": _between(-1e6, 1e6),
    "clock_ppm": _between(-1e4, 1e4),
    "delay": _between(0, MAX_DELAY),
    "gain_db": _LEVEL,
    "dc_offset": lambda name, value: check.vector(name, [value], np.complex64, 1, 1)[0],
    "doppler": _or_none(_between(0, MAX_DOPPLER)),
    "spur_db": _or_none(_LEVEL),
    "spur_frequency": _FREQUENCY,
    "neighbour_db": _or_none(_LEVEL),
    "neighbour_frequency": _FREQUENCY,
    "neighbour_bandwidth": _between(0.005, 1),
    "click_rate": _between(0, 1),
    "click_db": _LEVEL,
    "click_length": partial(check.integer, low=1, high=1 << 20),
    "linewidth": _between(0, 0.1),
    "settling_offset": _FREQUENCY,
    "settling_time": _between(1, 1e9),
    "collision_db": _or_none(_LEVEL),
    "collision_length": partial(check.integer, low=1, high=1 << 30),
    "saturation_db": _or_none(_LEVEL),
    "iq_gain_db": _between(-20, 20),
    "iq_phase": _between(-1.5, 1.5),
    "inverted": lambda name, value: bool(value),
}


class ChannelSetters:
    """What `Channel` and its blocks can change while a stream runs, besides the noise."""

    set_echoes = setter("echoes")
    set_frequency_offset = setter("frequency_offset")
    set_phase = setter("phase")
    set_clock_ppm = setter("clock_ppm")
    set_delay = setter("delay")
    set_gain_db = setter("gain_db")
    set_dc_offset = setter("dc_offset")
    set_doppler = setter("doppler")
    set_spur_db = setter("spur_db")
    set_spur_frequency = setter("spur_frequency")
    set_neighbour_db = setter("neighbour_db")
    set_neighbour_frequency = setter("neighbour_frequency")
    set_neighbour_bandwidth = setter("neighbour_bandwidth")
    set_click_rate = setter("click_rate")
    set_click_db = setter("click_db")
    set_click_length = setter("click_length")
    set_linewidth = setter("linewidth")
    set_settling_offset = setter("settling_offset")
    set_settling_time = setter("settling_time")
    set_collision_db = setter("collision_db")
    set_collision_length = setter("collision_length")
    set_saturation_db = setter("saturation_db")
    set_iq_gain_db = setter("iq_gain_db")
    set_iq_phase = setter("iq_phase")
    set_inverted = setter("inverted")


class Channel(ChannelSetters, Processor):
    """A transmitter's faults, multipath, interference and noise, then a receiver's faults.

    Call it on a whole stream, or use `process` and `flush`. Only a clock error changes the length.

    Args:
        noise_variance: N0, of a complex sample, ahead of the gain. With symbols or pulses of unit
            energy it is 1 / (Es/N0).
        echoes: the channel taps, one per sample, up to 4096; they are not normalised.
        frequency_offset: in cycles per sample, -0.5 to 0.5.
        phase: in radians.
        clock_ppm: positive where the transmitter's clock is the faster; up to 10000.
        delay: in samples, whole or not; 0 to 4096.
        gain_db: scales signal and noise alike.
        dc_offset: added last.
        seed: of everything that is random. Channels with the same seed draw the same noise and
            fading. A NumPy `Generator` gives each channel a new seed, and so does None.
        doppler: None for steady paths; 0 to 0.1 cycles per sample makes each tap fade on its own
            (Rayleigh, with Jakes's spectrum).
        spur_db: the power of a steady carrier, in dB relative to 1; None for none.
        spur_frequency: in cycles per sample, inside or outside the signal's band.
        neighbour_db: the power of a noise-like modulated signal, in dB relative to 1, or None.
        neighbour_frequency: its centre, in cycles per sample.
        neighbour_bandwidth: its full width, 0.005 to 1 cycles per sample.
        click_rate: impulse noise: the mean number of clicks per sample, 0 to 1.
        click_db: the power of a click, in dB relative to 1.
        click_length: in samples.
        linewidth: of the phase noise, 0 to 0.1 cycles per sample: 3e-4 is 300 Hz at 1 MS/s.
        settling_offset: each burst's carrier starts this many cycles per sample off, and settles. A
            burst starts after 16 samples that are exactly 0.
        settling_time: the time constant of the settling, in samples.
        collision_db: the power, in dB relative to 1, of a noise-like signal that covers the start
            of each burst, as the end of a stronger frame would; None for none.
        collision_length: the samples that it covers.
        saturation_db: the output power at which the transmitter's amplifier saturates (Rapp's
            model), in dB relative to 1; None for a linear one.
        iq_gain_db: the receiver's gain of Q over I, -20 to 20.
        iq_phase: the error of the right angle between I and Q, -1.5 to 1.5 radians.
        inverted: I and Q are swapped, which inverts the spectrum.

    >>> Channel(echoes=[1, 0.5])([2, 0, 0]).real.tolist()
    [2.0, 1.0, 0.0]
    """

    def __init__(
        self,
        noise_variance: float = 0.0,
        echoes: ArrayLike = (1,),
        frequency_offset: float = 0.0,
        phase: float = 0.0,
        clock_ppm: float = 0.0,
        delay: float = 0.0,
        gain_db: float = 0.0,
        dc_offset: complex = 0.0,
        seed: Seed = DEFAULT_SEED,
        doppler: float | None = None,
        spur_db: float | None = None,
        spur_frequency: float = 0.1,
        neighbour_db: float | None = None,
        neighbour_frequency: float = 0.42,
        neighbour_bandwidth: float = 0.1,
        click_rate: float = 0.0,
        click_db: float = 40.0,
        click_length: int = 3,
        linewidth: float = 0.0,
        settling_offset: float = 0.0,
        settling_time: float = 2000.0,
        collision_db: float | None = None,
        collision_length: int = 100,
        saturation_db: float | None = None,
        iq_gain_db: float = 0.0,
        iq_phase: float = 0.0,
        inverted: bool = False,
    ) -> None:
        arguments = locals()
        self._has_default_seed, seed = seed is DEFAULT_SEED, checked_seed(seed)
        self._steady, self._fading = FirFilter(np.ones(1)), Fading(seed=seed)
        self._clock, self._settings = SampleClock(0, 0), SimpleNamespace()
        self._set(**{name: arguments[name] for name in _CHECKS})
        self._noise = np.random.default_rng(seed)
        randoms = map(np.random.default_rng, np.random.SeedSequence(seed).spawn(5))
        self._collision = next(randoms)
        self._phase_noise = impairments.PhaseNoise(next(randoms))
        self._neighbour = impairments.Neighbour(next(randoms))
        self._clicks = impairments.Clicks(*randoms)
        self._spur = impairments.Oscillator()
        super().__init__(np.complex64, np.complex64, 1 / Fraction(self._clock.step))

    set_noise_variance = setter("noise_variance")

    def output_index(self, input_index: int) -> int:
        return self._clock.output_index(input_index)

    def _set(self, **changes: Any) -> None:
        now = self._settings
        vars(now).update({name: _CHECKS[name](name, value) for name, value in changes.items()})
        if "echoes" in changes:
            self._steady.set_taps(now.echoes)
            self._fading.set_echoes(now.echoes)
        if "doppler" in changes and now.doppler is not None:
            self._fading.set_doppler(now.doppler)
        self._multipath = self._steady if now.doppler is None else self._fading
        self._clock.set_timing(now.clock_ppm, now.delay)

    def _reset(self) -> None:
        self._carrier, self._key_up = impairments.Oscillator(), impairments.KeyUp()

    def _process(self, items: np.ndarray) -> np.ndarray:
        return self._received(feed(self._clock, feed(self._multipath, self._sent(items))))

    def _flush(self) -> np.ndarray:
        tail = feed(self._clock, self._multipath.flush())
        return self._received(joined(tail, self._clock.flush()))

    def _sent(self, samples: np.ndarray) -> np.ndarray:
        now = self._settings
        is_random = now.noise_variance or now.click_rate or now.linewidth or now.doppler is not None
        if self._has_default_seed and is_random:
            self._has_default_seed = False
            note_default_seed(self, repr(now))
        if now.saturation_db is not None:
            samples = impairments.compressed(samples, now.saturation_db)
        if now.settling_offset or now.collision_db is not None:
            ages = self._key_up.ages(samples)
            samples = samples * impairments.settling(ages, now.settling_offset, now.settling_time)
            if now.collision_db is not None:
                hit = ages < now.collision_length
                samples[hit] += white_noise(self._collision, hit.sum(), amplitude(now.collision_db))
        return samples

    def _received(self, samples: np.ndarray) -> np.ndarray:
        now, count = self._settings, len(samples)
        samples = self._carrier.shift(samples, now.frequency_offset, now.phase)
        if now.linewidth or self._phase_noise.phase:
            samples *= self._phase_noise.phasors(count, now.linewidth)
        if now.spur_db is not None:
            steady = np.full(count, amplitude(now.spur_db), np.complex64)
            samples += self._spur.shift(steady, now.spur_frequency)
        if now.neighbour_db is not None:
            band = now.neighbour_frequency, now.neighbour_bandwidth
            samples += self._neighbour.samples(count, now.neighbour_db, *band)
        if now.click_rate:
            self._clicks.add_to(samples, now.click_rate, now.click_db, now.click_length)
        if now.noise_variance:
            samples += white_noise(self._noise, count, now.noise_variance**0.5)
        if now.iq_gain_db or now.iq_phase:
            samples = impairments.imbalanced(samples, now.iq_gain_db, now.iq_phase)
        if now.inverted:
            samples = np.complex64(1j) * samples.conj()
        parts = samples.view(np.float32)
        parts *= amplitude(now.gain_db)
        samples += now.dc_offset
        return samples
