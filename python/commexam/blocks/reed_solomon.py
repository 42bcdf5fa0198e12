"""Blocks for Reed-Solomon codes."""

import numpy as np

from .. import _checks as check
from .._streaming import FrameProcessor
from ..coding.reed_solomon.code import ReedSolomonCode, interleaved
from ._base import StreamBlock
from ._grc import grc
from ._word_decoder import WordDecoder

__all__ = ["rs_decoder", "rs_encoder"]


@grc("Reed-Solomon Encoder", "Coding", code="commexam.ReedSolomonCode(255, 223)")
class rs_encoder(StreamBlock):
    """Appends n - k parity symbols to each k message symbols.

    With interleaving, the parity of a frame's words follows all their messages. A partial last
    frame is completed with zeros.

    Input: symbols, one per byte. For a code of 8-bit symbols those are packed bytes, not bits.
    Output: code symbols.

    Args:
        code: a Reed-Solomon Code variable.
    """

    def __init__(self, code: ReedSolomonCode) -> None:
        depth = check.instance("code", code, ReedSolomonCode).interleave
        sizes = (code.k * depth, np.uint8), (code.n * depth, np.uint8)
        super().__init__(FrameProcessor(code.encode, *sizes, guards_itself=True))


@grc(
    "Reed-Solomon Decoder",
    "Coding",
    like=rs_encoder,
    inputs=["in", "erased"],
    outputs=["out", "errors"],
)
class rs_decoder(WordDecoder):
    """Corrects each word that has e errors and f erasures with 2 e + f <= n - k.

    A word that cannot be corrected is counted as detected, and its message passes as it came. The
    first input item must begin a frame.

    A Function Probe on 'report' gives the totals: words, corrected_words, corrected_symbols and
    detected_words.

    Input in: code symbols, one per byte.
    Input erased: 1 for each symbol that is known to be unreliable, and 0 for the others.
    Output out: message symbols.
    Output errors: for each word, the symbols corrected, or -1 if it could not be corrected.

    Args:
        error_output: adds the output 'errors'.
        erasure_input: adds the input 'erased'.
    """

    def __init__(
        self, code: ReedSolomonCode, error_output: bool = False, erasure_input: bool = False
    ) -> None:
        self._code = check.instance("code", code, ReedSolomonCode, "decode")
        sizes = code.n * code.interleave, code.k * code.interleave
        inputs = [np.uint8] * (2 if erasure_input else 1)
        super().__init__(inputs, *sizes, error_output, ["corrected_words", "corrected_symbols"])

    def _decode(self, *words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        result = self._code.correct(*words)
        self._count(corrected_words=result.corrected > 0, corrected_symbols=result.corrected)
        messages = interleaved(result.messages, self._code.interleave)
        return messages, result.corrected - result.detected
