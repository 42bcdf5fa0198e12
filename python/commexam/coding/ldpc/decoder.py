"""Decodes LDPC words: the scale of their LLRs, the iterations, and early stopping."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ... import _checks as check
from ..._items import as_llrs
from ...jit import inlined, kernel
from ...jit.simd import LANES, aligned_empty, less, load, select, splat, store
from . import layers
from .graph import Graph, Positions
from .layout import SlotLayout, layout_of

METHODS = ("min-sum", "sum-product")
MAX_ITERATIONS = 1000

_SAMPLED_LLRS = 256
#: LLRs within this factor of the usual size are left as they are.
_NEAR = 1.4
#: In white noise, fewer LLRs than this fraction lie within two steps of 0.
_FEW = 0.12
_CERTAIN = np.float32(1e18)


@dataclass(frozen=True, eq=False)
class LdpcDecoded:
    """Each field has a row, or an item, for each word."""

    messages: np.ndarray
    #: How many iterations the word took.
    iterations: np.ndarray
    #: Whether no codeword was found. The message is then the decoder's last guess.
    detected: np.ndarray


class LdpcDecoder:
    def __init__(self, graph: Graph, positions: Positions) -> None:
        distinct = len(np.unique(positions.sent))
        self._layout = layout_of(graph, positions._replace(sent=positions.sent[:distinct]))
        self._limit = np.int16(32767 // (max(np.bincount(graph.columns).max(), 7) + 1))
        # Near the threshold of a code of rate R, a fraction R of true LLRs is above this size.
        rate = len(positions.message) / distinct
        self._usual_size = 1.4 + 3.2 * rate
        count = min(distinct, _SAMPLED_LLRS)
        self._sample = np.sort(np.random.default_rng(0).choice(distinct, count, replace=False))
        self._rank = min(int((1 - rate) * count), count - 1)

    def __call__(self, llrs: np.ndarray, iterations: int, method: str) -> LdpcDecoded:
        iterations = check.integer("iterations", iterations, 1, MAX_ITERATIONS)
        llrs = self._with_repeats_added(llrs)
        if check.choice("method", method, METHODS) == "min-sum":
            return self._min_sum(llrs, iterations)
        return self._run(_sum_product, _CERTAIN, llrs, np.ones(len(llrs)), iterations)

    def _min_sum(self, llrs: np.ndarray, iterations: int) -> LdpcDecoded:
        """The correction and the 16-bit steps need true LLRs, but the input may have any scale.

        So a word whose LLRs are far from the usual size is scaled to it. If it then fails, and the
        scaling or the rounding may be the cause, it is decoded again as it came, in floats.
        """
        sample = abs(as_llrs(llrs.take(self._sample, axis=1))).reshape(-1, len(self._sample))
        sizes = np.partition(sample, self._rank, axis=1)[:, self._rank]
        gains = self._usual_size / np.where(sizes > 1e-30, sizes, self._usual_size)
        gains[(gains > 1 / _NEAR) & (gains < _NEAR)] = 1
        result = self._run(_min_sum, self._limit, llrs, layers.STEPS * gains, iterations)
        if not result.detected.any():
            return result
        steps = sample * (layers.STEPS * gains[:, None])
        is_coarse = ((steps > 0) & (steps < 2)).mean(axis=1) > _FEW
        is_doubtful = (gains < 1) | is_coarse | (steps > self._limit // 2).any(axis=1)
        if len(failed := np.flatnonzero(result.detected & is_doubtful)):
            gains = np.full(len(failed), layers.STEPS)
            again = self._run(_float_min_sum, _CERTAIN, llrs[failed], gains, iterations)
            result.messages[failed], result.iterations[failed] = again.messages, again.iterations
            result.detected[failed] = again.detected
        return result

    def _with_repeats_added(self, llrs: np.ndarray) -> np.ndarray:
        size = len(self._layout.sent_at)
        if llrs.shape[1] > size:
            rounds = np.pad(as_llrs(llrs).reshape(llrs.shape), ((0, 0), (0, -llrs.shape[1] % size)))
            return rounds.reshape(len(llrs), rounds.shape[1] // size, size).sum(axis=1)
        return np.require(llrs, requirements=["C", "W"])

    def _run(
        self, decode: Any, limit: Any, llrs: np.ndarray, gains: np.ndarray, iterations: int
    ) -> LdpcDecoded:
        layout, count = self._layout, len(llrs)
        bits = np.empty((count, len(layout.message_at)), np.uint8)
        used, failed = np.empty(count, np.int16), np.empty(count, bool)
        decode(layout, limit, llrs, np.float32(gains), iterations, bits, used, failed)
        return LdpcDecoded(bits, used, failed)


def _decoding_kernel(iterate: Callable[..., None], dtype: type) -> Callable[..., None]:
    # Rounding away from 0 keeps the sign of the weakest LLR, which may still break a tie.
    rounding = np.float32(dtype is np.int16)

    @kernel
    def decode(
        layout: SlotLayout,
        limit: Any,
        llrs: np.ndarray,
        gains: np.ndarray,
        iterations: int,
        bits: np.ndarray,
        used: np.ndarray,
        failed: np.ndarray,
    ) -> None:
        posteriors = aligned_empty(layout.size, dtype)
        messages = aligned_empty(len(layout.read_at) * LANES, dtype)
        scratch = aligned_empty(layout.scratch_size, dtype)
        together = LANES if layout.z == 1 else 1
        # A channel LLR stays below the largest message, so that a check can overrule it.
        largest = np.float32(limit // 2)
        for first in range(0, len(llrs), together):
            count = min(together, len(llrs) - first)
            for i in range(len(posteriors)):
                posteriors[i] = 0
            for i in range(len(messages)):
                messages[i] = 0
            for i in range(len(layout.fillers_at)):
                posteriors[layout.fillers_at[i]] = limit
            for lane in range(count):
                word, gain = llrs[first + lane], -gains[first + lane]
                for i in range(len(word)):
                    llr = np.float32(0) if np.isnan(word[i]) else word[i] * gain
                    llr = min(max(llr, -largest), largest)
                    scratch[i] = llr + rounding * (np.float32(llr > 0) - np.float32(llr < 0))
                _scatter(scratch, layout.sent_at, posteriors[lane:])
            for column_at in range(0, len(posteriors), layout.stride):
                layers.repeat_start(posteriors, column_at, layout.z)

            pending = (1 << count) - 1
            for iteration in range(1, iterations + 1):
                iterate(layout, limit, posteriors, messages, scratch)
                failing = _failing_words(layout, posteriors, pending)
                ending = pending if iteration == iterations else pending & ~failing
                for lane in range(count):
                    if ending >> lane & 1:
                        is_tied = _decide(posteriors[lane:], layout.message_at, bits[first + lane])
                        used[first + lane] = iteration
                        failed[first + lane] = is_tied or failing >> lane & 1
                        pending ^= (not is_tied) << lane
                if not pending:
                    break

    return decode


@inlined
def _failing_words(layout: SlotLayout, posteriors: np.ndarray, pending: int) -> int:
    """A bit for each word that fails a check. The search ends once all pending words have."""
    failing, slot = 0, np.uint64(layout.row_starts[layout.first_decisive] * layout.vectors)
    for layer in range(layout.first_decisive, len(layout.row_starts) - 1):
        for _ in range(layout.vectors):
            odd = 0
            for _ in range(layout.row_starts[layer], layout.row_starts[layer + 1]):
                odd ^= less(load(posteriors, layout.check_at[slot]), 0)
                slot += np.uint32(1)
            failing |= odd if layout.z == 1 else odd & ((1 << min(layout.z, LANES)) - 1) != 0
        if not pending & ~failing:
            break
    return failing


@inlined
def _scatter(values: np.ndarray, places: np.ndarray, posteriors: np.ndarray) -> None:
    for start in range(0, len(places), LANES):
        if _is_contiguous(places, start):
            store(posteriors, places[start], load(values, start))
        else:
            for i in range(np.uint64(start), np.uint64(min(start + LANES, len(places)))):
                posteriors[places[i]] = values[i]


@inlined
def _decide(posteriors: np.ndarray, places: np.ndarray, bits: np.ndarray) -> bool:
    """Fill `bits`, and tell if any was a tie. Ties count as 0, which satisfies every check."""
    ties = 0
    for start in range(0, len(places), LANES):
        if _is_contiguous(places, start):
            llrs = load(posteriors, places[start])
            store(bits, start, select(less(llrs, 0), splat(np.uint8(1)), splat(np.uint8(0))))
            ties |= (less(llrs, 0) | less(0, llrs)) != (1 << LANES) - 1
        else:
            for i in range(np.uint64(start), np.uint64(min(start + LANES, len(places)))):
                bits[i] = posteriors[places[i]] < 0
                ties |= posteriors[places[i]] == 0
    return ties != 0


@inlined
def _is_contiguous(places: np.ndarray, start: int) -> bool:
    """Columns lie more than a vector apart, so the two ends tell."""
    return start + LANES <= len(places) and places[start + LANES - 1] == places[start] + LANES - 1


_min_sum = _decoding_kernel(layers.min_sum_in_16_bits, np.int16)
_float_min_sum = _decoding_kernel(layers.min_sum_in_floats, np.float32)
_sum_product = _decoding_kernel(layers.sum_product, np.float32)
