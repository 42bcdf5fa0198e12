"""Generator matrices from the other ways to give a code."""

import warnings
from math import lcm
from typing import Any

import numpy as np

from ... import _checks as check
from ...text import plain
from ...text.parse import lenient_bit_rows
from . import gf2, polynomials

MAX_LENGTH = 1024
GOLAY = "1 + X^2 + X^4 + X^5 + X^6 + X^10 + X^11"


def matrix(name: str, value: Any) -> np.ndarray:
    rows = lenient_bit_rows(name, value)
    if (
        isinstance(value, str)
        and name != "codebook"
        and len(plain.bit_rows(value)) == 1 < len(rows)
    ):
        # Words that make no code as rows are the groups of one row.
        rank = gf2.rank(rows)
        if rank == rows.shape[1] or (rank < len(rows) and name == "generator"):
            rows = rows.reshape(1, -1)
        warnings.warn(
            f"{name}: {value[:40]!r} is read as {len(rows)} by {rows.shape[1]} bits; put "
            "semicolons between rows, or leave out the spaces for one row",
            stacklevel=3,
        )
    check.integer(f"the length of the rows of {name}", rows.shape[1], 2, MAX_LENGTH)
    return rows


def of_codebook(codebook: Any) -> np.ndarray:
    words = matrix("codebook", codebook)
    k = len(words).bit_length() - 1
    if k < 1 or len(words) != 1 << k or len(np.unique(words, axis=0)) < len(words):
        raise ValueError("codebook must have 2, 4, 8... words, all different")
    basis = gf2.reduced(words, np.arange(words.shape[1]))[0]
    if len(basis) > k:
        raise ValueError("codebook is not linear: the sum of any two words must be one of them")
    in_order = words[1 << np.arange(k)[::-1]]
    return in_order if np.array_equal(gf2.span(in_order), words) else basis


def of_polynomial(n: int, polynomial: Any) -> np.ndarray:
    n = check.integer("n", n, 2, MAX_LENGTH)
    divisor = polynomials.parsed("polynomial", polynomial)
    other, taken = polynomials.other_reading(polynomial), polynomials.written(divisor)
    hint = ""
    if other is not None and _generates(other, n) and not np.array_equal(other, divisor):
        hint = f'. If you meant "{polynomials.written(other)}", write that'
    if not _generates(divisor, n):
        if not hint:
            check.integer("the degree of polynomial", len(divisor) - 1, 1, n - 1)
        raise ValueError(
            f"polynomial {taken} does not divide X^{n} + 1, so it generates no cyclic code of "
            f"length {n}{hint}"
        )
    if hint:
        warnings.warn(f"polynomial: {polynomial!r} is read as {taken}{hint}", stacklevel=3)
    return polynomials.shifts(divisor, n)


def _generates(polynomial: np.ndarray, n: int) -> bool:
    return 1 < len(polynomial) <= n and polynomials.cofactor(polynomial, n) is not None


def systematic(generator: np.ndarray, identity: str) -> np.ndarray:
    side = check.choice("identity", identity, ("left", "right"))
    rows = gf2.reduced(generator, gf2.end_columns(generator, side))[0]
    if len(rows) < len(generator):
        raise ValueError(
            f"identity cannot be on the {side}: those {len(generator)} columns of the generator "
            "are dependent"
        )
    return rows


def extended(generator: np.ndarray) -> np.ndarray:
    return np.c_[generator, np.bitwise_xor.reduce(generator, axis=1)]


def concatenated(outer: np.ndarray, inner: np.ndarray) -> np.ndarray:
    between = lcm(outer.shape[1], len(inner))
    n = between // len(inner) * inner.shape[1]
    check.integer("the length of outer and inner together", n, 2, MAX_LENGTH)
    first = np.kron(np.eye(between // outer.shape[1], dtype=np.uint8), outer)
    return gf2.LinearMap(inner)(first.reshape(-1, len(inner))).reshape(-1, n)


def is_transposed(shape: tuple[int, ...], rank: int) -> bool:
    """A transposed H is tall, and its code has a message bit only for each dependent row of H."""
    return shape[0] > shape[1] > 8 * (shape[1] - rank)


def check_upright(shape: tuple[int, ...], rank: int) -> None:
    """A tall H may also be one with many redundant checks, so only a plain case is refused."""
    tall = f"parity_check has {shape[0]} rows but only {shape[1]} columns"
    advice = "If it is transposed, give it with a row for each check and a column for each bit"
    if is_transposed(shape, rank):
        raise ValueError(f"{tall}, and leaves {shape[1] - rank} message bits. {advice}")
    if shape[0] > shape[1]:
        warnings.warn(f"{tall}. {advice}", stacklevel=3)
