"""Blocks that measure a link."""

from typing import Any

import numpy as np

from ..dsp.alignment import ErrorCounter
from ._base import Block, Outputs

__all__ = ["error_rate"]


class error_rate(Block):
    """Reference bits and received bits to their error rate, a float for each pair.

    The block finds the delay between its inputs, and finds it again after a slip. The output
    may stay unconnected. Any message on the port `reset` calls `reset`.

    Args:
        max_delay: how many bits either input may lag behind the other.
        window: the output covers so many of the latest bits; with 0, all of them.
        allow_inversion: whether received bits that are all inverted count as right.
    """

    def __init__(
        self, max_delay: int = 1024, window: int = 0, allow_inversion: bool = False
    ) -> None:
        self._counter = ErrorCounter(max_delay, window, allow_inversion)
        super().__init__(
            [np.uint8, np.uint8], [np.float32], optional_outputs=1, handlers={"reset": "_on_reset"}
        )

    def set_window(self, window: int) -> None:
        with self._lock:
            self._counter.set_window(window)

    def reset(self) -> None:
        """Count from zero, at the present alignment."""
        with self._lock:
            self._counter.reset()

    def report(self) -> dict[str, float]:
        """The totals `bits`, `errors`, `error_rate`, `slips`; `aligned`, `delay`, `inverted`."""
        with self._lock:
            return self._counter.report()

    def _on_reset(self, message: Any) -> None:
        self.reset()

    def _process(self, *chunks: np.ndarray) -> Outputs:
        return [self._counter.process(*chunks)]

    def _flush(self) -> Outputs:
        return [self._counter.flush()]

    def _output_index(self, input_index: int) -> int:
        return input_index
