"""The textbook blocks of OFDM. None searches for timing or a carrier."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import _checks as check
from .._setters import setter
from .._streaming import FrameProcessor
from ..dsp.conditions import Conditions
from ..dsp.retuning import Stage
from ..multicarrier import estimation
from ..multicarrier.one_tap import carrier_conditions
from ..multicarrier.papr import MAX_WINDOW, papr_db
from ..multicarrier.prefix import with_prefix, without_prefix
from ..multicarrier.profile import OfdmProfile
from ..multicarrier.transform import Transform
from ._base import Outputs
from ._frames import WholeFrames
from ._grc import Field, grc
from ._pairing import Receiving, Transmitting
from ._tunable import CARRIER_GAINS, CONDITIONS, Tunable

__all__ = [
    "add_cyclic_prefix",
    "ofdm_channel_estimator",
    "ofdm_demodulator",
    "ofdm_modulator",
    "papr_meter",
    "remove_cyclic_prefix",
]

_COMPLEX = np.complex64
_CARRIERS: dict[str, Any] = {
    "plan": Field("all", "Carriers", options={"all": "All data", "profile": "From a profile"}),
    "fft_len": Field("64", only_if="plan == 'all'", dtype="int"),
    "cp_len": Field("16", only_if="plan == 'all'", dtype="int"),
    "profile": Field("commexam.OfdmProfile()", only_if="plan != 'all'"),
}


class _HasPrefix:
    _shared: tuple[str, ...] = ("profile",)
    _settings: dict[str, Any]
    _set: Callable[..., None]

    def set_cp_len(self, cp_len: int) -> None:
        old = self._settings["profile"]
        carriers = old.data_carriers, old.pilot_carriers, old.pilot_symbols
        self._set(profile=OfdmProfile(old.fft_len, cp_len, *carriers))


class _HasProfile(_HasPrefix):
    def set_profile(self, profile: OfdmProfile) -> None:
        count = len(self._settings["profile"].data_carriers)
        if len(check.instance("profile", profile, OfdmProfile).data_carriers) != count:
            raise ValueError(f"profile must keep its {count} data carriers while the graph runs")
        self._set(profile=profile)


class _Demodulating(_HasProfile, Receiving):
    _followed = CONDITIONS

    def _erased_span(self, start: int, stop: int) -> tuple[int, int]:
        """One lost sample spoils every carrier of its OFDM symbol."""
        carriers = len(self._settings["profile"].data_carriers)
        first, end = super()._erased_span(start, stop)
        return first - first % carriers, end + -end % carriers


@grc("OFDM Modulator", "Multicarrier", **_CARRIERS)
class ofdm_modulator(_HasProfile, Transmitting):
    """Puts symbols on the data carriers, adds any pilots, takes a unitary inverse FFT and adds the
    cyclic prefix. A partial last OFDM symbol is completed with zeros.

    Input: symbols.
    Output: samples.

    Args:
        plan: data on every carrier, in the order of the FFT, or the plan of a profile.
        profile: an OFDM Profile variable.
        training_period: for OFDM Channel Estimator, one training symbol precedes this many OFDM
            symbols, up to 1024, and a partial last frame is completed too. 0 sends none.
    """

    _shared = "profile", "training_period"

    def __init__(
        self,
        fft_len: int | None = None,
        cp_len: int | None = None,
        profile: OfdmProfile | None = None,
        training_period: int = 0,
    ) -> None:
        settings = {"profile": _plan(fft_len, cp_len, profile), "training_period": training_period}
        super().__init__(
            lambda **now: Stage(*estimation.modulator(**now)), settings, buffer_scale=2
        )

    set_training_period = setter("training_period")


@grc("OFDM Demodulator", "Multicarrier", **_CARRIERS)
class ofdm_demodulator(_Demodulating):
    """Drops the cyclic prefix, takes a unitary FFT and picks the data carriers.

    It does not search for the timing or the carrier: over the air, put it behind Stream Receiver. A
    partial last OFDM symbol is completed with zeros.

    It turns a channel tag into the carriers' gains, which the OFDM equalizers follow.

    Input: samples, from the start of a prefix on.
    Output: symbols, each times the channel's gain on its carrier.

    Args:
        plan: data on every carrier, in the order of the FFT, or the plan of a profile.
        profile: an OFDM Profile variable.
    """

    def __init__(
        self,
        fft_len: int | None = None,
        cp_len: int | None = None,
        profile: OfdmProfile | None = None,
    ) -> None:
        def build(profile: OfdmProfile) -> Stage:
            def describe(before: Conditions) -> dict[str, Any]:
                gains, noise_variance = carrier_conditions(profile, before)
                return {CARRIER_GAINS: gains, "noise_variance": noise_variance}

            frames = (profile.symbol_len, _COMPLEX), (len(profile.data_carriers), _COMPLEX)
            transform = Transform(profile, modulates=False)
            symbols = FrameProcessor(transform, *frames, fills=True, guards_itself=True)
            return Stage(symbols, profile.symbol_len, describe=describe)

        super().__init__(build, {"profile": _plan(fft_len, cp_len, profile)}, buffer_scale=4)


@grc(
    "OFDM Channel Estimator",
    "Multicarrier",
    like=ofdm_demodulator,
    ntaps=Field(label="Channel taps", minor=True),
    **_CARRIERS,
)
class ofdm_channel_estimator(WholeFrames, _Demodulating):
    """Takes the place of OFDM Demodulator where the channel is not known.

    It fits channel taps to each training symbol, or to the pilots if there is no training, and
    tags each frame with its carriers' gains and its noise variance. OFDM Equalizer and OFDM Soft
    Equalizer follow those tags. Pilots also take out each OFDM symbol's common phase error.

    Input: samples, from the start of a frame on.
    Output: the symbols without the training, not yet equalized.

    Args:
        fft_len: up to 4096.
        training_period: the same as in OFDM Modulator. With 0, each 16 OFDM symbols give an
            estimate from their pilots, which resolve no more taps than there are pilots.
        ntaps: the length of the channel, up to 512, or None for all that the prefix covers. Fewer
            taps give a less noisy estimate.
        memory: the frames over which the estimate is averaged, 1 to 1024. A channel that jumps
            starts the average anew.
    """

    _shared = "profile", "training_period"

    def __init__(
        self,
        fft_len: int | None = None,
        cp_len: int | None = None,
        profile: OfdmProfile | None = None,
        training_period: int = 16,
        ntaps: int | None = None,
        memory: int = 8,
    ) -> None:
        def build(**now: Any) -> Stage:
            estimator = estimation.OfdmEstimator(**now, estimates=estimates)
            return Stage(estimator, estimator.period)

        estimates: list[estimation.CarrierEstimate] = []
        self._estimates = estimates
        settings = {"profile": _plan(fft_len, cp_len, profile), "training_period": training_period}
        super().__init__(build, settings | {"ntaps": ntaps, "memory": memory})

    set_training_period = setter("training_period")
    set_ntaps = setter("ntaps")
    set_memory = setter("memory")

    def _run(self, *chunks: np.ndarray) -> np.ndarray:
        return self._tagged(super()._run(*chunks))

    def _flush(self) -> Outputs:
        return [self._tagged(super()._flush()[0])]

    def _tagged(self, symbols: np.ndarray) -> np.ndarray:
        place = 0
        for count, gains, noise_variance in self._estimates:
            if gains is not None and place < len(symbols):
                self._tag(CARRIER_GAINS, gains, place)
                self._tag("noise_variance", noise_variance, place)
            place += count
        self._estimates.clear()
        return symbols


@grc("Add Cyclic Prefix", "Multicarrier")
class add_cyclic_prefix(_HasPrefix, Transmitting):
    """Puts a copy of the end of each block of samples in front of it.

    A partial last block is completed with zeros.

    Input: samples.
    Output: the prefix and the block, for each block.
    """

    def __init__(self, fft_len: int, cp_len: int) -> None:
        def build(profile: OfdmProfile) -> Stage:
            sizes = profile.fft_len, profile.cp_len
            bare, whole = (profile.fft_len, _COMPLEX), (profile.symbol_len, _COMPLEX)
            return Stage(
                FrameProcessor(lambda x: with_prefix(x, *sizes), bare, whole), profile.fft_len
            )

        super().__init__(build, {"profile": OfdmProfile.full(fft_len, cp_len)})


@grc("Remove Cyclic Prefix", "Multicarrier")
class remove_cyclic_prefix(_HasPrefix, Receiving):
    """Drops the prefix of each block of samples.

    A partial last block is completed with zeros.

    Input: samples, from the start of a prefix on.
    Output: the blocks alone.
    """

    def __init__(self, fft_len: int, cp_len: int) -> None:
        def build(profile: OfdmProfile) -> Stage:
            sizes = profile.fft_len, profile.cp_len
            bare, whole = (profile.fft_len, _COMPLEX), (profile.symbol_len, _COMPLEX)
            return Stage(
                FrameProcessor(lambda x: without_prefix(x, *sizes), whole, bare), profile.symbol_len
            )

        super().__init__(build, {"profile": OfdmProfile.full(fft_len, cp_len)})


@grc("PAPR Meter", "Multicarrier", window="80")
class papr_meter(Tunable):
    """Reads the peak-to-average power ratio of each window of samples.

    Silence reads 0 dB. A partial last window is completed with zeros.

    Input: samples.
    Output: one reading for each window, in dB.

    Args:
        window: samples for each reading, 1 to 2^22.
    """

    def __init__(self, window: int) -> None:
        def build(window: int) -> Stage:
            size = check.integer("window", window, 1, MAX_WINDOW)
            readings = FrameProcessor(
                lambda x: np.asarray(papr_db(x, size), np.float32),
                (size, _COMPLEX),
                (1, np.float32),
            )
            return Stage(readings, size)

        super().__init__(build, {"window": window})

    set_window = setter("window")


def _plan(fft_len: int | None, cp_len: int | None, profile: OfdmProfile | None) -> OfdmProfile:
    if profile is None and fft_len is not None and cp_len is not None:
        return OfdmProfile.full(fft_len, cp_len)
    if profile is None or fft_len is not None or cp_len is not None:
        raise ValueError("give either fft_len and cp_len, or profile=commexam.OfdmProfile(...)")
    return check.instance("profile", profile, OfdmProfile, "modulate", "demodulate")
