"""Distance spectra: how many wrong paths or words lie at each distance from the right one."""

import heapq
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ... import _checks as check
from ..._items import bit_table
from ...chain.names import code_named
from ...coding import ConvolutionalCode
from ...coding.block import BlockCode
from ...coding.convolutional import weight_graph
from ...coding.tcm import TcmCode
from ...coding.tcm.code import tcm_codec
from ...trellis import Trellis

_MAX_BRANCH_PAIRS = 1 << 22
_MAX_LISTED_BITS = 16
_MAX_WORK = 1.5e9  # multiplications in one search: a few seconds
_MAX_HELD = 1 << 25
_UNIT = 2.0**-30  # sums of multiples of it are exact
_SAME = 1e-6

Code = ConvolutionalCode | TcmCode | BlockCode


class DistanceSpectrum(NamedTuple):
    """The counts are means over all messages, per trellis step or per word.

    >>> from gnuradio import commexam as cx
    >>> cx.lab.theory.distance_spectrum(cx.ConvolutionalCode("7 5")).paths[:3].tolist()
    [1.0, 2.0, 4.0]
    """

    #: Ascending. Hamming distances for a binary code, squared Euclidean ones for TCM.
    distances: np.ndarray
    #: The error events at each distance.
    paths: np.ndarray
    #: The wrong message bits of all those events together.
    bit_errors: np.ndarray


class _Edges(NamedTuple):
    """A graph of error events, which start and end in nodes where the two paths have merged."""

    source: np.ndarray
    target: np.ndarray
    distance: np.ndarray
    flips: np.ndarray


def as_code(code: Code | str) -> Code:
    return code_named(code) if isinstance(code, str) else code


def distance_spectrum(code: Code | str, terms: int = 10) -> DistanceSpectrum:
    """The first `terms` distances, 1 to 200, at which there are error events.

    For a block code with k above 16 that is not cyclic and systematic, `bit_errors` is a bound.

    >>> distance_spectrum(ConvolutionalCode([0o171, 0o133]), 3).bit_errors.tolist()
    [36.0, 211.0, 1404.0]
    """
    code = as_code(code)
    if not isinstance(code, Code):
        raise TypeError(f"code must be a ConvolutionalCode, TcmCode or BlockCode, not {code!r}")
    return _spectrum(code, check.integer("terms", terms, 1, 200))


@lru_cache(16)
def _spectrum(code: Code, terms: int) -> DistanceSpectrum:
    if isinstance(code, BlockCode):
        return DistanceSpectrum(*(check.frozen(column[:terms]) for column in word_spectrum(code)))
    if isinstance(code, TcmCode):
        points = code.constellation.points
        gaps = abs(points[:, None] - points) ** 2
        return pair_spectrum(code.trellis, gaps, tcm_codec(code).pairs.state_shares, terms)
    if code.is_catastrophic:
        raise ValueError("code is catastrophic: it has endless events at one distance")
    graph = weight_graph(code)
    source, word = np.indices(graph.target.shape).reshape(2, -1)
    edges = _Edges(source, graph.target.ravel(), graph.weight.ravel(), _ones(word))
    return _search(edges, 1, graph.at_rest, graph.at_rest / graph.at_rest.sum(), terms)


def word_spectrum(code: BlockCode) -> DistanceSpectrum:
    counts = np.array(code.weight_distribution, float)
    weights = np.flatnonzero(counts)[1:]
    if code.k <= _MAX_LISTED_BITS:
        flips = np.bincount(code.codebook.sum(axis=1, dtype=int), bit_table(code.k).sum(axis=1))
    else:
        share = np.arange(code.n + 1) / code.n if spreads_errors_evenly(code) else 1
        flips = counts * share * code.k
    return DistanceSpectrum(weights.astype(float), counts[weights], flips[weights])


def spreads_errors_evenly(code: BlockCode) -> bool:
    """In a cyclic, systematic code a message bit is wrong as often as any bit of the word."""
    alone = code.generator[:, code.generator.sum(axis=0) == 1]
    return code.generator_polynomial is not None and bool(alone.any(axis=1).all())


