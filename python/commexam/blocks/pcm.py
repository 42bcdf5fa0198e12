"""Pulse-code modulation."""

import numpy as np

from .. import _checks as check
from .._items import as_bits, as_llrs
from ..source import Quantizer
from ._base import Block, Outputs
from ._grc import Field, grc

__all__ = ["pcm_decoder", "pcm_encoder"]

_QUANTIZER = Field("commexam.Quantizer.mu_law(8)", dtype="raw")


class _Pcm(Block):
    _quantizer: Quantizer

    def set_quantizer(self, quantizer: Quantizer) -> None:
        """It must have as many bits as the first."""
        bits = check.instance("quantizer", quantizer, Quantizer).bits
        if bits != self._quantizer.bits:
            raise ValueError(f"quantizer must keep its {self._quantizer.bits} bits, not {bits}")
        self._quantizer = quantizer


@grc("PCM Encoder", "Coding", quantizer=_QUANTIZER)
class pcm_encoder(_Pcm):
    """Quantises each sample, and gives the number of its level, first bit most significant.

    Input: real samples.
    Output: bits.

    Args:
        quantizer: commexam.Quantizer.uniform(8, 1.0), .mu_law(8), .a_law(8), or
            .lloyd_max(4, samples).
    """

    def __init__(self, quantizer: Quantizer) -> None:
        self._quantizer = check.instance("quantizer", quantizer, Quantizer)
        super().__init__([np.float32], [np.uint8], quantizer.bits)

    def _process(self, *chunks: np.ndarray) -> Outputs:
        return [self._quantizer.encode(as_llrs(chunks[0]))]

    def _output_index(self, input_index: int) -> int:
        return input_index * self._quantizer.bits


@grc("PCM Decoder", "Coding", quantizer=_QUANTIZER)
class pcm_decoder(_Pcm):
    """Gives the level for each word of PCM Encoder. A partial last word is completed with zeros.

    Input: bits, from the start of a word on.
    Output: real samples.

    Args:
        quantizer: that of the encoder.
    """

    def __init__(self, quantizer: Quantizer) -> None:
        self._quantizer = check.instance("quantizer", quantizer, Quantizer)
        super().__init__([np.uint8], [np.float32], 1 / quantizer.bits, step=[quantizer.bits])

    def _process(self, *chunks: np.ndarray) -> Outputs:
        return [self._quantizer.decode(as_bits(chunks[0])).astype(np.float32)]

    def _output_index(self, input_index: int) -> int:
        return input_index // self._quantizer.bits
