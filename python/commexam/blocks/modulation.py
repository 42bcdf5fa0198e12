"""Blocks between bits, symbols and samples."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._setters import setter
from .._streaming import FrameProcessor
from ..dsp.conditions import Conditions, behind_correlator
from ..dsp.retuning import Stage
from ..equalization.limits import energy
from ..modulation import shaping
from ..modulation.constellation import (
    METHODS,
    Constellation,
    as_constellation,
    checked_priors,
    demapper_with,
    posteriors_of,
)
from ..modulation.pulse import Pulse
from ..multicarrier.one_tap import OneTap
from ._grc import Field, grc
from ._pairing import Receiving, Transmitting
from ._tunable import CONDITIONS
from ._weighing import HasConstellation, Weighing

__all__ = [
    "demapper",
    "mapper",
    "matched_filter",
    "pulse_shaper",
    "rrc_matched_filter",
    "rrc_shaper",
    "soft_demapper",
    "symbol_posteriors",
]

_SYMBOL = (1, np.complex64)
_ORDER = (
    "(constellation if hasattr(constellation, 'order') "
    "else __import__('gnuradio.commexam').commexam.Constellation.named(constellation)).order"
)


@grc("Mapper", "Modulation")
class mapper(HasConstellation, Transmitting):
    """Maps bits to the points of a constellation.

    The first bit is the most significant of a label. A partial last label is completed with zeros.

    Input: bits, one per byte, 0 or 1.
    Output: symbols.
    """

    def __init__(self, constellation: Constellation | str) -> None:
        def build(constellation: Constellation) -> Stage:
            width = constellation.bits_per_symbol
            return Stage(FrameProcessor(constellation.map, (width, np.uint8), _SYMBOL), width)

        super().__init__(build, {"constellation": as_constellation(constellation)})


@grc("Demapper", "Modulation")
class demapper(HasConstellation, Receiving):
    """Gives the bits of the constellation point nearest to each symbol.

    Input: symbols, at the scale of the constellation.
    Output: bits, one per byte, 0 or 1.
    """

    def __init__(self, constellation: Constellation | str) -> None:
        def build(constellation: Constellation) -> Stage:
            bits = constellation.bits_per_symbol, np.uint8
            return Stage(FrameProcessor(constellation.demap, _SYMBOL, bits, guards_itself=True))

        super().__init__(build, {"constellation": as_constellation(constellation)})


@grc(
    "Soft Demapper",
    "Modulation",
    method=Field(options={"exact": "Exact", "max-log": "Max-log"}),
    priors=Field(minor=True),
)
class soft_demapper(HasConstellation, Weighing):
    """Gives the log-likelihood ratio (LLR) of each bit of each symbol, in white Gaussian noise.

    It follows the noise_variance tags, and the gain of a channel tag with one tap.
    Behind OFDM Equalizer it weighs each carrier by its own noise.

    Input: symbols, at the scale of the constellation.
    Output: LLRs, ln(P1/P0): positive means 1.

    Args:
        method: Exact sums over the points; Max-log takes the likeliest, and is faster.
        priors: the probability of each point, or None for equal ones.
    """

    _gives_llrs = True

    def __init__(
        self,
        constellation: Constellation | str,
        noise_variance: float,
        method: str = "exact",
        priors: ArrayLike | None = None,
    ) -> None:
        settings = {"constellation": as_constellation(constellation), "priors": priors}
        super().__init__(soft_demapping, settings | {"method": method}, noise_variance)

    set_method = setter("method")
    set_priors = setter("priors")


@grc("Symbol Posteriors", "Modulation", like=soft_demapper, vlen=_ORDER, constellation="'8psk'")
class symbol_posteriors(Weighing):
    """Gives the probability of each constellation point, given a symbol in white Gaussian noise.

    It follows the same tags as Soft Demapper.

    Input: symbols.
    Output: a vector for each symbol, in the order of the constellation's points.
    """

    def __init__(
        self,
        constellation: Constellation | str,
        noise_variance: float,
        priors: ArrayLike | None = None,
    ) -> None:
        points = as_constellation(constellation)

        def build(carriers: OneTap, priors: ArrayLike | None) -> Stage:
            weights = None if priors is None else checked_priors(points, priors)
            posteriors = FrameProcessor(
                lambda y: posteriors_of(points, *carriers.weigh(y), weights).astype(np.float32),
                _SYMBOL,
                (points.order, np.float32),
            )
            return Stage(posteriors)

        super().__init__(build, {"priors": priors}, noise_variance, vector=points.order)

    set_priors = setter("priors")


@grc("Pulse Shaper", "Modulation", pulse="commexam.Pulse.rectangular(4)")
class pulse_shaper(Transmitting):
    """Sends each symbol as any pulse.

    The block has no delay: symbol n has its own time at sample n * sps.

    Input: symbols.
    Output: sps samples for each.

    Args:
        pulse: a Pulse variable.
    """

    _shared = ("pulse",)

    def __init__(self, pulse: Pulse) -> None:
        super().__init__(_shaping, {"pulse": pulse})

    set_pulse = setter("pulse")


@grc("Matched Filter", "Modulation", like=pulse_shaper)
class matched_filter(Receiving):
    """The filter matched to any pulse or chip sequence, read at samples 0, sps, 2 sps...

    It has no delay.

    Input: samples.
    Output: a symbol for each sps samples.

    Args:
        decimate: No keeps every sample, as an eye diagram needs.
    """

    _followed, _shared = CONDITIONS, ("pulse",)

    def __init__(self, pulse: Pulse, decimate: bool = True) -> None:
        super().__init__(lambda pulse: _matching(pulse, decimate), {"pulse": pulse})

    set_pulse = setter("pulse")


@grc("RRC Shaper", "Modulation", span=Field(minor=True))
class rrc_shaper(Transmitting):
    """Sends each symbol as a root-raised-cosine pulse of unit energy.

    The block has no delay: the pulse of symbol n peaks at sample n * sps.

    Input: symbols.
    Output: sps samples for each.

    Args:
        sps: 2 to 256.
        rolloff: the excess bandwidth, 0 to 1.
        span: the pulse's length, 2 to 255 symbols. None picks one that keeps ISI below -45 dB.
    """

    _shared = ("sps",)

    def __init__(self, sps: int, rolloff: float, span: int | None = None) -> None:
        settings = {"sps": sps, "rolloff": rolloff, "span": span}
        super().__init__(lambda **rrc: _shaping(Pulse.rrc(**rrc)), settings)

    set_sps = setter("sps")
    set_rolloff = setter("rolloff")
    set_span = setter("span")


@grc("RRC Matched Filter", "Modulation", like=rrc_shaper)
class rrc_matched_filter(Receiving):
    """The filter matched to RRC Shaper, read at samples 0, sps, 2 sps...

    It has no delay and does not search for the timing: over the air, put it behind Stream Receiver.

    Input: samples.
    Output: a symbol for each sps samples.

    Args:
        decimate: No keeps every sample, as an eye diagram needs.
    """

    _followed, _shared = CONDITIONS, ("sps",)

    def __init__(
        self, sps: int, rolloff: float, span: int | None = None, decimate: bool = True
    ) -> None:
        settings = {"sps": sps, "rolloff": rolloff, "span": span}
        super().__init__(lambda **rrc: _matching(Pulse.rrc(**rrc), decimate), settings)

    set_sps = setter("sps")
    set_rolloff = setter("rolloff")
    set_span = setter("span")


def soft_demapping(
    carriers: OneTap,
    constellation: Constellation,
    method: str = "exact",
    priors: ArrayLike | None = None,
) -> Stage:
    demap, llrs = demapper_with(constellation, priors), (constellation.bits_per_symbol, np.float32)
    exact = check.choice("method", method, METHODS) == "exact"
    return Stage(FrameProcessor(lambda y: demap(*carriers.weigh(y), exact), _SYMBOL, llrs))


def _shaping(pulse: Pulse) -> Stage:
    shaper = shaping.shaper(check.instance("pulse", pulse, Pulse, "shape"))
    return Stage(shaper, reach=len(pulse.taps) // pulse.sps + 1)


def _matching(pulse: Pulse, decimate: bool) -> Stage:
    taps, sps = check.instance("pulse", pulse, Pulse, "match").taps, pulse.sps

    def describe(before: Conditions) -> dict:
        if not decimate:
            return {
                "channel": before.channel,
                "noise_variance": before.noise_variance * energy(taps),
            }
        most_taps = len(taps) + len(before.channel)
        return behind_correlator(before, taps, taps, sps, most_taps)._asdict()

    matched = shaping.matched_filter(pulse, decimate)
    return Stage(matched, sps if decimate else 1, len(taps) + sps, describe)
