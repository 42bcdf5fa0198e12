"""The spread-spectrum mode and its transmitter."""

import numpy as np

from ... import _checks as check
from ... import framing
from ...modulation import Pulse
from ..mode import Mode
from . import layout
from .receiver import DsssReceiver

_USUAL_OFFSET = 0.05 / layout.PERIOD


class DsssMode(Mode):
    name = layout.NAME
    max_payload = framing.MAX_PAYLOAD
    samples_per_symbol = layout.PERIOD

    def __init__(self, rolloff: float = 0.35, max_offset: float = _USUAL_OFFSET) -> None:
        self._rolloff = check.number("rolloff", rolloff, 0.15, 0.5)
        self._pulse = Pulse.rrc(layout.SAMPLES_PER_CHIP, self._rolloff)
        self.max_offset = check.number("max_offset", max_offset, 0, 0.1)

    def _burst_receiver(self) -> DsssReceiver:
        return DsssReceiver(self._pulse, self._rolloff, self.max_offset)

    def _transmit(self, payload: bytes) -> np.ndarray:
        chips = [
            np.zeros(self._pulse.delay // layout.SAMPLES_PER_CHIP),  # so the first pulse is whole
            layout.CODE.spread(layout.PREAMBLE),
            layout.CODE.spread(layout.data_symbols(payload), layout.PILOT_SPACING),
            np.zeros(layout.guard_length(layout.body_length(len(payload))) * layout.CODE.length),
        ]
        return self._pulse.shape(np.concatenate(chips, dtype=np.complex64))
