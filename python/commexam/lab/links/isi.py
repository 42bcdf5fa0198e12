"""Receivers for echoes at the symbol rate."""

import warnings

import numpy as np
from numpy.random import Generator

from ... import _checks as check
from ...coding import ConvolutionalCode, Interleaver
from ...equalization import Equalizer, SequenceDetector, turbo_equalize
from ...modulation import Constellation
from .carriers import Carrier
from .coded import in_frames
from .framed import Framed, whole
from .link import EXACT, LOWER, ROUGH, TRELLIS_BURST, Predicted, Theory
from .medium import Medium
from .paths import Estimates, Path, slicer_theory


class Equalized(Path):
    """`kind` is "zf", "mmse", "dfe", or None for a slicer on the strongest echo."""

    cost = 2

    def __init__(
        self, points: Constellation, medium: Medium, kind: str | None, ntaps: int = 1
    ) -> None:
        super().__init__(points, medium)
        self._kind, self._ntaps, self.fades_by_frame = kind, ntaps, medium.fades
        self._design(medium.echoes, 1)

    def carry(self, rows: np.ndarray, n0: float, random: Generator) -> Estimates:
        guard, energy = self._ntaps + len(self.medium.echoes), self.points.mean_energy
        symbols, variances = [], []
        for taps, received in self.medium.streams(rows, n0, random, guard):
            design = self._design(taps, n0 / energy)
            symbols.append(design.equalize(received, self.points)[:-guard])
            variances.append(energy * design.error_variance(n0 / energy))
        return np.concatenate(symbols), np.repeat(variances, len(symbols[0]))

    def theory(self, ebn0_db: np.ndarray) -> Theory:
        if self.medium.fades:
            return _matched_filter_bound(self.points, self.medium, ebn0_db)
        points = Constellation(self.points.points, self.points.labels)
        noises = 10 ** (-ebn0_db / 10) / points.bits_per_symbol
        rates = [self._design(self.medium.echoes, n0).error_rate(n0, points) for n0 in noises]
        plane = points.points.round(9)
        on_grid = len({*plane.real}) * len({*plane.imag}) == points.order
        # The formula takes the decisions that are fed back to be right.
        kind = ROUGH if not on_grid else LOWER if self._kind == "dfe" else EXACT
        return {"ber": Predicted(np.array(rates), kind)}

    def _design(self, taps: np.ndarray, n0: float) -> Equalizer:
        if self._kind is None:
            return Equalizer(taps)
        if self._kind == "zf":
            return self._zero_forcing(taps)
        if self._kind == "mmse":
            return Equalizer.mmse(taps, self._ntaps, n0)
        return Equalizer.mmse_dfe(taps, self._ntaps, n0)

    def _zero_forcing(self, taps: np.ndarray) -> Equalizer:
        with warnings.catch_warnings():
            if self.medium.fades:  # its chance nulls are part of what is measured
                warnings.filterwarnings("ignore", ".*spectral null")
            return Equalizer.zero_forcing(taps, self._ntaps)


class Sequence(Carrier):
    """MLSE, or for soft bits the BCJR algorithm on the same trellis."""

    burst = TRELLIS_BURST

    def __init__(self, points: Constellation, medium: Medium) -> None:
        self._points, self._medium = points, medium
        self._detector = SequenceDetector(medium.echoes, points)
        self.width, self.fades_by_frame = points.bits_per_symbol, medium.fades
        self.cost = max(2, len(self._detector.levels) / 16)

    def _carry(self, rows: np.ndarray, esn0: float, random: Generator, soft: bool) -> np.ndarray:
        n0, guard = self._points.mean_energy / esn0, 8 * len(self._medium.echoes)
        symbols, found = self._points.map(rows).reshape(len(rows), -1), []
        for taps, received in self._medium.streams(symbols, n0, random, guard):
            search = SequenceDetector(taps, self._points) if self._medium.fades else self._detector
            bits = search.soft_detect(received, n0) if soft else search.detect(received)
            found.append(bits[: -guard * self.width])
        return np.concatenate(found)

    def theory(self, ebn0_db: np.ndarray) -> Theory:
        return _matched_filter_bound(self._points, self._medium, ebn0_db)


class TurboEqualized(Framed):
    """A soft equalizer and the decoder of terminated frames take turns."""

    def __init__(
        self,
        points: Constellation,
        medium: Medium,
        code: ConvolutionalCode,
        frame_bits: int,
        iterations: int,
        method: str,
    ) -> None:
        self._points, self._medium, self._spare_frames = points, medium, 1
        self._iterations, self._method = check.integer("iterations", iterations, 1, 100), method
        bits = whole(frame_bits, code.k)
        # The code bits of a frame must fill whole symbols.
        for longer in range(bits, bits + 64 * code.k, code.k):
            self._code = code if code.frame_bits else in_frames(code, longer)
            self._order = Interleaver.random(self._code.encoded_length(longer))
            if code.frame_bits or self._order.length % points.bits_per_symbol == 0:
                break
        super().__init__(longer, max(TRELLIS_BURST, longer // 10), 2, medium.fades)

    def _deliver(self, rows: np.ndarray, ebn0_db: float, random: Generator) -> np.ndarray:
        sent = self._points.map(self._order.interleave(self._code.encode(rows)))
        n0 = self._points.mean_energy * sent.size / rows.size / 10 ** (ebn0_db / 10)
        receiver = self._points, n0, self._code, self._order, self._iterations, self._method
        streams = self._medium.streams(sent.reshape(len(rows), -1), n0, random)
        return np.concatenate([turbo_equalize(found, taps, *receiver) for taps, found in streams])


def _matched_filter_bound(points: Constellation, medium: Medium, ebn0_db: np.ndarray) -> Theory:
    """No receiver beats one that is told all the other symbols."""
    return slicer_theory(points, ebn0_db, abs(medium.echoes) ** 2 if medium.fades else None, LOWER)
