"""Blocks for polar codes."""

import numpy as np

from .. import _checks as check
from .._streaming import FrameProcessor
from ..coding.polar.code import MAX_LIST_SIZE, METHODS, PolarCode
from ._base import StreamBlock
from ._grc import Field, grc
from ._word_decoder import WordDecoder

__all__ = ["polar_decoder", "polar_encoder"]


@grc("Polar Encoder", "Coding", code="commexam.PolarCode(n=1024, k=512)")
class polar_encoder(StreamBlock):
    """Turns each k message bits, and their CRC if the code has one, into n code bits.

    A partial last message is completed with zeros.

    Input: bits, one per byte, 0 or 1.
    Output: code bits.

    Args:
        code: a Polar Code variable.
    """

    def __init__(self, code: PolarCode) -> None:
        check.instance("code", code, PolarCode)
        super().__init__(FrameProcessor(code.encode, (code.k, np.uint8), (code.n, np.uint8)))


@grc(
    "Polar Decoder",
    "Coding",
    like=polar_encoder,
    outputs=["out", "errors"],
    method=Field(options={"min-sum": "Min-sum", "exact": "Exact"}),
)
class polar_decoder(WordDecoder):
    """Decodes each n LLRs (soft bits) to k message bits, by successive cancellation with a list.

    It takes the likeliest path that passes the code's CRC. If none does, the word is counted as
    detected. Without a CRC no error is detected. The first input item must begin a word.

    A Function Probe on 'report' gives the totals: words and detected_words.

    Input: LLRs, positive for 1.
    Output out: message bits.
    Output errors: for each word, -1 if it failed the CRC, and otherwise 0.

    Args:
        list_size: the paths to keep, from 1 to 32. With 1 it is plain successive cancellation.
        method: min-sum takes LLRs of any scale. Exact needs true LLRs, gains a few hundredths of a
            dB and is slower.
        error_output: adds the output 'errors'.
    """

    def __init__(
        self,
        code: PolarCode,
        list_size: int = 8,
        method: str = "min-sum",
        error_output: bool = False,
    ) -> None:
        self._code = check.instance("code", code, PolarCode, "decode")
        super().__init__([np.float32], code.n, code.k, error_output)
        self.set_list_size(list_size)
        self.set_method(method)

    def set_list_size(self, list_size: int) -> None:
        self._list_size = check.integer("list_size", list_size, 1, MAX_LIST_SIZE)

    def set_method(self, method: str) -> None:
        self._method = check.choice("method", method, METHODS)

    def _decode(self, *words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        result = self._code.correct(words[0], self._list_size, self._method)
        return result.messages, np.where(result.detected, -1, 0)
