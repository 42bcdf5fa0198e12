"""The textbook blocks of OFDM and DMT. None searches for timing or a carrier."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._streaming import FrameProcessor
from ..modulation.constellation import Constellation, as_constellation
from ..multicarrier.dmt import DmtLoading
from ..multicarrier.one_tap import OneTapDemapper, OneTapEqualizer, OneTapStream
from ..multicarrier.papr import MAX_WINDOW, papr_db
from ..multicarrier.prefix import checked_sizes, with_prefix, without_prefix
from ..multicarrier.profile import OfdmProfile
from ._base import StreamBlock

__all__ = [
    "add_cyclic_prefix",
    "dmt_demodulator",
    "dmt_modulator",
    "ofdm_demodulator",
    "ofdm_equalizer",
    "ofdm_modulator",
    "ofdm_soft_equalizer",
    "papr_meter",
    "remove_cyclic_prefix",
]

_COMPLEX = np.complex64
#: The items in one frame, and their type: at a modulator's input, then at its output.
_Frames = tuple[tuple[int, type], tuple[int, type]]


class ofdm_modulator(StreamBlock):
    """Symbols to samples: on every carrier of `fft_len`, or by a `profile` in place of sizes."""

    def __init__(
        self,
        fft_len: int | None = None,
        cp_len: int | None = None,
        profile: OfdmProfile | None = None,
    ) -> None:
        plan = _plan(fft_len, cp_len, profile)
        super().__init__(FrameProcessor(plan.modulate, *_ofdm_frames(plan)))


class ofdm_demodulator(StreamBlock):
    """Samples, from the start of a prefix on, to the symbols on the data carriers."""

    def __init__(
        self,
        fft_len: int | None = None,
        cp_len: int | None = None,
        profile: OfdmProfile | None = None,
    ) -> None:
        plan = _plan(fft_len, cp_len, profile)
        super().__init__(FrameProcessor(plan.demodulate, *reversed(_ofdm_frames(plan))))


class add_cyclic_prefix(StreamBlock):
    """Puts a copy of the last `cp_len` of each `fft_len` samples in front of them."""

    def __init__(self, fft_len: int, cp_len: int) -> None:
        sizes = checked_sizes(fft_len, cp_len)
        bare, whole = (sizes[0], _COMPLEX), (sum(sizes), _COMPLEX)
        super().__init__(FrameProcessor(lambda x: with_prefix(x, *sizes), bare, whole))


class remove_cyclic_prefix(StreamBlock):
    """Drops the first `cp_len` of each `cp_len + fft_len` samples."""

    def __init__(self, fft_len: int, cp_len: int) -> None:
        sizes = checked_sizes(fft_len, cp_len)
        bare, whole = (sizes[0], _COMPLEX), (sum(sizes), _COMPLEX)
        super().__init__(FrameProcessor(lambda x: without_prefix(x, *sizes), whole, bare))


class _OneTap(StreamBlock):
    _processor: OneTapStream

    def set_gains(self, gains: ArrayLike) -> None:
        with self._lock:
            self._processor.set_gains(gains)

    def set_noise_variance(self, noise_variance: float) -> None:
        with self._lock:
            self._processor.noise_variance = check.noise_variance(noise_variance)


class ofdm_equalizer(_OneTap):
    """Undoes the gain of each carrier, by `"zf"` or `"mmse"`, as `one_tap_equalize` does."""

    def __init__(self, gains: ArrayLike, method: str = "zf", noise_variance: float = 0.1) -> None:
        super().__init__(OneTapEqualizer(gains, method, noise_variance))


class ofdm_soft_equalizer(_OneTap):
    """Symbols that are not yet equalized to soft bits, as `one_tap_soft_bits` gives them."""

    def __init__(
        self, gains: ArrayLike, constellation: Constellation | str, noise_variance: float
    ) -> None:
        super().__init__(OneTapDemapper(gains, as_constellation(constellation), noise_variance))


class papr_meter(StreamBlock):
    """The peak-to-average power ratio of each `window` samples, in dB."""

    def __init__(self, window: int) -> None:
        size = check.integer("window", window, 1, MAX_WINDOW)
        readings = FrameProcessor(
            lambda x: np.asarray(papr_db(x, size), np.float32), (size, _COMPLEX), (1, np.float32)
        )
        super().__init__(readings)


class dmt_modulator(StreamBlock):
    """Bits to real samples, each tone with the bits and the power that `loading` gives it."""

    def __init__(self, loading: DmtLoading, cp_len: int) -> None:
        bits, samples = _dmt_frames(loading, cp_len)
        super().__init__(FrameProcessor(lambda x: loading.modulate(x, cp_len), bits, samples))


class dmt_demodulator(StreamBlock):
    """Real samples, from the start of a prefix on, to bits. `gains` are those of the line."""

    def __init__(self, loading: DmtLoading, cp_len: int, gains: ArrayLike | None = None) -> None:
        bits, samples = _dmt_frames(loading, cp_len)
        taps = loading._taps(gains)
        decisions = FrameProcessor(
            lambda x: loading._decide(loading._received(x, cp_len) * taps), samples, bits
        )
        super().__init__(decisions)


def _plan(fft_len: int | None, cp_len: int | None, profile: OfdmProfile | None) -> OfdmProfile:
    if profile is None and fft_len is not None and cp_len is not None:
        return OfdmProfile.full(fft_len, cp_len)
    if profile is None or fft_len is not None or cp_len is not None:
        raise ValueError("give either fft_len and cp_len, or profile=commexam.OfdmProfile(...)")
    return check.instance("profile", profile, OfdmProfile)


def _ofdm_frames(plan: OfdmProfile) -> _Frames:
    return (len(plan.data_carriers), _COMPLEX), (plan.symbol_len, _COMPLEX)


def _dmt_frames(loading: DmtLoading, cp_len: int) -> _Frames:
    length = check.instance("loading", loading, DmtLoading)._profile(cp_len).symbol_len
    return (loading.total_bits, np.uint8), (length, np.float32)
