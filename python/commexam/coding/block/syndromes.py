"""Decoding by a table of coset leaders: the lowest-weight error pattern of each syndrome."""

import numpy as np

from ...jit import kernel
from .gf2 import LinearMap, column_numbers

MAX_PARITY_BITS = 20
_MAX_LEADERS = 1 << 16


class SyndromeTable:
    """Stores one error position per leader. Without that error, it is another syndrome's leader."""

    def __init__(self, parity_check: np.ndarray) -> None:
        self._columns = column_numbers(parity_check)
        self._syndromes = LinearMap(parity_check[::-1].T)
        self._weight, self._place = _breadth_first(self._columns, 1 << len(parity_check))

    def correct(self, words: np.ndarray, limit: int) -> np.ndarray:
        return self._flip(words, self._syndromes.packed(words).view(np.int64).ravel(), limit)

    def leaders(self) -> np.ndarray:
        """One leader per syndrome, in order."""
        patterns = np.zeros((len(self._weight), len(self._columns)), np.uint8)
        self._flip(patterns, np.arange(len(patterns)), len(self._columns))
        return patterns

    def all_leaders(self, syndrome: int) -> np.ndarray:
        """Every lowest-weight pattern of one syndrome, in order."""
        found, rests = np.full((1, 1), -1), np.array([syndrome])
        for weight in reversed(range(self._weight[syndrome])):
            found_next, rests_next = [], []
            for place, column in enumerate(self._columns):
                fits = (self._weight[rests ^ column] == weight) & (found[:, -1] < place)
                found_next.append(np.c_[found[fits], np.full(fits.sum(), place)])
                rests_next.append(rests[fits] ^ column)
            found, rests = np.vstack(found_next), np.concatenate(rests_next)
            if len(found) > _MAX_LEADERS:
                raise ValueError(
                    f"syndrome has too many leaders to list: over {_MAX_LEADERS} tried"
                )
        patterns = np.zeros((len(found), len(self._columns)), np.uint8)
        np.put_along_axis(patterns, found[:, 1:], 1, axis=1)
        return np.unique(patterns, axis=0)

    def _flip(self, words: np.ndarray, syndromes: np.ndarray, limit: int) -> np.ndarray:
        return _flip(words, syndromes, limit, self._columns, self._weight, self._place)


@kernel
def _breadth_first(columns: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """The weight of each syndrome's leader, and the place of one of its errors."""
    weight, place = np.zeros(size, np.uint8), np.zeros(size, np.uint16)
    queue, queued = np.zeros(size, np.uint32), 1
    for head in range(size):
        if queued == size:
            break
        for i in range(len(columns)):
            syndrome = queue[head] ^ columns[i]
            if syndrome and not weight[syndrome]:
                weight[syndrome], place[syndrome] = weight[queue[head]] + 1, i
                queue[queued] = syndrome
                queued += 1
    return weight, place


@kernel
def _flip(
    words: np.ndarray,
    syndromes: np.ndarray,
    limit: int,
    columns: np.ndarray,
    weight: np.ndarray,
    place: np.ndarray,
) -> np.ndarray:
    counts = np.empty(len(words), np.int16)
    for word in range(len(words)):
        syndrome = syndromes[word]
        counts[word] = np.int16(weight[syndrome]) if weight[syndrome] <= limit else -1
        # The first flip has no branch, which noise would make unpredictable.
        words[word, place[syndrome]] ^= np.uint8(counts[word] > 0)
        for _ in range(1, counts[word]):
            syndrome ^= columns[place[syndrome]]
            words[word, place[syndrome]] ^= 1
    return counts
