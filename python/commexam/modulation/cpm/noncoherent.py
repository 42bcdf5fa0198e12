"""Multi-symbol CPM detection, which needs no carrier phase."""

from fractions import Fraction

import numpy as np

from ... import _checks as check
from ..._streaming import Cascade, Processor, joined
from ...jit import kernel
from ...jit.simd import LANES, aligned_zeros, less, load, maximum, select, splat, store
from ...trellis.stream import unpacker
from ..shapes import gray
from .stages import Aligned, correlator
from .tables import PhaseTables

_SEQUENCE_BITS = 12  # at most 4096 sequences are tried for each symbol


def demodulator(cpm: PhaseTables, window: int) -> Processor:
    """Of the sequence that correlates most strongly over `window` symbols, the middle symbol."""
    if cpm.precoded:
        raise ValueError("precoded bits lie in the carrier phase: they need a coherent demodulator")
    width = cpm.bits_per_symbol
    window = check.integer("window", window, 1, _SEQUENCE_BITS // width - cpm.length + 1)
    search = _Search(cpm, window)
    inner = Cascade(correlator(np.exp(1j * cpm.word_phases)), search, unpacker(width))
    # With a window of zeros in front, the first sequence begins this far before the stream.
    before = window + cpm.length - 1
    return Aligned(
        inner,
        (cpm.sps, width),
        lead=cpm.delay + window * cpm.sps,
        trail=before * cpm.sps,
        skip=(before - search.middle) * width,
    )


class _Search(Processor):
    """Each symbol's correlation with every word, to a label for each whole window."""

    def __init__(self, cpm: PhaseTables, window: int) -> None:
        self._window, self._words = window, len(cpm.words)
        symbols = 2 * np.arange(cpm.order) - (cpm.order - 1)
        self._turns = np.exp(-1j * np.pi * float(cpm.index) * symbols).astype(np.complex64)
        digits = window + cpm.length - 1
        self.middle = (digits - 1) // 2
        levels = np.indices([cpm.order] * digits)[self.middle].ravel()
        self._labels = gray(cpm.order)[levels].astype(np.float32)
        super().__init__(np.float32, np.uint8, Fraction(1, 2 * self._words))

    def _reset(self) -> None:
        self._held = np.empty(0, np.float32)

    def _process(self, items: np.ndarray) -> np.ndarray:
        steps = joined(self._held, items).reshape(-1, 2 * self._words)
        count = max(0, len(steps) - self._window + 1)
        self._held = steps[count:].flatten()
        return _strongest(steps, count, self._window, self._turns, self._labels)


@kernel
def _strongest(
    steps: np.ndarray, count: int, window: int, turns: np.ndarray, labels: np.ndarray
) -> np.ndarray:
    """The label of the strongest sequence in each of `count` windows, one window per lane.

    The sums grow from the last step back: a sequence's sum is its first word's correlation, plus
    the sum of the rest turned back by its first symbol's phase.
    """
    words, pitch = steps.shape[1] // 2, LANES + window
    result = np.empty(count, np.uint8)
    tile = np.zeros((2 * words, pitch), np.float32)
    sums = aligned_zeros(2 * len(labels) * LANES, steps.dtype)
    chosen = np.empty(LANES, np.float32)
    for start in range(0, count, LANES):
        for time in range(min(pitch, len(steps) - start)):
            for part in range(2 * words):
                tile[part, time] = steps[start + time, part]
        for part in range(2 * words):
            store(sums, part * LANES, load(tile, part * pitch + window - 1))
        known, each = words, 1
        for step in range(window - 2, -1, -1):
            each *= len(turns)  # sequences that begin with one word
            for level in range(len(turns) - 1, -1, -1):  # level 0 overwrites its own input
                cos, sin = turns[level].real, turns[level].imag
                for tail in range(0, known, each):
                    at = 2 * ((level * known + tail) // each) * pitch + step
                    real, imag = load(tile, at), load(tile, at + pitch)
                    for rest in range(2 * tail * LANES, 2 * (tail + each) * LANES, 2 * LANES):
                        x, y = load(sums, rest), load(sums, rest + LANES)
                        target = 2 * level * known * LANES + rest
                        store(sums, target, real + x * cos - y * sin)
                        store(sums, target + LANES, imag + x * sin + y * cos)
            known *= len(turns)
        best = label = splat(np.float32(0))
        for sequence in range(known):
            x, y = load(sums, 2 * sequence * LANES), load(sums, (2 * sequence + 1) * LANES)
            power = x * x + y * y
            label = select(less(best, power), splat(labels[sequence]), label)
            best = maximum(best, power)
        store(chosen, 0, label)
        for lane in range(min(LANES, count - start)):
            result[start + lane] = chosen[lane]
    return result
