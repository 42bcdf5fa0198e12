"""The end of a stream. GNU Radio has no call for it, so a private block in front tells."""

import threading
import time
from typing import Any

import numpy as np
from gnuradio import blocks, gr

_BUFFER_BYTES = 1 << 21


def large_buffer(kind: np.dtype) -> int:
    """A Python call costs a tenth of a millisecond, so each must carry many items."""
    return max(64, min(_BUFFER_BYTES // kind.itemsize, 1 << 19))


def make_gate(kind: np.dtype, step: int) -> "Gate":
    return (Gate if hasattr(gr.block, "detail") else WatchedGate)(kind, step)


class Gate:
    """Passes one input on through a large buffer, and knows when it has ended."""

    def __init__(self, kind: np.dtype, step: int) -> None:
        #: The items to forecast while the stream goes on.
        self.needed = step
        self._copy = blocks.copy(kind.itemsize)
        # Without the port, this call prints to standard output.
        self._copy.set_min_output_buffer(0, max(large_buffer(kind), 4 * step))

    def wire(self, block: Any, source: tuple[Any, int], target: tuple[Any, int]) -> None:
        block.connect(source, self._copy, target)

    def left_over(self, consumed: int) -> int | None:
        """The items that remain of a stream that has ended; None while it goes on."""
        return self._copy.nitems_written(0) - consumed if self._has_ended() else None

    def wait(self) -> None:
        """Called when there is too little input. Here the scheduler does the waiting."""

    def _has_ended(self) -> bool:
        return bool(self._copy.detail().done())


class WatchedGate(Gate):
    """For a GNU Radio without `detail()`: a second reader is stopped when the stream ends."""

    def __init__(self, kind: np.dtype, step: int) -> None:
        super().__init__(kind, step)
        self.needed = 0  # or the scheduler would end the block before the watcher can tell
        self._watcher = _Watcher(kind)

    def wire(self, block: Any, source: tuple[Any, int], target: tuple[Any, int]) -> None:
        super().wire(block, source, target)
        block.connect(self._copy, self._watcher)

    def wait(self) -> None:
        self._watcher.news.wait(0.05)
        self._watcher.news.clear()

    def _has_ended(self) -> bool:
        # lock() stops the watcher too, but then the block is not called again so much later.
        return time.monotonic() > self._watcher.stopped_at + 0.2


class _Watcher(gr.sync_block):
    def __init__(self, kind: np.dtype) -> None:
        super().__init__("watcher", [kind], None)
        self.news = threading.Event()
        self.stopped_at = float("inf")

    def work(self, inputs: list[np.ndarray], outputs: list[np.ndarray]) -> int:
        self.news.set()
        return len(inputs[0])

    def start(self) -> bool:
        self.stopped_at = float("inf")
        return True

    def stop(self) -> bool:
        self.stopped_at = time.monotonic()
        return True
