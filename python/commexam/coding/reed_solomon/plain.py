"""Reed-Solomon decoding of errors and erasures, as the textbook writes it.

The steps are those of A. Matache's notes on decoding Reed-Solomon codes,
http://www.ee.ucla.edu/~matache/rsc/. `block/algebraic.py` is the fast form, and is tested against
this one. Polynomials have their constant term first.
"""

from collections.abc import Sequence

import numpy as np

from ..block.field import GaloisField


def decode(
    field: GaloisField,
    r: np.ndarray,
    parity: int,
    b: int,
    erased: Sequence[int] = (),
    working: dict | None = None,
) -> np.ndarray | None:
    """The codeword c(X) near r(X), or None.

    Every codeword is 0 at the `parity` powers of a from a^b on. `erased` lists powers of X.
    `working` is given the syndromes, the locator and its roots.
    """

    def value(polynomial: np.ndarray, exponent: int) -> int:
        x_powers = field.power(exponent * np.arange(len(polynomial)))
        return np.bitwise_xor.reduce(field.times(polynomial, x_powers))

    def times_x(polynomial: np.ndarray) -> np.ndarray:
        return np.append(0, polynomial[:-1])

    def over(x: np.ndarray | int, y: int) -> np.ndarray:
        return field.times(x, field.power(-field.log[y]))

    def product_term(j: int) -> int:
        """The coefficient of X^j in Lambda(X) S(X)."""
        return np.bitwise_xor.reduce(field.times(Lambda[: j + 1], S[j::-1]))

    S = np.array([value(r, b + j) for j in range(parity)])  # the syndromes
    Lambda = np.pad(field.power([0]), (0, parity))  # the locator
    for p in erased:
        Lambda = Lambda ^ field.times(times_x(Lambda), field.power(p))

    # Berlekamp-Massey finds the shortest shift register, of length L, that generates S.
    f = L = len(erased)
    B = Lambda
    for j in range(f, parity):
        Delta, B = product_term(j), times_x(B)  # the discrepancy, and the correction
        updated = Lambda ^ field.times(B, Delta)
        if Delta and j + f >= 2 * L:
            L, B = j + 1 + f - L, over(Lambda, Delta)
        Lambda = updated

    roots = [p for p in range(len(r)) if value(Lambda, -p) == 0]  # the Chien search
    if working is not None:
        working.update(syndromes=S, locator=Lambda[: L + 1], roots=roots)
    if len(roots) != L or 2 * (L - f) + f > parity:
        return None

    # Forney's formula gives the error at each root.
    Omega = np.array([product_term(j) for j in range(parity)])
    derivative = (Lambda * (np.arange(parity + 1) % 2))[1:]
    c = r.astype(int)
    for p in roots:
        ratio = over(value(Omega, -p), value(derivative, -p))
        c[p] ^= field.times(field.power(p * (1 - b)), ratio)
    return c
