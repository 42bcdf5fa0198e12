"""The streaming stages that CPM and FSK share."""

from fractions import Fraction
from typing import Any

import numpy as np

from ... import _checks as check
from ..._streaming import FrameProcessor, Processor, feed, joined
from ...jit import kernel
from ...jit.simd import LANES, load, splat, store


def checked_order(order: Any, highest: int) -> int:
    order = check.integer("order", order, 2, highest)
    if order & (order - 1):
        raise ValueError(f"order must be a power of 2 from 2 to {highest}, not {order}")
    return order


class Aligned(Processor):
    """Takes the delay out of a processor, and holds it to one output step for each input step.

    `inner` gets `lead` zeros before the stream and `trail` after it; `skip` outputs are dropped.
    """

    def __init__(
        self, inner: Processor, step: tuple[int, int], lead: int = 0, trail: int = 0, skip: int = 0
    ) -> None:
        self._inner, self._step, self._skip = inner, step, skip
        self._lead, self._trail = (np.zeros(count, inner.input_type) for count in (lead, trail))
        super().__init__(inner.input_type, inner.output_type, Fraction(step[1], step[0]))

    def _reset(self) -> None:
        self._upcoming, self._taken, self._given = self._lead, 0, -self._skip

    def _process(self, items: np.ndarray) -> np.ndarray:
        self._taken += len(items)
        items, self._upcoming = joined(self._upcoming, items), self._lead[:0]
        outputs = feed(self._inner, items)
        unwanted = max(0, -self._given)
        self._given += len(outputs)
        return outputs[unwanted:]

    def _flush(self) -> np.ndarray:
        owed = -(-self._taken // self._step[0]) * self._step[1] - self._given
        outputs = joined(feed(self._inner, self._trail), self._inner.flush())
        return outputs[max(0, -self._given) : owed]


def projector(templates: np.ndarray) -> Processor:
    """For each symbol's samples r and each row s of `templates`, the real part of <r, s>."""
    count, sps = templates.shape
    matrix = np.zeros((2 * sps, -(-count // LANES) * LANES), np.float32)
    matrix[:, :count] = np.ascontiguousarray(templates).view(float).T
    return FrameProcessor(
        lambda samples: _product(samples.view(np.float32), matrix, count),
        (sps, np.complex64),
        (count, np.float32),
    )


def correlator(templates: np.ndarray) -> Processor:
    """The same, with each real part followed by the imaginary one."""
    return projector(np.hstack([templates, 1j * templates]).reshape(-1, templates.shape[1]))


@kernel
def _product(rows: np.ndarray, matrix: np.ndarray, width: int) -> np.ndarray:
    """A matrix product which, unlike that of BLAS, rounds alike for any number of rows."""
    depth, pitch = matrix.shape
    count = len(rows) // depth
    result = np.empty(count * width + LANES, np.float32)
    for row in range(count):
        for column in range(0, width, LANES):
            total = splat(np.float32(0))
            for i in range(depth):
                total += load(matrix, i * pitch + column) * rows[np.uint64(row * depth + i)]
            store(result, row * width + column, total)  # the next row overwrites the excess
    return result[: count * width]
