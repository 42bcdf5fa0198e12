"""A simulated radio channel."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property, partial
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._files import FilePath
from .._setters import setter
from .._streaming import Processor, feed, joined
from ..dsp.clock import MAX_DELAY, SampleClock
from ..dsp.fir import FirFilter
from ..text import parse
from . import impairments
from .fading import MAX_DOPPLER, MAX_TAPS, Fader
from .impairments import amplitude, white_noise
from .measured import SPS, MeasuredChannel
from .profile import Fading, multipath_of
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
    "fading": _or_none(partial(check.instance, kind=Fading)),
}
#: The settings beyond noise and multipath.
IMPAIRMENTS = tuple(
    n for n in _CHECKS if n not in ("noise_variance", "echoes", "doppler", "fading")
)
AT_THE_TRANSMITTER = (
    "saturation_db",
    "settling_offset",
    "settling_time",
    "collision_db",
    "collision_length",
)
#: The commands give these over the signal's power, and `Channel` takes them over 1.
RELATIVE_LEVELS = ("spur_db", "neighbour_db", "click_db", "collision_db", "saturation_db")


class ChannelSetters:
    """What `Channel` and its blocks can change while a stream runs, besides the noise."""

    set_echoes = set_taps = setter("echoes")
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
    set_fading = setter("fading")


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
        fading: a `Fading`, whose paths act after the taps; None for none.
        taps: the same as `echoes`, by its usual name.
        replay: a file from `bert --save-channel`. It sets the taps or the fading, and the noise
            variance unless that is given.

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
        fading: Fading | None = None,
        replay: FilePath | None = None,
        *,
        taps: ArrayLike | None = None,
    ) -> None:
        if taps is not None and not np.array_equal(echoes, (1,)):
            raise ValueError("give taps or echoes, which are the same, but not both")
        echoes = echoes if taps is None else taps
        given = locals()
        settings = {name: given[name] for name in _CHECKS}
        if replay:
            settings |= _replayed(MeasuredChannel.load(replay), settings)
        self._has_default_seed, self._seed = seed is DEFAULT_SEED, checked_seed(seed)
        self._clock, self._settings = SampleClock(0, 0), SimpleNamespace()
        #: Each is made when it is first needed, since most channels use few of them.
        self._steady: FirFilter | None = None
        self._fader: Fader | None = None
        self._set(**settings)
        self._spur = impairments.Oscillator()
        super().__init__(np.complex64, np.complex64, 1 / Fraction(self._clock.step))

    @classmethod
    def from_ebn0(
        cls, ebn0_db: float, bits_per_symbol: float = 1, symbol_energy: float = 1, **options: Any
    ) -> Channel:
        """With the noise variance `symbol_energy` / (`bits_per_symbol` Eb/N0).

        `bits_per_symbol` counts message bits. For a `Chain`, give its `bit_energy` as the energy.

        >>> Channel.from_ebn0(10, bits_per_symbol=2).noise_variance
        0.05
        """
        return cls(noise_for(ebn0_db, bits_per_symbol, symbol_energy), **options)

    @property
    def noise_variance(self) -> float:
        """N0, ahead of the gain: what a soft demapper or an equalizer asks for."""
        return self._settings.noise_variance

    set_noise_variance = setter("noise_variance")

    def output_index(self, input_index: int) -> int:
        return self._clock.output_index(input_index)

    def _set(self, **changes: Any) -> None:
        now = self._settings
        checked = {name: _CHECKS[name](name, value) for name, value in changes.items()}
        after = vars(now) | checked
        if after["fading"] is not None and after["doppler"] is not None:
            raise ValueError("give doppler, which makes the taps fade, or fading; but not both")
        vars(now).update(checked)
        if changes.keys() & {"echoes", "doppler", "fading"}:
            self._set_multipath()
        self._clock.set_timing(now.clock_ppm, now.delay)

    def _set_multipath(self) -> None:
        now, fading = self._settings, self._settings.fading
        steady = now.echoes if now.doppler is None else np.ones(1)
        if self._steady or steady.tolist() != [1]:
            self._steady = self._steady or FirFilter(np.ones(1))
            self._steady.set_taps(steady)
        self._fades = fading is not None or now.doppler is not None
        if self._fades:
            self._fader = self._fader or Fader(seed=self._seed)
            self._fader.set_paths(multipath_of(fading) if fading else now.echoes)
            self._fader.set_doppler(
                fading.doppler_hz / fading.sample_rate if fading else now.doppler
            )

    @property
    def _filters(self) -> list[Processor]:
        return [each for each in (self._steady, self._fades and self._fader, self._clock) if each]

    @cached_property
    def _noise(self) -> np.random.Generator:
        return np.random.default_rng(self._seed)

    @cached_property
    def _faults(self) -> SimpleNamespace:
        randoms = map(np.random.default_rng, np.random.SeedSequence(self._seed).spawn(5))
        return SimpleNamespace(
            collision=next(randoms),
            phase_noise=impairments.PhaseNoise(next(randoms)),
            neighbour=impairments.Neighbour(next(randoms)),
            clicks=impairments.Clicks(*randoms),
        )

    def _reset(self) -> None:
        self._carrier, self._key_up = impairments.Oscillator(), impairments.KeyUp()

    def _process(self, items: np.ndarray) -> np.ndarray:
        samples = self._sent(items)
        for each in self._filters:
            samples = feed(each, samples)
        return self._received(samples)

    def _flush(self) -> np.ndarray:
        tail = np.empty(0, np.complex64)
        for each in self._filters:
            tail = joined(feed(each, tail) if len(tail) else tail, each.flush())
        return self._received(tail) if len(tail) else tail

    def _sent(self, samples: np.ndarray) -> np.ndarray:
        now = self._settings
        is_random = now.noise_variance or now.click_rate or now.linewidth or self._fades
        if self._has_default_seed and is_random:
            self._has_default_seed = False
            note_default_seed(
                self, (now.noise_variance, now.doppler, now.fading, now.echoes.tobytes())
            )
        if now.saturation_db is not None:
            samples = impairments.compressed(samples, now.saturation_db)
        if now.settling_offset or now.collision_db is not None:
            ages = self._key_up.ages(samples)
            samples = samples * impairments.settling(ages, now.settling_offset, now.settling_time)
            if now.collision_db is not None:
                hit = ages < now.collision_length
                samples[hit] += white_noise(
                    self._faults.collision, hit.sum(), amplitude(now.collision_db)
                )
        return samples

    def _received(self, samples: np.ndarray) -> np.ndarray:
        now, count = self._settings, len(samples)
        samples = self._carrier.shift(samples, now.frequency_offset, now.phase)
        if now.linewidth or ("_faults" in vars(self) and self._faults.phase_noise.phase):
            samples *= self._faults.phase_noise.phasors(count, now.linewidth)
        if now.spur_db is not None:
            steady = np.full(count, amplitude(now.spur_db), np.complex64)
            samples += self._spur.shift(steady, now.spur_frequency)
        if now.neighbour_db is not None:
            band = now.neighbour_frequency, now.neighbour_bandwidth
            samples += self._faults.neighbour.samples(count, now.neighbour_db, *band)
        if now.click_rate:
            self._faults.clicks.add_to(samples, now.click_rate, now.click_db, now.click_length)
        if now.noise_variance:
            samples += white_noise(self._noise, count, now.noise_variance**0.5)
        if now.iq_gain_db or now.iq_phase:
            samples = impairments.imbalanced(samples, now.iq_gain_db, now.iq_phase)
        if now.inverted:
            samples = np.complex64(1j) * samples.conj()
        if now.gain_db:
            samples.view(np.float32)[:] *= amplitude(now.gain_db)
        if now.dc_offset:
            samples += now.dc_offset
        return samples


def noise_for(ebn0_db: float, bits_per_symbol: float, symbol_energy: float) -> float:
    level = check.number("ebn0_db", ebn0_db, -90, 200)
    bits = check.number("bits_per_symbol", bits_per_symbol, 1e-4, 1e6)
    return check.number("symbol_energy", symbol_energy, 1e-12, 1e6) / bits / 10 ** (level / 10)


def _replayed(measured: MeasuredChannel, given: dict[str, Any]) -> dict[str, Any]:
    has_taps = _CHECKS["echoes"]("echoes", given["echoes"]).tolist() != [1]
    if has_taps or given["fading"] or given["doppler"] is not None:
        raise ValueError("replay sets the multipath, so give no taps, doppler or fading with it")
    paths = (
        {"fading": measured.fading(SPS)}
        if measured.doppler
        else {"echoes": measured.impulse_response}
    )
    return paths | {"noise_variance": given["noise_variance"] or measured.noise_variance}
