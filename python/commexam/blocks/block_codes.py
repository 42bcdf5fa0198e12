"""Blocks for block codes."""

import numpy as np

from .. import _checks as check
from .._streaming import FrameProcessor
from ..coding.block import BlockCode
from ..coding.block.decoder import Decoders
from ._base import StreamBlock
from ._grc import Field, grc
from ._word_decoder import WordDecoder

__all__ = ["block_decoder", "block_encoder"]


@grc("Block Encoder", "Coding", code="commexam.BlockCode.hamming(3)")
class block_encoder(StreamBlock):
    """Turns each k message bits into a codeword of n bits, c = m G.

    A partial last message is completed with zeros.

    Input: bits, one per byte, 0 or 1.
    Output: code bits.

    Args:
        code: a Block Code variable.
    """

    def __init__(self, code: BlockCode) -> None:
        check.instance("code", code, BlockCode)
        super().__init__(FrameProcessor(code.encode, (code.k, np.uint8), (code.n, np.uint8)))


@grc(
    "Block Decoder",
    "Coding",
    like=block_encoder,
    outputs=["out", "errors"],
    soft_input=Field(label="Input", options={"False": "Hard bits", "True": "LLRs"}),
    method=Field(
        options={
            "auto": "Automatic",
            "syndrome": "Syndrome table",
            "algebraic": "Algebraic (BCH)",
            "search": "Search",
        },
        minor=True,
        only_if="str(soft_input) == 'False'",
    ),
    correct_up_to=Field(minor=True, only_if="str(soft_input) == 'False'"),
)
class block_decoder(WordDecoder):
    """Turns each word of n bits into k message bits.

    A word with more errors than may be corrected counts as detected, and its message bits pass as
    they came. From LLRs the block always takes the likeliest codeword. The first input item must
    begin a word.

    A Function Probe on 'report' gives the totals: words, corrected_words, corrected_bits and
    detected_words.

    Input: hard bits, or LLRs (soft bits) of any scale, positive for 1.
    Output out: message bits.
    Output errors: for each word, the bits corrected, or -1 if its errors were only detected.

    Args:
        soft_input: LLRs gain 1 to 2 dB. They need k <= 16, or a cyclic code with n - k <= 12.
        method: a syndrome table needs n - k <= 20, and algebraic decoding needs a BCH code. A
            search has the same limits as LLRs. Automatic takes the first that applies.
        correct_up_to: the most bits to flip in a word. None takes what the code guarantees, 0 only
            detects, and n always takes a nearest codeword.
        error_output: adds the output 'errors'.
    """

    def __init__(
        self,
        code: BlockCode,
        soft_input: bool = False,
        method: str = "auto",
        correct_up_to: int | None = None,
        error_output: bool = False,
    ) -> None:
        self._code = check.instance("code", code, BlockCode, "decode")
        decoders = Decoders(code.generator, code.parity_check, code.generator_polynomial)
        if not soft_input:
            decoders.chosen_method(method, correct_up_to)
        elif method in ("auto", "search") and correct_up_to is None:
            decoders.check_soft_decoding()
        else:
            raise ValueError("soft_input needs method 'auto' or 'search', and no correct_up_to")
        self._is_soft, self._options = soft_input, (method, correct_up_to)
        item, totals = np.float32 if soft_input else np.uint8, ["corrected_words", "corrected_bits"]
        super().__init__([item], code.n, code.k, error_output, totals)

    def _decode(self, *words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self._is_soft:
            messages = self._code.decode_soft(words[0])
            flips = self._code.encode(messages) != (words[0] > 0)
            corrected = status = flips.reshape(-1, self._n).sum(axis=1)
        else:
            result = self._code.correct(words[0], *self._options)
            messages, corrected = result.messages, result.corrected
            status = corrected - result.detected
        self._count(corrected_words=corrected > 0, corrected_bits=corrected)
        return messages, status
