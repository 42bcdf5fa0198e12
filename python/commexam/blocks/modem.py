"""The packet modem: PDUs to bursts, and back."""

import logging
import unicodedata
from collections import Counter, deque
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pmt

from .. import _checks as check
from .._streaming import joined
from ..dsp.limiter import RADIO_LIMIT, limited
from ..jit.kernel_cache import may_compile
from ..jit.precompile import compiling_ahead
from ..modem import Frame, Mode
from ..modem.catalogue import MODES, as_mode
from ..modem.mode import MAX_WORKERS, checked_payload, warm_up
from ._base import Block, Outputs
from ._grc import Field, grc
from ._tags import to_pmt

__all__ = ["packet_receiver", "packet_transmitter"]

_LOG = logging.getLogger("commexam")
_NO_SAMPLES = np.empty(0, np.complex64)
_IDLE_SAMPLES = 1 << 13


@grc(
    "Packet Transmitter",
    "Modem",
    mode=Field("'qpsk-1/2'", options=list(MODES)),
    headroom_db=Field(label="Headroom (dB)", minor=True),
    padding=Field(minor=True),
    idle_fill=Field(minor=True),
)
class packet_transmitter(Block):
    """Sends each PDU as one burst: preamble, header, and the payload with its CRC-32.

    A burst has a mean power of 1 or less, which a radio would clip: give it a Headroom.

    Input pdus: PDUs of up to 16384 bytes (4091 for OFDM), or text from a QT GUI Message Edit Box,
        which is sent as UTF-8. Any other message is dropped with a warning, and counted.
    Output: samples. Each burst starts with a packet_len tag, counted in samples. Give that name to
        a USRP sink, but not to a Soapy sink, which in GNU Radio 3.10.5 then drops bursts.

    Args:
        mode: a name in quotes; a Modem Mode variable, which also sets samples per symbol and
            more; or a Chain variable.
        headroom_db: how far the usual peaks lie below 1, where a radio clips; 3 suits a radio. None
            leaves the level as it is.
        padding: zeros after each burst, counted in its packet_len. About a millisecond of them
            keeps the end of a burst whole when a USRP switches its amplifier off.
        idle_fill: sends zeros while there is no PDU. A HackRF or a Pluto holds a short burst back
            until its buffer is full, so they need it.
        packets: payloads to send in place of PDUs. They are read only as fast as they are sent, and
            the stream ends with them.
    """

    #: How many samples have been clipped.
    clipped: int
    #: How many messages could not be sent.
    dropped: int

    def __init__(
        self,
        mode: Mode | str,
        headroom_db: float | None = None,
        padding: int = 0,
        idle_fill: bool = False,
        *,
        packets: Iterable[bytes] | None = None,
        **options: Any,
    ) -> None:
        self._padding = check.integer("padding", padding, 0, 1 << 24)
        self._filling = np.zeros(_IDLE_SAMPLES if idle_fill else 0, np.complex64)
        self._packets = None if packets is None else iter(packets)
        self._queue: deque[Any] = deque()
        self.clipped = self.dropped = 0
        super().__init__([], [np.complex64], handlers={"pdus": "_enqueue"})
        if idle_fill:  # a burst waits behind all the zeros in the buffer
            self._worker.set_min_output_buffer(0, 2 * _IDLE_SAMPLES)
        self.set_headroom_db(headroom_db)
        self.set_mode(as_mode(mode, **options))

    def send(self, payload: bytes) -> None:
        """Queue a payload from any thread, as a PDU would. A bad one is refused at once."""
        self._worker.post("pdus", _pdu(pmt.PMT_NIL, checked_payload(self._mode, payload)))

    def set_mode(self, mode: Mode | str) -> None:
        """From the next burst on."""
        design = as_mode(mode)
        trial = np.random.default_rng(0).bytes(min(300, design.max_payload))
        with compiling_ahead(design.name):
            peak = float(abs(design.transmit(trial)).max())
        with self._lock:
            self._mode, self._peak = design, peak

    def set_headroom_db(self, headroom_db: float | None) -> None:
        """From the next burst on."""
        if headroom_db is not None:
            headroom_db = check.number("headroom_db", headroom_db, -20, 100)
        with self._lock:
            self._headroom_db = headroom_db

    def _enqueue(self, message: Any) -> None:
        self._queue.append(message)

    def _next_payload(self) -> bytes | None:
        """A message is checked only now, because the mode may have changed while it waited."""
        while self._queue:
            try:
                return checked_payload(self._mode, _payload(self._queue.popleft()))
            except ValueError as error:
                self.dropped += 1
                _LOG.warning(
                    "packet_transmitter dropped a message (%d so far): %s", self.dropped, error
                )
        return None

    def _process(self, *chunks: np.ndarray) -> Outputs | None:
        if (queued := self._next_payload()) is not None:
            samples = self._burst(queued)
        elif self._packets is None:
            samples = self._filling
        else:
            try:
                payload = next(self._packets)
            except StopIteration:
                return None
            samples = self._burst(payload)
        if len(samples):  # idle fill too: a radio sink that reads lengths drops what has none
            self._tag("packet_len", len(samples))
        return [samples]

    def _burst(self, payload: bytes) -> np.ndarray:
        burst = self._mode.transmit(payload)
        if self._headroom_db is not None:
            scale = np.float32(10 ** (-self._headroom_db / 20) / self._peak)
            burst, clipped = limited(burst * scale, RADIO_LIMIT)
            self.clipped += clipped
        return joined(burst, np.zeros(self._padding, np.complex64))


