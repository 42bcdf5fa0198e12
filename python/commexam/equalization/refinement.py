"""A second equalizer, fitted by least squares to a decoder's decisions."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

_REACH = 8  # symbols on either side


def refined(symbols: np.ndarray, decided: np.ndarray) -> tuple[np.ndarray, float]:
    """Better estimates of the symbols, and their noise variance.

    Behind a linear equalizer, the errors of neighbouring symbols are correlated: they share noise
    and interference. With the neighbours decided, on both sides, that part is taken out. This
    approaches the matched-filter bound.
    """
    width = 2 * _REACH + 1
    heard, known = (sliding_window_view(np.pad(x, _REACH), width) for x in (symbols, decided))
    inputs = np.hstack([heard, np.delete(known, _REACH, axis=1)]).astype(complex)
    gram = inputs.conj().T @ inputs
    weights = np.linalg.solve(
        gram + 1e-6 * gram[0, 0] * np.eye(len(gram)), inputs.conj().T @ decided
    )
    estimates = inputs @ weights
    estimates /= np.mean(estimates * decided.conj()) / np.mean(abs(decided) ** 2)
    return estimates.astype(np.complex64), float(np.mean(abs(estimates - decided) ** 2)) + 1e-9
