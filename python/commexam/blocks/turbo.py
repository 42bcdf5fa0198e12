"""Blocks for BCJR decoding and turbo codes."""

from typing import Any

import numpy as np

from .. import _checks as check
from .._streaming import FrameProcessor
from ..coding import ConvolutionalCode
from ..coding.turbo import TurboCode, soft_decoding
from ..coding.turbo.decoding import Schedule
from ._base import Block, Outputs, StreamBlock

__all__ = ["bcjr_decoder", "turbo_decoder", "turbo_encoder"]


class bcjr_decoder(Block):
    """Soft bits of a convolutional code to soft bits of its message.

    Args:
        method: `"exact"` needs true soft bits; under `"max-log"` the output scales with them.
        output: `"posterior"`, or `"extrinsic"`: without the bit's prior and its systematic bit.
        priors: adds an input for an a priori soft bit of each message bit.

    A partial last step or frame (with priors, period of puncturing) is completed with erasures.
    """

    def __init__(
        self,
        code: ConvolutionalCode,
        method: str = "exact",
        output: str = "posterior",
        priors: bool = False,
    ) -> None:
        self._processor = soft_decoding.decoder(code, method, output, bool(priors))
        self._unit = soft_decoding.unit(code) if priors else (1,)
        rate = self._processor.rate * sum(self._unit) / self._unit[0]
        super().__init__([np.float32] * len(self._unit), [np.float32], float(rate), self._unit)

    def _process(self, *chunks: np.ndarray) -> Outputs:
        rows = [chunk.reshape(-1, size) for chunk, size in zip(chunks, self._unit, strict=True)]
        return [self._processor.process(np.hstack(rows))]

    def _flush(self) -> Outputs:
        return [self._processor.flush()]

    def _output_index(self, input_index: int) -> int:
        return self._processor.output_index(input_index * sum(self._unit) // self._unit[0])


class turbo_encoder(StreamBlock):
    """Bits to code bits. A partial last frame is completed with zeros."""

    def __init__(self, code: TurboCode) -> None:
        check.instance("code", code, TurboCode)
        sizes = (code.frame_bits, np.uint8), (code.encoded_length(), np.uint8)
        super().__init__(FrameProcessor(code.encode, *sizes))


class turbo_decoder(StreamBlock):
    """Soft bits to the message, as `TurboCode.decode` finds it.

    `output` is `"bits"`, `"soft"` bits, or `"iterations"`: for each message bit, a vector of its
    soft bits after each iteration. A partial last frame is completed with erasures.
    """

    def __init__(
        self,
        code: TurboCode,
        iterations: int = 6,
        early_stop: bool = False,
        method: str = "max-log",
        scaling: float | None = None,
        output: str = "bits",
    ) -> None:
        decoder = check.instance("code", code, TurboCode)._decoder
        output = self._output = check.choice("output", output, ("bits", "soft", "iterations"))
        # A list, so that `decode` need not hold the block: a cycle would keep its graph alive.
        plan = self._plan = [Schedule.checked(iterations, early_stop, method, scaling)]
        kept = plan[0].iterations if output == "iterations" else 1

        def decode(soft: np.ndarray) -> np.ndarray:
            frames = soft.reshape(-1, code.encoded_length())
            if output == "bits":
                return decoder.bits(frames, plan[0])
            return decoder.soft_bits(frames, plan[0], kept).transpose(0, 2, 1)

        given = code.frame_bits * kept, np.uint8 if output == "bits" else np.float32
        super().__init__(FrameProcessor(decode, (code.encoded_length(), np.float32), given), kept)

    def set_iterations(self, iterations: int) -> None:
        if self._output == "iterations" and iterations != self._plan[0].iterations:
            raise ValueError("iterations cannot change while it is the length of the output vector")
        self._change(iterations=iterations)

    def set_early_stop(self, early_stop: bool) -> None:
        self._change(early_stop=early_stop)

    def set_scaling(self, scaling: float | None) -> None:
        self._change(scaling=scaling)

    def _change(self, **settings: Any) -> None:
        with self._lock:
            self._plan[0] = Schedule.checked(**self._plan[0]._asdict() | settings)
