"""Systematic encoding, by solving the parity checks for one column after another."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...jit import kernel
from ...jit.simd import LANES, load, splat, store
from ..block import gf2
from .graph import Graph, Positions

#: The most entries, zeros included, of the part of H that needs Gaussian elimination.
MAX_DENSE_ENTRIES = 1 << 26


class Equation(NamedTuple):
    """The block `target` is the sum of the blocks `columns`, each read with its shift."""

    target: int
    columns: np.ndarray
    shifts: np.ndarray


class DensePart(NamedTuple):
    """The bits at `targets` are a linear map of the message."""

    targets: np.ndarray
    of_message: gf2.LinearMap


class LdpcEncoder:
    """Finds the parity bits of the dense part, if there is one, and then solves the equations."""

    def __init__(
        self,
        graph: Graph,
        positions: Positions,
        equations: list[Equation],
        dense: DensePart | None = None,
    ) -> None:
        self._z, self._dense, none = graph.z, dense, [np.zeros(0, np.int64)]
        # A block is stored twice in a row, so that any rotation of it is contiguous.
        stride = 2 * graph.z + LANES
        self._size = graph.shape[1] * stride
        given = np.append(positions.message, dense.targets if dense else none[0])
        self._given, self._sent = (
            (columns // graph.z * stride + columns % graph.z).astype(np.uint32)
            for columns in (given, positions.sent)
        )
        self._targets = np.array([each.target * stride for each in equations], np.int64)
        self._starts = np.cumsum([0, *(len(each.columns) for each in equations)])
        self._sources = np.concatenate(
            none + [each.columns * stride + each.shifts % graph.z for each in equations]
        )

    def __call__(self, messages: np.ndarray) -> np.ndarray:
        """A row of code bits for each row of message bits."""
        given = np.hstack(
            [messages, self._dense.of_message(messages)] if self._dense else [messages]
        )
        words = np.empty((len(given), len(self._sent)), np.uint8)
        equations = self._targets, self._starts, self._sources
        bits = np.zeros(self._size, np.uint8)
        _encode(given, self._given, self._z, *equations, bits, self._sent, words)
        return words


def row_equation(graph: Graph, row: int, target: int) -> Equation:
    """One row of H, solved for one of its columns."""
    edges = slice(*np.searchsorted(graph.rows, [row, row + 1]))
    columns, shifts = graph.columns[edges], graph.shifts[edges]
    others = columns != target
    return Equation(target, columns[others], shifts[others] - shifts[~others])


def systematic(graph: Graph, sent: np.ndarray | None = None) -> tuple[Positions, LdpcEncoder]:
    """For any H with z = 1. The message is the first k columns if H allows, or else the last k.

    If it allows neither, the parity bits lie as far to the right as they can.
    """
    columns = np.arange(graph.shape[1])
    message, equations, dense = _solved(graph, columns[::-1])
    if not len(message):
        raise ValueError(
            f"parity_check has rank {len(columns)} and as many columns, which leaves no message "
            "bits. Is it transposed?"
        )
    if message[-1] >= len(message):
        with suppress(ValueError):  # From this end, the elimination may be too large.
            mirrored = _solved(graph, columns)
            if mirrored[0][0] == len(columns) - len(message):
                message, equations, dense = mirrored
    positions = Positions(message, columns if sent is None else sent, columns[:0])
    return positions, LdpcEncoder(graph, positions, equations, dense)


def _solved(graph: Graph, order: np.ndarray) -> tuple[np.ndarray, list[Equation], DensePart | None]:
    """The message columns, and how to find the others. Those early in `order` become parity."""
    equations, is_left = _triangular_part(graph, order)
    rows, columns = graph.ones()
    if is_left.sum() * len(order) > MAX_DENSE_ENTRIES:
        raise ValueError(
            f"parity_check is too large: {is_left.sum()} rows of {len(order)} bits are not "
            "triangular at the right end, and Gaussian elimination is limited to 2^26 entries"
        )
    matrix = np.zeros((is_left.sum(), len(order)), np.uint8)
    matrix[(np.cumsum(is_left) - 1)[rows[is_left[rows]]], columns[is_left[rows]]] = 1
    reduced, pivots = gf2.reduced(matrix, order)
    message = np.setdiff1d(order, [*pivots, *(each.target for each in equations)])
    dense = DensePart(pivots, gf2.LinearMap(reduced[:, message].T)) if len(pivots) else None
    return message, equations, dense


def _triangular_part(graph: Graph, order: np.ndarray) -> tuple[list[Equation], np.ndarray]:
    """Peel off rows for as long as the next column lies in only one of those that are left.

    The result is their equations, in the order of solving, and a flag for each row that is left.
    """
    by_column = np.argsort(graph.columns, kind="stable")
    starts = np.searchsorted(graph.columns[by_column], np.arange(len(order) + 1))
    equations, is_left = [], np.ones(graph.shape[0], bool)
    for column in order:
        rows = graph.rows[by_column[starts[column] : starts[column + 1]]]
        if len(rows := rows[is_left[rows]]) != 1:
            break
        equations.append(row_equation(graph, rows[0], column))
        is_left[rows] = False
    return equations[::-1], is_left


@kernel
def _encode(
    given: np.ndarray,
    given_at: np.ndarray,
    z: int,
    targets: np.ndarray,
    starts: np.ndarray,
    sources: np.ndarray,
    bits: np.ndarray,
    sent_at: np.ndarray,
    words: np.ndarray,
) -> None:
    for word in range(len(given)):
        for i in range(len(given_at)):
            bits[given_at[i]] = bits[given_at[i] + np.uint32(z)] = given[word, i]
        for equation in range(len(targets)):
            target = targets[equation]
            for i in range(0, z, LANES):
                total = splat(np.uint8(0))
                for term in range(starts[equation], starts[equation + 1]):
                    total = total ^ load(bits, sources[term] + i)
                store(bits, target + i, total)
            for i in range(0, z, LANES):
                store(bits, target + z + i, load(bits, target + i))
        for i in range(len(sent_at)):
            words[word, i] = bits[sent_at[i]]
