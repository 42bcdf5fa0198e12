"""One max-log BCJR pass of a component code in integers, with a window in each vector lane.

`trellis.textbook.bcjr_steps` is the plain form, and alpha, beta and gamma mean the same here.
A window warms up over a margin at each end, from where its neighbour was an iteration ago.
"""

from typing import Any

import numpy as np

from ...jit import inlined
from ...jit.simd import LANES, bit_width, load, maximum, select, store
from ...trellis.trellis import Trellis, incoming


def branch_table(trellis: Trellis) -> np.ndarray:
    """For each state, the places in `work` of a metric and a gamma: of two branches in, two out."""
    into = incoming(trellis)
    metrics = np.hstack([into.state, trellis.next_state])
    gammas = np.hstack([into.output, trellis.output]) + 2 * trellis.states
    return (np.dstack([metrics, gammas]) * LANES).reshape(-1, 8).astype(np.uint32)


@inlined
def forward_backward(
    get: Any,
    part: int,
    branches: np.ndarray,
    outputs: int,
    margin: int,
    first_lanes: int,
    seen: np.ndarray,
    known: np.ndarray,
    edges: np.ndarray,
    alpha: np.ndarray,
    work: np.ndarray,
    posterior: np.ndarray,
) -> None:
    """Fill `posterior` between the margins, for `part` lanes at a time.

    Args:
        get: loads `part` lanes.
        first_lanes: a mask of the lanes that begin a frame.
        seen: the LLRs [output bit, row, lane], of which this reads the parity.
        known: the systematic LLR plus the prior, [row, lane].
        edges: [alpha or beta, state, lane] where the next and the last window start. They are
            kept between iterations, with a spare item at each end.
        alpha: room for [row, state, part].
        work: room for the vectors of one step: old metrics, new metrics, and each output's gamma.
    """
    states, rows = len(branches), len(known) // LANES
    size, first = states * LANES, np.uint32(first_lanes)
    last = np.uint32(first_lanes >> 1 | 1 << LANES - 1)
    for i in range(0, size, LANES):  # Each edge moves to the window that needs it.
        store(edges, i + 1, select(first, 0, load(edges, i)))
        store(edges, size + i + 1, select(last, 0, load(edges, size + i + 2)))

    for lane in range(0, LANES, part):
        for s in range(states):
            store(work, s * LANES, get(edges, s * LANES + 1 + lane))
        for row in range(rows - margin):
            _branch_metrics(get, states, outputs, seen, known, row * LANES + lane, work)
            for s in range(states):
                store(alpha, (row * states + s) * part, get(work, s * LANES))
                a = get(work, branches[s, 0]) + get(work, branches[s, 1])
                b = get(work, branches[s, 2]) + get(work, branches[s, 3])
                store(work, size + s * LANES, maximum(a, b))
            for s in range(states):
                store(work, s * LANES, get(work, size + s * LANES))

        for s in range(states):
            store(
                edges, s * LANES + 1 + lane, get(alpha, ((rows - 2 * margin) * states + s) * part)
            )
            store(work, s * LANES, get(edges, size + s * LANES + 1 + lane))
        for row in range(rows - 1, margin - 1, -1):
            _branch_metrics(get, states, outputs, seen, known, row * LANES + lane, work)
            best_0 = best_1 = get(work, 0) * 0 | -1 << bit_width(work) - 1  # the lowest integer
            for s in range(states):
                a = get(work, branches[s, 4]) + get(work, branches[s, 5])
                b = get(work, branches[s, 6]) + get(work, branches[s, 7])
                store(work, size + s * LANES, maximum(a, b))
                past = get(alpha, (row * states + s) * part)
                best_0, best_1 = maximum(best_0, past + a), maximum(best_1, past + b)
            store(posterior, row * LANES + lane, best_1 - best_0)
            for s in range(states):
                store(work, s * LANES, get(work, size + s * LANES))
            if row == 2 * margin:
                for s in range(states):
                    store(edges, size + s * LANES + 1 + lane, get(work, s * LANES))


@inlined
def _branch_metrics(
    get: Any,
    states: int,
    outputs: int,
    seen: np.ndarray,
    known: np.ndarray,
    cell: int,
    work: np.ndarray,
) -> None:
    """Gamma is the sum of the LLRs of an output's ones; the message bit is its first.

    Taking off the metric of state 0 keeps the numbers small for ever. Sums of 8 bits saturate, so
    there the best possible sum is taken off, and only the unlikely paths lose their metric.
    """
    half, base = 1 << outputs - 1, get(work, 0)
    if bit_width(work) == 8:
        for s in range(states):
            base = maximum(base, get(work, s * LANES))
        best = maximum(get(known, cell), 0)
        for bit in range(1, outputs):
            best += maximum(get(seen, bit * len(known) + cell), 0)
        base += best
    for word in range(half):
        gamma = 0 - base
        for bit in range(outputs - 1):
            if word >> bit & 1:
                gamma += get(seen, (outputs - 1 - bit) * len(known) + cell)
        store(work, (2 * states + word) * LANES, gamma)
        store(work, (2 * states + half + word) * LANES, gamma + get(known, cell))
