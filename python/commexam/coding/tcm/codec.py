"""The encoder and the decoder of a trellis code."""

from functools import cached_property

import numpy as np

from ..._items import unpack
from ..._streaming import Cascade, FrameProcessor, Processor
from ...trellis.arguments import bits_in
from ...trellis.metric import Metric
from ...trellis.stream import TrellisWalker, packer, unpacker
from ...trellis.trellis import ANY_STATE, Trellis, Walker
from ...trellis.viterbi import PathSearch
from ...trellis.windows import SlidingWindows
from .bundles import bundled
from .decoder import PointSearch, SubsetSearch
from .distance import PairGraph


class TcmCodec:
    """The outputs of `trellis` are indices into `points`."""

    def __init__(self, trellis: Trellis, points: np.ndarray) -> None:
        self._trellis, self._bundles, self._exact_points = trellis, bundled(trellis), points
        self.points = points.astype(np.complex64)
        self.walker = Walker(trellis)
        self.pairs = PairGraph(self._bundles, points)
        #: The traceback depth: the steps after which survivors have merged.
        self.depth = 12 * trellis.states.bit_length()

    @cached_property
    def search(self) -> PointSearch | SubsetSearch:
        kind = SubsetSearch if self._bundles.points.shape[1] > 1 else PointSearch
        return kind(self._bundles, self._exact_points)

    def decode_weighted(self, symbols: np.ndarray, variances: np.ndarray) -> np.ndarray:
        """The message bits of a stream in which each symbol has its own noise variance."""
        weights = np.median(variances) / variances[:, None]
        observed = weights * np.c_[symbols.real, symbols.imag, np.ones(len(symbols))]
        floats = observed.astype(np.float32).ravel()
        path = self._weighted_search.long_frame(floats, self.depth, 0, ANY_STATE)
        return unpack(path, bits_in(self._trellis.inputs))

    @cached_property
    def _weighted_search(self) -> PathSearch:
        """For a symbol y of weight w, w |y - x|^2 less w |y|^2 is linear in (w y, w)."""
        x = self.points[: self._trellis.outputs]
        return PathSearch(
            self._trellis, Metric.linear(np.c_[-2 * x.real, -2 * x.imag, abs(x) ** 2])
        )

    def encoder(self) -> Processor:
        mapping = FrameProcessor(self.points.take, (1, np.uint16), (1, np.complex64))
        return Cascade(packer(bits_in(self._trellis.inputs)), TrellisWalker(self._trellis), mapping)

    def decoder(self) -> Processor:
        parts = FrameProcessor(lambda y: y.view(np.float32), (1, np.complex64), (2, np.float32))
        paths = SlidingWindows(self.search.windows, 2, (1, np.uint8), self.depth, start=0)
        return Cascade(parts, paths, unpacker(bits_in(self._trellis.inputs)))
