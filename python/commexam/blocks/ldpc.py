"""Blocks for LDPC codes."""

import numpy as np

from .. import _checks as check
from .._streaming import FrameProcessor
from ..coding.ldpc import LdpcCode
from ..coding.ldpc.decoder import MAX_ITERATIONS, METHODS
from ._base import StreamBlock
from ._grc import Field, grc
from ._word_decoder import WordDecoder

__all__ = ["ldpc_decoder", "ldpc_encoder"]


@grc("LDPC Encoder", "Coding", code="commexam.LdpcCode.nr(k=1024, n=2048)")
class ldpc_encoder(StreamBlock):
    """Turns each k message bits into n code bits.

    A partial last message is completed with zeros.

    Input: bits, one per byte, 0 or 1.
    Output: code bits.

    Args:
        code: an LDPC Code variable.
    """

    def __init__(self, code: LdpcCode) -> None:
        check.instance("code", code, LdpcCode)
        super().__init__(FrameProcessor(code.encode, (code.k, np.uint8), (code.n, np.uint8)))


@grc(
    "LDPC Decoder",
    "Coding",
    like=ldpc_encoder,
    outputs=["out", "errors"],
    method=Field(options={"min-sum": "Corrected min-sum", "sum-product": "Sum-product"}),
)
class ldpc_decoder(WordDecoder):
    """Decodes each n LLRs (soft bits) to k message bits, by layered belief propagation.

    A word stops as soon as it satisfies the parity checks. One that never does is counted as
    detected, and gives the decoder's last guess. The first input item must begin a word.

    A Function Probe on 'report' gives the totals: words, iterations and detected_words.

    Input: LLRs, positive for 1.
    Output out: message bits.
    Output errors: for each word, the iterations that it took, or -1 if decoding failed.

    Args:
        iterations: the most for one word, from 1 to 1000.
        method: corrected min-sum takes LLRs of any scale. Sum-product needs true LLRs, gains up to
            0.2 dB and is several times slower.
        error_output: adds the output 'errors'.
    """

    def __init__(
        self,
        code: LdpcCode,
        iterations: int = 20,
        method: str = "min-sum",
        error_output: bool = False,
    ) -> None:
        self._code = check.instance("code", code, LdpcCode, "decode")
        super().__init__([np.float32], code.n, code.k, error_output, ["iterations"])
        self.set_iterations(iterations)
        self.set_method(method)

    def set_iterations(self, iterations: int) -> None:
        self._iterations = check.integer("iterations", iterations, 1, MAX_ITERATIONS)

    def set_method(self, method: str) -> None:
        self._method = check.choice("method", method, METHODS)

    def _decode(self, *words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        result = self._code.correct(words[0], self._iterations, self._method)
        self._count(iterations=result.iterations)
        return result.messages, np.where(result.detected, -1, result.iterations)
