"""Maximum-likelihood decoding from LLRs."""

import numpy as np

from ...jit import kernel
from ...jit.simd import LANES, aligned_zeros, less, load, maximum, select, splat, store
from ...trellis.metric import Metric
from ...trellis.trellis import Trellis
from ...trellis.viterbi import PathSearch

MAX_MESSAGE_BITS = 16
MAX_REGISTER_BITS = 12


class CodebookSearch:
    """Correlates each word with every codeword."""

    def __init__(self, codebook: np.ndarray) -> None:
        self._codebook = codebook

    def likeliest(self, llrs: np.ndarray) -> np.ndarray:
        return self._codebook[_best_rows(np.require(llrs, requirements=["C", "W"]), self._codebook)]


class RegisterSearch:
    """Viterbi decoding of a cyclic code, on the trellis of the register that divides by g(X)."""

    def __init__(self, polynomial: np.ndarray) -> None:
        degree = len(polynomial) - 1
        state, bit = np.indices((1 << degree, 2))
        shifted = state << 1 | bit
        divisor = polynomial @ (1 << np.arange(degree + 1))
        trellis = Trellis(shifted ^ (shifted >> degree) * divisor, bit)
        self._search = PathSearch(trellis, Metric.soft_bits(1))

    def likeliest(self, llrs: np.ndarray) -> np.ndarray:
        highest_first = llrs[:, ::-1].ravel()
        return self._search.frames(highest_first, llrs.shape[1], 0, 0)[:, ::-1].copy()


@kernel
def _best_rows(llrs: np.ndarray, codebook: np.ndarray) -> np.ndarray:
    """The best row of the codebook for each word. Each vector lane holds one word."""
    count, n = llrs.shape
    rows = np.empty(count + LANES, np.int32)
    observed = aligned_zeros(n * LANES, llrs.dtype)
    for group in range(0, count, LANES):
        for lane in range(min(LANES, count - group)):
            for i in range(n):
                observed[i * LANES + lane] = llrs[group + lane, i]
        best, chosen = splat(np.float32(0)), splat(np.int32(0))  # Row 0 is all zeros.
        for row in range(1, len(codebook)):
            score = splat(np.float32(0))
            for i in range(n):
                score += load(observed, i * LANES) * codebook[row, i]
            chosen = select(less(best, score), splat(np.int32(row)), chosen)
            best = maximum(best, score)
        store(rows, group, chosen)
    return rows[:count]
