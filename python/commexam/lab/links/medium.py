"""What the simulated channel is. `propagation` sends samples across it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ... import _checks as check
from ...chain import names
from ...chain.antennas import Antennas
from ...chain.modulations import Mapped
from ...chain.options import Options
from ...chain.pipeline import Pipeline
from ...chain.short_form import Paths
from ...chain.waveforms import Spread
from ...channel import Channel, Fading
from ...channel.fading import MAX_DOPPLER
from ...channel.measured import MeasuredChannel
from ...channel.model import IMPAIRMENTS
from ...channel.profile import multipath_of
from ...modulation import Constellation
from ...text import parse, tables, units
from ..theory._fading import COMBINERS, fading_tail, rice_density

OPTIONS = (
    *("channel", "echoes", "taps", "diversity", "combining", "k_db", "p", "backoff_db"),
    *("sample_rate", "delay_spread", "doppler", "doppler_hz", *IMPAIRMENTS),
)
#: These grow or start anew with a stream, so with any of them each frame is a stream of its own.
_DRIFTS = ("frequency_offset", "linewidth", "clock_ppm", "settling_offset", "collision_db")
_MAX_TAPS = 256
_MAX_DIVERSITY = 16


def settled(options: Options) -> None:
    """Bring the channel's options into one form, with what a file holds in place of its name."""
    left = options.left
    if "taps" in left and "echoes" in left:
        raise ValueError("give taps or echoes, which are the same, but not both")
    if (taps := left.pop("taps", left.get("echoes"))) is not None:
        left["echoes"] = tables.vector_if_file(taps)
    if isinstance(channel := left.get("channel"), str) or hasattr(channel, "__fspath__"):
        if str(channel).lower().endswith(".json"):
            measured = MeasuredChannel.load(str(channel))
            if "echoes" in left:
                raise ValueError(f"{channel} has the taps, so give no others")
            left |= (
                {"channel": measured.fading(1)} if measured.doppler else {"echoes": measured.taps}
            )
            left["channel"] = left["channel"] if measured.doppler else "awgn"
        elif ":" in str(channel):
            name = str(channel).partition(":")[0]
            options.left = names.settings(str(channel)[len(name) :]) | left | {"channel": name}


