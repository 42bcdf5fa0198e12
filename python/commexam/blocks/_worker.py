"""The GNU Radio block that does a `Block`'s work, and the wiring around it."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pmt
from gnuradio import blocks, gr
from numpy.typing import DTypeLike

from .._items import padded
from ._gate import large_buffer, make_gate
from ._gateway import ArrayBlock
from ._outbox import Outbox
from ._tags import ERASURE, PACKET_LEN, ErasedSpans, from_pmt, packet_span, to_pmt

Outputs = Sequence[np.ndarray]

_DONE = -1  # gr.WORK_DONE is not an integer, and hangs the graph
_PRODUCED = -2
_POLL_SECONDS = 0.002


class Hooks(NamedTuple):
    """The methods of a `Block` that its worker calls. `Block` describes each."""

    guarded: Callable[..., Any]
    process: Callable[..., Outputs | None]
    flush: Callable[[], Outputs]
    idle: Callable[[], Outputs]
    follow: Callable[[dict[str, Any]], dict[str, Any]]
    output_index: Callable[[int], Any]
    erased_span: Callable[[int, int], tuple[int, int]]


class Worker(ArrayBlock):
    """Its input ports are those of the gates, which carry nothing, and then the real ones."""

    def __init__(
        self,
        name: str,
        hooks: Hooks,
        inputs: Sequence[DTypeLike],
        outputs: Sequence[DTypeLike],
        rate: float,
        step: Sequence[int],
        buffer_scale: int,
    ) -> None:
        self._inputs = [np.dtype(kind) for kind in inputs]
        # GNU Radio never calls a block without outputs once its input has ended.
        self._outputs = [np.dtype(kind) for kind in outputs or [np.uint8]]
        self._exposed = len(outputs)
        super().__init__(f"{name}_worker", 2 * self._inputs, self._outputs)
        self._hooks = hooks
        ports = [
            (kind, buffer_scale * large_buffer(kind), n)
            for kind, n in zip(self._inputs, step, strict=True)
        ]
        self._gates = [make_gate(kind, max(buffer, 4 * n)) for kind, buffer, n in ports]
        self._step = list(step)
        # A call that took a whole buffer would leave upstream idle, and then wait for it.
        self._most_steps = max(1, min((buffer // 2 // n for _, buffer, n in ports), default=1))
        #: About how many items of the first output an item of the first input gives.
        self.rate = float(rate)
        #: The most items, or steps of the inputs, in one call.
        self.chunk = 1 << 30
        #: The keys of the tags that go to `Hooks.follow`.
        self.followed: Sequence[str] = ()
        #: Whether the first output is set to 0 wherever an erasure tag covers it.
        self.zeroes_erasures = False
        #: Whether `Hooks.idle` is called while the input is short.
        self.polls = False
        self.has_failed = False
        self.outbox = Outbox(self._outputs)
        self._begin_stream()
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._buffer_items = 0
        self.set_max_noutput_items(1 << 30)
        for port, kind in enumerate(self._outputs):
            # Without the port, this call prints to standard output.
            self.set_min_output_buffer(port, buffer_scale * large_buffer(kind))

    def wire(self, block: Any, outside: Any, optional: int) -> None:
        """Connect the streams inside `block`, whose own ports are those of `outside`."""
        self.optional_outputs = optional
        for port, gate in enumerate(self._gates):
            gate.wire(block, (outside, port), (self, port))
            block.connect((outside, port), (self, len(self._gates) + port))
        for port, kind in enumerate(self._outputs):
            if port < self._exposed:
                block.connect((self, port), (outside, port))
            if port >= self._exposed - optional:
                block.connect((self, port), blocks.null_sink(kind.itemsize))

    def listen(self, port: str, method: Callable[[Any], None]) -> None:
        guarded = self._hooks.guarded

        def handle(message: Any) -> None:
            guarded(method, message)

        handle.__name__ = f"_on_{port}"  # GNU Radio finds a handler by its name
        setattr(self, handle.__name__, handle)
        self.message_port_register_in(pmt.intern(port))
        self.set_msg_handler(pmt.intern(port), handle)

    def post(self, port: str, message: Any) -> None:
        self.to_basic_block()._post(pmt.intern(port), message)  # noqa: SLF001 - GNU Radio's

    def tag(self, key: str, value: Any, index: int) -> None:
        """`index` counts from the next item that the block makes."""
        offset = self.nitems_written(0) + self.outbox.unsent + index
        self.add_item_tag(0, offset, pmt.intern(key), to_pmt(value))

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

    def _begin_stream(self) -> None:
        self._ending = False
        self._taken = self._given = 0  # in this stream; a restart resets GNU Radio's counts
        self._erased = ErasedSpans()

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        """While input is short the offers shrink. After the last, a block waits or is ended."""
        nothing = [0] * len(self._gates)
        if self._ending or self.has_failed or self.polls or not self.outbox.is_empty():
            return nothing + nothing
        if noutput_items > self._last_offer:
            return nothing + self._step
        if self._has_run_dry():
            return nothing + nothing
        return [int(gate.can_be_waited_on()) for gate in self._gates] + nothing

    def general_work(self, inputs: list[np.ndarray], outputs: list[np.ndarray]) -> int:
        inputs = inputs[len(self._gates) :]
        result = None if self.has_failed else self._hooks.guarded(self._work, inputs, outputs)
        for gate, chunk, size in zip(self._gates, inputs, self._step, strict=True):
            if result == 0 and len(chunk) < size:
                time.sleep(_POLL_SECONDS) if self.polls else gate.wait()
        return _DONE if result is None else result

    def _work(self, inputs: list[np.ndarray], outputs: list[np.ndarray]) -> int:
        room, can_advance = min(len(outputs[0]), self.chunk), self.outbox.is_empty()
        self.outbox.open(outputs, room)
        if can_advance and not self._ending:
            self._advance(inputs, room)
        counts = self.outbox.close()
        if not any(counts):
            if not self._ending:
                return 0
            self._begin_stream()
            return _DONE
        if self.zeroes_erasures:
            for part in self._erased.within(self._given, counts[0]):
                outputs[0][part] = 0
        self._given += counts[0]
        for port, count in enumerate(counts):
            self.produce(port, count)
        return _PRODUCED

    def _advance(self, inputs: list[np.ndarray], room: int) -> None:
        if not inputs:
            self._keep(self._hooks.process())
            return
        steps = min(len(chunk) // size for chunk, size in zip(inputs, self._step, strict=True))
        # The margin is for a frame that the block was holding: what fits needs no copy.
        fitting = max(1, int(0.97 * room / (self.rate * self._step[0])))
        steps = min(steps, fitting, self._most_steps, self.chunk)
        if steps:
            self._take([chunk[: steps * n] for chunk, n in zip(inputs, self._step, strict=True)])
        elif self._has_run_dry():
            self._end(inputs)
        elif self.polls:
            self._keep(self._hooks.idle())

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
        self._keep(self._hooks.flush())
        self._ending = True

    def _take(self, chunks: list[np.ndarray]) -> None:
        """Process the chunks in parts, each of which begins at a followed tag."""
        whole = [
            padded(chunk, size) if len(chunk) else np.zeros(size, chunk.dtype)
            for chunk, size in zip(chunks, self._step, strict=True)
        ]
        done = 0
        for place, tags in self.tags_in(0, len(chunks[0])).items():
            followed = {key: from_pmt(tag.value) for key, tag in tags if key in self.followed}
            if followed:
                done = self._process_steps(whole, done, place // self._step[0])
                for key, value in self._hooks.follow(followed).items():
                    self._pass_on(self._taken + place, key, to_pmt(value), pmt.PMT_F)
            for key, tag in tags:
                if key not in followed:
                    self._pass_on(self._taken + place, key, tag.value, tag.srcid)
        self._process_steps(whole, done, len(whole[0]) // self._step[0])
        self._taken += len(chunks[0])
        for port, chunk in enumerate(chunks, len(chunks)):
            self.consume(port, len(chunk))

    def _process_steps(self, chunks: list[np.ndarray], start: int, stop: int) -> int:
        if stop > start and not self._ending:
            parts = (
                chunk[start * n : stop * n] for chunk, n in zip(chunks, self._step, strict=True)
            )
            self._keep(self._hooks.process(*parts))
        return stop

    def _keep(self, results: Outputs | None) -> None:
        self._ending = results is None
        self.outbox.put(results or ())

    def tags_in(self, port: int, count: int) -> dict[int, list[tuple[str, Any]]]:
        """The keys and tags on the next `count` items of an input, by their place, in order."""
        port += len(self._gates)
        found: dict[int, list[tuple[str, Any]]] = {}
        for tag in sorted(self.get_tags_in_window(port, 0, count), key=lambda tag: tag.offset):
            found.setdefault(tag.offset - self.nitems_read(port), []).append((str(tag.key), tag))
        return found

    def _pass_on(self, place: int, key: str, value: Any, source: Any) -> None:
        """Put a tag from `place` in the input stream on the output item that answers it."""
        index = self._hooks.output_index(place)
        if index is None:
            return
        if key in (PACKET_LEN, ERASURE) and pmt.is_integer(value):
            stop = place + max(0, pmt.to_long(value))
            if key == PACKET_LEN:
                index, end = packet_span(self._hooks.output_index, place, stop)
            else:
                index, end = self._hooks.erased_span(place, stop)
                index = max(index, self._given)
                if self.zeroes_erasures:
                    self._erased.add(index, end)
            value = pmt.from_long(max(0, end - index))
        offset = self.nitems_written(0) + max(0, index - self._given)
        self.add_item_tag(0, offset, pmt.intern(key), value, source)
