"""Blocks for partial-response signalling."""

from __future__ import annotations

from collections.abc import Callable

from numpy.typing import ArrayLike

from ..._setters import setter
from ...dsp.retuning import Stage
from ...equalization.partial_response import PartialResponse, coder_of
from .._grc import Field, grc
from .._pairing import Receiving, Transmitting

_OVERLAP = 256  # symbols: more than a sequence detector's traceback depth


class _HasResponse:
    _shared: tuple[str, ...] = ("response",)
    _set: Callable[..., None]

    def set_response(self, response: PartialResponse | ArrayLike) -> None:
        self._set(response=_as_response(response))


@grc(
    "Partial-Response Encoder",
    "Equalization",
    response=Field("'duobinary'", options=["duobinary", "modified duobinary", "dicode"]),
    filtered=Field(label="Filter", minor=True),
)
class partial_response_encoder(_HasResponse, Transmitting):
    """Precodes bits, maps them to PAM symbols of unit energy and filters those by the polynomial. A
    partial last label is completed with zeros.

    Input: bits, one per byte, 0 or 1.
    Output: one level per symbol, such as -2, 0 and 2 for duobinary.

    Args:
        response: a name in quotes, a list of integers, or a Partial Response variable.
        filtered: No gives the precoded symbols, for a channel that does the filtering.
    """

    def __init__(self, response: PartialResponse | ArrayLike, filtered: bool = True) -> None:
        def build(response: PartialResponse) -> Stage:
            width = response.constellation.bits_per_symbol
            return Stage(coder_of(response).encoder(filtered), width)

        super().__init__(build, {"response": _as_response(response)})


@grc(
    "Partial-Response Decoder",
    "Equalization",
    like=partial_response_encoder,
    detection=Field(options={"sequence": "Sequence", "symbol": "Symbol by symbol"}),
)
class partial_response_decoder(_HasResponse, Receiving):
    """Undoes Partial-Response Encoder.

    Input: one level per symbol, at the encoder's scale.
    Output: bits.

    Args:
        detection: the Viterbi algorithm, or one level at a time, which is 2 to 3 dB worse for
            duobinary.
    """

    def __init__(self, response: PartialResponse | ArrayLike, detection: str = "sequence") -> None:
        def build(response: PartialResponse, detection: str) -> Stage:
            return Stage(coder_of(response).decoder(detection), reach=_OVERLAP)

        super().__init__(build, {"response": _as_response(response), "detection": detection})

    set_detection = setter("detection")


def _as_response(value: PartialResponse | ArrayLike) -> PartialResponse:
    return value if isinstance(value, PartialResponse) else PartialResponse(value)
