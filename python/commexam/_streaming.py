"""Streaming processors: algorithms that take chunks of any size and can be flushed."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._items import as_items, padded


class Processor(ABC):
    """One stream in, one stream out. The output never depends on how the input is cut."""

    #: Set where `_process` itself deals with NaN and infinity, which saves a pass over the input.
    _guards_itself = False
    _lent: np.ndarray | None = None

    def __init__(self, input_type: DTypeLike, output_type: DTypeLike, rate: Fraction | int) -> None:
        self.input_type = np.dtype(input_type)
        self.output_type = np.dtype(output_type)
        #: Output items for each input item.
        self.rate = Fraction(rate)
        self._reset()

    def process(self, items: ArrayLike) -> np.ndarray:
        """Take the next chunk, which is not kept, and give all the output that is final."""
        if self._guards_itself:
            return self._process(np.asarray(items, self.input_type).ravel())
        return self._process(as_items(items, self.input_type))

    def flush(self) -> np.ndarray:
        """End the stream: give the rest of the output, and be ready for a new stream."""
        tail = self._flush()
        self._reset()
        return tail

    def __call__(self, items: ArrayLike) -> np.ndarray:
        """Process one whole stream."""
        return joined(self.process(items), self.flush())

    def output_index(self, input_index: int) -> int:
        """The first output item that answers an input item; tags move there."""
        return input_index * self.rate.numerator // self.rate.denominator

    @abstractmethod
    def _process(self, items: np.ndarray) -> np.ndarray: ...

    def _flush(self) -> np.ndarray:
        return np.empty(0, self.output_type)

    def _new_output(self, count: int) -> np.ndarray:
        """An array to fill and to return from `_process`. In a block it saves a copy."""
        lent, self._lent = self._lent, None
        if lent is None or lent.size < count:
            return np.empty(count, self.output_type)
        return lent.reshape(-1)[:count]

    def _reset(self) -> None:  # noqa: B027 - not every processor has state
        """Set up the state at the start of a stream."""


class Framer:
    """Gathers a stream into whole frames."""

    def __init__(self, size: int, dtype: DTypeLike) -> None:
        self._size = size
        self._rest = np.empty(0, dtype)

    @property
    def missing(self) -> int:
        """How many items would complete the frame that is held."""
        return -len(self._rest) % self._size

    def push(self, items: np.ndarray) -> np.ndarray:
        items = joined(self._rest, items)
        whole = len(items) - len(items) % self._size
        self._rest = items[whole:].copy()
        return items[:whole]

    def flush(self) -> np.ndarray:
        """The partial last frame, if any, completed with zeros."""
        return padded(self._rest, self._size)


class FrameProcessor(Processor):
    """Applies `function`, which takes any number of whole frames, to a stream.

    A partial last frame is completed with zeros, which as LLRs are erasures.

    Args:
        fills: `function(frames, output)` writes into a given array, which saves a block a copy.
        guards_itself: `function` deals with NaN and infinity.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        frame_in: tuple[int, DTypeLike],
        frame_out: tuple[int, DTypeLike],
        fills: bool = False,
        guards_itself: bool = False,
    ) -> None:
        self._function, self._fills, self._guards_itself = function, fills, guards_itself
        self._frame_in = frame_in
        super().__init__(frame_in[1], frame_out[1], Fraction(frame_out[0], frame_in[0]))

    def _reset(self) -> None:
        self._framer = Framer(*self._frame_in)

    def _process(self, items: np.ndarray) -> np.ndarray:
        if not self._fills:
            return self._apply(self._framer.push(items))
        seam = self._framer.missing  # completing the held frame apart saves a copy of the chunk
        return self._fill(self._framer.push(items[:seam]), self._framer.push(items[seam:]))

    def _flush(self) -> np.ndarray:
        return (self._fill if self._fills else self._apply)(self._framer.flush())

    def _apply(self, frames: np.ndarray) -> np.ndarray:
        return self._function(frames).ravel() if frames.size else np.empty(0, self.output_type)

    def _fill(self, *parts: np.ndarray) -> np.ndarray:
        output = space = self._new_output(self.output_index(sum(map(len, parts))))
        for frames in filter(len, parts):
            count = self.output_index(len(frames))
            self._function(frames, space[:count])
            space = space[count:]
        return output


class Cascade(Processor):
    """Processors in a row, as one."""

    def __init__(self, *stages: Processor) -> None:
        self._stages = stages
        rate = Fraction(1)
        for stage in stages:
            rate *= stage.rate
        super().__init__(stages[0].input_type, stages[-1].output_type, rate)

    def output_index(self, input_index: int) -> int:
        for stage in self._stages:
            input_index = stage.output_index(input_index)
        return input_index

    def _process(self, items: np.ndarray) -> np.ndarray:
        for stage in self._stages:
            items = feed(stage, items)
        return items

    def _flush(self) -> np.ndarray:
        items = np.empty(0, self.input_type)
        for stage in self._stages:
            items = joined(feed(stage, items), stage.flush())
        return items


def feed(processor: Processor, items: np.ndarray) -> np.ndarray:
    """`processor.process(items)` without its check, for items that are known to be valid."""
    return processor._process(items)  # a method would become public with `Channel`


def process_into(processor: Processor, items: np.ndarray, space: np.ndarray) -> np.ndarray:
    """`processor.process(items)`, which may put its output at the start of `space`."""
    processor._lent = space
    try:
        return processor.process(items)
    finally:
        processor._lent = None


def joined(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Both arrays end to end, without a copy where one is empty."""
    if len(first) and len(second):
        return np.concatenate([first, second])
    return first if len(first) else second
