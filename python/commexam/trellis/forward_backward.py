"""Fast BCJR decoding of frames and streams. `textbook.bcjr_steps` is the plain form."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _checks as check
from .._items import bit_table
from .._streaming import Processor
from ..jit.simd import LANES
from .arguments import METHODS, bits_in
from .metric import Metric
from .sweeps import Tables, posteriors
from .trellis import ANY_STATE, Trellis, incoming
from .windows import HOP, SlidingWindows, cut_frame, window_table

#: Clip LLRs to this before they go in: beside larger ones, float32 loses the small ones.
CERTAIN = 1e4


class ForwardBackward:
    """Finds a posteriori values at each step of one trellis, under one metric.

    The metric's costs must be true negative log-likelihoods (divided by N0) for `"exact"`;
    under `"max-log"` the results simply scale with them.

    Args:
        report: what each step gives, as columns in this order. `"input bits"` and
            `"output bits"` are LLRs, most significant first. `"inputs"` and `"outputs"`
            are ln P of each value.
        method: `"exact"` (log-MAP) or `"max-log"`.
        priors: each observation is followed by the a priori LLRs of its step's input.
        extrinsic: input bits leave out their own prior. Under `Metric.soft_bits` they also
            leave out their systematic bit, and output bits leave out their own observation.
        dtype: float32 decodes 32 windows or frames in the time of one; float64 is for reference.

    Attributes:
        dimensions: the floats that a step takes, priors included.
        columns: the floats that a step gives.

    >>> accumulator = Trellis(next_state=[[0, 1], [1, 0]], output=[[0, 1], [1, 0]])
    >>> decoder = ForwardBackward(accumulator, Metric.soft_bits(1), method="max-log")
    >>> decoder.frames(np.float32([4, 3, -2]), steps=3, first=0).ravel().tolist()
    [4.0, -3.0, 2.0]
    """

    def __init__(
        self,
        trellis: Trellis,
        metric: Metric,
        report: Sequence[str] = ("input bits",),
        method: str = "exact",
        priors: bool = False,
        extrinsic: bool = False,
        dtype: DTypeLike = np.float32,
    ) -> None:
        self._exact = check.choice("method", method, METHODS) == "exact"
        self._dtype = np.dtype(dtype)
        self._tables = _tables(trellis, metric, report, priors, extrinsic, self._dtype)
        self.columns, self.dimensions = self._tables.own.shape

    def windows(
        self,
        observed: np.ndarray,
        starts: np.ndarray,
        steps: int,
        first: ArrayLike = ANY_STATE,
        last: ArrayLike = ANY_STATE,
    ) -> np.ndarray:
        """Results [window, step, column] for `steps` steps from each of the steps `starts`.

        `observed` is finite, `dimensions` floats per step. `first` and `last` are the states at
        the ends, for all windows or for each; a path between them must exist.
        """
        total = observed.size // self.dimensions
        return self._results(observed, window_table(starts, steps, first, last, total), steps)

    def frames(
        self,
        observed: np.ndarray,
        steps: int,
        first: int = ANY_STATE,
        last: int = ANY_STATE,
        depth: int | None = None,
    ) -> np.ndarray:
        """Results [frame, step, column] for the frames of `steps` steps that lie end to end.

        With a `depth`, each long frame is cut into windows with that margin on both sides.
        They fill the lanes, so a single frame is up to 25 times faster, but no longer exact.
        """
        origins = np.arange(0, observed.size // self.dimensions, steps)
        if depth is None or steps <= 8 * depth:
            return self.windows(observed, origins, steps, first, last)
        hop = min(max(-(-(steps - 2 * depth) // LANES), 2 * depth), 16 * depth)
        cut = cut_frame(steps, hop, depth, first, last)
        spans = (cut.spans + origins[:, None, None] * [1, 0, 0]).reshape(-1, 3)
        parts = self._results(observed, spans, cut.steps)
        parts = parts.reshape(len(origins), len(cut.spans), cut.steps, self.columns)
        frames = np.array([cut.joined(windows) for windows in parts], self._dtype)
        return frames.reshape(len(origins), steps, self.columns)

    def _results(self, observed: np.ndarray, spans: np.ndarray, steps: int) -> np.ndarray:
        observed = np.require(observed, self._dtype, ["C", "W"]).ravel()
        results = np.empty((len(spans), steps * self.columns), self._dtype)
        posteriors(self._tables, self._exact, observed, spans, steps, results)
        return results.reshape(len(spans), steps, self.columns)


def bcjr_stream(decoder: ForwardBackward, depth: int, start: int = 0, hop: int = HOP) -> Processor:
    """Observations to `decoder.columns` floats per step, each with `depth` steps seen both ways."""
    step_out = decoder.columns, np.float32
    return SlidingWindows(decoder.windows, decoder.dimensions, step_out, depth, start, hop)


def _tables(
    trellis: Trellis,
    metric: Metric,
    report: Sequence[str],
    priors: bool,
    extrinsic: bool,
    dtype: np.dtype,
) -> Tables:
    keys = trellis.output * trellis.inputs + np.arange(trellis.inputs)
    distinct = np.unique(keys)
    output, word = np.divmod(distinct, trellis.inputs)
    into = incoming(trellis)
    # The fillers among the incoming branches sort last, and so get the label that bars them.
    labels_in = np.searchsorted(distinct, into.output * trellis.inputs + into.input)

    takes_llrs = _is_llr_metric(metric)
    input_bits = bit_table(bits_in(trellis.inputs))[word]
    output_bits = bit_table(metric.dimensions if takes_llrs else bits_in(trellis.outputs))[output]
    weights = metric.weights[output]
    if priors:
        weights = np.hstack([weights, -1.0 * input_bits])
    if takes_llrs:
        weights = 2 * weights + 1
    terms = max(1, np.count_nonzero(weights, axis=1).max())
    axes = np.argsort(weights == 0, axis=1, kind="stable")[:, :terms]

    members: list[np.ndarray] = []
    sets, own = [], []
    for kind in report:
        check.choice("report", kind, ("input bits", "output bits", "inputs", "outputs"))
        if kind.endswith("bits"):
            for place, bit in enumerate((input_bits if kind == "input bits" else output_bits).T):
                sets.append((len(members), len(members) + 1))
                members += [np.flatnonzero(bit == 0), np.flatnonzero(bit)]
                own.append(np.zeros(weights.shape[1]))
                if kind == "input bits" and priors:
                    own[-1][metric.dimensions + place] = 1
                if kind == "input bits" and takes_llrs:
                    agree = output_bits == bit[:, None]
                    own[-1][: metric.dimensions] = 1.0 * agree.all(axis=0) - ~agree.any(axis=0)
                elif takes_llrs:
                    own[-1][place] = 1
        else:
            value, count = (word, trellis.inputs) if kind == "inputs" else (output, trellis.outputs)
            sets += [(len(members), len(members) + 1 + i) for i in range(count)]
            members += [np.arange(len(value)), *(np.flatnonzero(value == i) for i in range(count))]
            own += [np.zeros(weights.shape[1])] * count

    return Tables(
        incoming=_indices(np.dstack([into.state, labels_in])),
        outgoing=_indices(np.dstack([trellis.next_state, np.searchsorted(distinct, keys)])),
        bias=np.array(metric.bias[output], dtype),
        weights=np.array(np.take_along_axis(weights, axes, axis=1), dtype, order="C"),
        axes=_indices(axes),
        takes_llrs=takes_llrs,
        members=_indices(np.concatenate(members)),
        bounds=_indices(np.cumsum([0, *map(len, members)])),
        sets=_indices(sets),
        own=np.array(own, dtype) * bool(extrinsic),
    )


def _is_llr_metric(metric: Metric) -> bool:
    return len(metric.bias) == 1 << metric.dimensions and (
        np.array_equal(metric.weights, Metric.soft_bits(metric.dimensions).weights)
        and not metric.bias.any()
    )


def _indices(values: ArrayLike) -> np.ndarray:
    return np.array(values, np.uint32, order="C")
