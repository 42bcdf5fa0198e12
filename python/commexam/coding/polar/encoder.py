"""The polar transform, on eight bits at a time. `plain.transform` is the plain form."""

import numpy as np

from ...jit import kernel

_EVEN_BYTES = np.uint64(0x00FF00FF00FF00FF)
_EVEN_PAIRS = np.uint64(0x0000FFFF0000FFFF)


def encode(bits: np.ndarray, places: np.ndarray, n: int) -> np.ndarray:
    """A codeword for each row of `bits`, which go to `places` in u."""
    words = np.zeros((len(bits), max(n, 8)), np.uint8)
    bits = np.require(bits, requirements=["C", "W"])
    _encode(bits, places.astype(np.uint32), words, words.view(np.uint64))
    return words[:, :n]


@kernel
def _encode(bits: np.ndarray, places: np.ndarray, words: np.ndarray, octets: np.ndarray) -> None:
    for word in range(len(bits)):
        for i in range(len(places)):
            words[word, places[i]] = bits[word, i]
        row, half = octets[word], 1
        for i in range(len(row)):  # The first three stages lie within eight bytes.
            x = row[i] ^ row[i] >> np.uint64(8) & _EVEN_BYTES
            x ^= x >> np.uint64(16) & _EVEN_PAIRS
            row[i] = x ^ x >> np.uint64(32)
        while half < len(row):
            for i in range(len(row) // 2):
                low = np.uint64(i + (i & -half))
                row[low] ^= row[low + np.uint64(half)]
            half *= 2
