"""Alamouti's code, for two transmit antennas."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._items import as_samples
from ..modulation import alamouti
from ._base import Block, Outputs
from ._grc import Field, grc

__all__ = ["alamouti_combiner", "alamouti_encoder"]

_SHARE = np.float32(0.5**0.5)  # Each antenna sends half of the power.


@grc("Alamouti Encoder", "Modulation", outputs=["ant1", "ant2"])
class alamouti_encoder(Block):
    """Sends each pair of symbols (a, b) from two antennas, and then (-b*, a*).

    Each antenna sends half of the power. An odd last symbol is paired with 0.

    Input: symbols.
    Outputs: the samples of each antenna.
    """

    def __init__(self) -> None:
        super().__init__([np.complex64], [np.complex64] * 2, step=[2])

    def _process(self, *chunks: np.ndarray) -> Outputs:
        pairs = as_samples(chunks[0]).reshape(-1, 2) * _SHARE
        return list(np.ascontiguousarray(alamouti.encoded(pairs).reshape(-1, 2).T))

    def _output_index(self, input_index: int) -> int:
        return input_index


@grc("Alamouti Combiner", "Modulation", gains=Field("[1, 1j]", dtype="raw"))
class alamouti_combiner(Block):
    """Gives the symbols of Alamouti Encoder, from one receive antenna and the known gains.

    Their noise variance is that of the input, over the mean of the two power gains.

    Input: samples, from the start of a pair on.
    Output: symbols.

    Args:
        gains: the two complex gains from the transmit antennas.
    """

    def __init__(self, gains: ArrayLike) -> None:
        super().__init__([np.complex64], [np.complex64], step=[2])
        self.set_gains(gains)

    def set_gains(self, gains: ArrayLike) -> None:
        self._gains = check.vector("gains", gains, np.complex64, 2, 2) * _SHARE

    def _process(self, *chunks: np.ndarray) -> Outputs:
        heard = as_samples(chunks[0]).reshape(-1, 2, 1)
        return [alamouti.combined(heard, self._gains[None, None])[0].ravel()]

    def _output_index(self, input_index: int) -> int:
        return input_index
