"""Linear, decision-feedback and maximum-likelihood equalizers."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from ... import _checks as check
from ..._setters import setter
from ...dsp.retuning import Stage
from ...equalization.equalizer import Equalizer
from ...modulation.constellation import Constellation, as_constellation
from .._grc import SMALL_CONSTELLATION, Field, grc
from .._pairing import Receiving
from .._tunable import CONDITIONS
from .._weighing import HasConstellation
from ._stages import dfe_stage, filter_stage, mlse_stage, mmse_stage, zf_stage
from ._tunable import Equalizing, NoiseEqualizing


@grc("Equalizer", "Equalization", design="commexam.Equalizer([0.75, 1.25], [-0.48, 0.8])")
class equalizer(HasConstellation, Receiving):
    """Runs an Equalizer Design variable.

    Output n is symbol n.
    Input: one sample per symbol, with ISI and white noise.
    Output: unbiased symbols.

    Args:
        design: an Equalizer Design variable.
        constellation: a name in quotes, or a Constellation variable; only decision feedback uses
            it.
    """

    _followed = CONDITIONS

    def __init__(self, design: Equalizer, constellation: Constellation | str = "bpsk") -> None:
        def build(design: Equalizer, constellation: Constellation, channel: Any = None) -> Stage:
            return filter_stage(
                check.instance("design", design, Equalizer, "equalize"),
                constellation,
                True,
                channel,
            )

        super().__init__(
            build, {"design": design, "constellation": as_constellation(constellation)}
        )

    set_design = setter("design")

    def _changes_for(self, measured: dict[str, Any]) -> dict[str, Any]:
        """The taps stay as they are, but the output's tags depend on the channel."""
        return {"channel": measured["channel"]} if "channel" in measured else {}


@grc(
    "Zero-Forcing Equalizer",
    "Equalization",
    channel="[0.3, 1, 0.4j]",
    ntaps="15",
    delay=Field(minor=True),
    target=Field(minor=True),
    method=Field(options={"least-squares": "Least squares", "exact": "Exact"}, minor=True),
)
class zf_equalizer(Equalizing):
    """The linear filter that removes the most ISI, whatever that does to the noise.

    It warns of a spectral null. Output n is symbol n.

    It follows the channel tags.

    Input: one sample per symbol, with ISI and white noise.
    Input estimate: a new channel, from Channel Estimator or as a vector of taps.
    Output: symbols.

    Args:
        ntaps: the length of the filter, 1 to 1024.
        delay: where the symbol lies in the joint response, or None for the best place. The block
            removes it.
        target: the wanted joint response, such as [1, 1] for duobinary.
        method: Least squares minimises the ISI power; Exact forces as many samples of the joint
            response as there are taps, up to 128.
    """

    def __init__(
        self,
        channel: ArrayLike,
        ntaps: int,
        delay: int | None = None,
        target: ArrayLike = (1,),
        method: str = "least-squares",
    ) -> None:
        settings: dict[str, Any] = {
            "ntaps": ntaps,
            "delay": delay,
            "target": target,
            "method": method,
        }
        super().__init__(zf_stage, channel=channel, **settings)

    set_ntaps = setter("ntaps")
    set_delay = setter("delay")
    set_target = setter("target")
    set_method = setter("method")


@grc(
    "MMSE Equalizer",
    "Equalization",
    ntaps="15",
    delay=Field(minor=True),
    target=Field(minor=True),
    unbiased=Field(minor=True),
)
class mmse_equalizer(NoiseEqualizing):
    """The linear filter that leaves the least ISI and noise together, for symbols of unit energy.
    Output n is symbol n.

    It follows the channel and noise_variance tags.

    Input: one sample per symbol, with ISI and white noise.
    Input estimate: a new channel, from Channel Estimator or as a vector of taps.
    Output: symbols.

    Args:
        ntaps: the length of the filter, 1 to 1024.
        delay: where the symbol lies in the joint response, or None for the best place. The block
            removes it.
        target: the wanted joint response, such as [1, 1] for duobinary.
        unbiased: Yes gives the scale that a demapper expects; No gives the Wiener filter's slightly
            smaller symbols.
    """

    def __init__(
        self,
        channel: ArrayLike,
        ntaps: int,
        noise_variance: float,
        delay: int | None = None,
        target: ArrayLike = (1,),
        unbiased: bool = True,
    ) -> None:
        super().__init__(
            mmse_stage,
            channel=channel,
            ntaps=ntaps,
            noise_variance=noise_variance,
            delay=delay,
            target=target,
            unbiased=unbiased,
        )

    set_ntaps = setter("ntaps")
    set_delay = setter("delay")
    set_target = setter("target")
    set_unbiased = setter("unbiased")


@grc(
    "Decision-Feedback Equalizer",
    "Equalization",
    like=mmse_equalizer,
    constellation="'bpsk'",
    nfeedback=Field(label="Feedback taps", minor=True),
)
class dfe_equalizer(HasConstellation, NoiseEqualizing):
    """An MMSE filter, after which the ISI of the symbols already decided is subtracted.

    Output n is symbol n.

    It follows the channel and noise_variance tags.

    Input: one sample per symbol, with ISI and white noise.
    Input estimate: a new channel, from Channel Estimator or as a vector of taps.
    Output: the unbiased symbols ahead of the slicer, for a demapper or a display.

    Args:
        nfeedback: 0 to 255, or None for the memory of the channel.
    """

    def __init__(
        self,
        channel: ArrayLike,
        ntaps: int,
        noise_variance: float,
        constellation: Constellation | str,
        nfeedback: int | None = None,
        delay: int | None = None,
    ) -> None:
        super().__init__(
            dfe_stage,
            channel=channel,
            ntaps=ntaps,
            noise_variance=noise_variance,
            constellation=as_constellation(constellation),
            nfeedback=nfeedback,
            delay=delay,
        )

    set_ntaps = setter("ntaps")
    set_nfeedback = setter("nfeedback")
    set_delay = setter("delay")


@grc("MLSE Equalizer", "Equalization", constellation=SMALL_CONSTELLATION)
class mlse_equalizer(HasConstellation, Equalizing):
    """Finds the likeliest sequence of symbols by the Viterbi algorithm.

    The trellis has points^taps branches, and may have 65536. The last bits come out when the stream
    ends.

    It follows the channel tags. If a tag's channel is too long, a prefilter shortens it.

    Input: one sample per symbol, with ISI and white noise.
    Input estimate: a new channel, from Channel Estimator or as a vector of taps.
    Output: bits.
    """

    def __init__(self, channel: ArrayLike, constellation: Constellation | str) -> None:
        super().__init__(mlse_stage, channel=channel, constellation=as_constellation(constellation))
