"""Viterbi decoding of LLRs: in 16-bit integers where those do as well as floats."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from ..jit.simd import LANES
from .across_states import butterfly_weights, exact_paths
from .butterflies import JUMP, butterflies, jumping_paths
from .metric import Metric
from .trellis import Trellis
from .viterbi import PathSearch, as_plain, whole_frames

_SHARE = 4 * LANES  # windows that a thread takes at a time


class LlrSearch(PathSearch):
    """For a convolutional code whose outputs are words of `width` bits."""

    #: A second thread, which joins in on long chunks.
    helper: ThreadPoolExecutor | None = None

    def __init__(
        self, trellis: Trellis, width: int, free_distance: int, emit: np.ndarray | None = None
    ) -> None:
        super().__init__(trellis, Metric.soft_bits(width), emit)
        self._tables = butterflies(trellis, self._branches[2])
        self._width, self._free_distance = width, free_distance
        self._weights = self._tables and butterfly_weights(self._branches[1], width)

    def exact_frames(self, llrs: np.ndarray, steps: int, state: int) -> np.ndarray:
        """`frames` from `state` to `state`, in floats throughout."""
        spans = whole_frames(len(llrs) // self._width, steps, state, state)
        return self._exact_paths(as_plain(llrs), spans, steps)

    def _exact_paths(self, observed: np.ndarray, spans: np.ndarray, steps: int) -> np.ndarray:
        if self._weights is None:
            return super()._paths(observed, spans, steps)
        paths = np.empty((len(spans), steps), np.uint8)
        exact_paths(self._weights, self._branches[2], observed, spans, paths)
        return paths

    def _paths(self, observed: np.ndarray, spans: np.ndarray, steps: int) -> np.ndarray:
        if self._tables is None or steps % JUMP or steps * self._width < LANES:
            return self._exact_paths(observed, spans, steps)
        words = np.empty((len(spans), steps // JUMP), np.uint32)
        doubtful = np.empty(len(spans), bool)
        search = partial(jumping_paths, *self._tables, self._width, self._free_distance, observed)
        if self.helper is None or len(spans) < 4 * _SHARE:
            has_doubts = search(spans, words, doubtful)
        else:
            shares = iter([slice(at, at + _SHARE) for at in range(0, len(spans), _SHARE)])

            def take_shares() -> None:
                for share in shares:
                    search(spans[share], words[share], doubtful[share])

            helping = self.helper.submit(take_shares)
            take_shares()
            if not helping.cancel():
                helping.result()
            has_doubts = doubtful.any()
        paths = words.view(np.uint8)
        if has_doubts:
            paths[doubtful] = self._exact_paths(observed, spans[doubtful], steps)
        return paths
