"""The loop of a decision-feedback equalizer."""

import numpy as np

from .._streaming import Processor, joined
from ..jit import kernel
from .wiener import Taps

_NOTHING_KNOWN = np.empty(0, np.complex64)


class DecisionLoop:
    """Cancels the ISI of the symbols that it has decided on. Build it once for `points`."""

    def __init__(self, points: np.ndarray) -> None:
        self._points = np.array(points, np.complex64)
        self._grid = _grid(np.asarray(points))

    def __call__(
        self,
        filtered: np.ndarray,
        taps: Taps,
        past: np.ndarray = _NOTHING_KNOWN,
        known: np.ndarray = _NOTHING_KNOWN,
    ) -> tuple[np.ndarray, np.ndarray]:
        """The unbiased symbols ahead of the slicer, and the decisions.

        Args:
            filtered: the output of the forward filter, one item per symbol.
            past: the symbols before these, the latest last. Any earlier ones are 0.
            known: the first this many symbols, with NaN for each that is to be decided.
        """
        memory = len(taps.feedback)
        decided = np.zeros(memory + len(filtered), np.complex64)
        recent = past[max(0, len(past) - memory) :]
        decided[memory - len(recent) : memory] = recent
        soft = np.multiply(filtered, np.float32(1 / taps.gain), dtype=np.complex64)
        weights = (taps.feedback[::-1] / taps.gain).astype(np.complex64)
        _cancel(soft, weights, decided, np.array(known, np.complex64), self._points, self._grid)
        return soft, decided[memory:]


class DecisionFeedback(Processor):
    """The loop on a stream that has passed an unbiased forward filter, after the symbols `past`."""

    def __init__(
        self, points: np.ndarray, feedback: np.ndarray, past: np.ndarray = _NOTHING_KNOWN
    ) -> None:
        self._loop = DecisionLoop(points)
        self._taps = Taps(np.ones(1), feedback, delay=0, gain=1.0)
        self._first_past = past
        super().__init__(np.complex64, np.complex64, 1)

    def _reset(self) -> None:
        self._past = self._first_past

    def _process(self, items: np.ndarray) -> np.ndarray:
        soft, decided = self._loop(items, self._taps, self._past)
        kept = len(self._taps.feedback) + 1
        self._past = joined(self._past, decided[-kept:])[-kept:]
        return soft


def _grid(points: np.ndarray) -> np.ndarray:
    """For each axis the lowest level, the step, 1/step and the last index; empty if no grid."""
    axes = []
    size = abs(points).max()
    for values in (points.real, points.imag):
        count = len(np.unique(np.round(values / size, 6)))
        step = np.ptp(values) / (count - 1) if count > 1 else size
        index = (values - values.min()) / step
        if abs(index - index.round()).max() < 1e-5:
            axes.append([values.min(), step, 1 / step, count - 1])
    is_full = len(axes) == 2 and (axes[0][3] + 1) * (axes[1][3] + 1) == len(points)
    return np.array(axes if is_full else [], np.float32).reshape(-1, 4)


@kernel
def _cancel(
    soft: np.ndarray,
    weights: np.ndarray,
    decided: np.ndarray,
    known: np.ndarray,
    points: np.ndarray,
    grid: np.ndarray,
) -> None:
    memory = np.uint64(len(weights))
    for n in range(np.uint64(len(soft))):
        value = soft[n]
        for k in range(memory):  # the oldest first: only the last term waits for the slicer
            value -= weights[k] * decided[n + k]
        soft[n] = value
        if n < len(known) and not np.isnan(known[n].real):
            choice = known[n]
        elif len(grid):
            i = min(max(np.rint((value.real - grid[0, 0]) * grid[0, 2]), np.float32(0)), grid[0, 3])
            q = min(max(np.rint((value.imag - grid[1, 0]) * grid[1, 2]), np.float32(0)), grid[1, 3])
            choice = complex(grid[0, 0] + i * grid[0, 1], grid[1, 0] + q * grid[1, 1])
        else:
            nearest, least = 0, np.float32(np.inf)
            for index in range(len(points)):
                miss = value - points[index]
                distance = miss.real * miss.real + miss.imag * miss.imag
                nearest, least = (index if distance < least else nearest), min(least, distance)
            choice = points[nearest]
        decided[n + memory] = choice
