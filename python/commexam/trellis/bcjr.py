"""MAP decoding of one frame in float64. `textbook.bcjr_steps` is the plain form."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._items import LIMIT
from .arguments import checked_costs, checked_ends, checked_priors
from .forward_backward import ForwardBackward
from .metric import Metric
from .trellis import Trellis

_MAX_BRANCHES = 1 << 27


@dataclass(frozen=True, eq=False)
class Posteriors:
    """What `bcjr` finds."""

    #: ln(P1/P0) of each input bit, in sending order.
    soft_bits: np.ndarray
    #: The same, less each bit's own prior.
    extrinsic: np.ndarray
    #: ln P of each input, as a table [step, input].
    inputs: np.ndarray
    #: ln P of each output, as a table [step, output].
    outputs: np.ndarray


def bcjr(
    trellis: Trellis,
    costs: ArrayLike,
    priors: ArrayLike | None = None,
    start: int | None = 0,
    end: int | None = None,
    method: str = "exact",
) -> Posteriors:
    """The a posteriori probabilities, where `costs[step, output]` is -ln p(observation | output).

    `priors` are the a priori LLRs of the inputs, in sending order. `start` and `end` are the
    first and last state, or None for any. `method` is `"exact"` (log-MAP) or `"max-log"`. For up
    to 1024 outputs and 2^27 branches in all.

    >>> accumulator = Trellis(next_state=[[0, 1], [1, 0]], output=[[0, 1], [1, 0]])
    >>> bcjr(accumulator, [[4, 0], [3, 0], [0, 2]]).soft_bits.round(2).tolist()
    [4.0, -2.69, 1.69]
    """
    table = checked_costs(trellis, costs, _MAX_BRANCHES)
    steps = len(table)
    first, last = checked_ends(trellis, start, end, steps)
    known = checked_priors(trellis, priors, steps)
    observed, width = np.hstack([table.clip(-LIMIT, LIMIT), known]), known.shape[1]
    report = "input bits", "inputs", "outputs"
    metric = Metric.given(trellis.outputs)
    decoder = ForwardBackward(trellis, metric, report, method, priors=True, dtype=np.float64)
    results = decoder.windows(observed, np.zeros(1, np.int64), steps, first, last)[0]
    soft, inputs, outputs = np.split(results, [width, width + trellis.inputs], axis=1)
    return Posteriors(soft.ravel(), (soft - known).ravel(), inputs, outputs)
