"""The checked arguments of the decoders that take a table of costs."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .trellis import ANY_STATE, Trellis, incoming

METHODS = ("exact", "max-log")
_LARGEST_PRIOR = 1e9  # Beside larger priors, even float64 would lose the other terms.


def bits_in(values: int) -> int:
    """The bits of a word that takes this many values."""
    return max(1, (values - 1).bit_length())


def checked_costs(trellis: Trellis, costs: ArrayLike, max_branches: int) -> np.ndarray:
    check.instance("trellis", trellis, Trellis)
    check.integer("the number of trellis outputs", trellis.outputs, 1, 1024)
    table = np.asarray(costs, np.float64)
    if table.ndim == 2 and table.shape[1].bit_count() == 1:  # A code need not send its last words.
        table = np.ascontiguousarray(table[:, : trellis.outputs])
    if table.ndim != 2 or table.shape[1] != trellis.outputs or np.isnan(table).any():
        raise ValueError(f"costs must be a table [step][output] with {trellis.outputs} columns")
    max_steps = max_branches // incoming(trellis).state.size
    check.integer("the number of steps", len(table), 0, max_steps)
    return table


def checked_ends(
    trellis: Trellis, start: int | None, end: int | None, steps: int
) -> tuple[int, int]:
    first, last = (
        ANY_STATE if state is None else check.integer(name, state, 0, trellis.states - 1)
        for name, state in (("start", start), ("end", end))
    )
    if last != ANY_STATE:
        reached = np.arange(trellis.states) if first == ANY_STATE else np.array([first])
        for _ in range(steps):
            reached, before = np.unique(trellis.next_state[reached]), reached
            if np.array_equal(reached, before):
                break
        if last not in reached:
            raise ValueError(f"end: no path of {steps} steps reaches state {end}")
    return first, last


def checked_priors(trellis: Trellis, priors: ArrayLike | None, steps: int) -> np.ndarray:
    """The a priori LLRs as a table [step, input bit]."""
    width = bits_in(trellis.inputs)
    llrs = np.zeros(steps * width) if priors is None else np.asarray(priors, float)
    if llrs.size != steps * width or np.isnan(llrs).any():
        raise ValueError(f"priors must be {steps * width} LLRs, {width} for each step")
    return llrs.clip(-_LARGEST_PRIOR, _LARGEST_PRIOR).reshape(steps, width)
