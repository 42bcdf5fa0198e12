"""A display of what a receiver reports about its frames."""

import time
from collections import deque
from math import isnan, nan
from typing import Any

import numpy as np
import pmt

from .. import _checks as check
from ..text.units import spelled
from ._base import Block, Outputs
from ._grc import Field, grc
from ._silence import Silence

__all__ = ["link_monitor"]

_FIGURES = ("snr_db", "evm", "frequency_offset")
_TEXT_INTERVAL = 0.2  # seconds


@grc(
    "Link Monitor",
    "Measurement",
    outputs=["frames", "per", "snr_db", "evm", "offset"],
    sample_rate=Field(label="Sample rate"),
)
class link_monitor(Block):
    """Shows how a link is doing, from the reports of a Stream Receiver or a Packet Receiver.

    A packet receiver cannot report a frame that it never detected, so only those that it did
    detect are in its packet error rate.

    Input: the receiver's reports.
    Outputs: for each frame, five floats for a QT GUI Number Sink or Time Sink: the frames so far,
        the packet error rate (PER), and the latest SNR in dB, EVM as a ratio and carrier offset.
        A figure is NaN until it is known, and again when frames stop coming. On text, all five as
        one line, for a QT GUI Message Edit Box.

    Args:
        sample_rate: the receiver's, for an offset in Hz; with 0 it is in cycles per sample.
        window: the PER covers this many of the latest frames, 1 to 1000000.
    """

    def __init__(self, sample_rate: float = 0, window: int = 100) -> None:
        self._failures: deque[bool] = deque()
        self._frames = self._failed = self._failed_in_window = 0
        self._latest = dict.fromkeys(_FIGURES, nan)
        self._is_stream, self._text, self._text_due = False, "", 0.0
        self._silence, self._is_stale, self._has_ended = Silence(), False, False
        super().__init__(
            [],
            [np.float32] * 5,
            optional_outputs=5,
            handlers={"reports": "_on_report"},
            message_outputs=["text"],
        )
        self.set_sample_rate(sample_rate)
        self.set_window(window)
        # A Number Sink would show zeros until its first item.
        self._rows = [self._row()]

    def set_sample_rate(self, sample_rate: float) -> None:
        self._sample_rate = check.number("sample_rate", sample_rate, 0, 1e12)

    def set_window(self, window: int) -> None:
        with self._lock:
            self._failures = deque(self._failures, check.integer("window", window, 1, 10**6))
            self._failed_in_window = sum(self._failures)

    def report(self) -> dict[str, float]:
        """The five outputs by their names, and the total of `failed_frames`."""
        with self._lock:
            figures = zip(("frames", "per", "snr_db", "evm", "offset"), self._row(), strict=True)
            return {**dict(figures), "failed_frames": self._failed}

    def _on_report(self, message: Any) -> None:
        report = pmt.to_python(message)
        if not isinstance(report, dict) or "status" not in report:
            raise TypeError("reports must come from the port `reports` of a receiver")
        status = report["status"]
        self._is_stream |= "stream_offset" in report
        self._has_ended = status == "end"
        # A stream receiver reports a frame with a bad header once more, as lost.
        if status == "end" or (status == "bad_header" and self._is_stream):
            return
        self._count(has_failed=status != "ok")
        self._silence.end()
        self._is_stale = False
        if status != "bad_header":  # which may be a false alarm, with the figures of noise
            self._latest |= {name: report[name] for name in _FIGURES if name in report}
        self._rows.append(self._row())

    def _count(self, has_failed: bool) -> None:
        if len(self._failures) == self._failures.maxlen:
            self._failed_in_window -= self._failures[0]
        self._failures.append(has_failed)
        self._frames += 1
        self._failed += has_failed
        self._failed_in_window += has_failed

    def _row(self) -> tuple[float, ...]:
        if self._is_stale:
            return self._frames, nan, nan, nan, nan
        per = self._failed_in_window / len(self._failures) if self._failures else nan
        snr_db, evm, offset = self._latest.values()
        return self._frames, per, snr_db, evm, offset * (self._sample_rate or 1)

    def _process(self, *chunks: np.ndarray) -> Outputs:
        if self._silence.seconds and not (self._is_stale or self._has_ended):
            self._is_stale = True
            self._rows.append(self._row())
        rows, self._rows = self._rows, []
        is_due = not rows or time.monotonic() > self._text_due
        if is_due and self._is_heard("text") and (text := self._as_text()) != self._text:
            self._text, self._text_due = text, time.monotonic() + _TEXT_INTERVAL
            self._publish("text", text)
        return list(np.array(rows, np.float32).reshape(-1, 5).T)

    def _as_text(self) -> str:
        frames, per, snr_db, evm, offset = self._row()
        counted = "1 frame" if frames == 1 else f"{frames:,} frames"
        if self._is_stale:
            return f"No frames for {self._silence.seconds} s, after {counted}"
        parts = [f"{counted}, PER {per:.1%}" if frames else "No frames yet"]
        if not isnan(snr_db):
            parts.append(f"SNR {snr_db:.1f} dB")
        if not isnan(evm):
            parts.append(f"EVM {evm:.1%}")
        if not isnan(offset):
            in_hertz = spelled(round(offset, 1), digits=3, sign="+")
            parts.append(
                f"offset {in_hertz if self._sample_rate else f'{offset:+.3g} cycles per sample'}"
            )
        return ", ".join(parts)
