"""A convolutional code of rate 1/n on one terminated frame at a time."""

import numpy as np

from ..coding.convolutional import ConvolutionalCode, codec
from ..jit import kernel


class FrameCodec:
    """On a strong link the signs of the LLRs already form a codeword, which is the likeliest one.

    One walk through the trellis finds that out, and spares the Viterbi algorithm. On a weak link
    the walk ends at the first wrong sign.
    """

    def __init__(self, code: ConvolutionalCode) -> None:
        self._codec, self._n = codec(code), code.n
        self._is_punctured = code.rate * code.n != 1
        #: Item (state, output) is that branch's (next state, input), or -1. Each is one integer.
        trellis, states = code.trellis, np.arange(code.trellis.states)[:, None]
        self._branches = np.full(trellis.states << code.n, -1)
        self._branches[states << code.n | trellis.output] = trellis.next_state << code.n | [0, 1]

    def code_bits(self, bits: int) -> int:
        return self._codec.code_bits(bits)

    def encode(self, bits: np.ndarray) -> np.ndarray:
        return self._codec.encode(bits[None])[0]

    def decode(self, llrs: np.ndarray, bits: int) -> np.ndarray:
        """`llrs` are those of exactly one frame with this many message bits."""
        if not self._is_punctured:
            inputs = np.empty(len(llrs) // self._n, np.uint8)
            if _follow_signs(llrs, self._branches, self._n, inputs):
                return inputs[:bits]
        return self._codec.decode(llrs, bits)[0]


@kernel
def _follow_signs(llrs: np.ndarray, branches: np.ndarray, n: int, inputs: np.ndarray) -> bool:
    state = 0
    for step in range(len(inputs)):
        at = np.uint64(step * n)
        output = 2 * (llrs[at] > 0) + (llrs[at + np.uint64(1)] > 0)
        if n > 2:
            for i in range(2, n):
                output = 2 * output + (llrs[step * n + i] > 0)
        branch = branches[np.uint64(state | output)]
        if branch < 0:
            return False
        state, inputs[step] = branch & -2, branch & 1
    return state == 0
