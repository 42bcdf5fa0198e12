"""The one-tap equalizers of OFDM."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._setters import setter
from .._streaming import FrameProcessor
from ..dsp.conditions import Conditions
from ..dsp.retuning import Stage
from ..modulation.constellation import Constellation, as_constellation
from ..multicarrier.one_tap import OneTap, checked_gains
from ..multicarrier.profile import frequency_response
from ._grc import Field, grc
from ._tunable import CARRIER_GAINS, CARRIER_NOISE
from ._weighing import HasConstellation, Weighing
from .modulation import soft_demapping

__all__ = ["ofdm_equalizer", "ofdm_soft_equalizer"]


class _OneTap(Weighing):
    def set_gains(self, gains: ArrayLike) -> None:
        new = checked_gains(gains)
        with self._lock:
            if len(new) != (count := len(self._carriers.gains)):
                raise ValueError(f"gains must stay {count} numbers, not {len(new)}")
            self._weigh(new, self._carriers.noise_variance)

    def _gains_of(self, channel: np.ndarray) -> np.ndarray:
        """No demodulator has turned the tag into gains, so every carrier is taken to be in use."""
        return frequency_response(channel, len(self._carriers.gains))


@grc(
    "OFDM Equalizer",
    "Multicarrier",
    gains="commexam.OfdmProfile.full(64, 16).gains([1, 0.5j])",
    method=Field(options={"zf": "Zero forcing", "mmse": "MMSE"}),
)
class ofdm_equalizer(_OneTap):
    """One tap for each carrier: conj(H) / |H|^2 by zero forcing, or conj(H) / (|H|^2 + N0) for the
    least mean square error. MMSE shrinks the symbols of weak carriers. For a decoder, use OFDM Soft
    Equalizer.

    It follows the tags that OFDM Demodulator and OFDM Channel Estimator put out.

    Input: symbols from OFDM Demodulator.
    Output: equalized symbols.

    Args:
        gains: the channel's gain on each data carrier; a profile's gains(impulse response) gives
            them.
        method: zero forcing, or MMSE for symbols of unit energy.
    """

    def __init__(self, gains: ArrayLike, method: str = "zf", noise_variance: float = 0.1) -> None:
        def build(carriers: OneTap, method: str) -> Stage:
            is_mmse = check.choice("method", method, ("zf", "mmse")) == "mmse"

            def describe(_: Conditions) -> dict[str, Any]:
                bias = carriers.bias() if is_mmse else np.ones(len(carriers.gains))
                noise = carriers.variances * bias**2
                return {CARRIER_GAINS: bias, CARRIER_NOISE: noise, "noise_variance": noise.mean()}

            item = 1, np.complex64
            symbols = FrameProcessor(lambda y: carriers.equalize(y, is_mmse), item, item)
            return Stage(symbols, describe=describe)

        super().__init__(build, {"method": method}, noise_variance, checked_gains(gains))

    set_method = setter("method")

    def _weigh(self, gains: np.ndarray, noise_variance: Any) -> None:
        super()._weigh(gains, noise_variance)
        self._describe(self._processor.latest, self._processor.given)

    def _describe(self, stage: Stage, output: int) -> None:
        """A tag for each carrier belongs on the first one."""
        super()._describe(stage, output + -self._carriers.carrier % len(self._carriers.gains))

    def _tags_for(self, stage: Stage) -> dict[str, Any]:
        return stage.describe(Conditions()) if "noise_variance" in self._measured else {}


@grc("OFDM Soft Equalizer", "Multicarrier", like=ofdm_equalizer)
class ofdm_soft_equalizer(HasConstellation, _OneTap):
    """Equalizes each carrier and gives exact LLRs, weighted by its own SNR, so that a decoder
    trusts the faded carriers less. ZF and MMSE both lead to these LLRs.

    It follows the tags that OFDM Demodulator and OFDM Channel Estimator put out.

    Input: symbols from OFDM Demodulator, not yet equalized.
    Output: LLRs, ln(P1/P0): positive means 1.
    """

    _gives_llrs = True

    def __init__(
        self, gains: ArrayLike, constellation: Constellation | str, noise_variance: float
    ) -> None:
        settings = {"constellation": as_constellation(constellation)}
        super().__init__(soft_demapping, settings, noise_variance, checked_gains(gains))
