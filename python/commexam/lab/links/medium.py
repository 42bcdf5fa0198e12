"""The simulated channel, and what a receive half gets from any channel."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ... import _checks as check
from ...dsp.fir import FirFilter
from ...text import parse
from .noise import gaussian, noisy

CHANNELS = ("awgn", "rayleigh")
NO_MULTIPATH = check.frozen([1], complex)
_MAX_TAPS = 256
_MAX_DIVERSITY = 16


class Arrival(NamedTuple):
    """One received stream, with the true channel in a simulation and an estimate on the air."""

    samples: np.ndarray
    taps: np.ndarray
    #: N0. Behind simulated flat fading there is one for each symbol.
    noise_variance: Any


class Medium:
    """Multipath of unit energy, whose taps are fixed or fade independently, and then noise."""

    def __init__(self, channel: str = "awgn", echoes: ArrayLike = (1,), diversity: int = 1) -> None:
        self.fades = check.choice("channel", channel, CHANNELS) == "rayleigh"
        self._given = np.trim_zeros(parse.taps("echoes", echoes, _MAX_TAPS), "b")
        self.taps = self._given / np.linalg.norm(self._given)
        self.branches = check.integer("diversity", diversity, 1, _MAX_DIVERSITY)
        if self.branches > 1 and not (self.fades and self.is_flat):
            raise ValueError("diversity needs channel rayleigh, without multipath")

    def __str__(self) -> str:
        parts = ["Rayleigh" if self.fades else "AWGN"]
        if self.branches > 1:
            parts.append(f"diversity {self.branches}")
        if not self.is_flat:
            taps = (f"{tap if tap.imag else tap.real:.3g}" for tap in self._given + 0)
            parts.append(f"channel taps {' '.join(taps)}")
        return ", ".join(parts)

    @property
    def is_flat(self) -> bool:
        return len(self.taps) == 1

    @property
    def diversity(self) -> int | None:
        """The `diversity` argument of `lab.theory`."""
        return self.branches if self.fades else None

    def mean(self, rate: Callable[[np.ndarray], np.ndarray], ebn0_db: np.ndarray) -> np.ndarray:
        """The mean of an error rate over any flat fading, by the trapezoidal rule in dB."""
        if not self.fades:
            return rate(ebn0_db)
        levels_db = np.arange(ebn0_db.min().clip(max=0) - 70, 45, 0.5)
        powers = 10 ** ((levels_db - ebn0_db[:, None]) / 10)
        return powers * np.exp(-powers) @ rate(levels_db) * 0.5 * np.log(10) / 10

    def streams(self, rows: np.ndarray, guard: int = 0) -> np.ndarray:
        """Frames are sent as one stream, or with fading as one stream each.

        `guard` more items follow each stream, so that its end is received as well as its middle.
        """
        streams = rows if self.fades else rows.reshape(1, -1)
        return extended(streams, guard)


class Transceiver:
    """The base of bit channels and symbol channels: a transmit half and a receive half."""

    #: The work for a bit or a symbol, relative to that of adding noise.
    cost = 1.0
    #: Whether a fade lasts for a whole frame.
    fades_by_frame = False
    #: Whether the receive half deals with multipath, given the channel taps.
    uses_taps = False

    def __init__(self, medium: Medium) -> None:
        self.medium = medium

    def propagate(self, streams: np.ndarray, n0: float, random: Generator) -> Iterable[Arrival]:
        """Simulate the channel between the halves. Each stream gets its own fade."""
        for stream in streams:
            taps = self.medium.taps
            if self.medium.fades:
                taps = taps * gaussian(len(taps), 1, random)
            yield Arrival(noisy(FirFilter(taps)(stream), n0, random), taps, n0)

    def prepared(self, arrival: Arrival) -> Arrival:
        """A real channel, which may be of any length, in a form that the receive half can take."""
        return arrival

    def symbols(self, arrival: Arrival) -> np.ndarray:
        """What a constellation diagram of the receiver would show."""
        return arrival.samples


def strongest(taps: np.ndarray) -> complex:
    return complex(taps[abs(taps).argmax()])


def extended(rows: np.ndarray, count: int) -> np.ndarray:
    """Each row continued with `count` items from its own start. They are never counted."""
    return np.hstack([rows, rows.take(np.arange(count), axis=1, mode="wrap")]) if count else rows


def filled(rows: np.ndarray, multiple: int) -> np.ndarray:
    return extended(rows, -rows.shape[1] % multiple)
