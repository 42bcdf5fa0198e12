"""The trellis: a finite-state machine given by two tables."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._design import Design
from ..jit import kernel

MAX_BRANCHES = 1 << 16
#: In place of a first or last state that is not known.
ANY_STATE = -1


class Incoming(NamedTuple):
    """The branches into each state, as tables [state, rank].

    States with fewer branches than others are filled up with the output `Trellis.outputs`,
    which decoders never take.
    """

    state: np.ndarray
    input: np.ndarray
    output: np.ndarray


class Trellis(Design):
    """A state machine: `next_state[state, input]` and `output[state, input]`, all integers.

    What an output stands for (code bits, a point, a waveform) is up to its user.
    At most 65536 branches and 256 inputs.

    >>> accumulator = Trellis(next_state=[[0, 1], [1, 0]], output=[[0, 1], [1, 0]])
    >>> accumulator.encode([1, 0, 1, 1]).tolist()
    [1, 1, 0, 1]
    """

    next_state: np.ndarray
    output: np.ndarray
    _caption = "{0.states} states"

    def __init__(self, next_state: ArrayLike, output: ArrayLike) -> None:
        output = check.indices("output", output, MAX_BRANCHES)
        if output.ndim != 2 or output.size > MAX_BRANCHES or output.shape[1] > 256:
            raise ValueError(
                f"output must be a table [state][input] of at most {MAX_BRANCHES} branches "
                "and 256 inputs"
            )
        next_state = check.indices("next_state", next_state, len(output))
        if next_state.shape != output.shape:
            raise ValueError(f"next_state must have the shape of output, {output.shape}")
        self._define(next_state=next_state, output=output)

    @property
    def states(self) -> int:
        return self.output.shape[0]

    @property
    def inputs(self) -> int:
        return self.output.shape[1]

    @cached_property
    def outputs(self) -> int:
        return int(self.output.max()) + 1

    def encode(self, inputs: ArrayLike, state: int = 0) -> np.ndarray:
        """The outputs for a sequence of inputs, starting in `state`."""
        state = check.integer("state", state, 0, self.states - 1)
        if np.size(inputs) == 0:
            return np.empty(0, np.int64)
        row = check.indices("inputs", inputs, self.inputs).astype(np.uint8).reshape(1, -1)
        return Walker(self).walk(row, np.array([state]))[0][0].astype(np.int64)


class Walker:
    """Runs the state machine of a trellis over many inputs."""

    def __init__(self, trellis: Trellis) -> None:
        self._fan_out = trellis.inputs
        self._following = (trellis.next_state.ravel() * trellis.inputs).astype(np.uint64)
        self._output = trellis.output.ravel().astype(np.uint16)

    def walk(self, inputs: np.ndarray, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The outputs and the last state for each row of `inputs`, from `states`; unchecked."""
        outputs, states = np.empty(inputs.shape, np.uint16), states.astype(np.int64)
        _walk(self._following, self._output, self._fan_out, inputs, states, outputs)
        return outputs, states


def tail_inputs(trellis: Trellis, steps: int) -> np.ndarray:
    """Row s holds `steps` inputs that lead from state s to state 0."""
    arrives = np.arange(trellis.states) == 0
    choices = []
    for _ in range(steps):
        choices.append(arrives[trellis.next_state].argmax(axis=1))
        arrives = arrives[trellis.next_state].any(axis=1)
    if not arrives.all():
        raise ValueError(f"not every state of this trellis leads to state 0 in {steps} steps")
    tails = np.empty((trellis.states, steps), np.uint8)
    state = np.arange(trellis.states)
    for step, choice in enumerate(reversed(choices)):
        tails[:, step] = choice[state]
        state = trellis.next_state[state, tails[:, step]]
    return tails


def incoming(trellis: Trellis) -> Incoming:
    branches = np.argsort(trellis.next_state, axis=None, kind="stable")
    target = trellis.next_state.ravel()[branches]
    rank = np.arange(target.size) - np.searchsorted(target, target)
    tables = np.zeros((3, trellis.states, max(2, rank.max() + 1)), np.uint32)
    tables[2] = trellis.outputs
    tables[:, target, rank] = *np.divmod(branches, trellis.inputs), trellis.output.flat[branches]
    return Incoming(*tables)


@kernel
def _walk(
    following: np.ndarray,
    output: np.ndarray,
    fan_out: int,
    inputs: np.ndarray,
    states: np.ndarray,
    outputs: np.ndarray,
) -> None:
    """`following` holds, for each branch, the first branch out of the state where it ends."""
    for row in range(inputs.shape[0]):
        first_branch = np.uint64(states[row] * fan_out)
        for step in range(inputs.shape[1]):
            branch = first_branch + np.uint64(inputs[row, step])
            outputs[row, step] = output[branch]
            first_branch = following[branch]
        states[row] = np.int64(first_branch) // fan_out
