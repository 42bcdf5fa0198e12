"""What a receiver has seen so far."""

from collections import Counter
from typing import Any

from ..modem import Frame

_FIGURES = ("snr_db", "evm", "frequency_offset", "clock_ppm", "level_db")


class Tally:
    def __init__(self) -> None:
        self.statuses: Counter[str] = Counter()
        self._sums = dict.fromkeys(_FIGURES, 0.0)
        self._counts: Counter[str] = Counter()

    def add(self, frame: Frame) -> None:
        self.statuses[frame.status] += 1
        for name in _FIGURES:
            if (value := getattr(frame, name)) is not None:
                self._sums[name] += value
                self._counts[name] += 1

    def summary(self) -> dict[str, Any]:
        """Counts, and the mean of each figure over the frames that have it."""
        counts = self._counts
        return {
            "frames_ok": self.statuses["ok"],
            "bad_headers": self.statuses["bad_header"],
            "bad_payloads": self.statuses["bad_payload"],
            "frames_cut": self.statuses["cut"],
            **{
                name: self._sums[name] / counts[name] if counts[name] else None for name in _FIGURES
            },
        }

    def line(self) -> str:
        summary = self.summary()
        failed = sum(self.statuses.values()) - summary["frames_ok"]
        snr = "" if summary["snr_db"] is None else f", SNR {summary['snr_db']:.1f} dB"
        return f"{summary['frames_ok']} frames ok, {failed} failed{snr}"
