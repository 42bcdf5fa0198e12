"""Discrete multitone: real-valued OFDM with its own constellation and power on each tone."""

from __future__ import annotations

from functools import lru_cache
from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._design import Design
from .._items import as_bits, as_llrs, padded
from . import loading
from .one_tap import checked_gains, equalizer_taps
from .profile import OfdmProfile
from .tones import MAX_BITS, tone_constellation, tone_energies


class DmtLoading(Design):
    """The bits and the power of each tone. Item i is carrier i + 1 of an FFT of `fft_len`.

    Args:
        bits: 0 to 10 for each of up to 32767 tones: BPSK, then square and cross QAM in turn.
        powers: the mean energy of each tone's symbols; by default 1 where there are bits.

    >>> line = DmtLoading.from_snr([30, 22, 14, 3], symbol_error=1e-4)
    >>> line.bits.tolist(), line.total_bits, line.fft_len
    ([8, 5, 3, 0], 16, 10)
    """

    bits: np.ndarray
    powers: np.ndarray
    _caption = "{0.total_bits} bits"

    def __init__(self, bits: ArrayLike, powers: ArrayLike | None = None) -> None:
        counts = check.indices("bits", bits, MAX_BITS + 1)
        if counts.ndim != 1 or len(counts) > loading.MAX_TONES or not counts.any():
            raise ValueError(f"bits must be a list for 1 to {loading.MAX_TONES} tones, not all 0")
        shares = loading.checked_powers(counts > 0 if powers is None else powers, len(counts))
        if not shares[counts > 0].all():
            raise ValueError("powers must be above 0 on each tone that has bits")
        self._define(bits=counts, powers=shares)

    @classmethod
    def from_snr(
        cls,
        snr_db: ArrayLike,
        method: str = "levin-campello",
        *,
        symbol_error: float | None = None,
        bit_rate: float | None = None,
        symbol_rate: float = 1.0,
    ) -> DmtLoading:
        """The loading for a target error rate, or for a target bit rate.

        The powers are 1 on average, and give all loaded tones the same margin.

        Args:
            snr_db: of each tone at power 1. Subtract any margin that you want.
            method: `"gap"` rounds down the gap formula at equal powers, `"water-filling"` does
                so at the best powers, and `"levin-campello"` finds the best whole bits.
            symbol_error: no tone's symbols fail more often than this.
            bit_rate: in bits per second, at `symbol_rate` DMT symbols per second.
        """
        method = check.choice("method", method, loading.METHODS)
        snr = check.vector("snr_db", snr_db, np.float64, 1, loading.MAX_TONES)
        if symbol_error is not None and bit_rate is None:
            bits = loading.bits_for_gap(snr, loading.snr_gap(symbol_error), method)
            if not bits.any():
                raise ValueError(f"snr_db is too low for any tone to meet {symbol_error=}")
        elif bit_rate is not None and symbol_error is None:
            symbol_rate = check.number("symbol_rate", symbol_rate, 1e-9, 1e12)
            bit_rate = check.number(
                "bit_rate", bit_rate, symbol_rate, MAX_BITS * len(snr) * symbol_rate
            )
            bits = loading.bits_for_total(snr, ceil(round(bit_rate / symbol_rate, 6)), method)
        else:
            raise ValueError("give one target: symbol_error or bit_rate")
        return cls(bits, loading.equal_error_powers(snr, bits))

    @property
    def fft_len(self) -> int:
        return 2 * len(self.bits) + 2

    @property
    def total_bits(self) -> int:
        """Those of one DMT symbol."""
        return int(self.bits.sum())

    def symbol_errors(self, snr_db: ArrayLike) -> np.ndarray:
        """The bound 4 Q(d / 2 sigma) on each tone's symbol error rate; 0 where it has no bits."""
        from scipy.special import ndtr

        snr = loading.linear_snr(check.vector("snr_db", snr_db, float, *[len(self.bits)] * 2))
        gaps = self.powers * snr / np.maximum(tone_energies()[self.bits], 1)
        return np.minimum(4 * ndtr(-np.sqrt(3 * gaps)), 1) * (self.bits > 0)

    def gains(self, channel: ArrayLike) -> np.ndarray:
        """The gain on each tone of a line with this impulse response."""
        return modem_of(self, 0).profile.gains(channel)

    def modulate(self, bits: ArrayLike, cp_len: int) -> np.ndarray:
        """Bits, lowest tone first, to real samples. A partial last DMT symbol gets zeros."""
        return modem_of(self, cp_len).modulate(bits)

    def demodulate(
        self, samples: ArrayLike, cp_len: int, gains: ArrayLike | None = None
    ) -> np.ndarray:
        """Real samples, from the start of a prefix on, to bits. `gains` are the line's."""
        modem = modem_of(self, cp_len)
        return modem.demodulate(samples, modem.equalizer(gains))

    def measure(
        self, bits: ArrayLike, samples: ArrayLike, cp_len: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """The gain and `snr_db` of each tone, from known `bits` and the `samples` that arrived.

        A tone without bits has no gain and -300 dB.
        """
        modem = modem_of(self, cp_len)
        sent, received = modem.map(bits).astype(complex), modem.spectra(samples)
        if len(sent) != len(received) or len(sent) < 2:
            raise ValueError("bits and samples must be the same 2 or more DMT symbols")
        energy = np.sum(abs(sent) ** 2, axis=0)
        gains = np.sum(received * sent.conj(), axis=0) / np.maximum(energy, 1e-300)
        noise = np.sum(abs(received - gains * sent) ** 2, axis=0) / (len(sent) - 1)
        snr = abs(gains) ** 2 / np.maximum(noise, 1e-100)
        return gains, 10 * np.log10(snr.clip(1e-30, 1e30))


class DmtModem:
    """Maps and demaps the tones of one loading, with one length of prefix."""

    def __init__(self, tones: DmtLoading, cp_len: int) -> None:
        self.profile = OfdmProfile(tones.fft_len, cp_len, np.arange(1, tones.fft_len // 2))
        self._amplitudes, self._total = np.sqrt(tones.powers), tones.total_bits
        sizes = tones.bits.repeat(tones.bits)
        # Each constellation, its tones, and the places of their bits in a DMT symbol.
        self._groups = [
            (tone_constellation(n), np.flatnonzero(tones.bits == n), np.flatnonzero(sizes == n))
            for n in np.unique(sizes).tolist()
        ]

    def modulate(self, bits: ArrayLike) -> np.ndarray:
        # Twice the real part is what the mirrored, conjugate carriers would add up to.
        return 2 * self.profile.modulate(self.map(bits)).real

    def map(self, bits: ArrayLike) -> np.ndarray:
        rows = padded(as_bits(bits), self._total).reshape(-1, self._total)
        symbols = np.zeros((len(rows), len(self._amplitudes)), np.complex64)
        for points, tones, places in self._groups:
            symbols[:, tones] = points.map(rows.take(places, axis=1)).reshape(-1, len(tones))
        return symbols * self._amplitudes.astype(np.float32)

    def soft_demap(self, symbols: np.ndarray, variances: np.ndarray) -> np.ndarray:
        """The LLRs for what `map` gave, where each symbol has its own noise variance."""
        shape, sizes = (-1, len(self._amplitudes)), np.maximum(self._amplitudes, 1e-9)
        symbols, variances = symbols.reshape(shape) / sizes, variances.reshape(shape) / sizes**2
        rows = np.empty((len(symbols), self._total), np.float32)
        for points, tones, places in self._groups:
            llrs = points.soft_demap(symbols[:, tones], variances[:, tones].clip(1e-19, 1e19))
            rows[:, places] = llrs.reshape(-1, len(places))
        return rows.ravel()

    def spectra(self, samples: ArrayLike) -> np.ndarray:
        if np.iscomplexobj(samples):
            raise ValueError("samples must be real")
        return self.profile.demodulate(as_llrs(samples)).reshape(-1, len(self._amplitudes))

    def equalizer(self, gains: ArrayLike | None) -> np.ndarray:
        """The tap for each tone that undoes the line's gain and the tone's power."""
        count = len(self._amplitudes)
        line = np.ones(count) if gains is None else checked_gains(gains)
        if len(line) != count:
            raise ValueError(f"gains must be {count} numbers, one for each tone")
        return equalizer_taps(line * self._amplitudes).astype(np.complex64)

    def demodulate(self, samples: ArrayLike, equalizer: np.ndarray) -> np.ndarray:
        symbols = self.spectra(samples) * equalizer
        rows = np.empty((len(symbols), self._total), np.uint8)
        for points, tones, places in self._groups:
            rows[:, places] = points.demap(symbols.take(tones, axis=1)).reshape(-1, len(places))
        return rows.ravel()


def modem_of(tones: DmtLoading, cp_len: int) -> DmtModem:
    check.instance("loading", tones, DmtLoading)
    return _cached_modem(tones, check.integer("cp_len", cp_len, 0, tones.fft_len))


_cached_modem = lru_cache(maxsize=8)(DmtModem)
