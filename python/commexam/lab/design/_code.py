"""Any code."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ...chain.names import code_named
from ...coding import ConvolutionalCode
from ...coding.block import BlockCode
from ...coding.ldpc import LdpcCode
from ...coding.polar import PolarCode
from ...coding.reed_solomon import ReedSolomonCode
from ...coding.tcm import TcmCode
from ...text import parse
from ._answer import Answer
from ._block_code import block_code
from ._codebook import as_linear, nonlinear_code
from ._convolutional import convolutional_code
from ._graph_codes import graph_code
from ._reed_solomon import reed_solomon_code
from ._tcm import tcm_code
from ._trellis_code import TrellisProblem


def code(
    code: BlockCode
    | ConvolutionalCode
    | TcmCode
    | ReedSolomonCode
    | LdpcCode
    | PolarCode
    | ArrayLike,
    *,
    message: ArrayLike | None = None,
    received: ArrayLike | None = None,
    samples: ArrayLike | None = None,
    terminated: bool = False,
    inner: BlockCode | None = None,
    shift: ArrayLike | None = None,
    ebn0_db: float | None = None,
    noise_variance: float | None = None,
    priors: ArrayLike | None = None,
    max_log: bool = False,
) -> Answer:
    """What a code is, and how it encodes `message` and decodes `received` or `samples`.

    Args:
        code: a code, its name such as `"conv(7,5)"`, or the rows of a codebook, which need not be
            linear.
        message, received: bits, as numbers or as text; for a block code also a polynomial, and
            for Reed-Solomon the symbols.
        samples: real, where -1 stands for 0 and +1 for 1; or for TCM, complex.
        terminated: a trellis code's message is followed by a tail that leads to state 0.
        inner: a block code that follows the block code `code`.
        shift: a word of a block code, to shift cyclically.
        ebn0_db: adds the error rates with and without the code.
        noise_variance: N0, which adds BCJR decoding of a trellis code's `samples`.
        priors: for BCJR, the a priori LLR of each message bit.
        max_log: BCJR takes max for max*.

    >>> answer = code(BlockCode("01110; 10101"), received="11111")
    >>> answer["min_distance"], answer["decoded"].tolist()
    (3, [1, 1])
    """
    if isinstance(code, str) and re.match(
        r"(?i)\s*(?!np\.|array)[\w(, )/-]*?([a-z]{2}|\d/\d)(?!\w*\s*=)", code
    ):
        code = code_named(code)
    if received is not None and samples is not None:
        raise ValueError("give received or samples, not both")
    if ebn0_db is not None:
        ebn0_db = check.number("ebn0_db", ebn0_db, -100, 100)
    if isinstance(code, ConvolutionalCode | TcmCode):
        _refuse("block codes", inner=inner, shift=shift)
        if noise_variance is None:
            _refuse("BCJR decoding, which needs noise_variance", priors=priors, max_log=max_log)
        elif samples is None:
            raise ValueError("noise_variance is for BCJR decoding, which needs samples")
        problem = TrellisProblem(
            message, received, samples, terminated, ebn0_db, noise_variance, priors, max_log
        )
        if isinstance(code, ConvolutionalCode):
            return convolutional_code(code, problem)
        _refuse("binary codes; TCM takes samples", received=received)
        return tcm_code(code, problem)
    _refuse("convolutional codes and TCM", terminated=terminated, priors=priors, max_log=max_log)
    if isinstance(code, ReedSolomonCode | LdpcCode | PolarCode):
        _refuse("short binary block codes", inner=inner, shift=shift, ebn0_db=ebn0_db)
        if not isinstance(code, ReedSolomonCode):
            return graph_code(code, message, received, samples, noise_variance)
        _refuse("binary codes", samples=samples, noise_variance=noise_variance)
        return reed_solomon_code(code, message, received)
    _refuse("convolutional codes and TCM, LDPC and polar codes", noise_variance=noise_variance)
    if not isinstance(code, BlockCode | str | Sequence | np.ndarray):
        raise TypeError(
            f"code must be a BlockCode, ConvolutionalCode, TcmCode or codebook, not {code!r}"
        )
    notes: list[str] = []
    if not isinstance(code, BlockCode):
        words = parse.bit_rows("codebook", code)
        if (linear := as_linear(words, notes)) is None:
            _refuse("linear codes", samples=samples, inner=inner, shift=shift, ebn0_db=ebn0_db)
            return nonlinear_code(words, message, received)
        code = linear
    return block_code(code, message, received, samples, inner, shift, ebn0_db, notes)


def _refuse(purpose: str, **options: Any) -> None:
    for name, value in options.items():
        if value is not None and value is not False:
            raise ValueError(f"{name} is for {purpose}")
