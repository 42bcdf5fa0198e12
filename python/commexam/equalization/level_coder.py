"""The encoder and the decoders of a partial response."""

from math import gcd

import numpy as np

from .. import _checks as check
from .._streaming import Cascade, FrameProcessor, Processor
from ..dsp.fir import FirFilter
from ..modulation.constellation import Constellation
from ..trellis.stream import TrellisWalker, packer, unpacker
from ..trellis.trellis import ANY_STATE, Trellis
from . import isi_trellis as isi
from .feedback import DecisionFeedback

_DETECTIONS = ("sequence", "symbol")
_SAMPLE = (1, np.complex64)


class LevelCoder:
    """Works on the trellis of the filter `polynomial`, whose input is the PAM `points`."""

    def __init__(self, polynomial: np.ndarray, points: Constellation, precode: bool) -> None:
        self._polynomial, self._points, self._precode = polynomial, points, precode
        self._order = order = points.order
        self._register = isi.shift_register(order, len(polynomial))
        self._lag = leading_term(polynomial, order)[0] if precode else 0
        #: The filter's output on each branch, if the symbols were 0, 1, 2...
        self.sums = isi.branch_inputs(order, len(polynomial)) @ polynomial
        digits = self.sums // gcd(*polynomial) if precode else np.arange(len(self.sums))
        #: The label that each branch stands for.
        self.labels = points.labels[digits % order].astype(np.uint8)

    def encoder(self, filtered: bool) -> Processor:
        """Its trellis is the filter's, with each state's branches sorted by their labels."""
        register, lag = self._register, self._lag
        # The data that a symbol decides shows in the level `lag` steps later.
        shown = self.labels[register.output * self._order**lag % len(self.sums)]
        branches = np.take_along_axis(register.output, np.argsort(shown), axis=1)
        walker = TrellisWalker(Trellis(branches % register.states, branches))
        symbols = np.tile(self._points.points, register.states)
        table = (self.level(self.sums) if filtered else symbols).astype(np.complex64)
        return Cascade(
            packer(self._points.bits_per_symbol),
            _Extended(lag),
            walker,
            _Shortened(lag),
            FrameProcessor(table.take, (1, np.uint16), _SAMPLE),
        )

    def decoder(self, detection: str) -> Processor:
        points, terms = self._points, self._polynomial
        width = points.bits_per_symbol
        if check.choice("detection", detection, _DETECTIONS) == "sequence":
            data = self.labels[self._register.output]
            search = isi.path_search(self._register, self.level(self.sums), data)
            depth = isi.decision_depth(self._order, len(terms))
            labels = isi.sequence_stream(search, depth, ANY_STATE if self._lag else 0)
            return Cascade(labels, unpacker(width))
        if self._precode:
            return Cascade(self._level_slicer(), unpacker(width))
        past = np.full(len(terms), points.points[0])
        return Cascade(
            FirFilter(1 / terms[:1]),
            DecisionFeedback(points.points, terms[1:] / terms[0], past),
            FrameProcessor(points.demap, _SAMPLE, (width, np.uint8)),
        )

    def _level_slicer(self) -> Processor:
        """Borders lie on half steps of the sums, so a table of those decides."""
        sums, firsts = np.unique(self.sums, return_index=True)
        halves = np.arange(2 * sums[0], 2 * sums[-1])
        table = self.labels[firsts][np.searchsorted(sums[:-1] + sums[1:], halves, "right")]
        lowest = np.float32(self.level(sums[0]))
        scale = np.float32(len(table) / np.ptp(self.level(sums)))

        def decide(samples: np.ndarray) -> np.ndarray:
            return table.take(((samples.real - lowest) * scale).clip(0, len(table) - 1).astype(int))

        return FrameProcessor(decide, _SAMPLE, (1, np.uint8))

    def level(self, sums: np.ndarray) -> np.ndarray:
        odd = 2 * sums - (self._order - 1) * self._polynomial.sum()
        return odd * (3 / (self._order**2 - 1)) ** 0.5


class _Extended(Processor):
    """Ends a stream of words with `count` zeros."""

    def __init__(self, count: int) -> None:
        self._count = count
        super().__init__(np.uint8, np.uint8, 1)

    def _process(self, items: np.ndarray) -> np.ndarray:
        return items

    def _flush(self) -> np.ndarray:
        return np.zeros(self._count, np.uint8)


class _Shortened(Processor):
    """Drops the first `count` branches of a stream."""

    def __init__(self, count: int) -> None:
        self._count = count
        super().__init__(np.uint16, np.uint16, 1)

    def _reset(self) -> None:
        self._left = self._count

    def _process(self, items: np.ndarray) -> np.ndarray:
        kept, self._left = items[self._left :], max(self._left - len(items), 0)
        return kept


def leading_term(polynomial: np.ndarray, order: int) -> tuple[int, int]:
    """The place and the value of the first term that counts modulo `order`."""
    terms = polynomial // gcd(*polynomial) % order
    place = int(np.flatnonzero(terms)[0])
    return place, int(terms[place])
