"""Polynomials modulo 2, as arrays with the constant term first."""

import numbers
import re
from typing import Any

import numpy as np

from ...text import parse

_PREFIXED_INTEGER = r"0b[01]+|0o[0-7]+|0x[0-9a-f]+"


def parsed(name: str, value: Any) -> np.ndarray:
    """From text such as `1 + X^3 + X^4`, coefficients, or an integer whose bit i is that of X^i."""
    if isinstance(value, str) and re.fullmatch(_PREFIXED_INTEGER, value.strip(), re.IGNORECASE):
        value = int(value, 0)
    if isinstance(value, numbers.Integral) and int(value) > 0:
        value = f"{value:b}"[::-1]
    if not isinstance(value, str):
        rows = parse.bit_rows(name, value)
        if min(rows.shape) > 1:
            raise ValueError(f"{name} must be one row of coefficients")
        terms = rows.ravel()
    elif parse.is_polynomial(value):
        terms = parse.polynomial(name, value)
    elif re.search(r"[2-9]", value):
        raise ValueError(
            f"{name} must be like 1 + X + X^3, its coefficients 1 1 0 1, or an integer with its "
            f"base, such as 0o13 for octal; not {value!r}"
        )
    else:
        terms = parse.bits(name, value)
    if not terms.any():
        raise ValueError(f"{name} must have coefficients that are not all 0")
    return np.trim_zeros(terms, "b")


def other_reading(value: Any) -> np.ndarray | None:
    """What plain digits may also mean: a binary or octal number, highest power first."""
    digits = str(value).strip()
    if re.fullmatch(r"1[01]*", digits):
        return parsed("polynomial", int(digits, 2))
    return parsed("polynomial", int(digits, 8)) if re.fullmatch(r"[1-7][0-7]*", digits) else None


def written(polynomial: np.ndarray) -> str:
    return " + ".join({0: "1", 1: "X"}.get(i, f"X^{i}") for i in np.flatnonzero(polynomial))


def cofactor(polynomial: np.ndarray, n: int) -> np.ndarray | None:
    """(X^n + 1) / polynomial, or None if that leaves a remainder."""
    rest = np.zeros(n + 1, np.uint8)
    rest[[0, n]] = 1
    quotient = np.zeros(n + 2 - len(polynomial), np.uint8)
    for power in reversed(range(len(quotient))):
        quotient[power] = rest[power + len(polynomial) - 1]
        rest[power : power + len(polynomial)] ^= quotient[power] * polynomial
    return None if rest.any() else quotient


def shifts(polynomial: np.ndarray, n: int) -> np.ndarray:
    """Row i is X^i times the polynomial, for as long as that has at most n coefficients."""
    first = np.pad(polynomial, (0, n - len(polynomial)))
    return np.array([np.roll(first, i) for i in range(n + 1 - len(polynomial))])
