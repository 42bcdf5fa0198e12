"""Sequence detection on the trellis of a channel."""

from __future__ import annotations

from functools import cached_property
from math import erfc

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._items import as_samples, unpack
from .._streaming import Cascade, Processor
from ..modulation.constellation import Constellation, as_constellation
from ..trellis.forward_backward import ForwardBackward
from ..trellis.stream import unpacker
from ..trellis.trellis import ANY_STATE, Trellis
from ..trellis.viterbi import EXACT_STEPS, PathSearch
from ..trellis.windows import HOP
from . import isi_trellis as isi
from .distance import min_distance
from .limits import checked_noise, checked_priors, checked_taps, simplest

_LEAST_NOISE = 1e-7  # of the peak power: LLRs stay well within float32
_MAX_COSTS = 1 << 24


class IsiModel:
    """The trellis of a channel, and the decoders on it."""

    def __init__(self, channel: ArrayLike, points: Constellation) -> None:
        self.channel = taps = np.trim_zeros(checked_taps("channel", channel), "b")
        self.trellis = isi.shift_register(points.order, len(taps))
        self.levels = simplest(points.by_label[isi.branch_inputs(points.order, len(taps))] @ taps)
        self.depth = isi.decision_depth(points.order, len(taps))
        #: No state stands for silence, so a stream starts with the ISI of state 0's symbols added.
        self.lead_in = (np.cumsum(taps[:0:-1])[::-1] * points.by_label[0]).astype(np.complex64)
        self._width = points.bits_per_symbol

    @cached_property
    def search(self) -> PathSearch:
        return isi.path_search(self.trellis, self.levels)

    def viterbi_stream(self, hop: int = HOP) -> Processor:
        """Samples to bits."""
        labels = isi.sequence_stream(self.search, self.depth, hop=hop)
        return Cascade(isi.AddedAtStart(self.lead_in), labels, unpacker(self._width))

    def bcjr(self, noise_variance: float, method: str) -> ForwardBackward:
        variance = max(checked_noise(noise_variance), _LEAST_NOISE * abs(self.levels).max() ** 2)
        metric = isi.distance_metric(self.levels, variance)
        return ForwardBackward(self.trellis, metric, method=method, priors=True, extrinsic=True)


class SequenceDetector:
    """Maximum-likelihood sequence estimation (MLSE) in white Gaussian noise.

    The trellis has order^(taps - 1) states and may have 65536 branches. Its inputs are labels,
    and the latest is a state's lowest digit. Silence comes before the first symbol.

    >>> detector = SequenceDetector([0.75, 1.25], "bpsk")
    >>> detector.detect([0.7, 0.4, -2.1]).tolist(), round(detector.min_distance**2, 6)
    ([1, 0, 0], 8.5)
    """

    channel: np.ndarray
    constellation: Constellation
    trellis: Trellis
    #: The noiseless sample for each output of the trellis.
    levels: np.ndarray

    def __init__(self, channel: ArrayLike, constellation: Constellation | str) -> None:
        self.constellation = as_constellation(constellation)
        self._model = model = IsiModel(channel, self.constellation)
        self.channel, self.trellis, self.levels = model.channel, model.trellis, model.levels

    @cached_property
    def min_distance(self) -> float:
        """The least distance between the noiseless outputs of two different sequences."""
        return min_distance(self.channel, self.constellation.points)

    def pairwise_error(self, noise_variance: float) -> float:
        """The probability of confusing the closest two sequences, Q(d / sqrt(2 N0))."""
        return erfc(self.min_distance / (2 * check.noise_variance(noise_variance) ** 0.5)) / 2

    def costs(self, samples: ArrayLike) -> np.ndarray:
        """The table [step, output] of squared errors, for `viterbi` and `viterbi_steps`."""
        values = check.vector("samples", samples, complex, 0, _MAX_COSTS // len(self.levels))
        return abs(values[:, None] - self.levels) ** 2

    def detect(self, samples: ArrayLike) -> np.ndarray:
        """The bits of the likeliest symbols, one symbol per sample."""
        received, model = as_samples(samples), self._model
        if not len(received):
            return np.empty(0, np.uint8)
        floats = isi.observed(model.search, isi.AddedAtStart(model.lead_in)(received))
        if len(received) <= EXACT_STEPS:
            labels = model.search.frames(floats, len(received), 0, ANY_STATE)[0]
        else:
            labels = model.search.long_frame(floats, model.depth, 0, ANY_STATE)
        return unpack(labels, self.constellation.bits_per_symbol)

    def soft_detect(
        self,
        samples: ArrayLike,
        noise_variance: float,
        priors: ArrayLike | None = None,
        method: str = "exact",
    ) -> np.ndarray:
        """The LLRs of each symbol, by the BCJR algorithm, `"exact"` or `"max-log"`.

        They are extrinsic: add the `priors`, if any, for the a posteriori values.
        """
        received = isi.AddedAtStart(self._model.lead_in)(samples)
        known = checked_priors(priors, len(received), self.constellation.bits_per_symbol)
        engine = self._model.bcjr(noise_variance, method)
        if not len(received):
            return np.empty(0, np.float32)
        rows = np.c_[received.real, received.imag, known]
        return engine.frames(rows, len(rows), first=0, depth=self._model.depth).ravel()
