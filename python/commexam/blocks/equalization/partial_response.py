"""Blocks for partial-response signalling."""

from numpy.typing import ArrayLike

from ...equalization import PartialResponse
from .._base import StreamBlock


class partial_response_encoder(StreamBlock):
    """Bits to levels, as `PartialResponse.encode` gives them."""

    def __init__(self, response: PartialResponse | ArrayLike, filtered: bool = True) -> None:
        super().__init__(_as_response(response)._encoder(filtered))


class partial_response_decoder(StreamBlock):
    """Levels to bits, by `"sequence"` detection or `"symbol"` by symbol."""

    def __init__(self, response: PartialResponse | ArrayLike, detection: str = "sequence") -> None:
        super().__init__(_as_response(response)._decoder(detection))


def _as_response(value: PartialResponse | ArrayLike) -> PartialResponse:
    return value if isinstance(value, PartialResponse) else PartialResponse(value)
