"""Iterative decoding: two BCJR decoders hand each other their extrinsic LLRs."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ... import _checks as check
from ..._items import LIMIT
from ...jit.simd import LANES
from ...trellis.arguments import METHODS
from ...trellis.forward_backward import CERTAIN, ForwardBackward
from ...trellis.metric import Metric
from ..convolutional import ConvolutionalCode, codec
from ..interleaver import Interleaver
from . import lte
from .component import branch_table
from .layout import NOT_SENT, lane_layout
from .max_log import iterate

EIGHT_BITS = "max-log-8bit"
#: The highest levels of the mean LLR, of any LLR and of an extrinsic value, found by simulation.
_LIMITS_IN_8_BITS = 10, 40, 56


class Schedule(NamedTuple):
    """How to decode; see `TurboCode.decode`."""

    iterations: int
    early_stop: bool
    method: str
    scaling: float

    @classmethod
    def checked(
        cls, iterations: int, early_stop: bool, method: str, scaling: float | None
    ) -> "Schedule":
        method = check.choice("method", method, (*METHODS, EIGHT_BITS))
        if scaling is None:
            scaling = 1.0 if method == "exact" else 0.75
        iterations = check.integer("iterations", iterations, 1, 100)
        return cls(iterations, bool(early_stop), method, check.number("scaling", scaling, 0, 1))


class TurboDecoder:
    """Decodes rows of frames. `places[encoder, step, bit]` is where a row has that LLR."""

    def __init__(
        self, component: ConvolutionalCode, interleaver: Interleaver, places: np.ndarray
    ) -> None:
        self._component, self._interleaver, self._places = component, interleaver, places
        self._layout = lane_layout(component, interleaver, places)
        is_lte = component == lte.COMPONENT
        self._branches = None if is_lte else branch_table(component.trellis)
        # Alpha and beta each spread over `memory` steps; the bound for their sum allows four more.
        top = 32767 // (2 * component.memory + 4) // (component.n + 3)
        self._limits = top // 6, top, 3 * top
        # Rounding matters where the LLRs that it spoils are a good part of the redundancy.
        self._most_small_llrs = max(1 - interleaver.length / (places.max() + 1), 0) / 4

    def bits(self, frames: np.ndarray, schedule: Schedule) -> np.ndarray:
        """The decisions [frame, bit] after the last iteration."""
        return (self._run(frames, schedule, kept=1)[0][:, 0] > 0).view(np.uint8)

    def llrs(self, frames: np.ndarray, schedule: Schedule, kept: int) -> np.ndarray:
        """[frame, iteration, bit] of the last `kept`. Where fewer are run, the last is repeated."""
        levels, units = self._run(frames, schedule, min(kept, schedule.iterations))
        if kept > schedule.iterations:
            levels = levels[:, np.minimum(np.arange(kept), schedule.iterations - 1)]
        return levels * units[:, None, None]

    def in_floats(self, frames: np.ndarray, schedule: Schedule, kept: int) -> np.ndarray:
        """`llrs` without integers."""
        results = np.empty((len(frames), kept, self._interleaver.length), np.float32)
        for i in range(0, len(frames), LANES):
            self._iterate(frames[i : i + LANES], schedule, results[i : i + LANES])
        return results

    def _run(
        self, frames: np.ndarray, schedule: Schedule, kept: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """The LLRs of the last `kept` iterations, and each frame's unit for them."""
        units, smallest = np.ones((2, len(frames)), np.float32)
        if schedule.method == "exact" or frames.shape[1] < LANES:
            return self.in_floats(frames, schedule, kept), units
        is_narrow = schedule.method == EIGHT_BITS
        shape = len(frames), kept, self._interleaver.length
        levels = np.empty(shape, np.int8 if is_narrow else np.int16)
        limits = _LIMITS_IN_8_BITS if is_narrow else self._limits
        frames = np.require(frames, requirements=["C", "W"])
        plan = schedule.iterations, schedule.early_stop, schedule.scaling
        iterate(self._layout, self._branches, limits, frames, *plan, levels, units, smallest)
        if (doubtful := smallest > self._most_small_llrs * (1.5 if is_narrow else 1)).any():
            if is_narrow:
                better = self.llrs(frames[doubtful], schedule._replace(method="max-log"), kept)
            else:
                better = self.in_floats(frames[doubtful], schedule, kept)
            levels, units[doubtful] = levels.astype(np.float32), 1
            levels[doubtful] = better
        return levels, units

    def _iterate(self, frames: np.ndarray, schedule: Schedule, results: np.ndarray) -> None:
        size, steps = self._interleaver.length, self._places.shape[1]
        bcjr = _bcjr(self._component, "exact" if schedule.method == "exact" else "max-log")
        limit = CERTAIN if schedule.method == "exact" else LIMIT
        channel = np.where(self._places == NOT_SENT, 0, frames[:, self._places]).clip(-limit, limit)
        orders = self._interleaver.permutation, self._interleaver.inverse.permutation
        depth = 2 * codec(self._component).depth  # Paths merge slowly at so low an SNR.
        prior, active = np.zeros((len(frames), size), np.float32), np.arange(len(frames))
        for iteration in range(schedule.iterations):
            overturned = np.full(len(active), not schedule.early_stop)
            for half in range(2):
                seen = channel[active, half]
                known = seen[:, :size, 0]
                known += prior
                posterior = bcjr.frames(seen, steps, 0, 0, depth)[:, :size, 0]
                overturned |= (np.sign(posterior) * known <= 0).any(axis=1)
                extrinsic = (schedule.scaling * (posterior - known)).clip(-limit, limit)
                prior = extrinsic.take(orders[half], axis=1)
            row = max(0, iteration + results.shape[1] - schedule.iterations)
            results[active, row:] = posterior.take(orders[1], axis=1)[:, None]
            prior, active = prior[overturned], active[overturned]
            if not len(active):
                break


@lru_cache(8)
def _bcjr(component: ConvolutionalCode, method: str) -> ForwardBackward:
    return ForwardBackward(component.trellis, Metric.soft_bits(component.n), method=method)
