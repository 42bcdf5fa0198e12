"""The Viterbi and BCJR algorithms as a textbook writes them, with all their working kept.

Read these first: every fast kernel computes the same, and is tested against them. Time k lies
after k steps. In step k the input u takes a branch from the state s' to the state s, so a table
[k, s', u] holds a value for each branch.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._items import bit_table
from .arguments import METHODS, bits_in, checked_costs, checked_ends, checked_priors
from .trellis import Trellis

_MAX_BRANCHES = 1 << 18


@dataclass(frozen=True, eq=False)
class ViterbiSteps:
    """The working of `viterbi_steps`.

    >>> from gnuradio import commexam as cx
    >>> cx.viterbi_steps(cx.ConvolutionalCode("7 5").trellis, [[2, 1, 1, 0]]).inputs.tolist()
    [1]
    """

    #: [k, s]: the path metric M of the survivor; infinite where no path arrives.
    metrics: np.ndarray
    #: [k, s', u]: the path metric of s' plus the branch metric.
    candidates: np.ndarray
    #: [k, s', u]: whether that branch is the survivor of the state where it ends.
    survives: np.ndarray
    #: The state of the best path at each time, and its input in each step.
    states: np.ndarray
    inputs: np.ndarray

    @property
    def metric(self) -> float:
        """The path metric of the best path."""
        return float(self.metrics[-1, self.states[-1]])


def viterbi_steps(
    trellis: Trellis, costs: ArrayLike, start: int | None = 0, end: int | None = None
) -> ViterbiSteps:
    """The Viterbi algorithm: M[k + 1, s] = min of M[k, s'] + gamma[k, s', u] over branches into s.

    It takes the arguments of `viterbi`, for up to 2^18 branches in all, and works in float64. An
    infinite cost bars a branch. Of equal paths, the one from the lower state survives.
    Source: `MealyMachine.viterbi` of komm, which follows Lin and Costello, section 12.1.

    >>> accumulator = Trellis(next_state=[[0, 1], [1, 0]], output=[[0, 1], [1, 0]])
    >>> steps = viterbi_steps(accumulator, [[1, 0], [3, 1]])
    >>> steps.metrics.tolist(), steps.inputs.tolist()
    ([[0.0, inf], [1.0, 0.0], [3.0, 1.0]], [1, 0])
    """
    gamma = _branch_costs(trellis, costs, start, end)
    steps, s = len(gamma), trellis.next_state
    metrics = np.full((steps + 1, trellis.states), np.inf)
    metrics[0, _states(start)] = 0
    candidates, survives = np.empty_like(gamma), np.zeros(gamma.shape, bool)
    for k in range(steps):
        candidates[k] = metrics[k][:, None] + gamma[k]  # add
        np.minimum.at(metrics[k + 1], s, candidates[k])  # compare
        best = np.flatnonzero((candidates[k] == metrics[k + 1][s]) & (candidates[k] < np.inf))
        first_into_each_state = np.unique(s.flat[best], return_index=True)[1]
        survives[k].flat[best[first_into_each_state]] = True  # select

    states, inputs = np.empty(steps + 1, np.int64), np.empty(steps, np.int64)
    states[-1] = metrics[-1].argmin() if end is None else end
    _check_reached(metrics[-1, states[-1]])
    for k in reversed(range(steps)):  # traceback
        states[k], inputs[k] = np.argwhere(survives[k] & (s == states[k + 1]))[0]
    return ViterbiSteps(metrics, candidates, survives, states, inputs)


@dataclass(frozen=True, eq=False)
class BcjrSteps:
    """The working of `bcjr_steps`, as natural logarithms; -inf stands for a probability of 0.

    >>> from gnuradio import commexam as cx
    >>> cx.bcjr_steps(cx.ConvolutionalCode("7 5").trellis, [[0, 1, 1, 2]] * 3).alpha.shape
    (4, 4)
    """

    #: [k, s', u]: ln P(u) + ln p(observation k | the output of the branch).
    gamma: np.ndarray
    #: [k, s]: ln p(the observations before time k, and the state s then). Not normalised.
    alpha: np.ndarray
    #: [k, s]: ln p(the observations after time k | the state s then). Not normalised.
    beta: np.ndarray
    #: [k, s', u]: ln P(that branch | all observations).
    branches: np.ndarray
    #: The a posteriori LLR of each input bit, in sending order.
    llrs: np.ndarray


def bcjr_steps(
    trellis: Trellis,
    costs: ArrayLike,
    priors: ArrayLike | None = None,
    start: int | None = 0,
    end: int | None = None,
    method: str = "exact",
) -> BcjrSteps:
    """The BCJR algorithm in logarithms, where max*(a, b) = ln(e^a + e^b), or max for `"max-log"`.

        alpha[k + 1, s] = max* of alpha[k, s'] + gamma[k, s', u] over the branches into s
        beta[k, s'] = max* of gamma[k, s', u] + beta[k + 1, s] over the branches out of s'
        LLR = max* of alpha + gamma + beta over the branches with a 1, less that over those with a 0

    It takes the arguments of `bcjr`, for up to 2^18 branches in all.
    Source: M. Ebada, "BCJR Algorithm", in the University of Stuttgart's turbo coding webdemo.

    >>> accumulator = Trellis(next_state=[[0, 1], [1, 0]], output=[[0, 1], [1, 0]])
    >>> bcjr_steps(accumulator, [[4, 0], [3, 0], [0, 2]]).llrs.round(2).tolist()
    [4.0, -2.69, 1.69]
    """
    max_star = np.logaddexp if check.choice("method", method, METHODS) == "exact" else np.maximum
    gamma = -_branch_costs(trellis, costs, start, end)
    steps, s = len(gamma), trellis.next_state
    bits = bit_table(bits_in(trellis.inputs))[: trellis.inputs].T  # [bit, u]
    prior = checked_priors(trellis, priors, steps) @ bits
    gamma += (prior - np.logaddexp.reduce(prior, axis=1, keepdims=True))[:, None]

    alpha, beta = np.full((2, steps + 1, trellis.states), -np.inf)
    alpha[0, _states(start)] = beta[-1, _states(end)] = 0
    for k in range(steps):
        max_star.at(alpha[k + 1], s, alpha[k][:, None] + gamma[k])
    for k in reversed(range(steps)):
        beta[k] = max_star.reduce(gamma[k] + beta[k + 1][s], axis=1)

    total = max_star.reduce(alpha[-1] + beta[-1])
    _check_reached(total)
    branches = alpha[:-1, :, None] + gamma + beta[1:, s] - total
    inputs = max_star.reduce(branches, axis=1)[:, None]
    one, zero = (max_star.reduce(np.where(bits == b, inputs, -np.inf), axis=2) for b in (1, 0))
    return BcjrSteps(gamma, alpha, beta, branches, (one - zero).ravel())


def _branch_costs(
    trellis: Trellis, costs: ArrayLike, start: int | None, end: int | None
) -> np.ndarray:
    """The checked costs as a table [k, s', u]."""
    table = checked_costs(trellis, costs, _MAX_BRANCHES)
    checked_ends(trellis, start, end, len(table))
    if np.isneginf(table).any():
        raise ValueError("costs must be finite, or +inf to bar a branch")
    return table[:, trellis.output]


def _states(state: int | None) -> int | slice:
    return slice(None) if state is None else int(state)


def _check_reached(metric: float) -> None:
    if np.isinf(metric):
        raise ValueError("costs bar every path from start to end")
