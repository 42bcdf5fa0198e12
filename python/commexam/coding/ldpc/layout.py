"""Where the decoder keeps the LLR of each bit, so that every step works on whole vectors.

With blocks of z > 1, the lanes of a vector are neighbouring checks of one word, so a single word is
decoded at full speed. A layer leaves each of its columns rotated as it read it, which makes every
store contiguous. A copy of a column's first vector follows it, for the loads that wrap around.

With z = 1, each lane holds another word.
"""

from typing import NamedTuple

import numpy as np

from ...jit.simd import LANES
from .graph import Graph, Positions


class SlotLayout(NamedTuple):
    """A slot is one vector of one edge. The slots are in the order [layer, vector, edge]."""

    z: int
    #: The vectors in a column, without the copy.
    vectors: int
    #: The distance from one column to the next.
    stride: int
    #: The items of all columns, and those that a layer or a word's input needs beside them.
    size: int
    scratch_size: int
    #: The first of the layers that decide whether a word is decoded.
    first_decisive: int
    row_starts: np.ndarray
    #: Where the column of each edge begins.
    column_at: np.ndarray
    #: Where each slot reads its bits during an iteration, and where between two iterations.
    read_at: np.ndarray
    check_at: np.ndarray
    #: Where these bits are between two iterations.
    message_at: np.ndarray
    sent_at: np.ndarray
    fillers_at: np.ndarray


def layout_of(graph: Graph, positions: Positions) -> SlotLayout:
    """The last row is the first layer, which saves a 5G code a tenth of its iterations."""
    rows = graph.shape[0] - 1 - graph.rows[::-1]
    graph = graph._replace(rows=rows, columns=graph.columns[::-1], shifts=graph.shifts[::-1])
    z, vectors = graph.z, -(-graph.z // LANES)
    stride = (vectors + (z > 1)) * LANES
    # Before each edge, its column has the rotation of the edge before, cyclically.
    by_column = np.argsort(graph.columns, kind="stable")
    columns, shifts = graph.columns[by_column], graph.shifts[by_column]
    is_last = np.diff(columns, append=-1) != 0
    resting, before = np.zeros(graph.shape[1], np.int64), np.empty_like(shifts)
    resting[columns[is_last]] = shifts[is_last]
    before[by_column] = np.where(np.roll(is_last, 1), resting[columns], np.roll(shifts, 1))

    vector, edge = np.indices((vectors, len(shifts))).reshape(2, -1)
    slots = np.argsort(graph.rows[edge], kind="stable")
    vector, edge = vector[slots], edge[slots]

    def at(columns: np.ndarray, bits: np.ndarray, rotations: np.ndarray) -> np.ndarray:
        return (columns * stride + (bits - rotations) % z).astype(np.uint32)

    first_bits = vector * LANES + graph.shifts[edge]
    return SlotLayout(
        z,
        vectors,
        stride,
        graph.shape[1] * stride,
        max(3 * LANES * max(vectors, int(np.diff(graph.row_starts).max())), len(positions.sent)),
        graph.shape[0] - graph.decisive_rows,
        graph.row_starts.astype(np.uint32),
        (graph.columns * stride).astype(np.uint32),
        at(graph.columns[edge], first_bits, before[edge]),
        at(graph.columns[edge], first_bits, resting[graph.columns[edge]]),
        *(at(bits // z, bits, resting[bits // z]) for bits in positions),
    )
