"""Node synchronisation: aligning a received stream with its convolutional code.

A carrier loop leaves the constellation turned by any of its symmetries, and nothing marks the first
bit of a step. Each guess is put through the Viterbi algorithm. Under the right one, the best path
contradicts far less of the LLRs than it does when their signs are scrambled.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from .._items import bit_table
from .._streaming import Framer, Processor
from ..modulation.constellation import Constellation
from ..trellis.llr_search import LlrSearch
from ..trellis.trellis import ANY_STATE
from .convolutional import ConvolutionalCode, codec
from .puncturing import depuncture

_WINDOWS = 4  # Each block is searched in this many windows, each of 4 traceback depths or more.
_LOCK = 0.25  # By this share, a locked block's cost is below that of scrambled signs.
_BETTER = 0.15  # By this much, another alignment must beat the present one.
_MAX_ALIGNMENTS = 1024


class Alignment(NamedTuple):
    """What has happened to the stream, and is undone."""

    #: In degrees, after any inversion of the spectrum.
    rotation: float = 0.0
    inverted_spectrum: bool = False
    #: How many sent bits into a period of the code's puncturing the stream began.
    offset: int = 0
    swapped_outputs: bool = False
    second_output_inverted: bool = False


class _Block(NamedTuple):
    """Symbols at the constellation's scale, behind the last few of the block before."""

    symbols: np.ndarray
    noise_variance: float


