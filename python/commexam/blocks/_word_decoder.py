"""The base of the decoders that work on one word at a time, and count what they find."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike

from ._base import Block, Outputs


class WordDecoder(Block):
    """Takes each `n` items of its inputs to `k` bytes. Subclasses give `_decode`.

    Args:
        error_output: adds an output with the status of each word.
        totals: the names of what the subclass adds up with `_count`.
    """

    def __init__(
        self,
        inputs: Sequence[DTypeLike],
        n: int,
        k: int,
        error_output: bool,
        totals: Sequence[str] = (),
    ) -> None:
        self._n, self._k, self._ports = n, k, 2 if error_output else 1
        self._totals = dict.fromkeys(("words", *totals, "detected_words"), 0)
        super().__init__(inputs, [np.uint8, np.float32][: self._ports], k / n, [n] * len(inputs))

    def report(self) -> dict[str, int]:
        """The totals so far. `detected_words` are those that could not be corrected."""
        return dict(self._totals)

    def _decode(self, *words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The messages, and a status for each word, which is -1 where decoding failed."""
        raise NotImplementedError

    def _count(self, **amounts: np.ndarray) -> None:
        added = {name: self._totals[name] + int(each.sum()) for name, each in amounts.items()}
        self._totals = self._totals | added

    def _process(self, *chunks: np.ndarray) -> Outputs:
        messages, status = self._decode(*chunks)
        self._count(words=np.array(len(status)), detected_words=status < 0)
        return [messages.ravel(), status.astype(np.float32)][: self._ports]

    def _output_index(self, input_index: int) -> int:
        return input_index * self._k // self._n

    def _erased_span(self, start: int, stop: int) -> tuple[int, int]:
        return start // self._n * self._k, -(-stop // self._n) * self._k
