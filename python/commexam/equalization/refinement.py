"""A second equalizer, fitted by least squares to a decoder's decisions."""

import numpy as np

from ..dsp.linear_algebra import inner

_REACH = 8  # symbols on either side


def refined(symbols: np.ndarray, decided: np.ndarray) -> tuple[np.ndarray, float]:
    """Better estimates of the symbols, and their noise variance.

    Behind a linear equalizer, the errors of neighbouring symbols are correlated: they share noise
    and interference. With the neighbours decided, on both sides, that part is taken out. This
    approaches the matched-filter bound.
    """
    # The taps weigh the symbols and the decisions around each place, but not its own decision.
    lags = np.arange(-_REACH, _REACH + 1)
    pairs = [[_correlation(a, b) for b in (symbols, decided)] for a in (symbols, decided)]
    gram = np.block([[r[2 * _REACH + lags[:, None] - lags] for r in row] for row in pairs])
    own = len(lags) + _REACH
    used = np.arange(len(gram)) != own
    weights, system = np.zeros(len(gram), np.complex64), gram[used][:, used]
    weights[used] = np.linalg.solve(
        system + 1e-5 * gram[0, 0] * np.eye(len(system)), gram[used, own]
    )
    forward, feedback = np.split(weights, 2)
    estimates = np.convolve(symbols, forward, "same") + np.convolve(decided, feedback, "same")
    estimates *= inner(decided, decided) / inner(decided, estimates)
    return estimates, float(np.mean(abs(estimates - decided) ** 2)) + 1e-9


def _correlation(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The sum of conj(first[n]) second[n + lag], for the lags up to twice the reach."""
    return np.correlate(np.pad(second, 2 * _REACH), first, "valid").astype(complex)
