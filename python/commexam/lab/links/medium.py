"""The simulated channel."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator

from ... import _checks as check
from ...chain.names import CHANNELS
from ...chain.options import Options
from ...chain.pipeline import Pipeline
from ...chain.short_form import Paths
from ...chain.steps import NO_MULTIPATH, Arrival, fitted
from ...chain.waveforms import Spread
from ...dsp.fir import FirFilter
from ...jit import kernel
from ...text import parse, tables
from .noise import gaussian, noisy

OPTIONS = ("channel", "echoes", "taps", "diversity")
_SHORT_WORK = 1 << 15  # products, below which setting up a filter takes longer than running it
_MAX_TAPS = 256
_MAX_DIVERSITY = 16


def settled(options: Options) -> None:
    """Give the taps one name, and put the numbers of a file in place of its name."""
    if "taps" in options.left and "echoes" in options.left:
        raise ValueError("give taps or echoes, which are the same, but not both")
    if (taps := options.left.pop("taps", options.left.get("echoes"))) is not None:
        options.left["echoes"] = tables.vector_if_file(taps)


class Medium:
    """Multipath of unit energy, whose taps are fixed or fade independently, and then noise."""

    is_impaired = is_binary = False

    def __init__(self, options: Options) -> None:
        self.fades = (
            check.choice("channel", options.take("channel", "awgn"), CHANNELS) == "rayleigh"
        )
        self._given = np.trim_zeros(
            parse.taps("echoes", options.take("echoes", (1,)), _MAX_TAPS), "b"
        )
        self.taps = self._given / np.linalg.norm(self._given)
        self.branches = check.integer("diversity", options.take("diversity", 1), 1, _MAX_DIVERSITY)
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

    @property
    def paths(self) -> Paths:
        return Paths(len(self.taps), self.fades)

    def check_fits(self, pipeline: Pipeline) -> None:
        if self.branches > 1 and pipeline.symbol_span != 1:
            raise ValueError("diversity is for constellations and TCM, without a further receiver")

    def fades_by_frame(self, pipeline: Pipeline) -> bool:
        """Each symbol fades anew where the receiver can follow that, and otherwise each frame."""
        has_rake = any(isinstance(step, Spread) for step in pipeline.waveforms)
        return self.fades and not (pipeline.symbol_span and (self.is_flat or has_rake))

    def propagate(
        self, streams: list[np.ndarray], n0: float, random: Generator, pipeline: Pipeline
    ) -> Iterator[Arrival]:
        by_frame = self.fades_by_frame(pipeline)
        for stream in streams:
            if not self.fades:
                yield _filtered(stream, self.taps, n0, random)
            elif by_frame:
                yield _filtered(stream, self.taps * gaussian(len(self.taps), 1, random), n0, random)
            else:
                fade = self._combined if self.is_flat else self._faded_paths
                yield fade(stream.reshape(-1, pipeline.symbol_span or 1), n0, random)

    def _combined(self, symbols: np.ndarray, n0: float, random: Generator) -> Arrival:
        """Each row fades anew on each branch, with maximal-ratio combining."""
        if (span := symbols.shape[1]) > 1:  # Undoing the gain leaves only the noise scaled.
            powers = abs(gaussian(len(symbols), 1, random)) ** 2 + np.float32(1e-20)
            noise = gaussian(symbols.size, n0, random).reshape(symbols.shape)
            noise.view(np.float32)[:] *= powers[:, None] ** np.float32(-0.5)
            noise += symbols
            return Arrival(noise.ravel(), NO_MULTIPATH, (n0 / powers).repeat(span))
        symbols = symbols.ravel()
        total, power = np.zeros_like(symbols), np.full(len(symbols), 1e-20, np.float32)
        for _ in range(self.branches):
            gains = gaussian(len(symbols), 1 / self.branches, random)
            total += gains.conj() * noisy(gains * symbols, n0, random)
            power += gains.real**2 + gains.imag**2
        total *= 1 / power
        return Arrival(total, NO_MULTIPATH, n0 / power)

    def _faded_paths(self, symbols: np.ndarray, n0: float, random: Generator) -> Arrival:
        """Each tap has a gain for each row."""
        delays = np.flatnonzero(self.taps)
        taps = np.zeros((len(self.taps), len(symbols)), np.complex64)
        taps[delays] = gaussian(len(delays) * len(symbols), 1, random).reshape(len(delays), -1)
        taps *= self.taps[:, None]
        samples = np.zeros(symbols.size + delays[-1], np.complex64)
        for delay in delays:
            samples[delay:][: symbols.size] += (symbols * taps[delay, :, None]).ravel()
        return Arrival(noisy(samples, n0, random), taps, n0, span=symbols.shape[1])


def _filtered(stream: np.ndarray, taps: np.ndarray, n0: float, random: Generator) -> Arrival:
    if len(taps) > 1 and len(taps) * len(stream) < _SHORT_WORK:
        stream = _convolved(stream, taps.astype(np.complex64))
    elif len(taps) > 1:
        stream = FirFilter(taps)(fitted(stream, len(stream) + len(taps) - 1))
    elif taps[0] != 1:
        stream = stream * np.complex64(taps[0])
    else:
        taps = NO_MULTIPATH
    return Arrival(noisy(stream, n0, random), taps, n0)


@kernel
def _convolved(samples: np.ndarray, taps: np.ndarray) -> np.ndarray:
    result = np.zeros(len(samples) + len(taps) - 1, np.complex64)
    for delay in range(len(taps)):
        delayed = result[delay:]
        for i in range(len(samples)):
            delayed[i] += taps[delay] * samples[i]
    return result
