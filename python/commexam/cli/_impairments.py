"""The options of `commexam channel`, and the `Channel` that they make."""

import inspect
from collections.abc import Callable
from math import log10
from typing import Any, NamedTuple

import click

from ..chain.options import Options
from ..channel import Channel, Fading
from ..channel.model import RELATIVE_LEVELS
from ..lab.links.medium import Medium, settled
from ..text.parse import number
from ..text.units import spelled
from ._numbers import TAPS
from ._options import Bounded, Callback

_LOUDEST_DB = 200  # Channel takes no higher level.


class _Typed(NamedTuple):
    value: float
    is_in_hertz: bool


class _Frequency(Bounded):
    """In Hz if it has a unit or is above 0.5, and else in cycles per sample."""

    def __init__(self) -> None:
        super().__init__("Hz", -1e10, 1e10)
        self.name = "FREQ"

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        frequency = super().convert(value, param, ctx)
        return _Typed(frequency, abs(frequency) > 0.5 or str(value).strip()[-1].isalpha())


_FREQUENCY, _DB = _Frequency(), Bounded("dB", -200, 200)
#: For each argument of `Channel`: its flag, its type and its help.
_OPTIONS: dict[str, tuple[str, Any, str]] = {
    "replay": ("--replay", str, "Play the channel and the noise that bert --save-channel stored."),
    "fading": (
        "--fading",
        str,
        "A profile with options, such as eva:doppler_hz=70 or rician:k_db=6.",
    ),
    "echoes": ("--taps --echoes", TAPS, "Channel taps, one per sample: 1,0,0.3+0.3j, or a file."),
    "doppler": ("--doppler", _FREQUENCY, "Each tap fades (Rayleigh), with this Doppler shift."),
    "frequency_offset": ("--frequency-offset", _FREQUENCY, "The carrier's offset."),
    "phase": ("--phase", float, "The carrier's phase, in radians."),
    "clock_ppm": ("--ppm", Bounded("ppm", -1e4, 1e4), "The transmitter's clock error."),
    "delay": ("--delay", float, "A delay in samples, whole or not."),
    "gain_db": ("--gain", _DB, "A gain on signal and noise alike."),
    "dc_offset": ("--dc", str, "A DC offset, such as 0.01+0.02j."),
    "spur_db": ("--spur", _DB, "The level of a steady carrier."),
    "spur_frequency": ("--spur-frequency", _FREQUENCY, "Where that carrier lies."),
    "neighbour_db": ("--neighbour", _DB, "The level of a modulated neighbour."),
    "neighbour_frequency": ("--neighbour-frequency", _FREQUENCY, "Its centre."),
    "neighbour_bandwidth": ("--neighbour-bandwidth", _FREQUENCY, "Its full width."),
    "click_rate": ("--click-rate", float, "Impulse noise, in clicks per sample."),
    "click_db": ("--click-level", _DB, "The level of a click."),
    "click_length": ("--click-length", int, "The samples that a click lasts."),
    "linewidth": ("--linewidth", _FREQUENCY, "The line width of phase noise."),
    "settling_offset": ("--settling-offset", _FREQUENCY, "The carrier's error at each key-up."),
    "settling_time": ("--settling-time", float, "Its time constant, in samples."),
    "collision_db": ("--collision", _DB, "The level of a signal over the start of each burst."),
    "collision_length": ("--collision-length", int, "The samples that it covers."),
    "saturation_db": ("--saturation", _DB, "The level at which the amplifier saturates."),
    "iq_gain_db": ("--iq-gain", _DB, "IQ imbalance: the gain of Q over I."),
    "iq_phase": ("--iq-phase", float, "IQ imbalance: the error of their right angle, in radians."),
    "inverted": ("--inverted", bool, "Swap I and Q, which inverts the spectrum."),
    "seed": ("--seed", int, "The seed of everything that is random."),
}
#: Each impairment's details, which mean nothing without the option that turns it on.
_DETAILS = {
    "spur_db": ["spur_frequency"],
    "neighbour_db": ["neighbour_frequency", "neighbour_bandwidth"],
    "click_rate": ["click_db", "click_length"],
    "settling_offset": ["settling_time"],
    "collision_db": ["collision_length"],
}
_DEFAULTS = {name: p.default for name, p in inspect.signature(Channel).parameters.items()}


