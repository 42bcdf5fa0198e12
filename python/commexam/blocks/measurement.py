"""Blocks that count bit errors, and the test pattern for them."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pmt

from .. import _checks as check
from .._items import as_bits
from ..coding.scrambler import shift_register_sequence
from ..dsp.alignment import (
    SEGMENT,
    Aligner,
    PatternAligner,
    RegisterAligner,
    StreamAligner,
    as_signs,
)
from ..dsp.error_counter import ErrorCounter
from ..spreading.sequences import PRIMITIVE, m_sequence
from ._base import Block, Outputs
from ._grc import Field, grc
from ._silence import Silence
from ._tags import ERASURE, ErasedSpans

__all__ = ["error_rate", "prbs_error_rate", "prbs_source"]

_TEXT_INTERVAL = 0.2  # seconds
_SOURCE_CHUNK = 1 << 19
#: The delays of the long patterns of ITU-T O.150.
_LONG_PATTERNS = {23: (18, 23), 31: (28, 31)}


class _Counter(Block):
    def __init__(self, new_aligner: Callable[[], Aligner], inputs: int, window: int) -> None:
        self._counter = ErrorCounter(new_aligner, inputs, window)
        self._erasures = [ErasedSpans() for _ in range(inputs)]
        self._position, self._text_due, self._silence = 0, 0.0, Silence()
        super().__init__(
            [np.uint8] * inputs,
            [np.float32],
            optional_outputs=1,
            handlers={"reset": "_on_reset"},
            message_outputs=["text"],
        )
        self._worker.polls = True

    def set_window(self, window: int) -> None:
        with self._lock:
            self._counter.set_window(window)

    def reset(self) -> None:
        """Count from zero, at the present alignment."""
        with self._lock:
            self._counter.reset()

    def report(self) -> dict[str, float]:
        """The totals, whatever the window, the present alignment, and any `silent_seconds`."""
        with self._lock:
            silence = {"silent_seconds": self._silence.seconds, "aligned": False}
            return self._counter.report() | (silence if self._silence.seconds else {})

    def _on_reset(self, message: Any) -> None:
        self.reset()

    def _process(self, *chunks: np.ndarray) -> Outputs:
        rates = self._counter.process(*(self._signs(*each) for each in enumerate(chunks)))
        self._position += len(chunks[0])
        self._silence.end()
        if time.monotonic() > self._text_due:
            self._publish_text()
        return [rates]

    def _idle(self) -> Outputs:
        if not self._silence.seconds:
            return ()
        if time.monotonic() > self._text_due:
            self._publish_text()
        return [self._counter.interrupt()]

    def _signs(self, port: int, bits: np.ndarray) -> np.ndarray:
        """An erased bit becomes 0, so it keeps its place and is never compared."""
        signs, erasures = as_signs(as_bits(bits)), self._erasures[port]
        for place, tags in self._worker.tags_in(port, len(bits)).items():
            for key, tag in tags:
                if key == ERASURE and pmt.is_integer(tag.value):
                    start = self._position + place
                    erasures.add(start, start + max(0, pmt.to_long(tag.value)))
        for span in erasures.within(self._position, len(bits)):
            signs[span] = 0
        return signs

    def _flush(self) -> Outputs:
        rates, self._silence = self._counter.flush(), Silence()
        self._erasures = [ErasedSpans() for _ in self._erasures]
        self._publish_text()
        return [rates]

    def _publish_text(self) -> None:
        self._text_due = time.monotonic() + _TEXT_INTERVAL
        if self._is_heard("text"):
            stale = f"No bits for {self._silence.seconds} s. Before: " * bool(self._silence.seconds)
            self._publish("text", stale + self._counter.text())

    def _output_index(self, input_index: int) -> int:
        return input_index


@grc("Error Rate", "Measurement", inputs=["ref", "rx"], max_delay=Field(label="Largest delay"))
class error_rate(_Counter):
    """Counts the bit errors of a link, given the bits that were sent.

    It finds the delay between its inputs by itself, and finds it again after a slip. Bits under an
    erasure tag are counted apart. The rate is renewed every 1024 bits, and is about 0.5 while no
    delay fits. No rate comes out before bits have been counted, and NaN when they stop coming.

    Inputs: ref, the bits that were sent, and rx, those received; one per byte, 0 or 1. Any message
        on reset starts the count again.
    Outputs: the error rate, a float for each bit, for a QT GUI Number Sink or Time Sink. On text,
        the rate and the counts as one line, for a QT GUI Message Edit Box.

    Args:
        max_delay: the bits by which either input may lag behind the other, 0 to 65536.
        window: the rate covers this many of the latest bits, up to 2^28, and then follows a slider;
            0 covers all.
        allow_inversion: Yes takes received bits that are all inverted as right, as after a carrier
            loop that locked 180 degrees off.
    """

    def __init__(
        self, max_delay: int = 1024, window: int = 0, allow_inversion: bool = False
    ) -> None:
        reach = check.integer("max_delay", max_delay, 0, 1 << 16)
        super().__init__(partial(StreamAligner, reach, bool(allow_inversion)), 2, window)


@grc("PRBS Source", "Measurement")
class prbs_source(Block):
    """A pseudo-random bit sequence (PRBS), as a test pattern for PRBS Error Rate.

    Output: bits, one per byte, as fast as they are taken.

    Args:
        degree: 7 to 16, 23 or 31. The pattern repeats after 2^degree - 1 bits.
        bits: the stream ends after this many; with 0 it never ends.
    """

    def __init__(self, degree: int = 15, bits: int = 0) -> None:
        self._delays, self._bits = _delays(degree), check.integer("bits", bits, 0, 1 << 62)
        self._state, self._sent = np.ones(self._delays[-1], np.uint8), 0
        super().__init__([], [np.uint8])

    def _process(self, *chunks: np.ndarray) -> Outputs | None:
        count = min(_SOURCE_CHUNK, self._bits - self._sent) if self._bits else _SOURCE_CHUNK
        if not count:
            self._state, self._sent = np.ones_like(self._state), 0
            return None
        bits = shift_register_sequence(self._delays, self._state, count + len(self._state))
        self._state, self._sent = bits[count:], self._sent + count
        return [bits[:count]]


@grc("PRBS Error Rate", "Measurement", like=error_rate)
class prbs_error_rate(_Counter):
    """Counts the bit errors in the pattern of a PRBS Source, with no wire to the transmitter.

    It finds its place in the pattern by itself, and finds it again after any number of lost bits.
    Bits under an erasure tag are counted apart. No rate comes out before bits have been counted,
    and NaN when they stop coming.

    Input: the received bits, one per byte, 0 or 1. Any message on reset starts the count again.
    Outputs: the error rate, a float for each bit, for a QT GUI Number Sink or Time Sink. On text,
        the rate and the counts as one line, for a QT GUI Message Edit Box.

    Args:
        degree: that of the PRBS Source: 7 to 16, 23 or 31. Test instruments send the patterns of
            degree 15, 23 and 31 inverted, so allow inversion for them.
    """

    def __init__(self, degree: int = 15, window: int = 0, allow_inversion: bool = False) -> None:
        delays = _delays(degree)
        if degree in _LONG_PATTERNS:
            new_aligner: Any = partial(RegisterAligner, _responses(delays))
        else:
            new_aligner = partial(PatternAligner, m_sequence(int(degree), delays.tolist()))
        super().__init__(partial(new_aligner, bool(allow_inversion)), 1, window)


def _delays(degree: int) -> np.ndarray:
    registers = PRIMITIVE | _LONG_PATTERNS
    if degree not in range(7, 17) and degree not in (23, 31):
        raise ValueError(f"degree must be an integer from 7 to 16, 23 or 31, not {degree!r}")
    return np.array(registers[degree])


def _responses(delays: np.ndarray) -> np.ndarray:
    """What `RegisterAligner` takes. Backwards in time, the register has its delays mirrored."""
    degree, rows = delays[-1], []
    mirrored = np.append(degree - delays[:-1], degree)
    for state in np.eye(degree, dtype=np.uint8):
        before = shift_register_sequence(mirrored, state[::-1], degree + SEGMENT)[degree:]
        rows.append(np.append(before[::-1], shift_register_sequence(delays, state, 2 * SEGMENT)))
    return np.array(rows)