class CodeSynchronizer(Processor):
    """Symbols to aligned LLRs. It holds one block back, since a change shows only in the next.

    Attributes:
        changes: for each change that the user has not yet cleared away, the output item from which
            it holds, whether the code is locked, and the alignment.
        rivals: other alignments that fit the code as well as the present one, but give another
            message than it or its inverse. No test on the code bits can tell which is right.
    """

    def __init__(
        self, code: ConvolutionalCode, constellation: Constellation, any_outputs: bool = False
    ) -> None:
        if code.termination != "streaming":
            raise ValueError("code must be a streaming code: frames need a sync word")
        self._code, self._constellation = code, constellation
        self._period, width = int(code.puncture.sum()), constellation.bits_per_symbol
        if any_outputs and (code.n, self._period) != (2, 2):
            raise ValueError("any_outputs needs a code of rate 1/2 without puncturing")
        flags = (False, True)[: 1 + bool(any_outputs)]
        self._views = _views(constellation)
        self._alignments = [
            Alignment(rotation, is_mirrored, *rest)
            for rest in product(range(self._period), flags, flags)
            for rotation, is_mirrored in self._views
        ]
        if len(self._alignments) > _MAX_ALIGNMENTS:
            raise ValueError(
                f"code and constellation leave {len(self._alignments)} alignments to try; "
                f"the limit is {_MAX_ALIGNMENTS}"
            )
        steps = len(code.puncture) // code.n
        # A window has whole symbols, whole periods and whole jumps of the Viterbi kernel.
        periods = -(-max(codec(code).depth, 64) // (steps * width)) * 4 * width
        self._window_steps, self._bits = periods * steps, _WINDOWS * periods * self._period
        self._signs = np.random.RandomState(0).choice(np.array([-1, 1], np.float32), self._bits)
        self._search = LlrSearch(code.trellis, code.n, code.free_distance, code.trellis.output)
        self._ones = bit_table(code.n).astype(np.float32)
        self.changes: list[tuple[int, bool, Alignment]] = []
        self.rivals: list[Alignment] = []
        super().__init__(np.complex64, np.float32, width)

    def _reset(self) -> None:
        self._framer = Framer(self._bits // int(self.rate), np.complex64)
        self._lead = np.zeros(self._period, np.complex64)
        self._held: _Block | None = None
        self._held_llrs = np.empty(0, np.float32)
        self._alignment, self._is_locked, self._has_chosen = self._alignments[0], False, False
        self._scores = np.zeros(len(self._alignments))
        self._taken = self._given = 0

    def take_rival(self) -> None:
        """Change to the next of the `rivals`, from the next block on."""
        if self.rivals and self._is_locked:
            self._alignment, *self.rivals = *self.rivals, self._alignment
            self.changes.append((self._given + len(self._held_llrs), True, self._alignment))

    def _process(self, items: np.ndarray) -> np.ndarray:
        self._taken += len(items)
        return self._advance(self._framer.push(items))

    def _flush(self) -> np.ndarray:
        """The output is cut at the end of the period in which the input ended."""
        bits = self._taken * int(self.rate)
        owed = bits + -bits % self._period - self._given
        return np.append(self._advance(self._framer.flush()), self._held_llrs)[:owed]

    def _advance(self, symbols: np.ndarray) -> np.ndarray:
        outputs = [np.empty(0, np.float32)]
        for row in symbols.reshape(-1, self._bits // int(self.rate)):
            block = self._levelled(np.append(self._lead, row))
            self._lead = row[-self._period :].copy()
            before, llrs = self._held_llrs, self._llrs(block, self._alignment)
            needed = _LOCK / np.sqrt(max(np.count_nonzero(row) / len(row), 0.1))
            cost, scrambled = self._costs(np.array([llrs, llrs * self._signs])).sum(axis=1)
            is_locked = bool(cost < (1 - needed) * scrambled)
            if is_locked and self._is_locked:
                self._scores[:] = 0
            else:
                before, llrs = self._search_block(block, llrs, needed)
            outputs.append(before)
            self._given += len(before)
            self._held, self._held_llrs = block, llrs
        return np.concatenate(outputs)

    def _search_block(
        self, block: _Block, llrs: np.ndarray, needed: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Try every alignment. The results are the LLRs of the held block and of this one."""
        rows = np.array([self._llrs(block, each) for each in self._alignments])
        costs = self._costs(rows).sum(axis=1)
        views = len(self._views)  # Only these change the sizes of the LLRs.
        scrambled = np.resize(self._costs(rows[:views] * self._signs).sum(axis=1), len(rows))
        # Evidence from earlier blocks helps where the signal is too weak to lock.
        self._scores = self._scores / 2 + (scrambled - costs) / (scrambled.max() + 1e-30)
        # Of alignments that the code cannot tell apart, the first is the plainest.
        best = int(np.argmax(self._scores >= self._scores.max() - 0.02))
        chosen, both, cut = self._alignments.index(self._alignment), None, len(self._held_llrs)
        if self._scores[best] > self._scores[chosen] + _BETTER * needed / _LOCK:
            chosen, both = best, rows[best]
            if self._held:
                both = np.append(self._llrs(self._held, self._alignments[best]), both)
            old = np.append(self._held_llrs, llrs)
            cut = self._change_point(old, both) if self._has_chosen else 0
            both[:cut] = old[:cut]
        is_locked = bool(costs[chosen] < (1 - needed) * scrambled[chosen])
        if both is not None or is_locked != self._is_locked:
            self._alignment, self._is_locked = self._alignments[chosen], is_locked
            self.changes.append((self._given + cut, is_locked, self._alignment))
            self.rivals = self._rivals_of(chosen, rows, costs, scrambled) if is_locked else []
        self._has_chosen |= is_locked
        return (self._held_llrs, llrs) if both is None else (both[: -len(llrs)], both[-len(llrs) :])

    def _rivals_of(
        self, chosen: int, rows: np.ndarray, costs: np.ndarray, scrambled: np.ndarray
    ) -> list[Alignment]:
        tied = np.flatnonzero(abs(costs - costs[chosen]) <= 0.01 * scrambled[chosen])
        messages, rivals = [self._code.decode(rows[chosen])], []
        for index in tied:
            message = self._code.decode(rows[index])
            if all(0.1 < np.mean(message != other) < 0.9 for other in messages):
                messages.append(message)
                rivals.append(self._alignments[index])
        return rivals

    def _change_point(self, old: np.ndarray, new: np.ndarray) -> int:
        """The LLR from which on the new alignment fits better, at the start of a period."""
        old_costs, new_costs = self._costs(np.array([old, new]))
        excess = (old_costs - new_costs).reshape(len(old) // self._period, -1).sum(axis=1)
        totals = np.append(0, np.cumsum(excess))
        best = np.flatnonzero(totals == totals.min())
        return int(best[-1]) * self._period

    def _costs(self, rows: np.ndarray) -> np.ndarray:
        """For each row of whole blocks, the size of each LLR that the best path contradicts."""
        code = self._code
        length = rows.shape[1] // self._period * len(code.puncture)
        llrs = depuncture(rows.ravel(), code.puncture, length)
        words = self._search.frames(llrs.ravel(), self._window_steps, ANY_STATE, ANY_STATE)
        return np.maximum(llrs, 0) - llrs * self._ones.take(words, axis=0).reshape(llrs.shape)

    def _llrs(self, block: _Block, alignment: Alignment) -> np.ndarray:
        symbols = block.symbols * np.complex64(np.exp(-1j * np.radians(alignment.rotation)))
        symbols = symbols.conj() if alignment.inverted_spectrum else symbols
        llrs = self._constellation.soft_demap(symbols, block.noise_variance, "max-log")
        llrs *= np.repeat(symbols != 0, int(self.rate))
        llrs = llrs[len(llrs) - self._bits - alignment.offset :][: self._bits]
        if alignment.swapped_outputs:
            llrs = llrs.reshape(-1, 2)[:, ::-1].ravel()
        if alignment.second_output_inverted:
            llrs[1::2] *= -1
        return llrs

    def _levelled(self, symbols: np.ndarray) -> _Block:
        """Gain and noise from the second and fourth moments, which no rotation changes."""
        energy = self._constellation.mean_energy
        powers = abs(symbols[symbols != 0].astype(complex)) ** 2
        if not len(powers):
            return _Block(symbols, energy)
        kurtosis = np.mean(abs(self._constellation.points) ** 4) / energy**2
        excess = max(2 - np.mean(powers**2) / powers.mean() ** 2, 0) / max(2 - kurtosis, 0.1)
        signal_share = np.clip(np.sqrt(excess), 0.3 if kurtosis < 1.01 else 0.8, 0.99)
        gain = np.sqrt(energy / (signal_share * powers.mean()))
        return _Block((symbols * gain).astype(np.complex64), energy * (1 / signal_share - 1))


def _views(constellation: Constellation) -> list[tuple[float, bool]]:
    """The rotations, with and without an inverted spectrum, that a carrier loop cannot notice."""
    points = constellation.points

    def is_symmetry(turned: np.ndarray) -> bool:
        gaps = abs(turned[:, None] - points).min(axis=1)
        return bool(gaps.max() < 0.05 * constellation.min_distance)

    order = next(n for n in (16, 8, 4, 3, 2, 1) if is_symmetry(points * np.exp(2j * np.pi / n)))
    # GNU Radio's Costas loop for 8-PSK settles half a step from the axes, and a loop for QPSK may
    # leave BPSK on either axis.
    turns = {8: 16, 2: 4}.get(order, order)
    mirrored = (False,) if np.allclose(points.imag, 0) else (False, True)
    return [(360 * turn / turns, is_mirrored) for is_mirrored in mirrored for turn in range(turns)]
