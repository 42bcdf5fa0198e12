"""The CPM modulator. Its phase is an integer, so it cannot drift."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..._streaming import Cascade, Processor
from ...jit import kernel
from ...trellis.stream import packer
from ..shapes import gray
from .stages import Aligned
from .tables import PhaseTables


class Modulator(Cascade):
    """Bits to samples, with each pulse centred on its own symbol."""

    def __init__(self, cpm: PhaseTables) -> None:
        self.cpm, self._synthesizer = cpm, _Synthesizer(cpm)
        centred = Aligned(self._synthesizer, (1, cpm.sps), trail=cpm.length, skip=cpm.delay)
        super().__init__(packer(cpm.bits_per_symbol), _Levels(cpm), centred)

    def adopt_pulse(self, other: Modulator) -> bool:
        """If `other` differs only in the shape of its pulse, go on with it at the same phase."""
        same = "sps", "index", "order", "length", "precoded"
        if fits := all(getattr(self.cpm, name) == getattr(other.cpm, name) for name in same):
            self._synthesizer.set_shapes(other.cpm)
        return fits


def phases(cpm: PhaseTables, bits: ArrayLike) -> np.ndarray:
    levels = Cascade(packer(cpm.bits_per_symbol), _Levels(cpm))(bits).astype(np.int64)
    around = np.pad(levels, cpm.length)
    words = np.convolve(around, cpm.order ** np.arange(cpm.length), "valid")[1:]
    finished = np.cumsum(2 * around[: len(words)] - (cpm.order - 1)) + (cpm.order - 1)
    steps = np.pi * float(cpm.index) * finished[:, None] + cpm.word_phases[words]
    return steps.ravel()[cpm.delay :][: len(levels) * cpm.sps]


class _Levels(Processor):
    """Labels to the levels that are sent."""

    def __init__(self, cpm: PhaseTables) -> None:
        self._cpm = cpm
        self._by_label = np.argsort(gray(cpm.order)).astype(np.uint8)
        super().__init__(np.uint8, np.uint8, 1)

    def _reset(self) -> None:
        self._last = np.uint8(0)

    def _process(self, items: np.ndarray) -> np.ndarray:
        levels = self._by_label.take(items) if self._cpm.order > 2 else items
        if not self._cpm.precoded or not len(levels):
            return levels
        before, self._last = self._last, levels[-1]
        return np.diff(levels, prepend=before) & np.uint8(self._cpm.order - 1)


class _Synthesizer(Processor):
    """Levels to samples, with each pulse starting at its own symbol."""

    def __init__(self, cpm: PhaseTables) -> None:
        self._width = cpm.bits_per_symbol
        self.set_shapes(cpm)
        circle = 2 * cpm.index.denominator
        self._phasors = np.exp(2j * np.pi * np.arange(circle) / circle).astype(np.complex64)
        oldest = 2 * cpm.words[:, 0] - (cpm.order - 1)
        self._advances = (oldest * cpm.index.numerator % circle).astype(np.uint64)
        super().__init__(np.uint8, np.complex64, cpm.sps)

    def set_shapes(self, cpm: PhaseTables) -> None:
        self._shapes = np.exp(1j * cpm.word_phases).astype(np.complex64)

    def _reset(self) -> None:
        self._state = np.zeros(2, np.uint64)

    def _process(self, items: np.ndarray) -> np.ndarray:
        tables = self._shapes, self._phasors, self._advances
        return _synthesize(items, np.uint64(self._width), *tables, self._state).ravel()


@kernel
def _synthesize(
    levels: np.ndarray,
    width: np.uint64,
    shapes: np.ndarray,
    phasors: np.ndarray,
    advances: np.ndarray,
    state: np.ndarray,
) -> np.ndarray:
    """`state` holds the word of pulses under way, and the phase of the finished ones."""
    samples = np.empty((len(levels), shapes.shape[1]), np.complex64)
    word, phase = state[0], state[1]
    mask, circle = np.uint64(len(shapes) - 1), np.uint64(len(phasors))
    for n in range(len(levels)):
        word = (word << width | np.uint64(levels[n])) & mask
        phasor = phasors[phase]
        for k in range(shapes.shape[1]):
            samples[n, k] = phasor * shapes[word, k]
        phase += advances[word]
        phase = min(phase, phase - circle)  # unsigned, so this is the remainder
    state[0], state[1] = word, phase
    return samples
