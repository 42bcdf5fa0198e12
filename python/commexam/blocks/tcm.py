"""Blocks for trellis-coded modulation."""

from .. import _checks as check
from ..coding.tcm import TcmCode
from ._base import StreamBlock

__all__ = ["tcm_decoder", "tcm_encoder"]


class tcm_encoder(StreamBlock):
    """Bits to symbols, from state 0. A partial last word is completed with zeros."""

    def __init__(self, code: TcmCode) -> None:
        super().__init__(check.instance("code", code, TcmCode)._encoder())


class tcm_decoder(StreamBlock):
    """Symbols, at the scale of the code's constellation, to the likeliest message bits."""

    def __init__(self, code: TcmCode) -> None:
        super().__init__(check.instance("code", code, TcmCode)._decoder())
