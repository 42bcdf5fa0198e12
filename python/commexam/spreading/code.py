"""Spreading codes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._design import Design
from .._items import as_samples
from ..text import parse
from . import sequences
from .rake import Correlator, Rake, checked_delays
from .spreader import Spreader
from .tracking import TrackingRake

MAX_CHIPS = 1 << 16


class SpreadingCode(Design):
    """The chips that stand for one symbol. In the standard codes a bit of 1 is a positive chip.

    Args:
        chips: 2 to 65536 real or complex numbers, or text.
        normalize: scale the chips to unit energy, so that a symbol keeps its energy.

    >>> code = SpreadingCode.barker(3, normalize=False)
    >>> code.spread([1, -1]).real.tolist()
    [1.0, 1.0, -1.0, -1.0, -1.0, 1.0]
    """

    chips: np.ndarray
    _caption = "{0.length} chips"

    def __init__(self, chips: ArrayLike, normalize: bool = True) -> None:
        values = check.vector("chips", parse.taps("chips", chips, MAX_CHIPS), complex, 2, MAX_CHIPS)
        values = values if values.imag.any() else values.real
        self._define(chips=check.frozen(values / np.linalg.norm(values) if normalize else values))

    @classmethod
    def from_bits(cls, bits: ArrayLike, normalize: bool = True) -> SpreadingCode:
        """A chip of +1 for each 1, and of -1 for each 0."""
        return cls(2.0 * parse.bits("bits", bits) - 1, normalize)

    @classmethod
    def barker(cls, length: int, normalize: bool = True) -> SpreadingCode:
        """No sidelobe of the aperiodic autocorrelation is larger than one chip."""
        length = _one_of("length", length, list(sequences.BARKER))
        return cls.from_bits(sequences.BARKER[length], normalize)

    @classmethod
    def m_sequence(
        cls, degree: int, delays: Sequence[int] | None = None, normalize: bool = True
    ) -> SpreadingCode:
        """The 2^degree - 1 chips of s[n] = XOR of s[n - d] over `delays`, starting with ones."""
        degree = check.integer("degree", degree, 2, max(sequences.PRIMITIVE))
        delays = sequences.PRIMITIVE[degree] if delays is None else delays
        return cls.from_bits(sequences.m_sequence(degree, delays), normalize)

    @classmethod
    def gold(cls, degree: int, index: int = 0, normalize: bool = True) -> SpreadingCode:
        """Code `index`, 0 to 2^degree, of a family whose cross-correlations are all small."""
        degree = _one_of("degree", degree, sequences.GOLD_DEGREES)
        index = check.integer("index", index, 0, 2**degree)
        return cls.from_bits(sequences.gold_sequence(degree, index), normalize)

    @property
    def length(self) -> int:
        return len(self.chips)

    @property
    def processing_gain_db(self) -> float:
        return float(10 * np.log10(self.length))

    def correlation(self, other: SpreadingCode | None = None, periodic: bool = True) -> np.ndarray:
        """sum_m conj(x[m]) y[m + lag] for each lag from 0 to `length` - 1; y is `other`, or x."""
        other = self if other is None else check.instance("other", other, SpreadingCode)
        if other.length != self.length:
            raise ValueError(f"other must have {self.length} chips, not {other.length}")
        x, y = np.fft.fft([self.chips, other.chips], self.length * (1 if periodic else 2))
        sums = np.fft.ifft(x.conj() * y)[: self.length]
        return sums.real if np.isrealobj(self.chips) and np.isrealobj(other.chips) else sums

    def spread(self, symbols: ArrayLike, pilot_spacing: int = 0) -> np.ndarray:
        """Each symbol times the chips; a pilot symbol of 1 leads each `pilot_spacing` symbols."""
        return Spreader(self.chips, pilot_spacing)(symbols)

    def despread(self, chips: ArrayLike) -> np.ndarray:
        """The symbol that best explains each `length` chips."""
        return self.rake(chips, [0], [1])

    def fingers(self, chips: ArrayLike, delays: ArrayLike) -> np.ndarray:
        """Row i holds sum_m conj(x[m]) chips[n length + m + delays[i]] for each symbol n."""
        chips = as_samples(chips)
        starts = checked_delays(delays)[:, None] + np.arange(0, len(chips), self.length)
        return Correlator(self.chips).fingers(chips, starts)

    def rake(
        self, chips: ArrayLike, delays: ArrayLike, gains: ArrayLike, normalize: bool = True
    ) -> np.ndarray:
        """Maximal-ratio combining: the sum of the `fingers`, each times its conjugate gain.

        `gains` has a number for each path, or a row with one for each symbol. With `normalize`
        the symbols come out at their own scale.
        """
        if np.ndim(gains) < 2:
            return Rake(self.chips, delays, gains, normalize)(chips)
        fingers, gains = self.fingers(chips, delays), np.asarray(gains, complex)
        if gains.shape != fingers.shape or not np.isfinite(gains).all():
            raise ValueError("gains must be {} rows of {} finite numbers".format(*fingers.shape))
        weights = Correlator(self.chips).weights(checked_delays(delays), gains.T, normalize)
        return (fingers * weights.T).sum(axis=0)

    def tracking_rake(
        self,
        chips: ArrayLike,
        pilot_spacing: int = 8,
        max_delay: int = 15,
        fingers: int = 4,
        memory: int = 16,
        normalize: bool = True,
    ) -> np.ndarray:
        """`rake` with the paths that the pilots of `spread` reveal.

        Args:
            pilot_spacing: as given to `spread`.
            max_delay: paths are sought from 0 to this many chips, at most 255.
            fingers: the most paths to combine, 1 to 256.
            memory: the pilots over which a gain is averaged, 2 to 1024.
        """
        return TrackingRake(self.chips, pilot_spacing, max_delay, fingers, memory, normalize)(chips)


def _one_of(name: str, value: int, options: Sequence[int]) -> int:
    if value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(str, options))}; not {value!r}")
    return int(value)
