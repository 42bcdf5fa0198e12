"""Any code."""

from numpy.typing import ArrayLike

from ...coding import ConvolutionalCode
from ...coding.block import BlockCode
from ...coding.tcm import TcmCode
from ._answer import Answer
from ._block_code import block_code
from ._trellis_code import convolutional_code, tcm_code


def code(
    code: BlockCode | ConvolutionalCode | TcmCode,
    *,
    message: ArrayLike | None = None,
    received: ArrayLike | None = None,
    samples: ArrayLike | None = None,
    terminated: bool = False,
) -> Answer:
    """What a code is, and how it encodes `message` and decodes `received` or `samples`.

    Args:
        message: bits, as numbers or as text.
        received: bits.
        samples: real, where -1 stands for 0 and +1 for 1; or for TCM, complex.
        terminated: a trellis code's message is followed by a tail that leads to state 0.

    >>> answer = code(BlockCode("01110; 10101"), received="11111")
    >>> answer["min_distance"], answer["decoded"].tolist()
    (3, [1, 1])
    """
    if received is not None and samples is not None:
        raise ValueError("give received or samples, not both")
    if isinstance(code, BlockCode):
        if terminated:
            raise ValueError("terminated is for convolutional codes and TCM")
        return block_code(code, message, received, samples)
    if isinstance(code, ConvolutionalCode):
        return convolutional_code(code, message, received, samples, terminated)
    if isinstance(code, TcmCode):
        if received is not None:
            raise ValueError("received is for binary codes; TCM takes samples")
        return tcm_code(code, message, samples, terminated)
    raise TypeError(f"code must be a BlockCode, ConvolutionalCode or TcmCode, not {code!r}")
