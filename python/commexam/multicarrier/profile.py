"""OFDM: sizes, a carrier plan, and the transforms between symbols and samples."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._design import Design
from .._items import padded
from ..text import parse
from .prefix import MAX_FFT_LEN, checked_sizes, with_prefix, without_prefix


class OfdmProfile(Design):
    """The sizes and the carrier plan of OFDM. The default is that of IEEE 802.11a/g.

    Carrier k lies at k / fft_len cycles per sample, so -1 and `fft_len - 1` are the same carrier.

    Args:
        fft_len: 1 to 65536.
        cp_len: the samples of the cyclic prefix, 0 to `fft_len`.
        data_carriers: in the order in which they are filled. By default, those of the middle
            52/64 of the band that are not 0 or a pilot.
        pilot_carriers: by default ±7, ±21, ±35... or, where `data_carriers` are given, none.
        pilot_symbols: one for each pilot; by default 1, 1, 1, -1, repeated.

    >>> wifi = OfdmProfile()
    >>> len(wifi.data_carriers), wifi.pilot_carriers.tolist(), wifi.symbol_len
    (48, [-21, -7, 7, 21], 80)
    """

    fft_len: int
    cp_len: int
    data_carriers: np.ndarray
    pilot_carriers: np.ndarray
    pilot_symbols: np.ndarray
    _caption = "{0.fft_len} + {0.cp_len}"

    def __init__(
        self,
        fft_len: int = 64,
        cp_len: int = 16,
        data_carriers: ArrayLike | None = None,
        pilot_carriers: ArrayLike | None = None,
        pilot_symbols: ArrayLike | None = None,
    ) -> None:
        fft_len, cp_len = checked_sizes(fft_len, cp_len)
        edge = fft_len * 26 // 64
        band = np.arange(-edge, edge + 1)
        if pilot_carriers is None:
            pilot_carriers = band[band % 14 == 7] if data_carriers is None else []
        pilots = _carriers("pilot_carriers", pilot_carriers, fft_len, least=0)
        if data_carriers is None:
            data_carriers = np.setdiff1d(band, [0, *pilots])
        data = _carriers("data_carriers", data_carriers, fft_len, least=1)
        if len({*data.tolist(), *pilots.tolist()}) < len(data) + len(pilots):
            raise ValueError("data_carriers and pilot_carriers must name no carrier twice")
        if pilot_symbols is None:
            pilot_symbols = np.resize([1, 1, 1, -1], len(pilots))
        count = len(pilots)
        self._define(
            fft_len=fft_len,
            cp_len=cp_len,
            data_carriers=data,
            pilot_carriers=pilots,
            pilot_symbols=check.vector("pilot_symbols", pilot_symbols, complex, count, count),
        )

    @classmethod
    def full(cls, fft_len: int, cp_len: int) -> OfdmProfile:
        """The textbook's plan: data on every carrier, in the order of the FFT."""
        return cls(fft_len, cp_len, np.arange(checked_sizes(fft_len, cp_len)[0]))

    @property
    def symbol_len(self) -> int:
        """The samples of one OFDM symbol, with its prefix."""
        return self.fft_len + self.cp_len

    @property
    def overhead(self) -> float:
        """The samples of prefix for each useful one."""
        return self.cp_len / self.fft_len

    def modulate(self, symbols: ArrayLike) -> np.ndarray:
        """Symbols to samples, by a unitary inverse FFT. A partial last OFDM symbol gets zeros.

        Input in double precision keeps it, here and in `demodulate`.
        """
        rows = complex_frames(symbols, len(self.data_carriers))
        return modulated_rows(self, rows, self.pilot_symbols).ravel()

    def demodulate(self, samples: ArrayLike) -> np.ndarray:
        """Samples, from the start of a prefix on, to the symbols on the data carriers."""
        rows = complex_frames(samples, self.symbol_len)
        spectra = analyse(without_prefix(rows, self.fft_len, self.cp_len))
        return (spectra if _is_full(self) else spectra.take(self.data_carriers, axis=1)).ravel()

    def gains(self, channel: ArrayLike) -> np.ndarray:
        """The gain on each data carrier of a channel with this impulse response."""
        taps = parse.taps("channel", channel, MAX_FFT_LEN + 1)
        return frequency_response(taps, self.fft_len)[self.data_carriers]


def modulated_rows(profile: OfdmProfile, rows: np.ndarray, pilots: np.ndarray) -> np.ndarray:
    """A row of samples, prefix included, for each row of data symbols and its `pilots`."""
    spectra = rows
    if not _is_full(profile):
        spectra = np.zeros((len(rows), profile.fft_len), rows.dtype)
        spectra[:, profile.data_carriers] = rows
        spectra[:, profile.pilot_carriers] = pilots
    return with_prefix(synthesise(spectra), profile.fft_len, profile.cp_len)


def frequency_response(taps: np.ndarray, fft_len: int) -> np.ndarray:
    """The gain of a channel on each bin of the FFT."""
    return np.fft.fft(padded(taps, fft_len).reshape(-1, fft_len).sum(axis=0))


@lru_cache(16)
def _is_full(profile: OfdmProfile) -> bool:
    return np.array_equal(profile.data_carriers % profile.fft_len, np.arange(profile.fft_len))


def synthesise(spectra: np.ndarray) -> np.ndarray:
    """The unitary inverse FFT of each row."""
    from scipy import fft  # slow to import; unlike NumPy's, it keeps single precision

    return fft.ifft(spectra, norm="ortho")


def analyse(rows: np.ndarray) -> np.ndarray:
    """The unitary FFT of each row."""
    from scipy import fft

    return fft.fft(rows, norm="ortho")


def complex_frames(values: ArrayLike, size: int) -> np.ndarray:
    """Rows of `size` complex numbers in the precision of `values`, the last completed with 0."""
    items = np.ravel(values)
    items = items.astype(np.result_type(items, np.complex64), copy=False)
    return padded(items, size).reshape(-1, size)


def _carriers(name: str, values: Any, fft_len: int, least: int) -> np.ndarray:
    """Numbered from -fft_len / 2 up."""
    numbers, half = check.vector(name, values, float, least, fft_len), fft_len // 2
    if ((numbers < -half) | (numbers >= fft_len) | (numbers % 1 != 0)).any():
        raise ValueError(f"{name} must be integers from {-half} to {fft_len - 1}")
    return check.frozen((numbers + half) % fft_len - half, np.int64)
