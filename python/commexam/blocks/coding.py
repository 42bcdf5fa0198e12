"""Blocks for convolutional codes, interleavers and scramblers."""

import warnings
from functools import partial
from typing import Any

import numpy as np

from .. import _checks as check
from .._setters import setter
from .._streaming import FrameProcessor
from ..coding import ConvolutionalCode, Interleaver, Scrambler
from ..coding.convolutional import codec
from ..coding.scrambler import Scrambling
from ..coding.synchronizer import Alignment, CodeSynchronizer
from ..dsp.retuning import Stage
from ..modulation.constellation import Constellation, as_constellation
from ._base import Block, Outputs, StreamBlock
from ._frames import WholeFrames
from ._grc import Field, grc
from ._pairing import Receiving, Transmitting

__all__ = [
    "code_synchronizer",
    "conv_encoder",
    "deinterleaver",
    "interleaver",
    "scrambler",
    "viterbi_decoder",
]

_AMBIGUOUS = (
    "code_synchronizer: the lock is ambiguous. Another rotation or an inverted spectrum fits this "
    "code and constellation equally well, so up to half of the decoded bits may be wrong. Check a "
    "sync word, and call try_next() if it does not appear"
)
_ITEM_TYPES = {"bits": np.uint8, "soft": np.float32, "symbols": np.complex64}


@grc("Convolutional Encoder", "Coding", code="commexam.ConvolutionalCode([0o171, 0o133])")
class conv_encoder(Transmitting):
    """Encodes a stream, or terminated or tail-biting frames, as the code says.

    A partial last step or frame is completed with zeros.

    Input: bits, one per byte, 0 or 1.
    Output: code bits, in the order of the generators.

    Args:
        code: a Convolutional Code variable.
    """

    _shared = ("code",)

    def __init__(self, code: ConvolutionalCode) -> None:
        def build(code: ConvolutionalCode) -> Stage:
            chosen = codec(check.instance("code", code, ConvolutionalCode, "encode"))
            return Stage(chosen.encoder(), chosen.period[1])

        super().__init__(build, {"code": code})

    set_code = setter("code")


@grc(
    "Viterbi Decoder",
    "Coding",
    like=conv_encoder,
    hard_input=Field(label="Input", options={"False": "LLRs", "True": "Hard bits"}),
)
class viterbi_decoder(WholeFrames, Receiving):
    """Finds the likeliest message of a convolutional code.

    Output bit n is message bit n, and the last bits come out when the stream ends. A partial last
    step or frame is completed with erasures.

    Input: LLRs of any scale (positive means 1, 0 is an erasure), or hard bits.
    Output: message bits.

    Args:
        hard_input: LLRs gain about 2 dB over hard bits.
    """

    _shared = ("code",)

    def __init__(self, code: ConvolutionalCode, hard_input: bool = False) -> None:
        def build(code: ConvolutionalCode) -> Stage:
            chosen = codec(check.instance("code", code, ConvolutionalCode, "decode"))
            return Stage(chosen.decoder(hard_input, two_threads=True), chosen.period[0])

        super().__init__(build, {"code": code}, buffer_scale=4)

    set_code = setter("code")


