"""The packet modem: PDUs to bursts, and back."""

from collections import Counter, deque
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pmt

from ..modem import Frame, Mode
from ..modem.catalogue import as_mode
from ._base import Block, Outputs

__all__ = ["packet_receiver", "packet_transmitter"]

_NO_SAMPLES = np.empty(0, np.complex64)
_TO_PMT = {str: pmt.intern, int: pmt.from_long, float: pmt.from_double}


class packet_transmitter(Block):
    """Each PDU on the port `pdus` to one burst, tagged with its `packet_len` in samples.

    Args:
        mode: a `Mode`, or the name of one; `options` then go to `Mode.named`.
        packets: payloads to send instead. They are read only as fast as they are sent, and the
            stream ends with them.
    """

    def __init__(
        self, mode: Mode | str, *, packets: Iterable[bytes] | None = None, **options: Any
    ) -> None:
        self._mode = as_mode(mode, **options)
        self._mode.transmit(b"")  # loads the kernels
        self._packets = None if packets is None else iter(packets)
        self._queue: deque[bytes] = deque()
        super().__init__([], [np.complex64], handlers={"pdus": "_enqueue"})

    def send(self, payload: bytes) -> None:
        """Queue a payload from any thread, as a PDU would."""
        pdu = pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(len(payload), list(payload)))
        self._worker.to_basic_block()._post(pmt.intern("pdus"), pdu)

    def set_mode(self, mode: Mode | str) -> None:
        """From the next burst on."""
        self._mode = as_mode(mode)

    def _enqueue(self, pdu: Any) -> None:
        if not (pmt.is_pair(pdu) and pmt.is_u8vector(pmt.cdr(pdu))):
            raise TypeError("pdus must be pairs of metadata and a vector of bytes")
        self._queue.append(bytes(pmt.u8vector_elements(pmt.cdr(pdu))))

    def _process(self, *chunks: np.ndarray) -> Outputs | None:
        if self._queue:
            payload = self._queue.popleft()
        elif self._packets is None:
            return [_NO_SAMPLES]
        else:
            try:
                payload = next(self._packets)
            except StopIteration:
                return None
        burst = self._mode.transmit(payload)
        self._tag("packet_len", pmt.from_long(len(burst)))
        return [burst]


class packet_receiver(Block):
    """Samples to a PDU on the port `pdus` for each frame whose check passes.

    The port `reports` has `Frame.report()` of every frame, good or bad, which is also the
    metadata of a PDU. The optional stream output has the equalized payload symbols.

    Args:
        mode: any mode of the waveform to receive: each frame's header names its own.
        on_frame: called with every `Frame`, in the block's thread.
    """

    def __init__(
        self, mode: Mode | str, *, on_frame: Callable[[Frame], None] | None = None, **options: Any
    ) -> None:
        design = as_mode(mode, **options)
        design._warm_up()
        self._receiver = design.receiver()
        self._on_frame = on_frame
        #: How many frames have had each status.
        self.counts: Counter[str] = Counter()
        super().__init__(
            [np.complex64],
            [np.complex64],
            rate=0.5,
            optional_outputs=1,
            message_outputs=["pdus", "reports"],
        )

    def _process(self, *chunks: np.ndarray) -> Outputs:
        return self._deliver(self._receiver.process(chunks[0]))

    def _flush(self) -> Outputs:
        return self._deliver(self._receiver.flush())

    def _deliver(self, frames: list[Frame]) -> Outputs:
        for frame in frames:
            self.counts[frame.status] += 1
            if self._on_frame is not None:
                self._on_frame(frame)
            if self._is_heard("reports"):
                self._publish("reports", _report(frame))
            if frame.ok and self._is_heard("pdus"):
                payload = pmt.init_u8vector(len(frame.payload), list(frame.payload))
                self._publish("pdus", pmt.cons(_report(frame), payload))
        return [np.concatenate([_NO_SAMPLES, *(frame.symbols for frame in frames)])]


def _report(frame: Frame) -> Any:
    report = pmt.make_dict()
    for name, value in frame.report().items():
        report = pmt.dict_add(report, pmt.intern(name), _TO_PMT[type(value)](value))
    return report