def pair_spectrum(
    trellis: Trellis, gaps: np.ndarray, shares: np.ndarray, terms: int
) -> DistanceSpectrum:
    """For any trellis, from the distances between its outputs and each state's probability."""
    check.integer("the square of the branches", trellis.output.size**2, 1, _MAX_BRANCH_PAIRS)
    state, word = np.indices(trellis.output.shape).reshape(2, -1)
    following, output = trellis.next_state.ravel(), trellis.output.ravel()
    edges = _Edges(
        np.add.outer(state * trellis.states, state).ravel(),
        np.add.outer(following * trellis.states, following).ravel(),
        gaps[np.ix_(output, output)].ravel(),
        _ones(np.bitwise_xor.outer(word, word).ravel()),
    )
    merged = np.eye(trellis.states, dtype=bool).ravel()
    return _search(edges, 1 / trellis.inputs, merged, np.diag(shares).ravel(), terms)


def _search(
    edges: _Edges, chance: float, at_rest: np.ndarray, start: np.ndarray, terms: int
) -> DistanceSpectrum:
    """Extends all the paths of the least distance so far by one step, again and again."""
    gaps, step = _steps(edges, chance, at_rest)
    queue: list[float] = []
    fronts: dict[float, np.ndarray] = {}  # by distance: the paths into each node, and their errors
    found: dict[float, np.ndarray] = {}
    distance, front = 0.0, np.array([start, 0 * start])
    for _ in range(int(_MAX_WORK / (step.nnz + step.shape[0] + 2000 * len(gaps)))):
        for gap, reached in zip(
            gaps, (step @ front.ravel()).reshape(len(gaps), 2, -1), strict=True
        ):
            if reached.any():
                if distance + gap not in fronts:
                    heapq.heappush(queue, distance + gap)
                fronts[distance + gap] = fronts.get(distance + gap, 0) + reached
        if not queue or queue[0] > distance + _SAME:
            if not queue or len(found) == terms:
                return _listed(found)
            distance = queue[0]
        front = np.zeros_like(front)
        while queue and queue[0] <= distance + _SAME:
            front += fronts.pop(heapq.heappop(queue))
        if front[:, at_rest].any():
            found[distance] = found.get(distance, 0) + front[:, at_rest].sum(axis=1)
            front[:, at_rest] = 0
        if len(fronts) * front.size > _MAX_HELD:
            break
    raise ValueError(f"terms: this trellis has too many distances to find the first {terms}")


def _listed(found: dict[float, np.ndarray]) -> DistanceSpectrum:
    paths, bit_errors = check.frozen(list(found.values())).T
    return DistanceSpectrum(check.frozen(np.round(list(found), 7)), paths, bit_errors)


def _steps(edges: _Edges, chance: float, at_rest: np.ndarray) -> tuple[list[float], Any]:
    """The distances of branches, and a sparse matrix with a band of rows for each.

    It acts on the paths into each node, followed by the bit errors that they carry.
    """
    from scipy import sparse

    wrong = (edges.flips > 0) | ~at_rest[edges.source]
    source, target, distance, flips = (column[wrong] for column in edges)
    gaps, band = np.unique(np.round(distance / _UNIT) * _UNIT, return_inverse=True)
    nodes = len(at_rest)
    rows, shape = 2 * nodes * band + target, (2 * nodes * len(gaps), nodes)
    paths = sparse.coo_matrix((np.full(len(rows), chance), (rows, source)), shape).tocsr()
    errors = sparse.coo_matrix((chance * flips, (rows + nodes, source)), shape).tocsr()
    kept = paths.tocoo()
    carried = sparse.coo_matrix((kept.data, (kept.row + nodes, kept.col)), shape)
    return gaps.tolist(), sparse.hstack([paths + errors, carried], "csr", float)


def _ones(words: np.ndarray) -> np.ndarray:
    return bit_table(8).sum(axis=1, dtype=float)[words]
