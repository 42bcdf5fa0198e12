"""A Viterbi decoder for the (7, 5) code. Fill in `viterbi`, and then run:

commexam check 'conv(7,5):decoder=viterbi.py:viterbi | bpsk'
commexam ber 'conv(7,5) | bpsk' 'conv(7,5):decoder=viterbi.py:viterbi | bpsk' --ebn0 0:5
"""

import numpy as np

#: A state is the last two message bits, the newer one first. Both tables are [state][bit].
NEXT_STATE = [[0, 2], [0, 2], [1, 3], [1, 3]]
CODE_BITS = [[(0, 0), (1, 1)], [(1, 1), (0, 0)], [(1, 0), (0, 1)], [(0, 1), (1, 0)]]


def viterbi(llrs: np.ndarray) -> np.ndarray:
    """The likeliest message, as 0 and 1, for the LLRs of one word.

    There are two LLRs for each step. A positive one speaks for a 1, so a path's score is the sum of
    the LLRs at its ones. The path starts in state 0, and two last steps of zeros bring it back
    there. They are no part of the message.
    """
    raise NotImplementedError("write the decoder here")
