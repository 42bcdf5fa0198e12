"""A constant-envelope mode and its transmitter."""

import numpy as np

from ... import _checks as check
from ... import framing
from ..mode import Mode
from . import layout
from .receiver import CpmReceiver

_USUAL_OFFSET = 0.05  # of the symbol rate


class CpmMode(Mode):
    max_payload = framing.MAX_PAYLOAD

    def __init__(self, number: int, /, sps: int = 4, max_offset: float | None = None) -> None:
        self.name, self._number = layout.NAMES[number], number
        self.samples_per_symbol = self._sps = check.integer("sps", sps, 2, 64)
        self.max_offset = check.number(
            "max_offset", _USUAL_OFFSET / self._sps if max_offset is None else max_offset, 0, 0.5
        )
        self._waveform = layout.waveform(number, self._sps)

    def _burst_receiver(self) -> CpmReceiver:
        return CpmReceiver(self._number, self._sps, self.max_offset)

    def _transmit(self, payload: bytes) -> np.ndarray:
        return self._waveform.modulate(layout.burst_bits(self._number, payload))
