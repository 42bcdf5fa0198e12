"""The trellis of a channel with memory."""

from functools import lru_cache

import numpy as np

from .._streaming import Cascade, FrameProcessor, Processor
from ..trellis.metric import Metric
from ..trellis.trellis import MAX_BRANCHES, Trellis
from ..trellis.viterbi import PathSearch, viterbi_stream
from ..trellis.windows import HOP

_MAX_ORDER = 256


def most_taps(order: int, branches: int = MAX_BRANCHES) -> int:
    """The length of the longest channel whose trellis has at most this many branches."""
    return (branches.bit_length() - 1) // (order.bit_length() - 1)


@lru_cache(maxsize=16)
def shift_register(order: int, ntaps: int) -> Trellis:
    """A state holds the last inputs as digits, the latest lowest. Each branch is its own output."""
    if order**ntaps > MAX_BRANCHES or order > _MAX_ORDER:
        raise ValueError(
            f"a channel of {ntaps} taps with {order} points needs a trellis of {order}^{ntaps - 1} "
            f"states and {order}^{ntaps} branches; the limits are {MAX_BRANCHES} branches and "
            f"{_MAX_ORDER} points. Use dfe_equalizer, mmse_equalizer or sic_equalizer, a smaller "
            f"constellation, or shorten the channel to {most_taps(order)} taps with "
            "mmse_equalizer's target"
        )
    branches = np.arange(order**ntaps).reshape(-1, order)
    return Trellis(branches % len(branches), branches)


@lru_cache(maxsize=4)
def branch_inputs(order: int, ntaps: int) -> np.ndarray:
    """Item [output, k] is the input k steps back."""
    return np.arange(order**ntaps)[:, None] // order ** np.arange(ntaps) % order


def distance_metric(levels: np.ndarray, noise_variance: float = 1.0) -> Metric:
    """|sample - level|^2 / N0 without the |sample|^2, for samples seen as pairs of floats."""
    weights = -2 * np.c_[levels.real, levels.imag]
    return Metric.linear(weights / noise_variance, abs(levels) ** 2 / noise_variance)


def path_search(trellis: Trellis, levels: np.ndarray, emit: np.ndarray | None = None) -> PathSearch:
    """Among real levels only the real part of a sample decides, which halves the data."""
    metric = distance_metric(levels)
    if np.isrealobj(levels):
        metric = Metric.linear(metric.weights[:, :1], metric.bias)
    return PathSearch(trellis, metric, emit)


def observed(search: PathSearch, samples: np.ndarray) -> np.ndarray:
    """The floats that `search` reads."""
    return samples.real.copy() if search.metric.dimensions == 1 else samples.view(np.float32)


def sequence_stream(search: PathSearch, depth: int, start: int = 0, hop: int = HOP) -> Processor:
    """Samples to the byte of the best branch in each step."""
    step = search.metric.dimensions, np.float32
    floats = FrameProcessor(lambda samples: observed(search, samples), (1, np.complex64), step)
    return Cascade(floats, viterbi_stream(search, depth, start, hop))


class AddedAtStart(Processor):
    """Adds `addition` to the first items of a stream."""

    def __init__(self, addition: np.ndarray) -> None:
        self._addition = addition
        super().__init__(addition.dtype, addition.dtype, 1)

    def _reset(self) -> None:
        self._left = self._addition

    def _process(self, items: np.ndarray) -> np.ndarray:
        if len(self._left):
            now, self._left = np.split(self._left, [len(items)])
            items = np.concatenate([items[: len(now)] + now, items[len(now) :]])
        return items


def decision_depth(order: int, ntaps: int) -> int:
    """The traceback depth. At a spectral null, more levels make the error events longer."""
    return 8 * ntaps + 12 * min(order, 16)
