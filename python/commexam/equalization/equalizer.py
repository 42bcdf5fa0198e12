"""Linear and decision-feedback equalizers: their designs, and what each design will do."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._design import Design
from .._items import padded
from .._streaming import Cascade, Processor
from ..dsp.fir import FirFilter
from ..dsp.linear_algebra import inner
from ..modulation.constellation import Constellation, as_constellation
from . import forcing, prediction, wiener
from .feedback import DecisionFeedback
from .limits import (
    MAX_CHANNEL,
    MAX_TAPS,
    checked_count,
    checked_noise,
    checked_taps,
    energy,
    simplest,
)

_METHODS = ("least-squares", "exact")
_MAX_TARGET = 32
_MAX_LEVEL_TERMS = 16


class Equalizer(Design):
    """Symbol-spaced taps for a channel. `zero_forcing`, `mmse` and `mmse_dfe` design them.

    Args:
        channel: up to 256 real or complex taps, from delay 0, or text such as `"1, 0.5+0.2i"`.
        taps: up to 1024. By default there is no filter, which shows what the ISI does.
        delay: where the target starts in the joint response; by default, where it fits best.
        target: the wanted joint response, such as `(1, 1)` for duobinary.
        nfeedback: this many samples of the response after the delay are cancelled by decisions.

    >>> design = Equalizer.zero_forcing([0.75, 1.25], 2, method="exact")
    >>> design.taps.round(2).tolist(), design.delay, round(design.noise_gain, 4)
    ([-0.48, 0.8], 2, 0.8704)
    """

    channel: np.ndarray
    taps: np.ndarray
    delay: int
    target: np.ndarray
    nfeedback: int
    _caption = "{0.taps.size} taps"

    def __init__(
        self,
        channel: ArrayLike,
        taps: ArrayLike = (1,),
        delay: int | None = None,
        target: ArrayLike = (1,),
        nfeedback: int = 0,
    ) -> None:
        taps = checked_taps("taps", taps, MAX_TAPS)
        channel, _, delay, target = _checked(channel, len(taps), delay, target)
        nfeedback = _checked_feedback(nfeedback)
        if nfeedback and len(target) > 1:
            raise ValueError("nfeedback must be 0 with a target of more than one tap")
        if delay is None:
            fits = np.correlate(np.convolve(channel, taps), target, "full")[len(target) - 1 :]
            delay = int(abs(fits).argmax())
        self._adopt(channel, taps, delay, target, nfeedback)

    @classmethod
    def zero_forcing(
        cls,
        channel: ArrayLike,
        ntaps: int,
        delay: int | None = None,
        target: ArrayLike = (1,),
        method: str = "least-squares",
    ) -> Equalizer:
        """The taps of least ISI power. A spectral null gives a `RuntimeWarning`.

        The `"exact"` method, for up to 128 taps, instead forces the `ntaps` samples of the joint
        response that lie around the target.
        """
        channel, ntaps, delay, target = _checked(channel, ntaps, delay, target)
        if check.choice("method", method, _METHODS) == "exact":
            ntaps = checked_count(ntaps, forcing.MAX_EXACT_TAPS)
            taps, delay = forcing.forced_taps(channel, ntaps, delay, target)
        else:
            taps, _, delay, _ = wiener.mmse(channel, ntaps, 0, delay, target=target)
        forcing.warn_of_null(channel, target)
        return cls._designed(channel, taps, delay, target)

    @classmethod
    def mmse(
        cls,
        channel: ArrayLike,
        ntaps: int,
        noise_variance: float,
        delay: int | None = None,
        target: ArrayLike = (1,),
    ) -> Equalizer:
        """The Wiener filter for symbols of unit energy. Its `gain` is below 1."""
        channel, ntaps, delay, target = _checked(channel, ntaps, delay, target)
        solution = wiener.mmse(channel, ntaps, checked_noise(noise_variance), delay, target=target)
        return cls._designed(channel, solution.forward, solution.delay, target)

    @classmethod
    def mmse_dfe(
        cls,
        channel: ArrayLike,
        ntaps: int,
        noise_variance: float,
        nfeedback: int | None = None,
        delay: int | None = None,
    ) -> Equalizer:
        """MMSE decision feedback. By default the feedback is as long as the channel's memory."""
        channel, ntaps, delay, target = _checked(channel, ntaps, delay, (1,))
        count = len(channel) - 1 if nfeedback is None else _checked_feedback(nfeedback)
        best = wiener.mmse(channel, ntaps, checked_noise(noise_variance), delay, nfeedback=count)
        return cls._designed(channel, best.forward, best.delay, target, count)

    @cached_property
    def response(self) -> np.ndarray:
        """The joint response of the channel and the taps."""
        return check.frozen(np.convolve(self.channel, self.taps))

    @property
    def feedback(self) -> np.ndarray:
        """The taps on past decisions, the latest first; their sum is subtracted."""
        return self._span[len(self.target) :]

    @cached_property
    def gain(self) -> complex:
        """The size of the target within the response. Dividing by it removes the bias."""
        return (inner(self.target, self._span[: len(self.target)]) / energy(self.target)).item()

    @property
    def noise_gain(self) -> float:
        """The power of white noise after the taps, over that before."""
        return energy(self.taps)

    @property
    def residual_isi(self) -> float:
        """The power of the ISI that is left, over that of the wanted signal."""
        misfit = self._span[: len(self.target)] / self.gain - self.target
        return (energy(self._outside / self.gain) + energy(misfit)) / energy(self.target)

    def error_variance(self, noise_variance: float) -> float:
        """Of the noise and the ISI at the unbiased output: what a soft demapper needs."""
        return self.residual_isi * energy(self.target) + self._output_noise(noise_variance)

    def levels(self) -> np.ndarray:
        """The noiseless outputs for a +1 among symbols of +1 and -1; for up to 16 ISI terms."""
        terms = np.r_[self._outside, self._span[1 : len(self.target)]]
        terms = terms[abs(terms) > 1e-9 * abs(self.gain)]
        check.integer("the number of ISI terms", len(terms), 0, _MAX_LEVEL_TERMS)
        levels = self._span[:1]
        for term in terms:
            levels = np.r_[levels - term, levels + term]
        return levels[np.unique(np.round(levels / abs(self.gain), 8), return_index=True)[1]]

    def error_rate(
        self, noise_variance: float, constellation: Constellation | str = "bpsk"
    ) -> float:
        """The bit error rate of a slicer at the unbiased output, averaged over the ISI patterns.

        It is exact for PAM and square QAM, and counts only neighbouring points otherwise. Feedback
        is taken to be right. With a longer target it is the rate of precoded symbol-wise detection.
        """
        points = as_constellation(constellation)
        scale, noise = self.gain, self._output_noise(noise_variance)
        if len(self.target) == 1:
            borders = prediction.point_borders(points)
            scale, noise = scale * self.target[0], noise / energy(self.target)
        else:
            borders = prediction.level_borders(points, self.target, self._span / scale)
        return prediction.bit_error_rate(borders, self._outside / scale, noise, points)

    def equalize(
        self, samples: ArrayLike, constellation: Constellation | str = "bpsk"
    ) -> np.ndarray:
        """The unbiased estimate of each symbol. Only the feedback needs the constellation."""
        return equalizer_stream(self, as_constellation(constellation))(samples)

    @classmethod
    def _designed(cls, *fields: Any) -> Equalizer:
        """Skips the check of the taps' size, which suits typed taps only."""
        design = cls.__new__(cls)
        cls._adopt(design, *fields)
        return design

    def _adopt(
        self,
        channel: np.ndarray,
        taps: np.ndarray,
        delay: int,
        target: np.ndarray,
        nfeedback: int = 0,
    ) -> None:
        taps = simplest(taps)
        self._define(channel=channel, taps=taps, delay=delay, target=target, nfeedback=nfeedback)
        if abs(self.gain) ** 2 * energy(target) <= 1e-18 * energy(channel) * energy(taps):
            raise ValueError(f"delay must let the symbol through, but at {delay} the response is 0")

    def _output_noise(self, noise_variance: float) -> float:
        return checked_noise(noise_variance) * self.noise_gain / abs(self.gain) ** 2

    @cached_property
    def _span(self) -> np.ndarray:
        """The response under the target and the feedback."""
        size = len(self.target) + self.nfeedback
        return check.frozen(padded(self.response[self.delay :][:size], size))

    @property
    def _outside(self) -> np.ndarray:
        return np.r_[self.response[: self.delay], self.response[self.delay + len(self._span) :]]


def equalizer_stream(
    design: Equalizer, constellation: Constellation | None, unbiased: bool = True
) -> Processor:
    forward = FirFilter(design.taps / design.gain if unbiased else design.taps, design.delay)
    if constellation is None or not design.nfeedback:
        return forward
    points, scale = constellation.points * design.target[0], design.gain * design.target[0]
    return Cascade(forward, DecisionFeedback(points, design.feedback / scale))


def _checked(
    channel: ArrayLike, ntaps: int, delay: int | None, target: ArrayLike
) -> tuple[np.ndarray, int, int | None, np.ndarray]:
    response, ntaps = checked_taps("channel", channel), checked_count(ntaps)
    if delay is not None:
        delay = check.integer("delay", delay, 0, len(response) + ntaps - 2)
    return response, ntaps, delay, checked_taps("target", target, _MAX_TARGET)


def _checked_feedback(nfeedback: int) -> int:
    return check.integer("nfeedback", nfeedback, 0, MAX_CHANNEL - 1)