@grc(
    "Code Synchronizer",
    "Coding",
    code="commexam.ConvolutionalCode([0o171, 0o133])",
    constellation="'qpsk'",
    any_outputs=Field(label="Any output order", minor=True),
)
class code_synchronizer(Block):
    """Aligns a stream that has no preamble with its convolutional code, for Viterbi Decoder.

    It finds and follows the rotation that a Costas loop leaves, an inverted spectrum, the pairing
    of the bits and the phase of the puncturing. Many codes, such as (171, 133), cannot tell a turn
    by 180 degrees, which then inverts the decoded bits: use differential coding or a sync word.
    At each change, the message port `lock` and a tag `code_lock` give a dictionary with `locked`,
    `rotation` in degrees, `inverted_spectrum`, `offset` in bits, and `ambiguous`.

    A punctured code may fit two alignments that give different messages, as rate 3/4 does with an
    inverted spectrum. The block then takes the plainer, sets `ambiguous`, and warns. If your sync
    word does not appear, send any message to the port `next`, or call `try_next()`.

    In Python, `status` holds the latest dictionary, and `locked` tells whether the code is found.

    Input: symbols of any gain, one sample each, behind timing and carrier recovery.
    Output: LLRs, in whole periods of the puncturing. Erasures fill in for the bits that were missed
        before the stream began.

    Args:
        code: a Convolutional Code variable, for a stream rather than frames.
        any_outputs: for rate 1/2, also try the two outputs swapped, and the second inverted. The
            dictionary tells of them as `swapped_outputs` and `second_output_inverted`.
    """

    _gives_llrs = True

    def __init__(
        self, code: ConvolutionalCode, constellation: Constellation | str, any_outputs: bool = False
    ) -> None:
        check.instance("code", code, ConvolutionalCode)
        self._processor = CodeSynchronizer(code, as_constellation(constellation), any_outputs)
        self._status: dict[str, Any] = {
            "locked": False,
            **Alignment()._asdict(),
            "ambiguous": False,
        }
        self._given = 0
        rate = float(self._processor.rate)
        super().__init__(
            [np.complex64],
            [np.float32],
            rate,
            handlers={"next": "_on_next"},
            message_outputs=["lock"],
        )

    @property
    def status(self) -> dict[str, Any]:
        return dict(self._status)

    @property
    def locked(self) -> bool:
        return bool(self._status["locked"])

    def try_next(self) -> None:
        """Change to the next alignment that fits the code equally well, if there is one."""
        with self._lock:
            self._processor.take_rival()

    def _on_next(self, message: Any) -> None:
        self.try_next()

    def _process(self, *chunks: np.ndarray) -> Outputs:
        return self._reported(self._processor.process(chunks[0]))

    def _flush(self) -> Outputs:
        outputs, self._given = self._reported(self._processor.flush()), 0
        return outputs

    def _reported(self, llrs: np.ndarray) -> Outputs:
        while self._processor.changes:
            item, is_locked, alignment = self._processor.changes.pop(0)
            is_ambiguous = is_locked and bool(self._processor.rivals)
            if is_ambiguous and "ambiguous" not in self._warned:
                self._warned.add("ambiguous")
                warnings.warn(_AMBIGUOUS, stacklevel=1)
            self._status = {"locked": is_locked, **alignment._asdict(), "ambiguous": is_ambiguous}
            self._tag("code_lock", self._status, item - self._given)
            self._publish("lock", self._status)
        self._given += len(llrs)
        return [llrs]

    def _output_index(self, input_index: int) -> int:
        return self._processor.output_index(input_index)


@grc(
    "Interleaver",
    "Coding",
    order="commexam.Interleaver.block(8, 16)",
    items=Field(options={"bits": "Bits", "soft": "LLRs", "symbols": "Symbols"}),
)
class interleaver(WholeFrames, Transmitting):
    """Reorders each frame, so that a burst of errors is spread out.

    A partial last frame is completed with zeros. Tags keep their place in the stream.

    Input: bits, LLRs or symbols.
    Output: the same items, reordered.

    Args:
        order: an Interleaver Order variable.
        items: what the stream carries.
    """

    _shared = ("order",)

    def __init__(self, order: Interleaver, items: str = "bits") -> None:
        super().__init__(partial(_reordering, items, False), {"order": order})

    set_order = setter("order")


@grc("Deinterleaver", "Coding", like=interleaver)
class deinterleaver(WholeFrames, Receiving):
    """Undoes Interleaver with the same order.

    A partial last frame is completed with zeros.

    Input: bits, LLRs or symbols.
    Output: the same items in their first order.
    """

    _shared = ("order",)

    def __init__(self, order: Interleaver, items: str = "bits") -> None:
        super().__init__(partial(_reordering, items, True), {"order": order})

    set_order = setter("order")


def _reordering(items: str, undoes: bool, order: Interleaver) -> Stage:
    check.instance("order", order, Interleaver, "interleave", "deinterleave")
    frame = order.length, _ITEM_TYPES[check.choice("items", items, _ITEM_TYPES)]
    function = order.deinterleave if undoes else order.interleave
    return Stage(FrameProcessor(function, frame, frame), order.length)


@grc(
    "Additive Scrambler",
    "Coding",
    sequence="commexam.Scrambler()",
    items=Field(options={"bits": "Bits", "soft": "LLRs"}),
)
class scrambler(StreamBlock):
    """XORs bits with a shift-register sequence, or flips the signs of LLRs.

    The same block descrambles.

    Input: bits or LLRs.
    Output: the same, scrambled.

    Args:
        sequence: a Scrambler Sequence variable.
        items: what the stream carries.
    """

    def __init__(self, sequence: Scrambler | None = None, items: str = "bits") -> None:
        design = (
            Scrambler()
            if sequence is None
            else check.instance(
                "sequence", sequence, Scrambler, "scramble", "descramble_soft", "sequence"
            )
        )
        kind = _ITEM_TYPES[check.choice("items", items, ("bits", "soft"))]
        super().__init__(Scrambling(design, kind))
