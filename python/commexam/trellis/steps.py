"""The Viterbi algorithm step by step, as it is done on a blackboard."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .trellis import Trellis
from .viterbi import checked_costs, checked_ends

_MAX_BRANCHES = 1 << 18


@dataclass(frozen=True, eq=False)
class ViterbiSteps:
    """What `viterbi_steps` found. Time t lies after t steps, and step t leads from t to t + 1."""

    #: [time, state]: the cost of the survivor; infinite where no path arrives.
    metrics: np.ndarray
    #: [step, state, input]: the metric of the state plus the cost of that branch out of it.
    candidates: np.ndarray
    #: [step, state, input]: whether that branch won at the state where it ends.
    survives: np.ndarray
    #: The state of the best path at each time, and its input in each step.
    states: np.ndarray
    inputs: np.ndarray

    @property
    def metric(self) -> float:
        """The cost of the best path."""
        return float(self.metrics[-1, self.states[-1]])


def viterbi_steps(
    trellis: Trellis, costs: ArrayLike, start: int | None = 0, end: int | None = None
) -> ViterbiSteps:
    """`viterbi` with every metric and survivor kept, in float64, for up to 2^18 branches in all.

    An infinite cost bars a branch. Of equal paths, the one from the lower state survives.

    >>> accumulator = Trellis(next_state=[[0, 1], [1, 0]], output=[[0, 1], [1, 0]])
    >>> steps = viterbi_steps(accumulator, [[1, 0], [3, 1]])
    >>> steps.metrics.tolist(), steps.inputs.tolist()
    ([[0.0, inf], [1.0, 0.0], [3.0, 1.0]], [1, 0])
    """
    count = len(checked_costs(check.instance("trellis", trellis, Trellis), costs, _MAX_BRANCHES))
    first, last = checked_ends(trellis, start, end, count)
    table = np.asarray(costs, np.float64)
    if np.isneginf(table).any():
        raise ValueError("costs must be finite, or +inf to bar a branch")
    metrics = np.full((count + 1, trellis.states), np.inf)
    metrics[0, slice(None) if start is None else first] = 0
    candidates = table[:, trellis.output]
    survives = np.zeros(candidates.shape, bool)
    for step, offers in enumerate(candidates):
        offers += metrics[step][:, None]
        ranked = np.argsort(offers, axis=None, kind="stable")
        reached, places = np.unique(trellis.next_state.flat[ranked], return_index=True)
        winners = ranked[places]
        metrics[step + 1, reached] = offers.flat[winners]
        survives[step].flat[winners] = np.isfinite(offers.flat[winners])

    states, inputs = np.empty(count + 1, np.int64), np.empty(count, np.int64)
    states[-1] = metrics[-1].argmin() if end is None else last
    if np.isinf(metrics[-1, states[-1]]):
        raise ValueError("costs bar every path from start to end")
    for step in reversed(range(count)):
        arriving = survives[step] & (trellis.next_state == states[step + 1])
        states[step], inputs[step] = np.argwhere(arriving)[0]
    return ViterbiSteps(metrics, candidates, survives, states, inputs)
