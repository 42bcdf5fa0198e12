"""A stream, sampled again by another clock."""

from math import ceil

import numpy as np

from .._streaming import Processor, joined
from .interpolation import REACH, at_times


class SampleClock(Processor):
    """Output n is the input at time n step - delay."""

    def __init__(self, ppm: float, delay: float) -> None:
        self.step, self._delay = 1 + ppm * 1e-6, delay
        super().__init__(np.complex64, np.complex64, 1)

    def output_index(self, input_index: int) -> int:
        return ceil(input_index / self.step)

    def _reset(self) -> None:
        self._held = np.empty(0, np.complex64)
        self._taken = self._given = 0

    def _process(self, items: np.ndarray) -> np.ndarray:
        if self.step == 1 and not self._delay:
            return items
        self._taken += len(items)
        self._held = joined(self._held, items)
        return self._until(self.output_index(self._taken - max(0, REACH + 1 - int(self._delay))))

    def _flush(self) -> np.ndarray:
        return self._until(self.output_index(self._taken))

    def _until(self, end: int) -> np.ndarray:
        end, first = max(end, self._given), self._taken - len(self._held)
        times = np.arange(self._given, end + 1) * self.step - self._delay - first
        samples = at_times(self._held, times[:-1])
        self._given, self._held = end, self._held[max(0, int(times[-1]) - REACH) :].copy()
        return samples
