"""Puncturing: code bits left out in a repeating pattern."""

from fractions import Fraction

import numpy as np

from .._streaming import Processor
from ..jit import kernel

#: The usual patterns for the generators 133 171, by rate.
STANDARD_PATTERNS = {"1/2": None, "2/3": "1110", "3/4": "111001", "5/6": "1110011001"}


def kept_count(pattern: np.ndarray, total: int) -> int:
    """How many of the first `total` code bits are sent."""
    periods, rest = divmod(total, len(pattern))
    flags = pattern.tobytes()  # far quicker than NumPy on so few items
    return periods * flags.count(1) + flags.count(1, 0, rest)


def puncture(frames: np.ndarray, pattern: np.ndarray) -> np.ndarray:
    """The sent items of each row; the pattern restarts with each."""
    if 0 not in pattern.tobytes():
        return frames
    return frames.compress(_repeated(pattern, frames.shape[-1]), axis=-1)


def depuncture(llrs: np.ndarray, pattern: np.ndarray, total: int) -> np.ndarray:
    """Rows of `total` LLRs, with an erasure for each that was not sent."""
    if 0 not in pattern.tobytes():
        return llrs.reshape(-1, total)
    rows = llrs.reshape(-1, kept_count(pattern, total))
    full = np.zeros((len(rows), total), np.float32)
    _spread(rows, np.flatnonzero(pattern), len(pattern), full)
    return full


class Puncturer(Processor):
    def __init__(self, pattern: np.ndarray) -> None:
        self._pattern = pattern
        super().__init__(np.uint8, np.uint8, Fraction(int(pattern.sum()), len(pattern)))

    def output_index(self, input_index: int) -> int:
        return kept_count(self._pattern, input_index)

    def _reset(self) -> None:
        self._phase = 0

    def _process(self, items: np.ndarray) -> np.ndarray:
        if self.rate == 1:
            return items
        pattern = np.roll(self._pattern, -self._phase)
        self._phase = (self._phase + len(items)) % len(pattern)
        return puncture(items, pattern)


class Depuncturer(Processor):
    """Its output ends with the last LLR that was sent."""

    def __init__(self, pattern: np.ndarray) -> None:
        self._pattern = pattern
        self._sent = np.flatnonzero(pattern)
        super().__init__(np.float32, np.float32, Fraction(len(pattern), len(self._sent)))

    def output_index(self, input_index: int) -> int:
        periods, rest = divmod(input_index, len(self._sent))
        return periods * len(self._pattern) + int(self._sent[rest])

    def _reset(self) -> None:
        self._taken = self._given = 0

    def _process(self, items: np.ndarray) -> np.ndarray:
        if self.rate == 1 or not len(items):
            return items
        pattern = np.roll(self._pattern, -self._given)
        self._taken += len(items)
        before, self._given = self._given, self.output_index(self._taken - 1) + 1
        return depuncture(items, pattern, self._given - before).ravel()


def _repeated(pattern: np.ndarray, total: int) -> np.ndarray:
    return np.tile(pattern.astype(bool), -(-total // len(pattern)))[:total]


@kernel
def _spread(llrs: np.ndarray, sent: np.ndarray, period: int, full: np.ndarray) -> None:
    for row in range(len(llrs)):
        for k in range(len(sent)):
            place = np.uint64(sent[k])
            for i in range(k, llrs.shape[1], len(sent)):
                full[row, place] = llrs[row, np.uint64(i)]
                place += np.uint64(period)
