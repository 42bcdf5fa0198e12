"""The description of a continuous-phase modulation."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property, lru_cache
from math import erf, log, pi, sqrt

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._design import Design
from ...trellis import Trellis
from . import coherent, modulator, noncoherent
from .stages import checked_order
from .tables import PhaseTables

PULSES = ("rectangular", "raised-cosine", "gaussian")
MAX_SPS = 1024
_WORD_BITS = 12  # order ** length is at most 4096
_MAX_DENOMINATOR = 1 << 16


class Cpm(Design):
    """Continuous-phase modulation: a symbol a turns the phase by a `index` pi along a pulse.

    The symbols are -(M - 1), ..., -1, 1, ..., M - 1, with Gray labels from the lowest up.

    Args:
        sps: samples per symbol, 2 to 1024; each sample must turn the phase by less than pi.
        index: h, kept as the nearest fraction with a denominator up to 65536.
        order: M, a power of 2 up to 16.
        pulse: the frequency pulse: `"rectangular"`, `"raised-cosine"` or `"gaussian"`.
        length: of the pulse, in symbols; `order ** length` is at most 4096.
        bt: the bandwidth-time product of a Gaussian pulse, 0.1 to 10.
        precoded: send the differences of the symbols, so that the phase itself carries the bits.
            The denominator of `index` must be a multiple of `order`.

    >>> (Cpm.msk(2).phases([1, 1, 0]) / np.pi).tolist()
    [0.25, 0.5, 0.75, 1.0, 0.75, 0.5]
    """

    sps: int
    index: Fraction
    order: int
    pulse: str
    length: int
    bt: float | None
    precoded: bool
    _caption = "{0.order}-ary, h={0.index}"

    def __init__(
        self,
        sps: int,
        index: float | Fraction = 0.5,
        order: int = 2,
        pulse: str = "rectangular",
        length: int = 1,
        bt: float | None = 0.3,
        precoded: bool = False,
    ) -> None:
        sps, order = check.integer("sps", sps, 2, MAX_SPS), checked_order(order, 16)
        ratio = Fraction(check.number("index", index, 1e-3, MAX_SPS))
        ratio = ratio.limit_denominator(_MAX_DENOMINATOR)
        pulse = check.choice("pulse", pulse, PULSES)
        if precoded and ratio.denominator % order:
            raise ValueError(
                f"precoded needs an index whose denominator is a multiple of the order, such as "
                f"1/{order}; not {ratio}"
            )
        self._define(
            sps=sps,
            index=ratio,
            order=order,
            pulse=pulse,
            length=check.integer("length", length, 1, _WORD_BITS // (order.bit_length() - 1)),
            bt=check.number("bt", bt, 0.1, 10) if pulse == "gaussian" else None,
            precoded=bool(precoded),
        )
        steepest = self.frequency_pulse.reshape(-1, sps).sum(axis=0).max()
        half_turns = float(ratio) * (order - 1) * steepest  # the most in one sample
        if half_turns > 1 - 1e-9:
            raise ValueError(
                f"sps must exceed {half_turns * sps:.4g} for this index, order and pulse, "
                f"or the highest frequency aliases; not {sps}"
            )

    @classmethod
    def msk(cls, sps: int, precoded: bool = False) -> Cpm:
        return cls(sps, precoded=precoded)

    @classmethod
    def gmsk(cls, sps: int, bt: float = 0.3, length: int = 4, precoded: bool = False) -> Cpm:
        return cls(sps, pulse="gaussian", length=length, bt=bt, precoded=precoded)

    @property
    def bits_per_symbol(self) -> int:
        return self.order.bit_length() - 1

    @cached_property
    def frequency_pulse(self) -> np.ndarray:
        """The share of a symbol's turn that each of `length * sps` samples makes."""
        times = np.arange(self.length * self.sps) / self.sps - self.length / 2
        if self.bt is not None:
            edge, slope = np.vectorize(erf), pi * self.bt * sqrt(2 / log(2))
            taps = edge(slope * (times + 0.5)) - edge(slope * (times - 0.5))
        elif self.pulse == "raised-cosine":
            taps = np.cos(pi * times / self.length) ** 2
        else:
            taps = np.ones(len(times))
        return check.frozen(taps / taps.sum())

    @cached_property
    def trellis(self) -> Trellis:
        """Its inputs are labels. With h = k/p in lowest terms it has p M^(length - 1) states."""
        return coherent.phase_trellis(tables_of(self))

    def modulate(self, bits: ArrayLike) -> np.ndarray:
        """`sps` samples of magnitude 1 for each symbol, whose pulse is centred on them."""
        return modulator.Modulator(tables_of(self))(bits)

    def phases(self, bits: ArrayLike) -> np.ndarray:
        """The phase of each sample of `modulate`, in radians, unwrapped and in float64."""
        return modulator.phases(tables_of(self), bits)

    def demodulate(self, samples: ArrayLike) -> np.ndarray:
        """The likeliest sequence of bits, given the modulator's timing and carrier phase."""
        return coherent.demodulator(tables_of(self))(samples)

    def soft_demodulate(
        self, samples: ArrayLike, noise_variance: float, method: str = "exact"
    ) -> np.ndarray:
        """The LLR of each bit, `"exact"` or `"max-log"`, given the same timing and phase."""
        variance = check.noise_variance(noise_variance)
        return coherent.soft_demodulator(tables_of(self), lambda: variance, method)(samples)

    def demodulate_noncoherent(self, samples: ArrayLike, window: int = 5) -> np.ndarray:
        """Each symbol's bits from the `window` symbols around it, for any carrier phase."""
        return noncoherent.demodulator(tables_of(self), window)(samples)


@lru_cache(maxsize=16)
def tables_of(cpm: Cpm) -> PhaseTables:
    return PhaseTables(cpm.sps, cpm.index, cpm.order, cpm.precoded, cpm.frequency_pulse)


def branch_waveforms(cpm: Cpm) -> np.ndarray:
    """The waveform of each output of `cpm.trellis`, as real coordinates in an orthonormal basis."""
    return -coherent.signal_space(tables_of(cpm))[1].weights
