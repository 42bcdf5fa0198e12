"""Soft equalizers, and the turbo equalizer."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._items import as_llrs, as_samples
from ..._setters import setter
from ..._streaming import Cascade, FrameProcessor
from ...coding import ConvolutionalCode, Interleaver
from ...dsp.retuning import Stage
from ...equalization.shortening import for_trellis
from ...equalization.soft import CancellingEqualizer, MapEqualizer, SoftEqualizer, observations
from ...equalization.turbo import TurboLoop
from ...modulation.constellation import Constellation, as_constellation
from .._base import StreamBlock
from .._grc import SMALL_CONSTELLATION, Field, grc
from .._tags import ERASURE
from .._tunable import CONDITIONS, Following
from .._weighing import HasConstellation
from ._tunable import NoiseEqualizing, hop_for


class _SoftBlock(HasConstellation, NoiseEqualizing):
    """`make(**settings)` gives the equalizer, and any warning."""

    _gives_llrs = True

    def __init__(
        self,
        make: Callable[..., tuple[SoftEqualizer, str]],
        constellation: Constellation | str,
        has_priors: bool,
        **settings: Any,
    ) -> None:
        points = as_constellation(constellation)
        priors = points.bits_per_symbol if has_priors else 0

        def build(**now: Any) -> Stage:
            bits, (equalizer, warning) = now["constellation"].bits_per_symbol, make(**now)
            llrs, width = equalizer.stream(hop_for(now["is_measured"])), 2 + bits
            if priors == bits:
                return Stage(llrs, width, equalizer.reach * width, warning=warning)
            if priors:
                raise ValueError(f"constellation must keep the {priors} bits that the priors have")
            rows = FrameProcessor(
                lambda samples: observations(samples, np.zeros((len(samples), bits), np.float32)),
                (1, np.complex64),
                (width, np.float32),
            )
            return Stage(Cascade(rows, llrs), reach=equalizer.reach, warning=warning)

        super().__init__(build, priors, constellation=points, **settings)

    def _run(self, *chunks: np.ndarray) -> np.ndarray:
        if len(chunks) == 1:
            return super()._run(*chunks)
        priors = as_llrs(chunks[1]).reshape(len(chunks[0]), -1)
        return super()._run(observations(as_samples(chunks[0]), priors))


@grc(
    "BCJR Equalizer",
    "Equalization",
    inputs=["in", "priors"],
    constellation=SMALL_CONSTELLATION,
    method=Field(options={"exact": "Exact", "max-log": "Max-log"}),
)
class bcjr_equalizer(_SoftBlock):
    """Gives the probability of each bit, from all the samples around it.

    The trellis has points^taps branches, and may have 65536.

    It follows the channel and noise_variance tags. If a tag's channel is too long, a prefilter
    shortens it.

    Input: one sample per symbol, with ISI and white noise.
    Input priors: the LLRs of each symbol, as a decoder gives them.
    Input estimate: a new channel, from Channel Estimator or as a vector of taps.
    Output: extrinsic LLRs, ln(P1/P0) without each bit's own prior.

    Args:
        method: Exact sums over the paths; Max-log takes the likeliest, and is faster.
        priors: Yes adds the input for LLRs known beforehand.
    """

    def __init__(
        self,
        channel: ArrayLike,
        constellation: Constellation | str,
        noise_variance: float,
        method: str = "exact",
        priors: bool = False,
    ) -> None:
        def make(constellation: Constellation, method: str, **given: Any) -> Any:
            link = for_trellis(points=constellation, **given)
            return MapEqualizer(link, constellation, method), link.warning

        settings = {"channel": channel, "noise_variance": noise_variance, "method": method}
        super().__init__(make, constellation, priors, **settings)

    set_method = setter("method")


@grc(
    "Soft Interference Canceller",
    "Equalization",
    constellation="'bpsk'",
    inputs=["in", "priors"],
    ntaps=Field(minor=True),
)
class sic_equalizer(_SoftBlock):
    """Subtracts the ISI that a decoder's LLRs predict, and passes the rest through an MMSE filter.
    It needs no trellis, so it serves long channels and large constellations.

    It follows the channel and noise_variance tags.

    Input: one sample per symbol, with ISI and white noise.
    Input priors: the LLRs of each symbol, as a decoder gives them.
    Input estimate: a new channel, from Channel Estimator or as a vector of taps.
    Output: extrinsic LLRs, ln(P1/P0) without each bit's own prior.

    Args:
        ntaps: the length of the filter, 1 to 1024, or None for 5 for each tap of the channel.
        priors: Yes adds the input for LLRs known beforehand.
    """

    def __init__(
        self,
        channel: ArrayLike,
        constellation: Constellation | str,
        noise_variance: float,
        ntaps: int | None = None,
        priors: bool = True,
    ) -> None:
        def make(is_measured: bool, **given: Any) -> Any:
            return CancellingEqualizer(**given), ""

        settings = {"channel": channel, "noise_variance": noise_variance, "ntaps": ntaps}
        super().__init__(make, constellation, priors, **settings)

    set_ntaps = setter("ntaps")


@grc(
    "Turbo Equalizer",
    "Equalization",
    constellation=SMALL_CONSTELLATION,
    code="commexam.ConvolutionalCode([0o5, 0o7], termination='terminated', frame_bits=3070)",
    order="commexam.Interleaver.random(6144)",
    method=Field(
        label="Equalizer",
        options={"bcjr": "BCJR", "max-log": "Max-log BCJR", "sic": "Soft cancellation"},
    ),
)
class turbo_equalizer(Following, StreamBlock):
    """A soft equalizer and a convolutional decoder take turns on each frame.

    The transmitter is Convolutional Encoder, Interleaver and Mapper. A frame comes out 32 symbols
    after its end; a partial last frame is completed with erasures.

    It follows the channel and noise_variance tags, also within a frame. If a tag's channel is
    too long for a trellis, a prefilter shortens it.

    Input: one sample per symbol, with ISI and white noise.
    Output: message bits.

    Args:
        code: a Convolutional Code variable, terminated or tail-biting.
        order: an Interleaver Order variable as long as a frame of code bits.
        iterations: 1 to 100.
        method: BCJR is the best; soft cancellation needs no trellis.
    """

    _followed = (*CONDITIONS, ERASURE)

    def __init__(
        self,
        channel: ArrayLike,
        constellation: Constellation | str,
        noise_variance: float,
        code: ConvolutionalCode,
        order: Interleaver,
        iterations: int = 8,
        method: str = "bcjr",
    ) -> None:
        self._loop = TurboLoop(
            channel, constellation, noise_variance, code, order, iterations, method
        )
        self._link: dict[str, Any] = {"channel": channel, "noise_variance": noise_variance}
        super().__init__(self._loop)

    def set_channel(self, channel: ArrayLike) -> None:
        self._set(channel=channel, is_measured=False)

    set_noise_variance = setter("noise_variance")

    def set_iterations(self, iterations: int) -> None:
        with self._lock:
            self._loop.set_iterations(iterations)

    def _set(self, **changes: Any) -> None:
        with self._lock:
            self._warn_once("stage", self._loop.set_link(**self._link | changes))
            self._link |= changes

    def _adapt(self, measured: dict[str, Any]) -> None:
        self._set(**measured, **{"is_measured": True} if "channel" in measured else {})

    def _erased_span(self, start: int, stop: int) -> tuple[int, int]:
        return self._loop.frames_of(start, stop)

    def _follow(self, tags: dict[str, Any]) -> dict[str, Any]:
        if isinstance(count := tags.get(ERASURE), int):
            self._loop.erase(count)
        return super()._follow(tags)
