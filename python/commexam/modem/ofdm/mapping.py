"""Interleaving and mapping in one pass, and their inverse in another."""

import math

import numpy as np

from ...coding.interleaver import Interleaver
from ...jit import kernel
from ...modulation.constellation import Constellation


class FieldMapper:
    """BPSK or the standard's square QAM, at one rate and profile.

    Each axis is Gray-labelled by folding, which makes its max-log LLRs simple. Its first bit
    is its sign; folded about 0 and centred again, it is an axis of half as many levels.
    """

    def __init__(self, points: Constellation, interleaver: Interleaver) -> None:
        bits = points.bits_per_symbol
        self._folds, width = (bits + 1) // 2, interleaver.length // bits
        self._points = points.by_label.astype(np.complex64)
        self._sources = interleaver.permutation.reshape(width, bits).astype(np.uint32)
        carrier, bit = np.divmod(interleaver.inverse.permutation, bits)
        axis, fold = np.divmod(bit, self._folds)
        self._order = ((fold * width + carrier) * 2 + axis).astype(np.uint32)
        #: Half the distance between two levels, for I and for Q of each carrier.
        self._steps = np.tile([1, bits > 1], width).astype("f4") * np.float32(
            points.min_distance / 2
        )

    def map(self, bits: np.ndarray, rows: np.ndarray) -> None:
        """Fill the data carriers, which are the first of each row."""
        _map(bits, self._sources, self._points, rows)

    def demap(self, symbols: np.ndarray, snrs: np.ndarray) -> tuple[np.ndarray, float]:
        """The LLRs and the EVM. `snrs` are float32: one row for all `symbols`, or one for each.

        The EVM is against the nearest points, so it reads low where many decisions are wrong.
        """
        llrs = np.empty(len(symbols) * len(self._order), np.float32)
        work = np.empty((self._folds + 3, len(self._steps)), np.float32)
        return llrs, _demap(symbols.view(np.float32), snrs, self._steps, self._order, work, llrs)


@kernel
def _map(bits: np.ndarray, sources: np.ndarray, points: np.ndarray, rows: np.ndarray) -> None:
    for m in range(len(rows)):
        first = np.uint64(m * sources.size)
        for p in range(len(sources)):
            label, bit = 0, 0
            while bit < sources.shape[1]:
                label, bit = 2 * label + bits[first + sources[p, bit]], bit + 1
            rows[m, p] = points[np.uint64(label)]


@kernel
def _demap(
    floats: np.ndarray,
    snrs: np.ndarray,
    steps: np.ndarray,
    order: np.ndarray,
    work: np.ndarray,
    llrs: np.ndarray,
) -> float:
    """`work` has a row of LLRs for each fold, then the values, the weights and the errors."""
    folds, count, flat = len(work) - 3, len(steps), work.ravel()
    values, weights, errors = work[folds], work[folds + 1], work[folds + 2]
    for i in range(count):
        errors[i] = 0
    for m in range(len(floats)):
        for i in range(count if m < len(snrs) else 0):
            weights[i] = np.float32(4) * steps[i] * snrs[m, i >> 1]
        for i in range(count):
            values[i] = floats[m, i]
        for fold in range(folds):
            side = 1 << folds - 1 - fold  # the levels on either side of 0
            for i in range(count):
                work[fold, i] = values[i] * weights[i]
            for level in range(1, side):  # The LLR gets steeper at each boundary between levels.
                for i in range(count):
                    limit, value = np.float32(2 * level) * steps[i], values[i]
                    inside = limit if value > limit else -limit if value < -limit else value
                    work[fold, i] += (value - inside) * weights[i]
            for i in range(count):
                values[i] = np.float32(side) * steps[i] - abs(values[i])
        for i in range(count):
            errors[i] += values[i] * values[i]
        for i in range(len(order)):
            llrs[np.uint64(m * len(order) + i)] = flat[order[i]]
    total = 0.0
    for i in range(count):
        total += errors[i]
    return math.sqrt(2 * total / floats.size)
