"""Successive cancellation list decoding, as the textbook writes it.

The documentation of Sionna's `PolarSCDecoder` and `PolarSCLDecoder` describes these decoders, and
names the papers. With a list of one path this is plain successive cancellation. `cancellation.py`
is the fast form, and is tested against this one. Inside, an LLR is ln(P0/P1), as in most books.
"""

import numpy as np


def decode(
    llrs: np.ndarray, is_frozen: np.ndarray, list_size: int, exact: bool = True
) -> tuple[np.ndarray, np.ndarray]:
    """The bits u of each surviving path, and its metric, with the likeliest path first."""
    paths = [(0.0, np.zeros(0, np.uint8))]
    for frozen in is_frozen:
        longer = []
        for metric, u in paths:
            llr = next_llr(-llrs.astype(float), u, exact)
            for bit in [0] if frozen else [0, 1]:
                against = llr if bit else -llr
                penalty = np.logaddexp(0, against) if exact else max(0, against)
                longer.append((metric + penalty, np.append(u, np.uint8(bit))))
        paths = sorted(longer, key=lambda path: path[0])[:list_size]
    return np.array([u for _, u in paths]), np.array([metric for metric, _ in paths])


def next_llr(y: np.ndarray, u: np.ndarray, exact: bool) -> float:
    """The LLR of the bit that follows the decisions u."""
    if len(y) == 1:
        return y[0]
    a, b = np.split(y, 2)
    if len(u) >= len(a):
        return next_llr(b + (-1.0) ** transform(u[: len(a)]) * a, u[len(a) :], exact)
    if exact:  # the LLR of the sum of two bits
        return next_llr(np.logaddexp(0, a + b) - np.logaddexp(a, b), u, exact)
    return next_llr(np.sign(a * b) * np.minimum(abs(a), abs(b)), u, exact)


def transform(u: np.ndarray) -> np.ndarray:
    """u times the Kronecker power of [[1, 0], [1, 1]], along the first axis. It undoes itself."""
    x, half = np.array(u, order="C"), 1
    while half < len(x):
        pairs = x.reshape(len(x) // (2 * half), 2, half, *x.shape[1:])
        pairs[:, 0] ^= pairs[:, 1]
        half *= 2
    return x
