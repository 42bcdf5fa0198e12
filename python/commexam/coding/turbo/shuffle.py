"""Reordering an array of vectors by a fixed plan. A cell is `row * LANES + lane`."""

from typing import NamedTuple

import numpy as np

from ...jit import inlined
from ...jit.simd import LANES, load, permuted, select, store

_ALL_LANES = (1 << LANES) - 1


class Shuffle(NamedTuple):
    """Where each cell comes from, for each of the two decoders.

    A row that comes from one row is shuffled as a whole, which is several times faster than cell by
    cell. The interleavers of LTE are designed to allow that.
    """

    cells: np.ndarray
    lanes: np.ndarray
    #: For each row: the one row that it comes from, or -1; and a mask of its lanes that are not 0.
    rows: np.ndarray
    used: np.ndarray


def planned(cells: np.ndarray, is_used: np.ndarray) -> Shuffle:
    """Both tables are [decoder, row, lane]. A cell that is not used becomes 0."""
    cells = np.where(is_used, cells, 0)
    rows = cells.max(axis=2) // LANES
    is_one_row = ((cells // LANES == rows[..., None]) | ~is_used).all(axis=2)
    return Shuffle(
        np.array(cells.reshape(2, -1), np.uint32, order="C"),
        np.array(cells.reshape(2, -1) % LANES, np.uint8, order="C"),
        np.array(np.where(is_one_row, rows, -1), np.int32, order="C"),
        lane_masks(is_used),
    )


def lane_masks(flags: np.ndarray) -> np.ndarray:
    return np.array(flags @ (1 << np.arange(LANES, dtype=np.int64)), np.uint32, order="C")


@inlined
def shuffle(plan: Shuffle, decoder: int, source: np.ndarray, target: np.ndarray) -> None:
    cells, lanes = plan.cells[decoder], plan.lanes[decoder]
    rows, used = plan.rows[decoder], plan.used[decoder]
    for row in range(len(rows)):
        at = row * LANES
        if rows[row] >= 0:
            store(target, at, permuted(load(source, rows[row] * LANES), load(lanes, at)))
        else:
            for lane in range(LANES):
                target[np.uint64(at + lane)] = source[cells[np.uint64(at + lane)]]
        if used[row] != _ALL_LANES:
            store(target, at, select(used[row], load(target, at), 0))
