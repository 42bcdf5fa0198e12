"""Blocks for BCJR decoding and turbo codes."""

from functools import partial
from typing import Any

import numpy as np

from .. import _checks as check
from .._items import HardBitWatch
from .._setters import setter
from .._streaming import FrameProcessor
from ..coding import ConvolutionalCode
from ..coding.convolutional import codec
from ..coding.turbo import TurboCode, soft_decoding
from ..coding.turbo.code import frame_decoder, frame_encoder
from ..coding.turbo.decoding import Schedule
from ..dsp.retuning import Stage
from ._base import Block, Outputs
from ._frames import WholeFrames
from ._grc import Field, grc
from ._pairing import Receiving, Transmitting

__all__ = ["bcjr_decoder", "turbo_decoder", "turbo_encoder"]


@grc(
    "BCJR Decoder",
    "Coding",
    inputs=["in", "prior"],
    code="commexam.ConvolutionalCode([0o13, 0o15], feedback=0o13)",
    method=Field(options={"exact": "Exact (log-MAP)", "max-log": "Max-log"}),
    output=Field(options={"posterior": "A posteriori", "extrinsic": "Extrinsic"}),
    priors=Field(label="A priori input"),
)
class bcjr_decoder(Block):
    """Finds how likely each message bit of a convolutional code is (MAP decoding).

    Output n belongs to message bit n, and the last ones come out when the stream ends. A partial
    last step or frame is completed with erasures.

    Input: LLRs of the code bits, ln(P1/P0); if chosen, also an a priori LLR for each message bit.
    Output: LLRs of the message bits.

    Args:
        code: a Convolutional Code variable.
        method: Exact sums over all paths, and needs true LLRs. Max-log takes the best path, is
            faster, and takes any scale.
        output: the extrinsic value leaves out the bit's own prior and its systematic bit.
        priors: adds the second input.
    """

    def __init__(
        self,
        code: ConvolutionalCode,
        method: str = "exact",
        output: str = "posterior",
        priors: bool = False,
    ) -> None:
        self._processor = soft_decoding.decoder(code, method, output, bool(priors))
        self._unit = codec(code).period if priors else (1,)
        rate = self._processor.rate * sum(self._unit) / self._unit[0]
        super().__init__([np.float32] * len(self._unit), [np.float32], float(rate), self._unit)

    def _process(self, *chunks: np.ndarray) -> Outputs:
        rows = [chunk.reshape(-1, size) for chunk, size in zip(chunks, self._unit, strict=True)]
        return [self._processor.process(np.hstack(rows))]

    def _flush(self) -> Outputs:
        return [self._processor.flush()]

    def _output_index(self, input_index: int) -> int:
        return self._processor.output_index(input_index * sum(self._unit) // self._unit[0])


@grc("Turbo Encoder", "Coding", code="commexam.TurboCode.lte(1024)")
class turbo_encoder(Transmitting):
    """Encodes frames with a turbo code.

    A partial last frame is completed with zeros.

    Input: bits, one per byte, 0 or 1.
    Output: for each message bit, itself, parity 1 and parity 2, less what is punctured; then the
        two tails.

    Args:
        code: a Turbo Code variable.
    """

    _shared = ("code",)

    def __init__(self, code: TurboCode) -> None:
        def build(code: TurboCode) -> Stage:
            encode = frame_encoder(check.instance("code", code, TurboCode, "encode")).encode
            sizes = (code.frame_bits, np.uint8), (code.encoded_length(), np.uint8)
            return Stage(FrameProcessor(encode, *sizes, fills=True), code.frame_bits)

        super().__init__(build, {"code": code})

    set_code = setter("code")


@grc(
    "Turbo Decoder",
    "Coding",
    like=turbo_encoder,
    vlen="iterations if output == 'iterations' else 1",
    method=Field(
        options={
            "max-log": "Max-log",
            "max-log-8bit": "Max-log, 8 bits",
            "exact": "Exact (log-MAP)",
        }
    ),
    scaling=Field(label="Extrinsic scaling", minor=True),
    output=Field(options={"bits": "Bits", "soft": "LLRs", "iterations": "Each iteration"}),
)
class turbo_decoder(WholeFrames, Receiving):
    """Decodes frames of a turbo code: two BCJR decoders take turns and exchange extrinsic LLRs.

    A partial last frame is completed with erasures.

    Input: LLRs, ln(P1/P0): positive means 1.
    Output: the message.

    Args:
        iterations: 1 to 100. A vector output keeps its first length, and then shows the last
            iterations, or repeats the last one.
        early_stop: leave a frame once neither decoder changes a decision.
        method: Max-log takes LLRs of any scale; in 8 bits it is faster and loses about
            0.02 dB. Exact needs true LLRs, gains about 0.1 dB and is far slower.
        scaling: 0 to 1; None is 0.75 for Max-log and 1 for Exact.
        output: decisions, LLRs, or for each bit a vector of its LLRs after each iteration.
    """

    _shared = ("code",)

    def __init__(
        self,
        code: TurboCode,
        iterations: int = 6,
        early_stop: bool = False,
        method: str = "max-log",
        scaling: float | None = None,
        output: str = "bits",
    ) -> None:
        output = check.choice("output", output, ("bits", "soft", "iterations"))
        settings = {"code": code, "iterations": iterations, "early_stop": early_stop}
        settings |= {"method": method, "scaling": scaling}
        kept = check.integer("iterations", iterations, 1, 100) if output == "iterations" else 1
        super().__init__(partial(_decoding, output == "bits", kept), settings, kept)

    set_code = setter("code")
    set_iterations = setter("iterations")
    set_early_stop = setter("early_stop")
    set_method = setter("method")
    set_scaling = setter("scaling")


def _decoding(gives_bits: bool, kept: int, code: TurboCode, **settings: Any) -> Stage:
    decoder = frame_decoder(check.instance("code", code, TurboCode, "decode", "posteriors"))
    schedule, watch, length = Schedule.checked(**settings), HardBitWatch(), code.encoded_length()

    def decode(llrs: np.ndarray) -> np.ndarray:
        frames = watch(llrs).reshape(-1, length)
        if gives_bits:
            return decoder.bits(frames, schedule)
        return decoder.llrs(frames, schedule, kept).transpose(0, 2, 1)

    given = code.frame_bits * kept, np.uint8 if gives_bits else np.float32
    return Stage(FrameProcessor(decode, (length, np.float32), given), length)
