"""One-tap equalizers: behind a long enough prefix, a channel is one gain on each carrier."""

from abc import abstractmethod

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _checks as check
from .. import _text
from .._streaming import Processor
from ..modulation.constellation import Constellation, as_constellation
from .prefix import MAX_FFT_LEN
from .profile import complex_frames

_DEAD = 1e-24  # a power gain below this passes nothing


def one_tap_equalize(
    symbols: ArrayLike, gains: ArrayLike, noise_variance: float = 0.0
) -> np.ndarray:
    """Each symbol times conj(H) / (|H|^2 + N0), where H runs through `gains` again and again.

    That is the MMSE equalizer for symbols of unit energy, and with N0 = 0 the zero-forcing one.
    A carrier without gain gives 0.

    >>> one_tap_equalize([2, 1j, 4, -1j], gains=[2, 1j]).real.tolist()
    [1.0, 1.0, 2.0, -1.0]
    """
    variance = check.number("noise_variance", noise_variance, 0, 1e20)
    taps = equalizer_taps(checked_gains(gains), variance)
    rows = complex_frames(symbols, len(taps))
    return (rows * taps.astype(rows.dtype)).ravel()[: np.size(symbols)]


def one_tap_soft_bits(
    symbols: ArrayLike, gains: ArrayLike, constellation: Constellation | str, noise_variance: float
) -> np.ndarray:
    """The exact soft bits of symbols that are not yet equalized: weak carriers count for less.

    ZF and MMSE differ only by a factor on each carrier, so both lead to these soft bits.
    """
    return OneTapDemapper(gains, as_constellation(constellation), noise_variance)(symbols)


class OneTapStream(Processor):
    """Knows which carrier the next symbol is on, so no OFDM symbol has to be waited for."""

    def __init__(self, gains: ArrayLike, noise_variance: float, kind: DTypeLike, rate: int) -> None:
        self._gains = checked_gains(gains)
        self.noise_variance = check.noise_variance(noise_variance)
        super().__init__(np.complex64, kind, rate)

    def set_gains(self, gains: ArrayLike) -> None:
        new = checked_gains(gains)
        if len(new) != len(self._gains):
            raise ValueError(f"gains must stay {len(self._gains)} numbers, not {len(new)}")
        self._gains = new

    def _reset(self) -> None:
        self._carrier = 0

    def _process(self, items: np.ndarray) -> np.ndarray:
        if not len(items):
            return np.empty(0, self.output_type)
        gains = np.roll(self._gains, -self._carrier)
        self._carrier = (self._carrier + len(items)) % len(gains)
        return self._rows(complex_frames(items, len(gains)), gains)[: int(len(items) * self.rate)]

    @abstractmethod
    def _rows(self, rows: np.ndarray, gains: np.ndarray) -> np.ndarray: ...


class OneTapEqualizer(OneTapStream):
    def __init__(self, gains: ArrayLike, method: str, noise_variance: float) -> None:
        self._is_mmse = check.choice("method", method, ("zf", "mmse")) == "mmse"
        super().__init__(gains, noise_variance, np.complex64, 1)

    def _rows(self, rows: np.ndarray, gains: np.ndarray) -> np.ndarray:
        return one_tap_equalize(rows, gains, self.noise_variance if self._is_mmse else 0.0)


class OneTapDemapper(OneTapStream):
    def __init__(self, gains: ArrayLike, points: Constellation, noise_variance: float) -> None:
        self._points = points
        super().__init__(gains, noise_variance, np.float32, points.bits_per_symbol)

    def _rows(self, rows: np.ndarray, gains: np.ndarray) -> np.ndarray:
        return equalized_and_soft(rows, gains, self.noise_variance, self._points, exact=True)[1]


def checked_gains(gains: ArrayLike) -> np.ndarray:
    return _text.taps("gains", gains, MAX_FFT_LEN)


def equalizer_taps(gains: np.ndarray, noise_variance: float = 0.0) -> np.ndarray:
    return gains.conj() / np.maximum(abs(gains) ** 2 + noise_variance, _DEAD)


def equalized_and_soft(
    rows: np.ndarray,
    gains: np.ndarray,
    noise_variance: np.ndarray | float,
    points: Constellation,
    exact: bool,
) -> tuple[np.ndarray, np.ndarray]:
    """Unchecked: the zero-forced symbols of complex64 `rows[symbol, carrier]`, and soft bits."""
    symbols = (rows * equalizer_taps(gains).astype(np.complex64)).ravel()
    snr = np.minimum(abs(gains) ** 2 / noise_variance + 1e-20, 1e20).astype(np.float32)
    if exact:
        return symbols, points._demapper(symbols, np.tile(1 / snr, len(rows)))
    # Max-log soft bits are in proportion to the SNR, and scaling them afterwards is faster.
    soft = points._demapper(symbols, 1.0, exact=False).reshape(len(rows), -1)
    soft *= snr.repeat(points.bits_per_symbol)
    return symbols, soft.ravel()
