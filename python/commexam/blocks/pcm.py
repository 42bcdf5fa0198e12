"""Pulse-code modulation."""

import numpy as np

from .. import _checks as check
from .._items import as_bits, as_llrs
from ..source import Quantizer
from ..source.quantizer import MAX_BITS
from ._base import Block, Outputs
from ._grc import Field, grc

__all__ = ["pcm_decoder", "pcm_encoder"]

_QUANTIZER = Field("commexam.Quantizer.mu_law(8)", dtype="raw")


class _Pcm(Block):
    _word_bits = MAX_BITS

    def set_quantizer(self, quantizer: Quantizer) -> None:
        bits = check.instance("quantizer", quantizer, Quantizer).bits
        check.integer("the bits of quantizer", bits, 1, self._word_bits)
        self._quantizer = quantizer

    def _fix_words(self, quantizer: Quantizer, word_bits: int | None) -> int:
        self.set_quantizer(quantizer)
        self._word_bits = check.integer(
            "word_bits", word_bits or quantizer.bits, quantizer.bits, 32
        )
        return self._word_bits


@grc("PCM Encoder", "Coding", quantizer=_QUANTIZER)
class pcm_encoder(_Pcm):
    """Quantises each sample, and gives the number of its level, first bit most significant.

    Input: real samples.
    Output: bits.

    Args:
        quantizer: commexam.Quantizer.uniform(8, 1.0), .mu_law(8), .a_law(8), or
            .lloyd_max(4, samples).
        word_bits: zeros fill each word to this length, so that a slider can change the bits of
            the quantiser. By default it is the bits of the first one.
    """

    def __init__(self, quantizer: Quantizer, word_bits: int | None = None) -> None:
        size = self._fix_words(quantizer, word_bits)
        super().__init__([np.float32], [np.uint8], size)

    def _process(self, *chunks: np.ndarray) -> Outputs:
        words = self._quantizer.encode(as_llrs(chunks[0])).reshape(len(chunks[0]), -1)
        return [np.pad(words, ((0, 0), (0, self._word_bits - words.shape[1]))).ravel()]

    def _output_index(self, input_index: int) -> int:
        return input_index * self._word_bits


@grc("PCM Decoder", "Coding", quantizer=_QUANTIZER)
class pcm_decoder(_Pcm):
    """Gives the level for each word of PCM Encoder. A partial last word is completed with zeros.

    Input: bits, from the start of a word on.
    Output: real samples.

    Args:
        quantizer: that of the encoder.
        word_bits: that of the encoder.
    """

    def __init__(self, quantizer: Quantizer, word_bits: int | None = None) -> None:
        size = self._fix_words(quantizer, word_bits)
        super().__init__([np.uint8], [np.float32], 1 / size, step=[size])

    def _process(self, *chunks: np.ndarray) -> Outputs:
        quantizer, words = self._quantizer, as_bits(chunks[0]).reshape(-1, self._word_bits)
        return [quantizer.decode(words[:, : quantizer.bits]).astype(np.float32)]

    def _output_index(self, input_index: int) -> int:
        return input_index // self._word_bits