class Medium:
    """Multipath of unit mean energy, which may fade, and then a radio's faults and noise."""

    #: The profile whose paths fade. Without one, the taps may still fade, each on its own.
    profile: Fading | None = None
    #: The Rice factor of the first path, as a ratio, and the Doppler shift in cycles per sample.
    k, doppler = 0.0, 0.0
    #: Of a binary channel: the probability of a flip or an erasure, unless Eb/N0 sets it.
    probability: float | None = None

    def __init__(
        self, options: Options, has_antennas: bool = False, own: tuple[str, ...] = ()
    ) -> None:
        """Options in `own` are left for the caller."""
        channel = options.take("channel", "rayleigh" if has_antennas else "awgn")
        self._given = parse.taps("echoes", options.take("echoes", (1,)), _MAX_TAPS)
        self._given = np.trim_zeros(self._given, "b")
        #: Where they fade, their RMS sizes.
        self.taps = self._given / np.linalg.norm(self._given)
        self.kind = (
            "fading"
            if isinstance(channel, Fading)
            else check.choice("channel", channel, names.CHANNELS)
        )
        self.is_binary = self.kind in ("bsc", "bec")
        self.fades = not (self.is_binary or self.kind == "awgn")
        if self.kind in ("rayleigh", "rician"):
            self._take_fading(options, "doppler" not in own)
        elif self.fades:
            self._take_profile(channel, options)
        elif self.is_binary and (given := options.take("p")) is not None:
            self.probability = check.number("p", given, 0, 0.5 if self.kind == "bsc" else 1)
        self.branches = check.integer("diversity", options.take("diversity", 1), 1, _MAX_DIVERSITY)
        self.combining = check.choice("combining", options.take("combining", "mrc"), COMBINERS)
        if self.branches > 1 and not (self.fades and self.is_flat):
            raise ValueError("diversity needs channel rayleigh or rician, without multipath")
        #: The arguments of `Channel`, with levels in dB over the signal's power.
        self.impairments = _impairments(options, own)

    def __str__(self) -> str:
        known = {
            "rayleigh": "Rayleigh",
            "rician": f"Rician, K = {10 * np.log10(self.k or 1):.3g} dB",
        }
        parts = [
            known.get(self.kind, "fading paths" if self.kind == "fading" else self.kind.upper())
        ]
        if self.profile and not self.is_flat:
            spread = self.profile.rms_delay_spread * self.profile.sample_rate
            parts.append(f"delay spread {spread:.3g} samples")
        elif not self.is_flat:
            taps = [f"{tap if tap.imag else tap.real:.3g}" for tap in self._given + 0]
            parts.append(f"channel taps {' '.join(taps)}")
        if self.branches > 1:
            parts.append(
                f"diversity {self.branches}" + f" ({self.combining})" * (self.combining != "mrc")
            )
        figures = {"Doppler": self.doppler or None, "p": self.probability} | self.impairments
        return ", ".join(
            parts + [f"{name} {value:.4g}" for name, value in figures.items() if value is not None]
        )

    @property
    def is_flat(self) -> bool:
        return len(self.taps) == 1

    @property
    def is_impaired(self) -> bool:
        """Whether the usual theory of noise and fading does not hold."""
        return bool(self.impairments) or self.is_binary

    @property
    def paths(self) -> Paths:
        return Paths(len(self.taps), self.fades)

    @property
    def diversity(self) -> Any:
        """The `diversity` argument of `lab.theory`, for flat fading."""
        return fading_tail(self.branches, self.combining, self.k) if self.fades else None

    def mean(self, rate: Callable[[np.ndarray], np.ndarray], ebn0_db: np.ndarray) -> np.ndarray:
        """The mean of an error rate over any flat fading, by the trapezoidal rule in dB."""
        if not self.fades:
            return rate(ebn0_db)
        step = min(0.5, 2 / (1 + self.k) ** 0.5)
        levels_db = np.arange(ebn0_db.min().clip(max=0) - 70, 45, step)
        powers = 10 ** ((levels_db - ebn0_db[:, None]) / 10)
        return powers * rice_density(powers, self.k) @ rate(levels_db) * step * np.log(10) / 10

    def check_fits(self, pipeline: Pipeline) -> None:
        if self.branches > 1 and pipeline.symbol_span != 1:
            raise ValueError("diversity is for constellations and TCM, without a further receiver")
        step, qpsk = pipeline.modulation, Constellation.named("qpsk")
        is_plain = isinstance(step, Mapped) and step.points in (Constellation.named("bpsk"), qpsk)
        if self.is_binary and not (
            is_plain and self.is_flat and not pipeline.waveforms and not self.impairments
        ):
            raise ValueError(f"{self.kind} carries bits: give it codes and bpsk, and nothing else")
        if antennas := pipeline.antennas:
            self._check_antennas(antennas)

    def fades_by_frame(self, pipeline: Pipeline) -> bool:
        """Each symbol fades anew where the receiver can follow that, and otherwise each frame."""
        if pipeline.antennas:
            return pipeline.antennas.ofdm is not None
        has_rake = any(isinstance(step, Spread) for step in pipeline.waveforms)
        by_symbol = pipeline.symbol_span and (self.is_flat or has_rake)
        return self.fades and bool(self.doppler or self.profile or not by_symbol)

    def splits_frames(self, pipeline: Pipeline) -> bool:
        """Whether each frame is a stream of its own."""
        return self.fades_by_frame(pipeline) or any(name in self.impairments for name in _DRIFTS)

    def _check_antennas(self, antennas: Antennas) -> None:
        if not self.fades or self.k or self.doppler or self.impairments:
            raise ValueError(
                f"{antennas.name} takes Rayleigh fading, without Doppler or impairments"
            )
        if not self.is_flat and not antennas.ofdm:
            raise ValueError(f"{antennas.name} takes multipath only with ofdm after it")

    def _take_fading(self, options: Options, takes_doppler: bool) -> None:
        if self.kind == "rician":
            self.k = 10 ** (check.number("k_db", options.take("k_db", 6), -60, 60) / 10)
        doppler = options.take("doppler", 0) if takes_doppler else 0
        if (hertz := options.take("doppler_hz")) is not None:
            rate = _sample_rate(options, "doppler_hz")
            doppler = (
                check.number("doppler_hz", _quantity(hertz, "Hz"), 0, MAX_DOPPLER * rate) / rate
            )
        self.doppler = check.number("doppler, in cycles per sample,", doppler, 0, MAX_DOPPLER)

    def _take_profile(self, channel: Fading | str, options: Options) -> None:
        if not self.is_flat:
            raise ValueError("a fading profile has its own paths, so give no taps")
        if isinstance(channel, str):
            rate, spread = _sample_rate(options, self.kind), options.take("delay_spread")
            channel = Fading.named(self.kind, rate, 0, _quantity(spread, "s"))
        rate = channel.sample_rate
        hertz = _quantity(options.take("doppler_hz", channel.doppler_hz), "Hz")
        if (doppler := options.take("doppler")) is not None:
            hertz = check.number("doppler, in cycles per sample,", doppler, 0, MAX_DOPPLER) * rate
        self.profile = Fading(channel.delays, channel.powers_db, rate, hertz, channel.k_db)
        paths, self.doppler = multipath_of(self.profile), self.profile.doppler_hz / rate
        self.k = 0.0 if channel.k_db is None else 10 ** (channel.k_db / 10)
        self.taps = np.sqrt(abs(paths.weights) ** 2 @ self.profile.powers)
        check.integer("the number of taps that the profile spans", len(self.taps), 1, _MAX_TAPS)


def _impairments(options: Options, own: tuple[str, ...]) -> dict[str, Any]:
    given = options.some(*(name for name in IMPAIRMENTS if name not in own))
    if (backoff := options.take("backoff_db")) is not None:
        given["saturation_db"] = check.number("backoff_db", backoff, -200, 200)
    if isinstance(given.get("dc_offset"), str):
        given["dc_offset"] = parse.number("dc_offset", given["dc_offset"])
    Channel(seed=0, **given)  # It checks them.
    return {name: value for name, value in given.items() if value or name.endswith("_db")}


def _sample_rate(options: Options, user: str) -> float:
    if (rate := options.take("sample_rate")) is None:
        raise ValueError(f"{user} needs the option sample_rate, as :sample_rate=10M")
    return check.number("sample_rate", _quantity(rate, "Hz", "S/s"), 1e-6, 1e12)


def _quantity(value: Any, *unit: str) -> Any:
    return units.quantity(value, *unit) if isinstance(value, str) else value
