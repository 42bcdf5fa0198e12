"""The LDPC codes of 5G NR: the base graph, the lifting size and the bits that are sent."""

from functools import cache

import numpy as np

from ... import _checks as check
from .base_graphs import BASE_GRAPHS
from .encoder import Equation, LdpcEncoder, row_equation
from .graph import Graph, Positions

MIN_MESSAGE_BITS, MAX_MESSAGE_BITS = 12, 8448
_CORE_ROWS = 4
_PUNCTURED_COLUMNS = 2
_LARGE_Z, _MAX_Z = 128, 384
_MESSAGE_COLUMNS = {1: 22, 2: 10}
#: Each lifting size, and the set that it belongs to.
_SETS = {
    a << j: index
    for index, a in enumerate((2, 3, 5, 7, 9, 11, 13, 15))
    for j in range(8)
    if a << j <= _MAX_Z
}


def usual_base_graph(k: int, n: int) -> int:
    """A released format, so k is held against the limits that the standard has for k less a CRC."""
    is_second = k <= 292 or (k <= 3824 and k / n <= 0.67) or (k <= 3840 and k / n <= 0.25)
    return 2 if is_second else 1


def construct(k: int, n: int, base_graph: int) -> tuple[Graph, Positions, LdpcEncoder]:
    """The graph has only the rows whose parity is sent."""
    width = _MESSAGE_COLUMNS[base_graph]
    check.integer(f"k, for base graph {base_graph},", k, MIN_MESSAGE_BITS, width * _MAX_Z)
    filled = width if base_graph == 1 or k > 640 else 9 if k > 560 else 8 if k > 192 else 6
    z = min(size for size in _SETS if size * filled >= k)
    table = _table(base_graph)
    parity_sent = n - k + _PUNCTURED_COLUMNS * z
    height = min(max(_CORE_ROWS, -(-parity_sent // z)), table[-1, 0] + 1)
    table = table[table[:, 0] < height]
    # The other rows only add parity bits, which settle an iteration later than the message. But a
    # small core would pass wrong messages.
    decisive = _CORE_ROWS if z >= _LARGE_Z else height
    edges = table[:, 0], table[:, 1], table[:, 2 + _SETS[z]] % z
    graph = Graph(z, (height, width + height), *edges, decisive)
    circular_buffer = np.r_[_PUNCTURED_COLUMNS * z : k, width * z : (width + height) * z]
    positions = Positions(np.arange(k), np.resize(circular_buffer, n), np.arange(k, width * z))
    return graph, positions, LdpcEncoder(graph, positions, _equations(graph, width))


def _equations(graph: Graph, first: int) -> list[Equation]:
    """In the sum of the core rows, every parity block cancels but one in column `first`."""
    core = graph.rows < _CORE_ROWS
    shifts = graph.shifts[core & (graph.columns == first)]
    known = core & (graph.columns < first)
    total = Equation(
        first, graph.columns[known], graph.shifts[known] - np.bitwise_xor.reduce(shifts)
    )
    # The last core row is then redundant, and each other row has one new column.
    rows = [row for row in range(graph.shape[0]) if row != _CORE_ROWS - 1]
    return [total, *(row_equation(graph, row, first + 1 + i) for i, row in enumerate(rows))]


@cache
def _table(base_graph: int) -> np.ndarray:
    """For each edge: its row, its column and its eight shifts."""
    edges = []
    for row, text in enumerate(BASE_GRAPHS[base_graph].split(";")):
        for entry in text.split():
            column, _, shifts = entry.partition(":")
            edges.append([row, int(column), *map(int, shifts.split(",") if shifts else [0] * 8)])
    return np.array(edges)
