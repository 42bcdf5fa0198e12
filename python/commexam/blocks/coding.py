"""Blocks for convolutional codes, interleavers and scramblers."""

import numpy as np

from .. import _checks as check
from .._streaming import FrameProcessor
from ..coding import ConvolutionalCode, Interleaver, Scrambler, conv_codec
from ..coding.scrambler import Scrambling
from ._base import StreamBlock

__all__ = ["conv_encoder", "deinterleaver", "interleaver", "scrambler", "viterbi_decoder"]

_ITEM_TYPES = {"bits": np.uint8, "soft": np.float32, "symbols": np.complex64}


class conv_encoder(StreamBlock):
    """Bits to code bits. A partial last step or frame is completed with zeros."""

    def __init__(self, code: ConvolutionalCode) -> None:
        super().__init__(conv_codec.encoder(check.instance("code", code, ConvolutionalCode)))


class viterbi_decoder(StreamBlock):
    """Soft bits of any scale, or hard bits, to the likeliest message bits.

    A partial last step or frame is completed with erasures.
    """

    def __init__(self, code: ConvolutionalCode, hard_input: bool = False) -> None:
        check.instance("code", code, ConvolutionalCode)
        super().__init__(conv_codec.decoder(code, hard_input))


class interleaver(StreamBlock):
    """Reorders frames of `"bits"`, `"soft"` bits or `"symbols"`.

    A partial last frame is completed with zeros. Tags keep their place in the stream.
    """

    def __init__(self, order: Interleaver, items: str = "bits") -> None:
        check.instance("order", order, Interleaver)
        frame = order.length, _ITEM_TYPES[check.choice("items", items, _ITEM_TYPES)]
        super().__init__(FrameProcessor(order.interleave, frame, frame))


class deinterleaver(interleaver):
    """Undoes `interleaver`."""

    def __init__(self, order: Interleaver, items: str = "bits") -> None:
        super().__init__(check.instance("order", order, Interleaver).inverse, items)


class scrambler(StreamBlock):
    """Scrambles or descrambles `"bits"`, or `"soft"` bits by their sign."""

    def __init__(self, sequence: Scrambler | None = None, items: str = "bits") -> None:
        design = (
            Scrambler() if sequence is None else check.instance("sequence", sequence, Scrambler)
        )
        kind = _ITEM_TYPES[check.choice("items", items, ("bits", "soft"))]
        super().__init__(Scrambling(design, kind))
