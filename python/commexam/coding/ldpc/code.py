"""The design object of an LDPC code."""

from __future__ import annotations

import warnings
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._design import Design
from ..._files import FilePath
from ..._items import HardBitWatch, as_bits, as_decoder_input, padded
from ...text.parse import bit_rows
from ..block.decoder import whole_words
from ..block.generators import check_upright, is_transposed
from . import files, nr
from .decoder import LdpcDecoded, LdpcDecoder
from .encoder import LdpcEncoder, systematic
from .graph import MAX_LENGTH, Graph, Positions, lifted, unlifted

MAX_ONES = 1 << 20
#: Heavier columns would leave the 16-bit decoder too little range for each message.
MAX_COLUMN_WEIGHT = 127


class LdpcCode(Design):
    """A low-density parity-check code, with a systematic encoder.

    Args:
        parity_check: H, as nested lists, text, or a SciPy sparse matrix. Its rows may be dependent.

    >>> code = LdpcCode("110100; 011010; 101001")
    >>> code.encode([1, 0, 1]).tolist(), code.decode([4, 1, 3, 5, 4, -3]).tolist()
    ([1, 0, 1, 1, 1, 0], [1, 0, 1])
    """

    _graph: Graph
    _positions: Positions
    _encoder: LdpcEncoder
    _caption = "LDPC ({0.n},{0.k})"

    def __init__(self, parity_check: Any) -> None:
        if hasattr(parity_check, "tocoo"):
            matrix = parity_check.tocsr().tocoo()
            if ((matrix.data != 0) & (matrix.data != 1)).any():
                raise ValueError("parity_check must hold only 0 and 1")
        else:
            matrix = bit_rows("parity_check", parity_check)
        self._define_matrix(matrix.shape, *matrix.nonzero())

    @classmethod
    def from_alist(cls, path: FilePath) -> LdpcCode:
        """The code whose parity-check matrix is in a file in MacKay's alist format.

        A file that lists the rows before the columns is read so, with a warning.
        """
        shape, rows, columns = files.read_alist(path)
        if shape[0] > shape[1] and is_transposed(shape, _rank(shape[::-1], columns, rows)):
            warnings.warn(f"{path} lists its rows before its columns, and is read so", stacklevel=2)
            shape, rows, columns = shape[::-1], columns, rows
        code = cls.__new__(cls)
        cls._define_matrix(code, shape, rows, columns)
        return code

    @classmethod
    def from_base_matrix(cls, shifts: ArrayLike, z: int, punctured: ArrayLike = ()) -> LdpcCode:
        """A quasi-cyclic code, as standards print it.

        Args:
            shifts: for each block of z by z bits, how far the identity is shifted to the right,
                or -1 for an empty block.
            punctured: the block columns, counted from 0, that are not sent.

        >>> code = LdpcCode.from_base_matrix([[0, 1, -1], [2, -1, 0]], 3)
        >>> code.parity_check.toarray()[0].tolist()
        [1, 0, 0, 0, 1, 0, 0, 0, 0]
        """
        try:
            base = check.indices("shifts", np.add(shifts, 1), 1 << 30) - 1
            height, width = base.shape
        except (TypeError, ValueError):
            raise ValueError("shifts must be rows of one length, of integers from -1 up") from None
        z = check.integer("z", z, 1, MAX_LENGTH // max(height, width))
        rows, columns = np.nonzero(base >= 0)
        check.integer("the number of ones in parity_check", len(rows) * z, 1, MAX_ONES)
        graph = Graph(z, (height, width), rows, columns, base[rows, columns], height)
        unsent: Any = check.indices("punctured", punctured, width) if np.size(punctured) else []
        is_sent = ~np.isin(np.arange(width * z) // z, unsent)
        code = cls.__new__(cls)
        cls._define_matrix(code, (height * z, width * z), *graph.ones(), np.flatnonzero(is_sent))
        return code

    @classmethod
    def from_qc(cls, path: FilePath) -> LdpcCode:
        """The quasi-cyclic code in a file of AFF3CT's form.

        That is a line "columns rows Z", the matrix of `from_base_matrix`, and optionally a line
        with 1 for each block column that is sent and 0 for each that is not.
        """
        return cls.from_base_matrix(*files.read_qc(path))

    @classmethod
    def nr(cls, k: int, n: int, base_graph: int | None = None) -> LdpcCode:
        """The 5G NR code that sends k message bits, from 12 to 8448, as n code bits.

        It is one code block, with redundancy version 0, and without the CRC and the interleaver.

        Args:
            base_graph: 1 or 2. By default 2 for k up to 292, up to 3824 at a rate of at most 0.67,
                and up to 3840 at a rate of at most 0.25. TS 38.212 applies its limits to the
                payload A, before the CRC, and to the target rate R. For its choice, pass `2 if A <=
                292 or (A <= 3824 and R <= 0.67) or R <= 0.25 else 1`.
        """
        k = check.integer("k", k, nr.MIN_MESSAGE_BITS, nr.MAX_MESSAGE_BITS)
        n = check.integer("n", n, k + 1, MAX_LENGTH)
        usual = nr.usual_base_graph(k, n)
        number = check.integer("base_graph", usual if base_graph is None else base_graph, 1, 2)
        code = cls.__new__(cls)
        graph, positions, encoder = nr.construct(k, n, number)
        cls._define_parts(code, graph, positions, encoder, _base_graph=number)
        if n < k + graph.z and code.correct(-np.ones(n), 100).detected[0]:
            warnings.warn(
                f"n = {n} leaves belief propagation too few parity bits to recover the punctured "
                f"ones: every word will be flagged. From n = {k + graph.z} on it has enough",
                stacklevel=2,
            )
        return code

    @property
    def n(self) -> int:
        return len(self._positions.sent)

    @property
    def k(self) -> int:
        return len(self._positions.message)

    @property
    def rate(self) -> Fraction:
        return Fraction(self.k, self.n)

    @property
    def parity_check(self) -> Any:
        """H, as a SciPy sparse matrix. It also has the columns that are not sent."""
        from scipy.sparse import csr_matrix

        ones, shape = self._graph.ones(), np.multiply(self._graph.shape, self._graph.z)
        return csr_matrix((np.ones(len(ones[0]), np.uint8), ones), tuple(shape))

    @property
    def message_columns(self) -> np.ndarray:
        """The column of H of each message bit: the first k, or else the last k, if H allows."""
        return check.frozen(self._positions.message)

    @property
    def sent_columns(self) -> np.ndarray:
        """The column of H of each code bit: all in order, unless some are punctured."""
        return check.frozen(self._positions.sent)

    def encode(self, bits: ArrayLike) -> np.ndarray:
        """The codewords, end to end. A partial last message is completed with zeros."""
        return self._encoder(padded(as_bits(bits), self.k).reshape(-1, self.k)).ravel()

    def correct(
        self, soft_bits: ArrayLike, iterations: int = 20, method: str = "min-sum"
    ) -> LdpcDecoded:
        """For each word of LLRs: `messages`, the `iterations` taken, and errors `detected`.

        Args:
            iterations: the limit. A word stops as soon as it satisfies the checks.
            method: `"min-sum"`, with a correction, or `"sum-product"`, which needs true LLRs.
        """
        given = np.ravel(soft_bits)
        # The decoder deals with NaN and infinity itself, which saves a pass over float32 input.
        llrs = HardBitWatch(1)(given) if given.dtype == np.float32 else as_decoder_input(given)
        return self._decoder(whole_words("soft_bits", llrs, self.n), iterations, method)

    def decode(
        self, soft_bits: ArrayLike, iterations: int = 20, method: str = "min-sum"
    ) -> np.ndarray:
        """The messages of `correct`, end to end."""
        return self.correct(soft_bits, iterations, method).messages.ravel()

    def __repr__(self) -> str:
        if "_base_graph" in self._fields:
            return "LdpcCode.nr({_k}, {_n}, base_graph={_base_graph})".format(**self._fields)
        return f"<LdpcCode ({self.n}, {self.k}) with {self._graph.shape[0] * self._graph.z} checks>"

    def _define_matrix(
        self,
        shape: tuple[int, int],
        rows: np.ndarray,
        columns: np.ndarray,
        sent: np.ndarray | None = None,
    ) -> None:
        check.integer("the number of columns of parity_check", shape[1], 2, MAX_LENGTH)
        check.integer("the number of rows of parity_check", shape[0], 1, MAX_LENGTH)
        check.integer("the number of ones in parity_check", len(rows), 1, MAX_ONES)
        heaviest = int(np.bincount(columns).max())
        check.integer("the largest column weight of parity_check", heaviest, 1, MAX_COLUMN_WEIGHT)
        ones = np.sort(rows.astype(np.int64) * shape[1] + columns)
        rows, columns = np.divmod(ones, shape[1])
        positions, encoder = systematic(unlifted(shape, rows, columns), sent)
        k, n = len(positions.message), len(positions.sent)
        check_upright(shape, shape[1] - k)
        if n <= k:
            raise ValueError(f"punctured leaves {n} code bits for {k} message bits: it needs more")
        puncturing = {"_sent": positions.sent} if n < shape[1] else {}
        self._define_parts(
            lifted(shape, rows, columns), positions, encoder, _ones=ones, **puncturing
        )

    def _define_parts(
        self, graph: Graph, positions: Positions, encoder: LdpcEncoder, **fields: Any
    ) -> None:
        vars(self).update(_graph=graph, _positions=positions, _encoder=encoder)
        self._define(_k=self.k, _n=self.n, **fields)

    @cached_property
    def _decoder(self) -> LdpcDecoder:
        return LdpcDecoder(self._graph, self._positions)


def _rank(shape: tuple[int, int], rows: np.ndarray, columns: np.ndarray) -> int:
    order = np.lexsort((columns, rows))
    positions, _ = systematic(unlifted(shape, rows[order], columns[order]))
    return shape[1] - len(positions.message)
