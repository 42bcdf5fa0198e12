"""Our pulses, multicarrier waveforms, spreading and equalizers as steps."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .. import _checks as check
from .._design import changed
from ..coding import Interleaver
from ..modulation import Pulse
from ..modulation.offset_qpsk import oqpsk_match, oqpsk_shape
from ..multicarrier import OfdmProfile
from ..multicarrier.profile import frequency_response
from ..spreading import SpreadingCode
from .codes import drawn_order, random_order
from .steps import NO_MULTIPATH, Arrival, Signal, WaveformStep, bin_gains, filled, fitted

_WEAKEST = 1e-12  # the power gain that a dead carrier is taken to have


@dataclass(frozen=True, eq=False)
class Shaped(WaveformStep):
    """A pulse and its matched filter. Zeros surround each stream, so that no pulse is cut.

    Channel taps are one sample apart. What they do to the symbols is passed on, for an equalizer.
    """

    pulse: Pulse
    is_transparent = True

    @property
    def expansion(self) -> float:
        return self.pulse.sps

    @property
    def cost(self) -> float:
        return 2 * self.pulse.sps

    @property
    def _guard(self) -> int:
        return max(self.pulse.delay, len(self.pulse.taps) - self.pulse.delay - 1) // self.pulse.sps

    def transmit(self, items: np.ndarray) -> np.ndarray:
        return self.pulse.shape(np.pad(items, self._guard))

    def receive(self, arrival: Arrival, count: int, sent: int) -> Arrival:
        pulse, taps, guard = self.pulse, arrival.steady_taps, self._guard
        main = int(abs(taps).argmax())
        symbols = np.asarray(pulse.match(arrival.samples[main:]))
        energy, centre = np.sum(abs(pulse.taps) ** 2), len(pulse.taps) - 1 + main
        joint = np.convolve(np.correlate(pulse.taps, pulse.taps, "full"), taps)
        response, cursor = joint[centre % pulse.sps :: pulse.sps], centre // pulse.sps
        kept = np.flatnonzero(abs(response) > 0.01 * abs(response).max())
        first = min(max(kept[0], cursor - guard), cursor)
        channel = response[first : max(kept[-1], cursor) + 1].astype(complex)
        return Arrival(symbols[guard - cursor + first :], channel, arrival.n0 * energy, True)


@dataclass(frozen=True, eq=False)
class Offset(Shaped):
    """Q is half a symbol late, and nothing equalizes multipath."""

    uses_taps = False

    @property
    def _guard(self) -> int:
        return 16

    def transmit(self, items: np.ndarray) -> np.ndarray:
        return oqpsk_shape(np.pad(items, self._guard), self.pulse)

    def receive(self, arrival: Arrival, count: int, sent: int) -> Arrival:
        symbols = oqpsk_match(arrival.samples, self.pulse)[self._guard :]
        return Arrival(symbols, NO_MULTIPATH, arrival.n0)


@dataclass(frozen=True, eq=False)
class Multicarrier(WaveformStep):
    """OFDM with a one-tap equalizer. While the taps fade, each symbol gets their mean."""

    profile: OfdmProfile
    is_transparent = True

    @cached_property
    def overhead(self) -> float:  # type: ignore[override]
        pilots = np.sum(abs(self.profile.pilot_symbols) ** 2) / self.signal.energy
        return (1 + self.profile.overhead) * (1 + pilots / self._carriers)

    @property
    def expansion(self) -> float:
        return self.profile.symbol_len / self._carriers

    @property
    def _carriers(self) -> int:
        return len(self.profile.data_carriers)

    def powers(self, taps: np.ndarray) -> np.ndarray:
        """The power gain of each data carrier."""
        return np.maximum(abs(self.profile.gains(taps)) ** 2, _WEAKEST)

    def transmit(self, items: np.ndarray) -> np.ndarray:
        return self.profile.modulate(filled(items, self._carriers))

    def receive(self, arrival: Arrival, count: int, sent: int) -> Arrival:
        arrival = arrival.timed(self.profile.cp_len)
        rows = np.reshape(
            self.profile.demodulate(fitted(arrival.samples, sent)), (-1, self._carriers)
        )
        gains = self._spectra(arrival, len(rows)).take(self.profile.data_carriers, axis=1)
        return self._equalized(rows, gains.conj(), abs(gains) ** 2, arrival)

    def _spectra(self, arrival: Arrival, symbols: int) -> np.ndarray:
        """The channel's gain on each bin: one row, or one for each symbol."""
        size, length, taps = self.profile.fft_len, self.profile.symbol_len, arrival.taps
        if taps.ndim == 1 and not arrival.lead:
            return frequency_response(taps, size)[None].astype(np.complex64)
        if taps.ndim > 1:
            times = length * np.arange(symbols)[:, None] + np.arange(length - size, length)
            taps = taps.take((times + arrival.lead) // arrival.span, 1, mode="clip").mean(axis=2)
        return bin_gains(np.atleast_2d(taps.T), size, arrival.lead).astype(np.complex64)

    def _equalized(
        self, rows: np.ndarray, factors: Any, powers: np.ndarray, arrival: Arrival
    ) -> Arrival:
        """`rows` times `factors` are the symbols times their `powers`, with noise."""
        weights, noise = 1 / np.maximum(powers, np.float32(_WEAKEST)), arrival.noise_variance
        if arrival.is_uneven:
            noise = np.resize(noise, (len(rows), self.profile.symbol_len)).mean(1, keepdims=True)
        symbols = (rows * (factors * weights)).ravel()
        if arrival.taps.size == 1 and not arrival.is_uneven:
            return Arrival(symbols, NO_MULTIPATH, noise * float(weights[0, 0]))
        variances = np.empty(rows.shape, np.float32)
        variances[:] = noise * weights
        return Arrival(symbols, NO_MULTIPATH, variances.ravel())


@dataclass(frozen=True, eq=False)
class RealMulticarrier(Multicarrier):
    """DMT: each symbol is on a tone and, conjugated, on its mirror image, so the samples are
    real.
    """

    @classmethod
    def of(cls, fft_len: int = 64, cp_len: int = 16) -> "RealMulticarrier":
        size = check.integer("fft_len", fft_len, 4, 1 << 16)
        return cls(OfdmProfile(size, cp_len, np.arange(1, (size + 1) // 2)), name="dmt")

    def powers(self, taps: np.ndarray) -> np.ndarray:
        return (super().powers(taps) + super().powers(taps.conj())) / 2

    def transmit(self, items: np.ndarray) -> np.ndarray:
        return (super().transmit(items).real * np.float32(2**0.5)).astype(np.complex64)

    def receive(self, arrival: Arrival, count: int, sent: int) -> Arrival:
        arrival = arrival.timed(self.profile.cp_len)
        samples, tones = fitted(arrival.samples, sent), self.profile.data_carriers
        upper, lower = (
            self.profile.demodulate(each).reshape(-1, len(tones))
            for each in (samples, samples.conj())
        )
        spectra = self._spectra(arrival, len(upper)) * np.float32(0.5**0.5)
        above, below = spectra[:, tones], spectra[:, -tones]
        powers = abs(above) ** 2 + abs(below) ** 2
        return self._equalized(upper * above.conj() + lower * below, 1, powers, arrival)


@dataclass(frozen=True, eq=False)
class Spread(WaveformStep):
    """Spreading, and a RAKE receiver with a finger on each tap."""

    code: SpreadingCode
    is_transparent = True

    @property
    def expansion(self) -> float:
        return self.code.length

    cost = expansion

    @property
    def overhead(self) -> float:
        return float(np.sum(abs(self.code.chips) ** 2))

    def transmit(self, items: np.ndarray) -> np.ndarray:
        return self.code.spread(items)

    def receive(self, arrival: Arrival, count: int, sent: int) -> Arrival:
        taps, noise, length = arrival.taps, arrival.noise_variance, self.code.length
        delays = np.flatnonzero(taps.reshape(len(taps), -1)[:, 0])
        gains = taps[delays]
        if taps.ndim > 1:
            middles = np.arange(length // 2, len(arrival.samples) + length // 2, length)
            gains = gains.take(middles // arrival.span, axis=1, mode="clip")
        symbols = np.asarray(self.code.rake(arrival.samples, delays, gains))[:count]
        powers = (abs(gains) ** 2).sum(axis=0) * self.overhead
        noise = np.resize(noise, sent)[length // 2 :: length] if np.ndim(noise) else noise
        return Arrival(symbols, NO_MULTIPATH, noise / (powers[:count] if taps.ndim > 1 else powers))


@dataclass(frozen=True, eq=False)
class SymbolsInterleaved(WaveformStep):
    """Permutes the symbols of each frame, for TCM, whose bits cannot be interleaved."""

    #: Whether each batch of a measurement gets a new permutation.
    is_ideal: bool = False
    order: Interleaver | None = None
    uses_taps, is_transparent = False, True

    @property
    def cost(self) -> float:
        return 1

    @property
    def output(self) -> Signal:
        return self.signal

    def drawn(self, random: np.random.Generator) -> "SymbolsInterleaved":
        length = self.signal.frame_items
        return replace(self, order=drawn_order(length, random)) if self.is_ideal else self

    def transmit(self, items: np.ndarray) -> np.ndarray:
        return self._order.interleave(filled(items, self._order.length))

    def receive(self, arrival: Arrival, count: int, sent: int) -> Arrival:
        symbols, _, variance = arrival.first(sent)[:3]
        variance = self._order.deinterleave(variance) if np.ndim(variance) else variance
        return Arrival(self._order.deinterleave(symbols), NO_MULTIPATH, variance)

    @cached_property
    def _order(self) -> Interleaver:
        return self.order or random_order(self.signal.frame_items, 0)


def unit_energy(code: SpreadingCode) -> SpreadingCode:
    return changed(code, chips=SpreadingCode(code.chips).chips)
