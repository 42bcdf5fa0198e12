"""From the settings of each equalizer block to the stage that it runs."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._streaming import Cascade
from ...dsp.conditions import Conditions, within
from ...dsp.retuning import Stage
from ...equalization.equalizer import Equalizer, equalizer_stream
from ...equalization.forcing import warn_of_null
from ...equalization.limits import checked_noise, energy
from ...equalization.sequence import IsiModel
from ...equalization.shortening import for_trellis
from ...modulation.constellation import Constellation
from ._tunable import hop_for

_SETTLING = 64  # symbols in which a new equalizer's decisions settle


def zf_stage(
    delay: int | None, is_measured: bool, noise_variance: float, method: str, **given: Any
) -> Stage:
    if not is_measured or method != "least-squares":
        make = partial(Equalizer.zero_forcing, method=method, **given)
        return filter_stage(_at_delay(make, delay, is_measured))
    design = _at_delay(partial(Equalizer.mmse, noise_variance=0, **given), delay, is_measured)
    # A null in a noisy estimate means nothing.
    if checked_noise(noise_variance) < 0.1 * energy(design.channel):
        warn_of_null(design.channel, design.target, size=1024)
    return filter_stage(design)


def mmse_stage(delay: int | None, is_measured: bool, unbiased: bool, **given: Any) -> Stage:
    design = _at_delay(partial(Equalizer.mmse, **given), delay, is_measured)
    return filter_stage(design, unbiased=unbiased)


def dfe_stage(
    delay: int | None,
    is_measured: bool,
    noise_variance: float,
    constellation: Constellation,
    **given: Any,
) -> Stage:
    relative = checked_noise(noise_variance) / constellation.mean_energy
    make = partial(Equalizer.mmse_dfe, noise_variance=relative, **given)
    return filter_stage(_at_delay(make, delay, is_measured), constellation)


def mlse_stage(
    channel: ArrayLike, noise_variance: float, constellation: Constellation, is_measured: bool
) -> Stage:
    link = for_trellis(channel, noise_variance, constellation, is_measured)
    model = IsiModel(link.channel, constellation)
    bits = model.viterbi_stream(hop_for(is_measured))
    bits = Cascade(link.prefilter(), bits) if link.has_prefilter else bits
    return Stage(bits, reach=model.depth + link.reach, warning=link.warning)


def _at_delay(make: Callable[..., Equalizer], delay: int | None, is_measured: bool) -> Equalizer:
    """Where the user's delay does not suit a measured channel, the best one takes its place."""
    with suppress(*[ValueError] * is_measured):
        return make(delay=delay)
    return make(delay=None)


def filter_stage(
    design: Equalizer,
    points: Constellation | None = None,
    unbiased: bool = True,
    channel: np.ndarray | None = None,
) -> Stage:
    """`channel` is the one that the stream has met, if that is not the design's."""

    def describe(before: Conditions) -> dict[str, Any]:
        scale, end = design.gain if unbiased else 1, design.delay + len(design.target)
        joint = design.response if channel is None else np.convolve(channel, design.taps)
        response = np.concatenate([joint, np.zeros(end + design.nfeedback, complex)])
        response[end : end + design.nfeedback] -= design.feedback
        noise = before.noise_variance * design.noise_gain / abs(scale) ** 2
        symbol_energy = points.mean_energy if points else 1
        return within(response / scale, slice(design.delay, end), noise, symbol_energy)._asdict()

    reach = len(design.response) + _SETTLING
    return Stage(equalizer_stream(design, points, unbiased), reach=reach, describe=describe)
