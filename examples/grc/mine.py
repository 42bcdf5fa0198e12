"""A Viterbi decoder for the (7, 5) code, in plain NumPy. own_code.grc runs it."""

import numpy as np

BEFORE = np.array([[0, 1], [2, 3], [0, 1], [2, 3]])  # the two states that lead to each state
CODE_BITS = np.array([[[0, 0], [1, 1]], [[1, 0], [0, 1]], [[1, 1], [0, 0]], [[0, 1], [1, 0]]])


def viterbi(llrs):
    gains = np.einsum("sbi,ti->tsb", CODE_BITS, llrs.reshape(-1, 2))
    scores, survivors = np.array([0, -np.inf, -np.inf, -np.inf]), []
    for gain in gains:
        candidates = scores[BEFORE] + gain
        survivors.append(candidates.argmax(axis=1))
        scores = candidates.max(axis=1)
    state, bits = 0, []
    for chosen in reversed(survivors):
        bits.append(state >> 1)
        state = BEFORE[state, chosen[state]]
    return bits[::-1][:-2]  # without the tail
