"""A single-carrier mode and its transmitter."""

from copy import copy

import numpy as np

from ... import _checks as check
from ... import framing
from ...dsp.fir import FirFilter
from ...sync import preamble
from ...sync.equalizers import EQUALIZERS
from ..mode import Mode
from . import layout, mappings
from .receiver import SingleCarrierReceiver

_USUAL_OFFSET = 0.05  # of the symbol rate


class SingleCarrierMode(Mode):
    max_payload = framing.MAX_PAYLOAD

    def __init__(
        self,
        number: int,
        /,
        sps: int = 2,
        rolloff: float = 0.35,
        max_offset: float | None = None,
        equalizer: str = "mmse",
    ) -> None:
        self.name, self._number = mappings.NAMES[number], number
        self.samples_per_symbol = self._sps = check.integer("sps", sps, 2, 64)
        self._rolloff = check.number("rolloff", rolloff, 0.15, 1)
        self.max_offset = check.number(
            "max_offset", _USUAL_OFFSET / self._sps if max_offset is None else max_offset, 0, 0.5
        )
        self._equalizer = check.choice("equalizer", equalizer, EQUALIZERS)
        self._pulse = preamble.pulse(self._sps, self._rolloff)
        self._shaper = FirFilter(self._pulse.taps, self._pulse.delay, up=self._sps)

    def _burst_receiver(self) -> SingleCarrierReceiver:
        return SingleCarrierReceiver(self._sps, self._rolloff, self.max_offset, self._equalizer)

    def _transmit(self, payload: bytes) -> np.ndarray:
        data = mappings.mapping(self._number).encode(payload)
        symbols = layout.with_pilots(layout.lead_symbols(self._number, len(payload)), data)
        # The pulses are whole: the first starts with the burst, and the guard holds the last.
        lead_in = np.zeros(self._pulse.delay // self._sps, np.complex64)
        guard = np.zeros(layout.guard_symbols(len(symbols)), np.complex64)
        # Each burst gets a copy of the filter, since several threads may transmit.
        return copy(self._shaper)(np.concatenate([lead_in, symbols, guard]))
