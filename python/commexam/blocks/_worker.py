"""The GNU Radio block that does a `Block`'s work, and the wiring around it."""

from __future__ import annotations

import time
import weakref
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pmt
from gnuradio import blocks, gr
from numpy.typing import DTypeLike

from .._items import padded
from ._gate import large_buffer, make_gate
from ._gateway import ArrayBlock

if TYPE_CHECKING:
    from ._base import Block, Outputs

_DONE = -1  # gr.WORK_DONE is not an integer, and hangs the graph
_PRODUCED = -2
_LENGTH_KEY = pmt.intern("packet_len")


class Worker(ArrayBlock):
    """Its input ports are those of the gates, which carry nothing, and then the real ones."""

    def __init__(
        self,
        block: Block,
        inputs: Sequence[DTypeLike],
        outputs: Sequence[DTypeLike],
        rate: float,
        step: Sequence[int],
    ) -> None:
        self._inputs = [np.dtype(kind) for kind in inputs]
        # GNU Radio never calls a block without outputs once its input has ended.
        self._outputs = [np.dtype(kind) for kind in outputs or [np.uint8]]
        self._exposed = len(outputs)
        super().__init__(f"{type(block).__name__}_worker", 2 * self._inputs, self._outputs)
        self._block = weakref.proxy(block)  # without a cycle, a dropped graph is freed at once
        self._gates = [make_gate(*port) for port in zip(self._inputs, step, strict=True)]
        self._step = list(step)
        # A call that took a whole buffer would leave upstream idle, and then wait for it.
        shares = (large_buffer(kind) // 2 // n for kind, n in zip(self._inputs, step, strict=True))
        self._most_steps = max(1, min(shares, default=1))
        self._rate = float(rate)
        #: The most items, or steps of the inputs, in one call.
        self.chunk = 1 << 30
        self._waiting: list[np.ndarray] = []  # empty unless some output is owed
        self._ending = False
        self._taken = self._given = 0  # in this stream; a restart resets GNU Radio's counts
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._buffer_items = 0
        self.set_max_noutput_items(1 << 30)
        for port, kind in enumerate(self._outputs):
            # Without the port, this call prints to standard output.
            self.set_min_output_buffer(port, large_buffer(kind))

    def wire(
        self, block: Block, optional: int, handlers: Mapping[str, str], published: Sequence[str]
    ) -> None:
        outside = block._impl
        for port, gate in enumerate(self._gates):
            gate.wire(block, (outside, port), (self, port))
            block.connect((outside, port), (self, len(self._gates) + port))
        for port, kind in enumerate(self._outputs):
            if port < self._exposed:
                block.connect((self, port), (outside, port))
            if port >= self._exposed - optional:
                block.connect((self, port), blocks.null_sink(kind.itemsize))
        for name, method in handlers.items():
            self._listen(name, method)
            block.message_port_register_hier_in(name)
            block.msg_connect(outside, name, self, name)
        for name in published:
            self.message_port_register_out(pmt.intern(name))
            block.message_port_register_hier_out(name)
            block.msg_connect(self, name, outside, name)

    def start(self) -> bool:
        """The scheduler halves its offers down to the output multiple, each in a Python call."""
        for port in range(len(self._outputs)):
            # GNU Radio notes a new buffer's size here, and would take it for a limit next time.
            if (size := self.max_output_buffer(port)) > 0:
                self._buffer_items = min(size, self._buffer_items) if port else size
            self.set_max_output_buffer(port, -1)
        self._set_last_offer(max(1, self._buffer_items // 8))
        return True

    def stop(self) -> bool:
        self._set_last_offer(1)
        return True

    def _set_last_offer(self, items: int) -> None:
        self._last_offer = items
        self.set_output_multiple(items)
        self.set_min_noutput_items(2 * items)  # so that the first offer is never the last

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        """While input is short the offers shrink. After the last, a block waits or is ended."""
        nothing = [0] * len(self._gates)
        if self._waiting or self._ending or self._block.error:
            return nothing + nothing
        if noutput_items > self._last_offer:
            return nothing + self._step
        if self._has_run_dry():
            return nothing + nothing
        return [int(gate.can_be_waited_on()) for gate in self._gates] + nothing

    def general_work(self, inputs: list[np.ndarray], outputs: list[np.ndarray]) -> int:
        block, inputs = self._block, inputs[len(self._gates) :]
        result = None if block.error else block._guarded(self._work, inputs, outputs)
        for gate, chunk, size in zip(self._gates, inputs, self._step, strict=True):
            if result == 0 and len(chunk) < size:
                gate.wait()
        return _DONE if result is None else result

    def _work(self, inputs: list[np.ndarray], outputs: list[np.ndarray]) -> int:
        room = min(len(outputs[0]), self.chunk)
        if not (self._waiting or self._ending):
            self._advance(inputs, room)
        if not self._waiting:
            if not self._ending:
                return 0
            self._ending, self._taken, self._given = False, 0, 0
            return _DONE
        self._given += min(len(self._waiting[0]), room)
        for port, items in enumerate(self._waiting):
            count = min(len(items), room)
            outputs[port][:count] = items[:count]
            self.produce(port, count)
        self._owe([items[room:] for items in self._waiting])
        return _PRODUCED

    def _advance(self, inputs: list[np.ndarray], room: int) -> None:
        if not inputs:
            self._keep(self._block._process())
            return
        steps = min(len(chunk) // size for chunk, size in zip(inputs, self._step, strict=True))
        fitting = max(1, int(room / (self._rate * self._step[0])))
        steps = min(steps, fitting, self._most_steps, self.chunk)
        if steps:
            self._take([chunk[: steps * n] for chunk, n in zip(inputs, self._step, strict=True)])
        elif self._has_run_dry():
            self._end(inputs)

    def _left_over(self) -> list[float]:
        """The items that remain of each input; infinite for one that has not ended."""
        lengths = enumerate((gate.length() for gate in self._gates), len(self._gates))
        return [np.inf if n is None else n - self.nitems_read(port) for port, n in lengths]

    def _has_run_dry(self) -> bool:
        return any(n < size for n, size in zip(self._left_over(), self._step, strict=True))

    def _end(self, inputs: list[np.ndarray]) -> None:
        """A partial last step is completed with zeros; then the block flushes."""
        due = np.minimum(self._left_over(), self._step)
        if due[0] and any(len(chunk) < n for chunk, n in zip(inputs, due, strict=True)):
            time.sleep(0.001)  # some of the last step is still on its way
            return
        if 0 < len(inputs[0]) < self._step[0]:
            self._take([chunk[:size] for chunk, size in zip(inputs, self._step, strict=True)])
            return
        self._keep(self._block._flush())
        self._ending = True

    def _take(self, chunks: list[np.ndarray]) -> None:
        self._move_tags(len(chunks[0]))
        self._taken += len(chunks[0])
        whole = [
            padded(chunk, size) if len(chunk) else np.zeros(size, chunk.dtype)
            for chunk, size in zip(chunks, self._step, strict=True)
        ]
        self._keep(self._block._process(*whole))
        # A result may be the chunk itself, and upstream overwrites what is consumed.
        self._waiting = [
            items.copy() if any(np.may_share_memory(items, chunk) for chunk in chunks) else items
            for items in self._waiting
        ]
        for port, chunk in enumerate(chunks, len(chunks)):
            self.consume(port, len(chunk))

    def _keep(self, results: Outputs | None) -> None:
        self._ending = results is None
        pairs = zip(results or (), self._outputs, strict=False)
        self._owe([items.reshape(-1, *kind.shape) for items, kind in pairs])

    def _owe(self, outputs: list[np.ndarray]) -> None:
        self._waiting = outputs if any(map(len, outputs)) else []

    def _move_tags(self, count: int) -> None:
        port = len(self._gates)
        read, written = self.nitems_read(port) - self._taken, self.nitems_written(0) - self._given
        for tag in self.get_tags_in_window(port, 0, count):
            index, value = self._block._output_index(tag.offset - read), tag.value
            if index is None:
                continue
            if pmt.eq(tag.key, _LENGTH_KEY) and pmt.is_integer(value):
                index = self._boundary(tag.offset - read)
                end = self._boundary(tag.offset - read + max(0, pmt.to_long(value)))
                value = pmt.from_long(end - index)
            offset = max(written + index, self.nitems_written(0))
            self.add_item_tag(0, offset, tag.key, value, tag.srcid)

    def _boundary(self, place: int) -> int:
        """An output that two packets share goes to the first, so that a padded end is kept."""
        index = self._block._output_index
        return max(index(place), index(place - 1) + 1 if place else 0)

    def _listen(self, port: str, method: str) -> None:
        block = self._block

        def handle(message: Any) -> None:
            block._guarded(getattr(block, method), message)

        handle.__name__ = f"_on_{port}"  # GNU Radio finds a handler by its name
        setattr(self, handle.__name__, handle)
        self.message_port_register_in(pmt.intern(port))
        self.set_msg_handler(pmt.intern(port), handle)
