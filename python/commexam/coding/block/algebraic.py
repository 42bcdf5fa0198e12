"""The algebraic decoder of BCH and Reed-Solomon codes.

Read `reed_solomon/plain.py` first: it does the same in NumPy, in the textbook's symbols.
"""

import numpy as np

from ...jit import inlined, kernel
from .field import GaloisField


class AlgebraicDecoder:
    """For words that are 0 at a^first_root and at the following powers of a.

    `places[p]` is where a word has the coefficient of X^p.
    """

    def __init__(self, field: GaloisField, first_root: int, places: np.ndarray) -> None:
        self._code = first_root, np.array(places, np.int64), field.exp, field.log

    def correct(
        self, words: np.ndarray, syndromes: np.ndarray, limit: int, erased: np.ndarray | None = None
    ) -> np.ndarray:
        """Correct up to `limit` errors, and the erasures, in each row of `words`, in place.

        The result is the number of symbols changed in each, or -1 for a word that is left alone.
        """
        flags = np.zeros((0, 0), bool) if erased is None else np.array(erased, bool, order="C")
        changed = np.zeros(len(words), np.int16)
        work = np.zeros((5, max(syndromes.shape[1] + 1, words.shape[1])), np.int64)
        syndromes = np.ascontiguousarray(syndromes, np.uint16)
        _correct(words, syndromes, flags, limit, *self._code, work, changed)
        return changed


@kernel
def _correct(
    words: np.ndarray,
    syndromes: np.ndarray,
    erased: np.ndarray,
    limit: int,
    first_root: int,
    places: np.ndarray,
    exp: np.ndarray,
    log: np.ndarray,
    work: np.ndarray,
    changed: np.ndarray,
) -> None:
    log_syndromes, locator, roots, previous, spare = work[0], work[1], work[2], work[3], work[4]
    count = syndromes.shape[1]
    for word in range(len(words)):
        erasures = nonzero = 0
        for j in range(count):
            nonzero |= syndromes[word, j]
            log_syndromes[j], locator[j + 1] = log[syndromes[word, j]], 0
        # The locator starts as the product of 1 + a^p X over the erasures.
        locator[0] = exp[0]
        for p in range(erased.shape[1]):
            if erased[word, places[p]]:
                erasures += 1
                for i in range(min(erasures, count), 0, -1):
                    locator[i] ^= exp[log[locator[i - 1]] + p]
        if not nonzero and erasures <= count:
            continue
        degree = _berlekamp_massey(
            log_syndromes, count, erasures, locator, previous, spare, exp, log
        )
        if (
            degree - erasures > min(limit, (count - erasures) // 2)
            or _chien_search(locator, degree, len(places), roots, exp, log) < degree
        ):
            changed[word] = -1
            continue
        for j in range(degree):  # The evaluator is the syndromes times the locator.
            spare[j] = _product_term(locator, j, log_syndromes, j, exp, log)
        for root in range(degree):
            error = _forney(locator, spare, degree, roots[root], first_root, exp, log)
            words[word, places[roots[root]]] ^= error
            changed[word] += error != 0


@inlined
def _berlekamp_massey(
    log_syndromes: np.ndarray,
    count: int,
    erasures: int,
    locator: np.ndarray,
    previous: np.ndarray,
    spare: np.ndarray,
    exp: np.ndarray,
    log: np.ndarray,
) -> int:
    """Extend the locator of the erasures to the errors, and give its degree."""
    n = len(log) - 1
    for i in range(count + 1):
        previous[i] = log[locator[i]]
    degree, shift, log_last = erasures, 1, 0
    for j in range(erasures, count):
        discrepancy = _product_term(locator, min(degree, j), log_syndromes, j, exp, log)
        if discrepancy:
            log_scale = (log[discrepancy] - log_last) % n
            for i in range(j + 2):
                spare[i] = log[locator[i]]
                if i >= shift:
                    locator[i] ^= exp[log_scale + previous[i - shift]]
            if 2 * degree <= j + erasures:
                for i in range(j + 2):
                    previous[i] = spare[i]
                degree, shift, log_last = j + 1 + erasures - degree, 0, log[discrepancy]
        shift += 1
    return degree


@inlined
def _product_term(
    locator: np.ndarray,
    degree: int,
    log_syndromes: np.ndarray,
    j: int,
    exp: np.ndarray,
    log: np.ndarray,
) -> int:
    """The coefficient of X^j in the locator times the syndromes."""
    total = 0
    for i in range(degree + 1):
        total ^= exp[log[locator[i]] + log_syndromes[j - i]]
    return total


@inlined
def _chien_search(
    locator: np.ndarray,
    degree: int,
    length: int,
    roots: np.ndarray,
    exp: np.ndarray,
    log: np.ndarray,
) -> int:
    """Fill `roots` with each p for which the locator is 0 at a^-p, and count them."""
    n, found = len(log) - 1, 0
    for p in range(length):
        roots[p] = locator[0]
    for i in range(1, degree + 1):
        exponent = log[locator[i]]
        for p in range(length if locator[i] else 0):
            roots[p] ^= exp[np.uint64(exponent)]
            exponent += n - i if exponent < i else -i
    for p in range(length):
        if not roots[p]:
            roots[found] = p
            found += 1
    return found


@inlined
def _forney(
    locator: np.ndarray,
    evaluator: np.ndarray,
    degree: int,
    p: int,
    first_root: int,
    exp: np.ndarray,
    log: np.ndarray,
) -> int:
    """The error at X^p: the evaluator over the locator's derivative, both at a^-p."""
    n = len(log) - 1
    value = derivative = exponent = 0
    for i in range(degree):
        value ^= exp[log[evaluator[i]] + exponent]
        if i % 2 == 0:
            derivative ^= exp[log[locator[i + 1]] + exponent]
        exponent += n - p if exponent < p else -p
    return exp[log[value] + (p * (1 - first_root) - log[derivative]) % n]
