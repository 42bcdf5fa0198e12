"""Blocks for trellis-coded modulation."""

from .. import _checks as check
from .._setters import setter
from ..coding.tcm import TcmCode
from ..coding.tcm.code import tcm_codec
from ..dsp.retuning import Stage
from ._grc import grc
from ._pairing import Receiving, Transmitting

__all__ = ["tcm_decoder", "tcm_encoder"]


@grc("TCM Encoder", "Coding", code="commexam.TcmCode.ungerboeck('8psk', states=8)")
class tcm_encoder(Transmitting):
    """Trellis-coded modulation: sends one constellation point for each word of message bits,
    starting in state 0. A partial last word is completed with zeros.

    Input: bits, one per byte, 0 or 1.
    Output: symbols.

    Args:
        code: a TCM Code variable.
    """

    _shared = ("code",)

    def __init__(self, code: TcmCode) -> None:
        def build(code: TcmCode) -> Stage:
            encoder = tcm_codec(check.instance("code", code, TcmCode, "encode")).encoder()
            return Stage(encoder, code.bits_per_symbol)

        super().__init__(build, {"code": code})

    set_code = setter("code")


@grc("TCM Decoder", "Coding", like=tcm_encoder)
class tcm_decoder(Receiving):
    """Finds the likeliest message of a trellis-coded stream by the Viterbi algorithm.

    Output bit n is message bit n, and the last bits come out when the stream ends. It does not
    recover gain or phase: over the air, put it behind Stream Receiver.

    Input: symbols, at the scale of the code's constellation.
    Output: message bits.
    """

    _shared = ("code",)

    def __init__(self, code: TcmCode) -> None:
        def build(code: TcmCode) -> Stage:
            return Stage(tcm_codec(check.instance("code", code, TcmCode, "decode")).decoder())

        super().__init__(build, {"code": code})

    set_code = setter("code")
