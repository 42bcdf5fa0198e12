"""Entropy and Huffman's code."""

from __future__ import annotations

import heapq
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._design import Design
from .._items import as_bits
from ..jit import kernel

MAX_SYMBOLS = 1 << 16


def entropy(probabilities: ArrayLike) -> float:
    """In bits per symbol: Cover and Thomas, section 2.1. The probabilities must sum to 1.

    >>> entropy([0.5, 0.25, 0.25])
    1.5
    """
    p = _checked(probabilities)
    return float(-p[p > 0] @ np.log2(p[p > 0])) + 0.0


class HuffmanCode(Design):
    """The prefix code of the least mean length: Cover and Thomas, section 5.6.

    The two least likely nodes are joined again and again, and the likelier one gets the bit 0.
    Of equally likely nodes the older is taken first, which keeps the lengths close together.

    >>> code = HuffmanCode([0.6, 0.3, 0.1])
    >>> code.codewords, code.decode(code.encode([2, 0])).tolist()
    (['0', '10', '11'], [2, 0])
    """

    probabilities: np.ndarray
    _caption = "{0.probabilities.size} symbols"

    def __init__(self, probabilities: ArrayLike) -> None:
        self._define(probabilities=_checked(probabilities))

    @cached_property
    def merges(self) -> np.ndarray:
        """Each row has the nodes behind the bits 0 and 1. Row i makes the node M + i."""
        heap = [(p, node) for node, p in enumerate(self.probabilities)]
        heapq.heapify(heap)
        rows = [[0, 0]] * (len(heap) == 1)  # A lone symbol still needs a bit.
        while len(heap) > 1:
            (least, one), (second, zero) = heapq.heappop(heap), heapq.heappop(heap)
            heapq.heappush(heap, (least + second, len(self.probabilities) + len(rows)))
            rows.append([zero, one])
        return check.frozen(rows)

    @property
    def codewords(self) -> list[str]:
        count = len(self.probabilities)
        words = [""] * (count + len(self.merges))
        for row in reversed(range(len(self.merges))):
            for bit in 1, 0:
                words[self.merges[row, bit]] = words[count + row] + str(bit)
        return words[:count]

    @property
    def mean_length(self) -> float:
        return float(self.probabilities @ [len(word) for word in self.codewords])

    def encode(self, indices: ArrayLike) -> np.ndarray:
        """The codewords of the symbols with these numbers, in a row."""
        if not np.size(indices):
            return np.empty(0, np.uint8)
        symbols = check.indices("indices", indices, len(self.probabilities)).ravel()
        text = "".join(np.array(self.codewords, object)[symbols])
        return np.frombuffer(text.encode(), np.uint8) - np.uint8(ord("0"))

    def decode(self, bits: ArrayLike) -> np.ndarray:
        """The symbols' numbers. The bits must end with a whole codeword."""
        symbols, left = _walk(self.merges, len(self.probabilities), as_bits(bits))
        if left:
            raise ValueError(f"bits must be whole codewords, and the last {left} are only a start")
        return symbols


@kernel
def _walk(merges: np.ndarray, leaves: int, bits: np.ndarray) -> tuple[np.ndarray, int]:
    symbols, count, depth = np.empty(len(bits), np.int64), 0, 0
    node = root = leaves + len(merges) - 1
    for bit in bits:
        node, depth = merges[node - leaves, bit], depth + 1
        if node < leaves:
            symbols[count], count, node, depth = node, count + 1, root, 0
    return symbols[:count], depth


def _checked(probabilities: ArrayLike) -> np.ndarray:
    p = check.vector("probabilities", probabilities, float, 1, MAX_SYMBOLS)
    if p.min() < 0 or abs(p.sum() - 1) > 1e-3:
        raise ValueError(f"probabilities must be 0 to 1 and sum to 1, not to {p.sum():.6g}")
    return p if abs(p.sum() - 1) < 1e-12 else check.frozen(p / p.sum())
