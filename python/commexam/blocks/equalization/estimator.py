"""The channel estimator."""

from __future__ import annotations

import numpy as np
import pmt
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._items import as_samples
from ..._streaming import joined
from ...equalization.training import LeastSquares
from .._base import Outputs
from .._grc import Field, grc
from .._tunable import Following

_NEVER = 1 << 62
_SILENCE = 1e-9


@grc(
    "Channel Estimator",
    "Equalization",
    training="[1, 1, 1, 1, -1, -1, -1, 1, -1, -1, 1, 1, -1, 1, -1]",
    ntaps="3",
    start=Field(minor=True),
)
class channel_estimator(Following):
    """Fits a channel to each training sequence by least squares.

    Connect both outputs straight to an equalizer, which then retunes at the first symbol after the
    training. The block does not search for the training: over the air, put it behind Stream
    Receiver.

    It warns if the samples do not fit the training, and sends no estimate that is mere chance.

    Input: one sample per symbol, with ISI and white noise.
    Output: the same samples.
    Output estimate: a dictionary of channel, noise_variance and sample, the first item after the
        training.

    Args:
        training: the known symbols: from twice the taps to 8192.
        ntaps: the length of the channel, 1 to 256.
        period: symbols from one training to the next, or None for only one.
        start: the item at which the first training begins.
    """

    def __init__(
        self, training: ArrayLike, ntaps: int, period: int | None = None, start: int = 0
    ) -> None:
        self._training, self._estimator = training, LeastSquares(training, ntaps)
        length = self._estimator.length
        self._period = _NEVER if period is None else check.integer("period", period, length, _NEVER)
        self._start = check.integer("start", start, 0, _NEVER)
        self._reset()
        super().__init__([np.complex64], [np.complex64], message_outputs=["estimate"])

    def set_ntaps(self, ntaps: int) -> None:
        estimator = LeastSquares(self._training, ntaps)
        with self._lock:
            self._estimator = estimator

    def _reset(self) -> None:
        self._held = np.empty(0, np.complex64)
        self._taken, self._next = 0, self._start

    def _process(self, *chunks: np.ndarray) -> Outputs:
        samples, length = as_samples(chunks[0]), self._estimator.length
        recent = joined(self._held, samples)
        self._taken += len(samples)
        while self._next + length <= self._taken:
            self._estimate(recent[self._next - self._taken :][:length])
            self._next += self._period
        self._held = recent[len(recent) - max(self._taken - self._next, 0) :].copy()
        return [samples]

    def _estimate(self, samples: np.ndarray) -> None:
        channel, noise_variance = self._estimator(samples)
        if not _SILENCE <= abs(channel).max() <= 1 / _SILENCE:
            return
        fit = self._estimator.judge(samples, noise_variance)
        if fit.is_poor:
            found = f", and seems to start near item {self._next + fit.lag}" if fit.lag else ""
            self._warn_once(
                "fit",
                f"the training explains only {fit.share:.0%} of the samples from item "
                f"{self._next}: it is misaligned{found or ', or the SNR is below 0 dB'}. Check "
                "start, period and ntaps, and any delay ahead of this block",
            )
        if not fit.is_chance:
            fields = {"channel": channel, "noise_variance": min(noise_variance, 1e20)}
            self._publish("estimate", pmt.to_pmt(fields | {"sample": self._next + len(samples)}))

    def _flush(self) -> Outputs:
        self._reset()
        return ()

    def _output_index(self, input_index: int) -> int:
        return input_index
