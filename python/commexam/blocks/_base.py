"""The base of every block. It keeps GNU Radio's traps away from the blocks built on it."""

from __future__ import annotations

import logging
import threading
import weakref
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import DTypeLike

from .. import _checks as check
from .._streaming import Processor, process_into
from ..jit.kernel_cache import ON_COMPILING
from . import _compile_notice, _ownership
from ._tags import packet_span, to_pmt
from ._worker import Hooks, Outputs, Worker

T = TypeVar("T")
_LOG = logging.getLogger("commexam")
ON_COMPILING.append(_compile_notice.announce)


class Block(gr.hier_block2):
    """Subclasses give `_process`, and where they hold something back, `_flush`.

    Args:
        inputs, outputs: the type of each port; `(np.float32, 8)` is a vector.
        rate: about how many items of the first output an item of the first input gives.
        step: how many items of each input belong together; they are read in lockstep.
        optional_outputs: how many of the last outputs may stay unconnected.
        handlers: for each message input, the name of the method that takes its messages.
        message_outputs: the ports for `_publish`.
        buffer_scale: makes the buffers, and so the chunks, this many times as large.
    """

    #: The exception that ended the block, if any.
    error: BaseException | None = None
    #: The keys of the tags on the first input that go to `_follow`.
    _followed: tuple[str, ...] = ()
    #: A block that weighs samples sets its LLRs to 0 wherever an `erasure` tag covers them.
    _gives_llrs = False

    def __init__(
        self,
        inputs: Sequence[DTypeLike],
        outputs: Sequence[DTypeLike],
        rate: float = 1,
        step: Sequence[int] | None = None,
        optional_outputs: int = 0,
        handlers: Mapping[str, str] | None = None,
        message_outputs: Sequence[str] = (),
        buffer_scale: int = 1,
    ) -> None:
        super().__init__(type(self).__name__, _signature(inputs), _signature(outputs))
        #: Held while the block works; a setter holds it too.
        self._lock = threading.RLock()
        self._warned: set[str] = set()
        hooks = Hooks(*(_weak_method(self, f"_{name}") for name in Hooks._fields))
        self._worker = worker = Worker(
            type(self).__name__,
            hooks,
            inputs,
            outputs,
            rate,
            step or [1] * len(inputs),
            buffer_scale,
        )
        worker.followed, worker.zeroes_erasures = self._followed, self._gives_llrs
        worker.wire(self, self._impl, optional_outputs)
        for port, method in (handlers or {}).items():
            worker.listen(port, _weak_method(self, method))
            self.message_port_register_hier_in(port)
            self._connect_messages(self._impl, worker, port)
        for port in message_outputs:
            worker.message_port_register_out(pmt.intern(port))
            self.message_port_register_hier_out(port)
            self._connect_messages(worker, self._impl, port)

    def _connect_messages(self, source: Any, target: Any, port: str) -> None:
        """The connection makes GNU Radio's block own itself, so it must be undone to free it."""
        ends = source.to_basic_block(), pmt.intern(port), target.to_basic_block(), pmt.intern(port)
        self._impl.primitive_msg_connect(*ends)
        weakref.finalize(self, _release, self._impl, ends).atexit = False

    def to_basic_block(self) -> Any:
        _ownership.adopt(self)
        return self._impl.to_basic_block()

    def set_max_noutput_items(self, count: int) -> None:
        """Work in chunks of at most `count` items."""
        self._worker.chunk = check.integer("count", count, 1, 1 << 30)

    def warn_fixed(self, name: str, value: Any = None) -> None:
        """Say once that a parameter keeps its first value. Companion calls this for a slider."""
        if name not in self._warned:
            self._warned.add(name)
            _LOG.warning("%s: %s cannot change while the graph runs", type(self).__name__, name)

    def _process(self, *chunks: np.ndarray) -> Outputs | None:
        """An array for each output, from a chunk of each input; None ends the block.

        The chunks are GNU Radio's buffers: copy what must last. A source gets none.
        """
        raise NotImplementedError

    def _flush(self) -> Outputs:
        """The rest of each output when the input has ended. Then a new stream may begin."""
        return ()

    def _output_index(self, input_index: int) -> int | None:
        """Where a tag on the first input goes on the first output; None drops it."""
        return None

    def _erased_span(self, start: int, stop: int) -> tuple[int, int]:
        """The range of the output that an erased range of the input spoils."""
        index: Any = self._output_index
        return index(start), packet_span(index, start, stop)[1]

    def _follow(self, tags: dict[str, Any]) -> dict[str, Any]:
        """Take the `_followed` tags of the next input item, and give those to put on its output."""
        return tags

    def _idle(self) -> Outputs:
        """Called every few milliseconds while there is no input, if `_worker.polls` is set."""
        return ()

    def _tag(self, key: str, value: Any, index: int = 0) -> None:
        """Tag item `index` of what this call of `_process` gives on the first output."""
        self._worker.tag(key, value, index)

    def _is_heard(self, port: str) -> bool:
        """Whether a message output is connected: messages are slow to build."""
        return not pmt.is_null(self._worker.message_subscribers(pmt.intern(port)))

    def _publish(self, port: str, message: Any) -> None:
        self._worker.message_port_pub(pmt.intern(port), to_pmt(message))

    def _guarded(self, action: Callable[..., T], *arguments: Any) -> T | None:
        """An exception that reached GNU Radio would hang the graph."""
        try:
            with self._lock:
                return action(*arguments)
        except BaseException as error:
            if self.error is None:
                self.error, self._worker.has_failed = error, True
                _LOG.error("%s stopped: %s", type(self).__name__, error)
                _ownership.stop_graphs_soon(self)
            return None


class StreamBlock(Block):
    """A processor as a block. With `vector`, this many of its outputs make one item."""

    def __init__(self, processor: Processor, vector: int = 1, **messages: Any) -> None:
        self._processor = processor
        self._vector = vector
        output = processor.output_type if vector == 1 else (processor.output_type, vector)
        super().__init__(
            [processor.input_type], [output], float(processor.rate) / vector, **messages
        )

    def _process(self, *chunks: np.ndarray) -> Outputs:
        return [process_into(self._processor, chunks[0], self._worker.outbox.space[0])]

    def _flush(self) -> Outputs:
        return [self._processor.flush()]

    def _output_index(self, input_index: int) -> int:
        return self._processor.output_index(input_index) // self._vector


def _release(hierarchy: Any, ends: tuple[Any, ...]) -> None:
    with suppress(RuntimeError):  # For an input, GNU Radio removes the edge and then complains.
        hierarchy.primitive_msg_disconnect(*ends)
    hierarchy.disconnect_all()


def _weak_method(block: Block, name: str) -> Any:
    """Without a cycle between block and worker, a dropped graph is freed at once."""
    proxy = weakref.proxy(block)
    return lambda *arguments: getattr(proxy, name)(*arguments)


def _signature(types: Sequence[DTypeLike]) -> Any:
    sizes = [np.dtype(kind).itemsize for kind in types]
    return gr.io_signature.makev(len(sizes), len(sizes), sizes or [0])
