"""A trellis together with what its states, inputs and outputs stand for."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._items import bit_table
from ...trellis import Trellis
from ._writing import inline


class Path(NamedTuple):
    """The state at each time, and the input in each step."""

    states: np.ndarray
    inputs: np.ndarray


class Labelled(NamedTuple):
    trellis: Trellis
    #: What tables show for each state, input and output.
    states: np.ndarray
    inputs: np.ndarray
    outputs: np.ndarray
    #: What pictures and headings show for each state.
    captions: list[str]

    @classmethod
    def binary(cls, trellis: Trellis, outputs: np.ndarray) -> Labelled:
        """Of a code, whose inputs are words of bits."""
        captions = [str(state) for state in range(trellis.states)]
        inputs = bit_table(trellis.inputs.bit_length() - 1)
        return cls(trellis, np.arange(trellis.states), inputs, outputs, captions)

    def columns(self, state: np.ndarray, word: np.ndarray) -> dict[str, Any]:
        """The columns of a table of the branches that leave `state` with the input `word`."""
        return {
            "state": self.states[state],
            "input": self.inputs[word],
            "next_state": self.states[self.trellis.next_state[state, word]],
            "output": self.outputs[self.trellis.output[state, word]],
        }

    def branch(self, state: int, word: int) -> str:
        """The label "input/output"."""
        return f"{inline(self.inputs[word])}/{self.sent(state, word)}"

    def sent(self, state: int, word: int) -> str:
        return inline(self.outputs[self.trellis.output[state, word]])

    def walk(self, inputs: np.ndarray, start: int = 0) -> Path:
        states = [start]
        for word in inputs:
            states.append(self.trellis.next_state[states[-1], word])
        return Path(np.array(states), np.asarray(inputs))

    def emitted(self, path: Path) -> np.ndarray:
        """The number of the output in each step."""
        return self.trellis.output[path.states[:-1], path.inputs]

    def continued(self, path: Path, outputs: np.ndarray) -> Path:
        """`path` with the tail that sends the rest of `outputs`."""
        for output in outputs[len(path.inputs) :]:
            targets = self.trellis.next_state[path.states[-1]]
            (fitting,) = np.nonzero(self.trellis.output[path.states[-1]] == output)
            word = fitting[targets[fitting].argmin()]
            path = Path(np.r_[path.states, targets[word]], np.r_[path.inputs, word])
        return path
