"""The blocks of discrete multitone."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._setters import setter
from .._streaming import FrameProcessor
from ..dsp.retuning import Stage
from ..multicarrier.dmt import DmtLoading, modem_of
from ._grc import grc
from ._pairing import Receiving, Transmitting

__all__ = ["dmt_demodulator", "dmt_modulator"]


@grc("DMT Modulator", "Multicarrier", loading="commexam.DmtLoading([2] * 31)", cp_len="8")
class dmt_modulator(Transmitting):
    """Real-valued multitone, with its own constellation and power on each tone.

    The lowest tone takes the first bits. A partial last DMT symbol is completed with zeros.

    Input: bits, one per byte, 0 or 1.
    Output: real samples.

    Args:
        loading: a DMT Loading variable.
    """

    _shared = "loading", "cp_len"

    def __init__(self, loading: DmtLoading, cp_len: int) -> None:
        def build(loading: DmtLoading, cp_len: int) -> Stage:
            modem = modem_of(loading, cp_len)
            frames = (loading.total_bits, np.uint8), (modem.profile.symbol_len, np.float32)
            return Stage(FrameProcessor(modem.modulate, *frames), loading.total_bits)

        super().__init__(build, {"loading": loading, "cp_len": cp_len})

    set_loading = setter("loading")
    set_cp_len = setter("cp_len")


@grc("DMT Demodulator", "Multicarrier", like=dmt_modulator)
class dmt_demodulator(Receiving):
    """Equalizes each tone of DMT and gives the bits of the nearest point.

    It does not search for the timing. A partial last DMT symbol is completed with zeros.

    It follows the channel tags, of whose taps a real signal meets the real part.

    Input: real samples, from the start of a prefix on.
    Output: bits, one per byte, 0 or 1.

    Args:
        gains: the line's gain on each tone, from the loading's gains or measure; None for 1.
    """

    _followed, _shared = ("channel",), ("loading", "cp_len")

    def __init__(self, loading: DmtLoading, cp_len: int, gains: ArrayLike | None = None) -> None:
        def build(loading: DmtLoading, cp_len: int, gains: ArrayLike | None) -> Stage:
            modem = modem_of(loading, cp_len)
            taps, length = modem.equalizer(gains), modem.profile.symbol_len
            frames = (length, np.float32), (loading.total_bits, np.uint8)
            return Stage(FrameProcessor(lambda x: modem.demodulate(x, taps), *frames), length)

        super().__init__(build, {"loading": loading, "cp_len": cp_len, "gains": gains})

    set_loading = setter("loading")
    set_cp_len = setter("cp_len")
    set_gains = setter("gains")

    def _changes_for(self, measured: dict[str, Any]) -> dict[str, Any]:
        return {"gains": self._settings["loading"].gains(measured["channel"].real)}
