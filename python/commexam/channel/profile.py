"""The design object of a fading channel."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._design import Design
from .fading import MAX_DOPPLER, MAX_TAPS, Multipath, PathGains
from .seeds import Seed, checked_seed
from .standards import PROFILES, SCALED

NAMES = ("rayleigh", *PROFILES)
MAX_PATHS = 256
_REACH = 20  # samples of the interpolator on either side of a path
_MOST_GAINS = 1 << 27


class Fading(Design):
    """Paths that fade independently, with Jakes's Doppler spectrum and a mean power of 1 in all.

    See Proakis and Salehi, Digital Communications, 5th edition, section 13.1.

    Args:
        delays: of up to 256 paths, in seconds. They need not be whole samples.
        powers_db: their mean powers, to any common scale.
        sample_rate: in samples per second.
        doppler_hz: the largest Doppler shift, up to a tenth of the sample rate.
        k_db: gives the first path a steady part, this much stronger than its fading part.

    >>> eva = Fading.named("eva", sample_rate=10e6, doppler_hz=70)
    >>> round(eva.rms_delay_spread * 1e9), round(eva.coherence_time * 1e3, 1)
    (357, 6.0)
    """

    delays: np.ndarray
    powers_db: np.ndarray
    sample_rate: float
    doppler_hz: float
    k_db: float | None
    _caption = "{0.delays.size} paths"

    def __init__(
        self,
        delays: ArrayLike,
        powers_db: ArrayLike,
        sample_rate: float,
        doppler_hz: float = 0,
        k_db: float | None = None,
    ) -> None:
        rate = check.number("sample_rate", sample_rate, 1e-6, 1e12)
        times = check.vector("delays", delays, float, 1, MAX_PATHS)
        for extreme in times.min(), times.max():
            check.number(
                "delays, in seconds,", float(extreme), 0, (MAX_TAPS - 2 * _REACH - 1) / rate
            )
        self._define(
            delays=times,
            powers_db=check.vector("powers_db", powers_db, float, len(times), len(times)),
            sample_rate=rate,
            doppler_hz=check.number("doppler_hz", doppler_hz, 0, MAX_DOPPLER * rate),
            k_db=None if k_db is None else check.number("k_db", k_db, -100, 100),
        )

    @classmethod
    def named(
        cls, name: str, sample_rate: float, doppler_hz: float = 0, delay_spread: float | None = None
    ) -> Fading:
        """`"rayleigh"`, `"epa"`, `"eva"`, `"etu"`, `"tdl-a30"`, `"tdl-b100"` or `"tdl-c300"`; or
        `"tdl-a"` to `"tdl-e"`, which need the RMS `delay_spread` in seconds.
        """
        name = check.choice("name", name, NAMES)
        if (name in SCALED) != (delay_spread is not None):
            need = "needs a delay_spread in seconds, such as 100e-9"
            raise ValueError(f"{name} {need if name in SCALED else 'takes no delay_spread'}")
        unit = 1e-9 if delay_spread is None else check.number("delay_spread", delay_spread, 0, 1)
        delays, powers = (np.array(row.split(), float) for row in PROFILES.get(name, ("0", "0")))
        k_db = None
        if name in ("tdl-d", "tdl-e"):
            k_db, total = powers[0] - powers[1], 10 * np.log10(np.sum(10 ** (powers[:2] / 10)))
            delays, powers = delays[1:], np.r_[total, powers[2:]]
        return cls(delays * unit, powers, sample_rate, doppler_hz, k_db)

    @cached_property
    def powers(self) -> np.ndarray:
        """Of each path, as shares of 1."""
        powers = 10 ** ((self.powers_db - self.powers_db.max()) / 10)
        return check.frozen(powers / powers.sum())

    @property
    def rms_delay_spread(self) -> float:
        """In seconds."""
        return float(self.powers @ (self.delays - self.powers @ self.delays) ** 2) ** 0.5

    @property
    def coherence_bandwidth(self) -> float:
        """In Hz, for a correlation of about one half: 1 / (5 `rms_delay_spread`)."""
        return 0.2 / self.rms_delay_spread if self.rms_delay_spread else np.inf

    @property
    def coherence_time(self) -> float:
        """In seconds, by the usual rule 0.423 / `doppler_hz`."""
        return 0.423 / self.doppler_hz if self.doppler_hz else np.inf

    @property
    def lead(self) -> int:
        """Row `lead` of `taps` has the delay 0. A path between samples also reaches those
        before.
        """
        return multipath_of(self).lead

    def gains(self, count: int, seed: Seed = 0) -> np.ndarray:
        """What `Channel(fading=self, seed=seed)` draws: a row for each path, a column per
        sample.
        """
        count = check.integer("count", count, 0, _MOST_GAINS // len(self.delays))
        paths = multipath_of(self)
        cycles = (np.arange(count) + paths.lead) * (self.doppler_hz / self.sample_rate)
        return PathGains(paths, checked_seed(seed)).at(cycles)

    def taps(self, count: int, seed: Seed = 0) -> np.ndarray:
        """The same as channel taps: output n is the sum of taps[d, n] times input n + lead - d."""
        weights = multipath_of(self).weights
        check.integer("count", count, 0, _MOST_GAINS // len(weights))
        return weights @ self.gains(count, seed)

    @cached_property
    def _multipath(self) -> Multipath:
        """A sinc in a Kaiser window puts each path between the samples."""
        places = (self.delays * self.sample_rate).round(6)
        lead = _REACH if (places % 1).any() else 0
        gaps = np.arange(-lead, int(places.max()) + lead + 1)[:, None] - places
        window = np.i0(3 * np.sqrt(np.maximum(1 - (gaps / _REACH) ** 2, 0))) / np.i0(3)
        weights = (np.sinc(gaps) * window * (abs(gaps) < _REACH)).round(12)
        used = np.flatnonzero(weights**2 @ self.powers > 1e-7)
        first = min(used[0], lead)
        k = 0 if self.k_db is None else 10 ** (self.k_db / 10)
        steady = np.zeros(len(places))
        steady[0] = self.powers[0] * k / (k + 1)
        weights = weights[first : used[-1] + 1].astype(np.complex64)
        sizes = np.sqrt(self.powers - steady)
        return Multipath(np.arange(len(places)), sizes, np.sqrt(steady), weights, lead - first)


def multipath_of(fading: Fading) -> Multipath:
    return fading._multipath  # noqa: SLF001, RUF100