def options(command: Callback) -> Callback:
    for name, (flag, kind, text) in reversed(_OPTIONS.items()):
        if _DEFAULTS[name] and kind not in (str, TAPS):
            text += f"  [default: {_DEFAULTS[name]:g}]"
        how: dict[str, Any] = {"is_flag": True} if kind is bool else {"type": kind}
        command = click.option(*flag.split(), name, help=text, **how)(command)
    return command


class Impairments:
    """A `Channel` from the options. The rate and the signal's power are given once known."""

    def __init__(self, snr: float | None, noise_variance: float | None, **values: Any) -> None:
        if snr is not None and noise_variance is not None:
            raise ValueError("give --snr or --noise-variance, not both")
        given = {name: value for name, value in values.items() if value is not None}
        for switch, details in _DETAILS.items():
            if switch not in given and (alone := given.keys() & details):
                raise ValueError(f"{_OPTIONS[min(alone)][0]} needs {_OPTIONS[switch][0]}")
        if "dc_offset" in given:
            given["dc_offset"] = number("--dc", given["dc_offset"])
        if "click_rate" in given:
            given.setdefault("click_db", _DEFAULTS["click_db"])
        self._snr, self.noise_variance = snr, noise_variance or 0.0
        self._levels = {name: given.pop(name) for name in RELATIVE_LEVELS if name in given}
        typed = [name for name, value in given.items() if isinstance(value, _Typed)]
        self._frequencies = {name: given.pop(name) for name in typed}
        self._fading = given.pop("fading", None)
        self.channel = Channel(self.noise_variance, **given)
        if noise_variance is not None:
            self.channel.set_noise_variance(noise_variance)
        self.noise_variance = self.channel.noise_variance
        #: Whether any option is relative to the signal's power.
        self.needs_power = snr is not None or bool(self._levels)
        self.set_power(0)

    def set_rate(self, rate: float | None) -> None:
        if self._fading is not None:
            self.channel.set_fading(_fading_named(self._fading, rate))
        for name, (value, is_in_hertz) in self._frequencies.items():
            if is_in_hertz and rate is None:
                raise ValueError(
                    f"{name} must be at most 0.5 cycles per sample; "
                    "to give it in Hz, give --sample-rate too"
                )
            try:
                self._setter(name)(value / (rate or 1) if is_in_hertz else value)
            except ValueError as error:
                unit = f", which here is {spelled(rate)}" if rate else ""
                raise ValueError(f"{error}; its unit is one cycle per sample{unit}") from None

    def set_power(self, power: float) -> None:
        power_db = 10 * log10(power or 1e-99)
        for name, level in self._levels.items():
            self._setter(name)(min(max(power_db + level, -_LOUDEST_DB), _LOUDEST_DB))
        if self._snr is not None:
            self.noise_variance = min(power / 10 ** (self._snr / 10), 10 ** (_LOUDEST_DB / 10))
            self.channel.set_noise_variance(self.noise_variance)

    def _setter(self, name: str) -> Callable[[float], None]:
        return getattr(self.channel, f"set_{name}")


def _fading_named(text: str, rate: float | None) -> Fading:
    """The text is that of `ber --channel`, and the rate by default the stream's."""
    settled(options := Options({"channel": text}))
    is_given = "sample_rate" in options.left
    options.left = ({} if rate is None else {"sample_rate": rate}) | options.left
    medium = Medium(options)
    if not is_given:
        options.left.pop("sample_rate", None)
    options.refuse_the_rest()
    if (
        not medium.fades
        or medium.impairments
        or medium.branches > 1
        or not (medium.profile or medium.is_flat)
    ):
        raise ValueError(f"--fading must be rayleigh, rician or a profile, not {text}")
    return medium.profile or Fading(
        [0], [0], 1, medium.doppler, 10 * log10(medium.k) if medium.k else None
    )