@grc(
    "Packet Receiver",
    "Modem",
    like=packet_transmitter,
    outputs=["symbols"],
    workers=Field(minor=True),
)
class packet_receiver(Block):
    """Finds the bursts of Packet Transmitter by itself: start, timing, carrier, gain, DC, noise and
    multipath. It takes every mode of the chosen mode's waveform, because each header names its own.

    Input: samples, at any level.
    Output symbols: the equalized payload symbols, for a constellation display.
    Output pdus: each payload whose check passes, with its report as metadata.
    Output reports: a dictionary for every frame, good or bad: status, sample, mode, snr_db, evm,
        frequency_offset, clock_ppm, level_db, inverted, impairment.
    Output text: each good payload as plain text, read as UTF-8, for a QT GUI Message Edit Box with
        Pair Mode off.

    Args:
        workers: how many processes share the work, 1 to 16. Frames stay in order. Give more than 1
            if the receiver falls behind a fast radio and the computer has cores to spare.
        on_frame: called with every `Frame`, in the block's thread.
    """

    #: How many frames have had each status.
    counts: Counter[str]
    #: How many stretches without a good frame held "clicks" or "interference".
    disturbances: Counter[str]

    def __init__(
        self,
        mode: Mode | str,
        workers: int = 1,
        *,
        on_frame: Callable[[Frame], None] | None = None,
        **options: Any,
    ) -> None:
        design = as_mode(mode, **options)
        workers = check.integer("workers", workers, 1, MAX_WORKERS)
        with compiling_ahead(design.name):
            warm_up(design)
        self._receiver = design.receiver(workers if may_compile.get() else 1)
        self.disturbances = self._receiver.disturbances
        self._on_frame = on_frame
        self.counts = Counter()
        super().__init__(
            [np.complex64],
            [np.complex64],
            rate=0.5,
            optional_outputs=1,
            message_outputs=["pdus", "reports", "text"],
            buffer_scale=1 if workers == 1 else min(4 * workers, 16),  # sharing needs long chunks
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
                self._publish("reports", frame.report())
            if frame.ok and self._is_heard("pdus"):
                self._publish("pdus", _pdu(frame.report(), frame.payload))
            if frame.ok and self._is_heard("text"):
                self._publish("text", _as_text(frame.payload))
        return [np.concatenate([_NO_SAMPLES, *(frame.symbols for frame in frames)])]


def _pdu(metadata: Any, payload: bytes) -> Any:
    return pmt.cons(to_pmt(metadata), pmt.init_u8vector(len(payload), list(payload)))


def _payload(message: Any) -> bytes:
    """A Message Edit Box gives its text alone, or in a pair behind a key."""
    content = pmt.cdr(message) if pmt.is_pair(message) else message
    if pmt.is_u8vector(content):
        return bytes(pmt.u8vector_elements(content))
    if pmt.is_symbol(content):
        return pmt.symbol_to_string(content).encode()
    raise ValueError("it is neither text nor a PDU of bytes")


def _as_text(payload: bytes) -> str:
    """What comes over the air must not steer a terminal, so control characters are spelt out."""
    text = payload.decode(errors="replace").rstrip()
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) == "Cc" else c for c in text)
