"""Orthogonal frequency-shift keying."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._design import Design
from ..._items import pack, unpack
from ..._streaming import Cascade, FrameProcessor, Processor
from ...dsp.mixer import Mixer
from ..shapes import gray
from .stages import checked_order, correlator, projector

MAX_SPS = 4096
#: In this many symbols, every tone makes a whole number of cycles.
CYCLE = 4
_NODES = 400  # of the quadrature, which then holds 9 digits


class Fsk(Design):
    """M orthogonal tones of magnitude 1 around 0 Hz, with Gray labels from the lowest up.

    Args:
        order: M, a power of 2 up to 256.
        sps: samples per symbol, from `order * spacing` to 4096; by default twice that least.
        spacing: of the tones, in symbol rates: a multiple of 1/2. Only a whole number keeps the
            phase continuous, and the tones orthogonal when the carrier phase is unknown.

    >>> Fsk(4, sps=8).tones.tolist()
    [-0.1875, -0.0625, 0.0625, 0.1875]
    >>> round(float(Fsk(2).bit_error_rate(10, coherent=False)), 6)  # exp(-5) / 2
    0.003369
    """

    order: int
    sps: int
    spacing: float
    _caption = "{0.order} tones"

    def __init__(self, order: int, sps: int | None = None, spacing: float = 1) -> None:
        order = checked_order(order, 256)
        spacing = check.number("spacing", spacing, 0.5, MAX_SPS / order)
        if spacing % 0.5:
            raise ValueError(
                f"spacing must be a multiple of 0.5 for orthogonal tones, not {spacing:g}; "
                "Cpm takes any index"
            )
        least = max(2, int(order * spacing))
        sps = min(2 * least, MAX_SPS) if sps is None else check.integer("sps", sps, least, MAX_SPS)
        self._define(order=order, sps=sps, spacing=spacing)

    @property
    def bits_per_symbol(self) -> int:
        return self.order.bit_length() - 1

    @property
    def tones(self) -> np.ndarray:
        """In cycles per sample, from the lowest up."""
        return (np.arange(self.order) - (self.order - 1) / 2) * self.spacing / self.sps

    def modulate(self, bits: ArrayLike) -> np.ndarray:
        return modulator(self)(bits)

    def demodulate(self, samples: ArrayLike, coherent: bool = False) -> np.ndarray:
        """The bits of the strongest tone in each symbol; `coherent` needs the carrier phase."""
        return demodulator(self, coherent)(samples)

    def symbol_error_rate(self, esn0_db: ArrayLike, coherent: bool = False) -> np.ndarray:
        """The exact probability, in white Gaussian noise, that a wrong tone is the strongest.

        Without `coherent` it is (1/M) sum_{j=2..M} (-1)^j C(M, j) exp(-(1 - 1/j) Es/N0). That sum
        cancels badly for large M, so the integral behind it is evaluated.
        """
        from scipy import special

        _check_detector(self, coherent)
        decibels = np.asarray(esn0_db, float)
        if np.isnan(decibels).any():
            raise ValueError("esn0_db must be numbers, not NaN")
        mean = 10 ** (np.minimum(decibels, 34)[..., None] / 20)  # by 34 dB the rate underflows
        nodes, weights = special.roots_legendre(_NODES)
        low = -8 if coherent else 0
        half = (mean + 8 - low) / 2
        level = low + half * (nodes + 1)  # of the right tone, where the noise has variance 1
        density = np.exp(-((level - mean) ** 2))
        if coherent:
            density /= np.sqrt(np.pi)
            log_below = special.log_ndtr(np.sqrt(2) * level)
        else:
            density *= 2 * level * special.i0e(2 * level * mean)
            log_below = np.log1p(-np.exp(-(level**2)))
        return (half * density * -np.expm1((self.order - 1) * log_below)) @ weights

    def bit_error_rate(self, ebn0_db: ArrayLike, coherent: bool = False) -> np.ndarray:
        esn0_db = np.add(ebn0_db, 10 * np.log10(self.bits_per_symbol))
        return self.symbol_error_rate(esn0_db, coherent) * self.order / (2 * self.order - 2)


def _check_detector(fsk: Fsk, coherent: bool) -> None:
    if not coherent and fsk.spacing % 1:
        raise ValueError(
            f"spacing must be a whole number for non-coherent detection, not {fsk.spacing:g}"
        )


@lru_cache(maxsize=4)
def _shapes(fsk: Fsk) -> np.ndarray:
    """The waveforms [label, sample], with the lowest tone at 0 Hz.

    Samples lie in the middle of their intervals: only then is a spacing of 1/2 orthogonal.
    """
    cycles = np.argsort(gray(fsk.order))[:, None] * fsk.spacing
    return np.exp(2j * np.pi * cycles * (np.arange(fsk.sps) + 0.5) / fsk.sps)


def modulator(fsk: Fsk) -> Processor:
    shapes, width = _shapes(fsk).astype(np.complex64), fsk.bits_per_symbol
    tones = FrameProcessor(
        lambda bits: shapes.take(pack(bits, width), axis=0),
        (width, np.uint8),
        (fsk.sps, np.complex64),
    )
    return Cascade(tones, Mixer(fsk.tones[0]))


def demodulator(fsk: Fsk, coherent: bool) -> Processor:
    _check_detector(fsk, coherent)
    matcher = (projector if coherent else correlator)(_shapes(fsk))

    def decide(parts: np.ndarray) -> np.ndarray:
        scores = parts if coherent else abs(parts.view(np.complex64))
        return unpack(scores.reshape(-1, fsk.order).argmax(axis=1), fsk.bits_per_symbol)

    parts = int(matcher.rate * fsk.sps)
    bits = FrameProcessor(decide, (parts, np.float32), (fsk.bits_per_symbol, np.uint8))
    return Cascade(Mixer(-fsk.tones[0]), matcher, bits)
