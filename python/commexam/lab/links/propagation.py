"""Samples across a `Medium`. A textbook receiver is told the taps, but not the impairments."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.special import ndtr

from ...chain.antennas import Antennas
from ...chain.pipeline import Pipeline
from ...chain.steps import NO_MULTIPATH, Arrival, fitted
from ...chain.waveforms import Multicarrier
from ...channel import Channel
from ...channel.fading import Multipath, PathGains, faded
from ...channel.model import AT_THE_TRANSMITTER, RELATIVE_LEVELS
from ...channel.profile import multipath_of
from ...dsp.fir import FirFilter
from ...jit import kernel
from .._decibels import decibels
from .medium import Medium
from .noise import gaussian, noisy

_SHORT_WORK = 1 << 16  # products, below which setting up a filter takes longer than running it
_APART = 2.877  # Doppler cycles between frames: a zero of J0, so that each fades on its own
_TOLD_PER_CYCLE = 256  # While taps move, the receiver is told them this often, or for each sample.


class Propagation:
    """One batch."""

    def __init__(self, medium: Medium, pipeline: Pipeline, n0: float, random: Generator) -> None:
        self._medium, self._pipeline, self._n0, self._random = medium, pipeline, n0, random

    def __call__(self, streams: list[np.ndarray]) -> Iterator[Arrival]:
        medium, pipeline = self._medium, self._pipeline
        by_frame = medium.fades_by_frame(pipeline)
        if pipeline.antennas:
            return (self._between_antennas(stream, pipeline.antennas) for stream in streams)
        if medium.impairments:
            streams = [self._impaired(stream, is_transmitter=True) for stream in streams]
        if medium.is_binary:
            return map(self._binary, streams)
        if medium.doppler or medium.profile:
            return self._moving(streams)
        if medium.fades and not by_frame:
            fade = self._by_symbol if medium.is_flat else self._paths_by_symbol
            return (fade(stream.reshape(-1, pipeline.symbol_span or 1)) for stream in streams)
        fades = (self._fades(len(medium.taps), 1)[:, 0] if by_frame else 1 for _ in streams)
        return (
            self._filtered(s, medium.taps * fade) for s, fade in zip(streams, fades, strict=True)
        )

    def _fades(self, paths: int, count: int, power: float = 1) -> np.ndarray:
        """Gains of that mean power. Those of the first path have any steady part."""
        gains = gaussian(paths * count, power, self._random).reshape(paths, count)
        if k := self._medium.k:
            gains[0] = (gains[0] + (k * power) ** 0.5) / (k + 1) ** 0.5
        return gains

    def _heard(self, samples: np.ndarray) -> np.ndarray:
        if self._medium.impairments:
            return self._impaired(samples.ravel(), is_transmitter=False)
        return noisy(samples, self._n0, self._random)

    def _impaired(self, samples: np.ndarray, is_transmitter: bool) -> np.ndarray:
        pipeline = self._pipeline
        power_db = decibels(pipeline.bit_energy * pipeline.frame_bits / pipeline.frame_samples)
        given = {"click_db": 40} | self._medium.impairments
        chosen: dict[str, Any] = {
            name: value + power_db if name in RELATIVE_LEVELS else value
            for name, value in given.items()
            if (name in AT_THE_TRANSMITTER) == is_transmitter
        }
        if is_transmitter and not chosen:
            return samples
        channel = Channel(0 if is_transmitter else self._n0, seed=self._random, **chosen)
        return fitted(channel(samples), len(samples))

    def _filtered(self, stream: np.ndarray, taps: np.ndarray) -> Arrival:
        if len(taps) > 1 and len(taps) * len(stream) < _SHORT_WORK:
            stream = _convolved(stream, taps.astype(np.complex64))
        elif len(taps) > 1:
            stream = FirFilter(taps)(fitted(stream, len(stream) + len(taps) - 1))
        elif taps[0] != 1:
            stream = stream * np.complex64(taps[0])
        else:
            taps = NO_MULTIPATH
        return self._told(Arrival(self._heard(stream), taps, self._n0))

    def _told(self, arrival: Arrival) -> Arrival:
        """OFDM's textbook receiver knows each symbol's common phase, and is left with the ICI."""
        offset, waveforms = (
            self._medium.impairments.get("frequency_offset"),
            self._pipeline.waveforms,
        )
        if not (offset and waveforms and isinstance(waveforms[-1], Multicarrier)):
            return arrival
        times, taps = np.arange(len(arrival.samples)), arrival.taps.reshape(len(arrival.taps), -1)
        turned = taps.take(times // arrival.span, 1, mode="clip") * np.exp(
            2j * np.pi * offset * times
        )
        return arrival._replace(taps=turned, span=1)

    def _by_symbol(self, symbols: np.ndarray) -> Arrival:
        """Each row fades anew on each branch."""
        count, span = symbols.shape
        if span > 1 and not self._medium.impairments:  # Undoing the gain only scales the noise.
            powers = abs(self._fades(1, count)[0]) ** 2 + np.float32(1e-20)
            noise = gaussian(symbols.size, self._n0, self._random)
            _scale_and_add(noise, powers, symbols)
            return Arrival(noise, NO_MULTIPATH, (self._n0 / powers).repeat(span))
        branches = self._medium.branches
        gains = (self._fades(1, count, 1 / branches)[0] for _ in range(branches))
        return self._combined(symbols.ravel(), (g.repeat(span) if span > 1 else g for g in gains))

    def _combined(self, samples: np.ndarray, branches: Iterator[np.ndarray]) -> Arrival:
        """From the gain of each sample on each branch."""
        total, power = np.zeros_like(samples), np.full(len(samples), 1e-20, np.float32)
        combining = self._medium.combining
        for gains in branches:
            matched, powers = (
                gains.conj() * self._heard(gains * samples),
                gains.real**2 + gains.imag**2,
            )
            if combining == "selection":
                total, power = np.where(powers > power, matched, total), np.maximum(powers, power)
            elif combining == "egc":
                sizes = np.sqrt(powers) + np.float32(1e-20)
                total, power = total + matched / sizes, power + sizes
            else:
                total += matched
                power += powers
        total *= 1 / power
        noise = (
            self._n0 * self._medium.branches / power**2 if combining == "egc" else self._n0 / power
        )
        return Arrival(total, NO_MULTIPATH, noise)

    def _paths_by_symbol(self, symbols: np.ndarray) -> Arrival:
        """Each tap has a gain for each row."""
        sizes = self._medium.taps
        delays = np.flatnonzero(sizes)
        taps = np.zeros((len(sizes), len(symbols)), np.complex64)
        taps[delays] = self._fades(len(delays), len(symbols))
        taps *= sizes[:, None]
        samples = np.zeros(symbols.size + delays[-1], np.complex64)
        for delay in delays:
            samples[delay:][: symbols.size] += (symbols * taps[delay, :, None]).ravel()
        return Arrival(self._heard(samples), taps, self._n0, span=symbols.shape[1])

    def _moving(self, streams: list[np.ndarray]) -> Iterator[Arrival]:
        """The frames meet stretches of one long fading process that lie far apart."""
        medium, paths = self._medium, self._paths()
        seeds = self._random.integers(2**63, size=medium.branches).tolist()
        draws, start, doppler = [PathGains(paths, seed) for seed in seeds], 0.0, medium.doppler
        for stream in streams:
            count = len(stream) + len(paths.weights) - 1
            if medium.is_flat and self._pipeline.symbol_span:
                cycles = start + doppler * np.arange(count)
                yield self._combined(stream, (d.at(cycles)[0] / len(draws) ** 0.5 for d in draws))
            elif doppler:
                span = max(1, min(int(1 / (doppler * _TOLD_PER_CYCLE)), 16))
                cycles = start + doppler * (np.arange(0, count, span) + (span - 1) / 2)
                heard = self._heard(faded(draws[0], fitted(stream, count), start, doppler))
                yield self._told(
                    Arrival(heard, paths.weights @ draws[0].at(cycles), self._n0, True, span)
                )
            else:
                gains = paths.steady + paths.sizes * gaussian(len(paths.sizes), 1, self._random)
                yield self._filtered(stream, paths.weights @ gains)._replace(is_measured=True)
            start += doppler * count + _APART

    def _paths(self) -> Multipath:
        if self._medium.profile:
            return multipath_of(self._medium.profile)
        paths, k = Multipath.of_taps(self._medium.taps), self._medium.k
        paths.steady[0], paths.sizes[0] = (k / (k + 1)) ** 0.5, (k + 1) ** -0.5
        return paths

    def _between_antennas(self, rows: np.ndarray, antennas: Antennas) -> Arrival:
        """Each path has the mean power 1 / rx. Alone, each block fades anew; under OFDM, each
        frame.
        """
        shape: Any = antennas.rx, antennas.tx, -1
        if antennas.ofdm is None:
            count = rows.size // antennas.block * antennas.rx
            taps = gaussian(count, 1 / antennas.rx, self._random).reshape(shape)
            samples, lead = (taps.repeat(antennas.block, axis=2) * rows).sum(axis=1), 0
        else:
            paths = self._paths()
            count = antennas.rx * antennas.tx * len(paths.sizes)
            gains = gaussian(count, 1 / antennas.rx, self._random).reshape(shape) * paths.sizes
            taps, lead = (gains @ paths.weights.T).astype(np.complex64), paths.lead
            heard = [sum(map(_convolved, rows, each)) for each in taps]
            lead = max(0, lead - antennas.ofdm.profile.cp_len // 4)
            samples = np.array(heard)[:, lead:]
        return Arrival(self._heard(samples).reshape(samples.shape), taps, self._n0, lead=lead)

    def _binary(self, stream: np.ndarray) -> Arrival:
        """Each bit is a real number of its own. The noise variance makes the LLRs the true ones."""
        parts = stream.view(np.float32)
        size = float(abs(parts).max())
        chance = binary_probability(self._medium, size**2 / self._n0)
        is_hit = self._random.random(len(parts)) < chance
        if self._medium.kind == "bec":
            return Arrival((parts * ~is_hit).view(np.complex64), NO_MULTIPATH, size**2 / 8)
        odds = np.log((1 - chance + 1e-9) / (chance + 1e-12))
        return Arrival(
            np.where(is_hit, -parts, parts).view(np.complex64), NO_MULTIPATH, 4 * size**2 / odds
        )


def binary_probability(medium: Medium, ecn0: Any) -> Any:
    """Unless it is given: that of a wrong decision, or of an erasure with the same Bhattacharyya
    bound.
    """
    if medium.probability is not None:
        return medium.probability + 0 * ecn0
    return ndtr(-np.sqrt(2 * ecn0)) if medium.kind == "bsc" else np.exp(-ecn0)


@kernel
def _convolved(samples: np.ndarray, taps: np.ndarray) -> np.ndarray:
    result = np.zeros(len(samples) + len(taps) - 1, np.complex64)
    for delay in range(len(taps)):
        delayed = result[delay:]
        for i in range(len(samples)):
            delayed[i] += taps[delay] * samples[i]
    return result


@kernel
def _scale_and_add(noise: np.ndarray, powers: np.ndarray, symbols: np.ndarray) -> None:
    span = symbols.shape[1]
    for row in range(len(symbols)):
        scale = np.float32(1) / np.sqrt(powers[row])
        for i in range(span):
            noise[row * span + i] = symbols[row, i] + noise[row * span + i] * scale
