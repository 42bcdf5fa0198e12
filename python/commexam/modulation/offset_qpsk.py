"""Offset QPSK: Q lags I by half a symbol, so the signal never passes through 0."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._streaming import Processor, feed, joined
from . import shaping
from .pulse import Pulse


def oqpsk_shape(symbols: ArrayLike, pulse: Pulse) -> np.ndarray:
    """`pulse.shape(symbols)` with Q half a symbol late. `pulse` is real, with an even `sps`.

    >>> oqpsk_shape([1 + 1j, -1 - 1j], Pulse([1, 1], 2, normalize=False)).tolist()
    [(1+0j), (1+1j), (-1+1j), (-1-1j)]
    """
    return offset_shaper(pulse)(symbols)


def oqpsk_match(samples: ArrayLike, pulse: Pulse) -> np.ndarray:
    """`pulse.match(samples)` with Q sampled half a symbol later, which undoes `oqpsk_shape`.

    >>> from gnuradio import commexam as cx
    >>> pulse = cx.Pulse.rectangular(2)
    >>> oqpsk_match(cx.oqpsk_shape([1 + 1j, -1 + 1j, 1], pulse), pulse)[:2].real.round().tolist()
    [1.0, -1.0]
    """
    return offset_matched_filter(pulse)(samples)


def offset_shaper(pulse: Pulse) -> Processor:
    return _Branches(shaping.shaper, pulse)


def offset_matched_filter(pulse: Pulse) -> Processor:
    return _Branches(shaping.MatchedFilter, pulse)


class _Branches(Processor):
    """One filter gives I, and another with the pulse half a symbol late gives Q."""

    def __init__(self, make_filter: Callable[[Pulse], Processor], pulse: Pulse) -> None:
        check.instance("pulse", pulse, Pulse)
        if pulse.sps % 2 or np.iscomplexobj(pulse.taps):
            raise ValueError("pulse must have real taps and an even number of samples per symbol")
        late = Pulse(np.pad(pulse.taps, (pulse.sps // 2, 0)), pulse.sps, pulse.delay, False)
        self._filters = make_filter(pulse), make_filter(late)
        super().__init__(np.complex64, np.complex64, self._filters[0].rate)

    def _reset(self) -> None:
        self._held = [np.empty(0, np.complex64)] * 2

    def _process(self, items: np.ndarray) -> np.ndarray:
        return self._paired([feed(branch, items) for branch in self._filters])

    def _flush(self) -> np.ndarray:
        return self._paired([branch.flush() for branch in self._filters])

    def _paired(self, outputs: list[np.ndarray]) -> np.ndarray:
        in_phase, quadrature = map(joined, self._held, outputs)
        count = min(len(in_phase), len(quadrature))
        self._held = [in_phase[count:], quadrature[count:]]
        in_phase.imag[:count] = quadrature.imag[:count]
        return in_phase[:count]
