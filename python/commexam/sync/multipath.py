"""Least-squares estimates of a multipath channel from block training, steady or fading.

A *response* is the channel between the two pulse filters, sampled twice per symbol, with the
strongest path in the middle. Its even entries are the taps at the present symbol timing, and those
at any other timing follow by interpolation.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..dsp.arithmetic import inner, power
from ..dsp.interpolation import resampled
from ..dsp.linear_algebra import solve_positive
from ..jit import kernel
from ..modulation.pulse import raised_cosine
from .training import Training

_SIGNIFICANT = 12.0  # times the variance of its estimate; noise reaches it once in 160000 taps
_WEAKEST_TAP = 3e-5  # of the channel's energy; the truncation of the pulse leaves as much
_ORDERS = (3, 6, 10, 16)  # of the polynomials that describe a fading tap
_MOST_FADING_TAPS = 16
_STEP = 1 / 16  # symbols, for the derivative


class MovingResponse(NamedTuple):
    #: A response for each of the times asked for.
    responses: np.ndarray
    #: What each known symbol should look like, and the energy that unknown symbols add to it.
    expected: np.ndarray
    leak: np.ndarray
    #: The variance of what the fit leaves.
    misfit: float


@lru_cache(8)
def single_path(reach: int, rolloff: float) -> np.ndarray:
    """The response without multipath, over `reach` symbols on either side."""
    return raised_cosine(np.arange(-2 * reach, 2 * reach + 2) / 2, rolloff).astype(np.complex64)


def taps_at(response: np.ndarray, timing_error: float) -> np.ndarray:
    """The taps for sampling `timing_error` symbols later."""
    return resampled(response, 2 * timing_error, 2, len(response) // 2)


def slopes(response: np.ndarray) -> np.ndarray:
    """The derivative of the taps by the sampling time, in symbols."""
    return (taps_at(response, _STEP) - taps_at(response, -_STEP)) / (2 * _STEP)


@lru_cache(8)
def single_path_slopes(rolloff: float) -> np.ndarray:
    return slopes(single_path(4, rolloff)).real


def significant(energies: np.ndarray, tap_variance: float) -> np.ndarray:
    """Which taps stand out of the noise of their estimate. The strongest always does."""
    floor = max(_SIGNIFICANT * tap_variance, _WEAKEST_TAP * energies.sum())
    return energies >= min(floor, energies.max())


@kernel
def has_multipath(residual: np.ndarray, lead: np.ndarray, reach: int) -> bool:
    """Whether what a single path of unit gain leaves of the lead holds a delayed copy of it."""
    left, known, count = residual.view(np.float32), lead.view(np.float32), len(lead) - 2 * reach
    energy = inner(known, reach, known, reach, count).real
    variance = inner(left, 0, left, 0, len(lead)).real / len(lead) / energy
    for lag in range(2 * reach + 1):
        tap = inner(known, reach, left, lag, count) * (1 / energy)
        if power(tap) > max(_SIGNIFICANT * variance, _WEAKEST_TAP):
            return True
    return False


def fit_steady(received: np.ndarray, lead: np.ndarray, reach: int) -> np.ndarray:
    """The response, from the lead. `received` has a column on time and one half a symbol late."""
    rows = np.arange(len(lead) - reach)
    delayed = _delayed(lead, rows, np.arange(-reach, reach + 1))
    return _solve(delayed, received[rows], np.ones(len(rows))).astype(np.complex64).ravel()


def fit_fading(
    received: np.ndarray,
    training: Training,
    known: np.ndarray,
    steady: np.ndarray,
    noise: float,
    times: np.ndarray,
) -> MovingResponse:
    """Fits each tap with a polynomial in time, of the lowest order that explains the training.

    Args:
        received: as for `fit_steady`, but of every known symbol.
        steady: the response in the lead, which tells where the taps lie.
    """
    energies = (abs(steady.reshape(-1, 2)) ** 2).max(axis=1)
    # A path that has faded in the lead may come up later, so the neighbours count too.
    spread = np.convolve(energies, [0.01, 0.1, 1, 0.1, 0.01], "same")
    chosen = np.argsort(-spread)[:_MOST_FADING_TAPS]
    chosen = chosen[significant(spread, 10 * noise / training.lead)[chosen]]
    lags, energies = chosen - (len(spread) - 1) // 2, spread[chosen]
    frame, unknown = np.zeros(training.length, complex), np.ones(training.length)
    frame[training.at], unknown[training.at] = known, 0
    delayed, exposed = _delayed(frame, training.at, lags), _delayed(unknown, training.at, lags)

    fits: list[MovingResponse] = []
    blocks = len(training.places) - training.lead_groups
    for order in [n for n in _ORDERS if 2 * n <= blocks] or [2]:
        basis, asked = (
            np.polynomial.legendre.legvander(2 * at / training.length - 1, order - 1)
            for at in (training.at, times)
        )
        regressors = (basis[:, :, None] * delayed[:, None, :]).reshape(len(basis), -1)
        leak = exposed @ energies
        weights = noise / (noise + leak)
        solution = _solve(regressors, received, weights)
        expected = regressors @ solution[:, 0]
        freedom = max(len(weights) - 2 * len(solution), 1)  # doubled, to resist overfitting
        misfit = weights @ abs(received[:, 0] - expected) ** 2 / freedom
        if fits and misfit > 0.98 * fits[-1].misfit:
            break
        responses = np.zeros((len(times), len(spread), 2), np.complex64)
        responses[:, chosen] = (asked @ solution.reshape(order, -1)).reshape(len(times), -1, 2)
        energies = (abs(responses[:, chosen]) ** 2).mean(axis=0).max(axis=1)
        fits.append(
            MovingResponse(responses.reshape(len(times), -1), expected, leak, float(misfit))
        )
    return fits[-1]


def _delayed(symbols: np.ndarray, rows: np.ndarray, lags: np.ndarray) -> np.ndarray:
    """The matrix of `symbols[row - lag]`, with zeros before and after the symbols."""
    return np.pad(symbols, 1).take(rows[:, None] - lags + 1, mode="clip")


def _solve(regressors: np.ndarray, received: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Weighted least squares. The small ridge keeps what the training cannot tell at zero."""
    weighted = regressors.conj().T * weights
    gram = weighted @ regressors
    return solve_positive(gram + 1e-3 * np.eye(len(gram)), weighted @ received)
