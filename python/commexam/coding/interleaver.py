"""Interleavers."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._design import Design
from .._items import padded

MAX_LENGTH = 1 << 22


class Interleaver(Design):
    """Reorders frames of up to 2^22 items: output i is input `permutation[i]`.

    >>> Interleaver.block(2, 3).interleave([0, 1, 2, 3, 4, 5]).tolist()
    [0, 3, 1, 4, 2, 5]
    """

    permutation: np.ndarray
    _caption = "{0.length} items"

    def __init__(self, permutation: ArrayLike) -> None:
        self._define(permutation=check.permutation("permutation", permutation, MAX_LENGTH))

    @classmethod
    def block(cls, rows: int, columns: int) -> Interleaver:
        """Written row by row, read column by column."""
        rows = check.integer("rows", rows, 1, MAX_LENGTH)
        columns = check.integer("columns", columns, 1, MAX_LENGTH // rows)
        return cls(np.arange(rows * columns).reshape(rows, columns).T.ravel())

    @classmethod
    def random(cls, length: int, seed: int = 0) -> Interleaver:
        """The same for a seed on every machine, so that both ends of a link agree."""
        length = check.integer("length", length, 1, MAX_LENGTH)
        # Unlike the newer generators, RandomState promises never to change its stream.
        generator = np.random.RandomState(check.integer("seed", seed, 0, 2**32 - 1))
        return cls(generator.permutation(length))

    @property
    def length(self) -> int:
        return len(self.permutation)

    @cached_property
    def inverse(self) -> Interleaver:
        return Interleaver(np.argsort(self.permutation))

    def interleave(self, items: ArrayLike) -> np.ndarray:
        """Any number of frames. A partial last frame is completed with zeros."""
        frames = padded(np.ravel(items), self.length).reshape(-1, self.length)
        return frames.take(self.permutation, axis=1).ravel()

    def deinterleave(self, items: ArrayLike) -> np.ndarray:
        return self.inverse.interleave(items)
