"""Arithmetic in GF(2^m), for BCH and Reed-Solomon codes."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

#: For each m, the usual primitive polynomial. Bit i is the coefficient of X^i.
PRIMITIVE = {2: 0o7, 3: 0o13, 4: 0o23, 5: 0o45, 6: 0o103, 7: 0o211, 8: 0o435, 9: 0o1021, 10: 0o2011}


class GaloisField:
    """The field whose nonzero elements are `powers`: 1, a, a^2 and so on, written in any basis.

    A sum is an exclusive or. `exp[log[x] + log[y]]` is the product of x and y, also where one is 0.
    """

    def __init__(self, powers: np.ndarray) -> None:
        #: The number of nonzero elements, 2^m - 1.
        self.n = n = len(powers)
        self.exp = np.concatenate([powers, powers, np.zeros(2 * n + 1, np.int64)])
        self.log = np.full(n + 1, 2 * n)
        self.log[powers] = np.arange(n)

    @classmethod
    def of(cls, polynomial: int) -> GaloisField:
        """The polynomials modulo a primitive one, with a = X."""
        powers = [1]
        for _ in range(2 ** (polynomial.bit_length() - 1) - 2):
            powers.append(min(powers[-1] << 1, powers[-1] << 1 ^ polynomial))
        if len(set(powers) - {0}) < len(powers) or polynomial % 2 == 0:
            raise ValueError(f"polynomial must be primitive, and {polynomial:#x} is not")
        return cls(np.array(powers, np.int64))

    def stepped(self, step: int) -> GaloisField:
        """The same field, with a^step as its primitive element."""
        return GaloisField(self.power(step * np.arange(self.n)))

    def in_dual_basis(self, exponent: int) -> GaloisField:
        """The same field, with x written as the traces of x, x b, x b^2... for b = a^exponent."""
        m = self.n.bit_length()
        products = np.arange(self.n)[:, None] + exponent * np.arange(m)
        traces = np.bitwise_xor.reduce([self.power(products << i) for i in range(m)]) != 0
        return GaloisField(traces @ (1 << np.arange(m)[::-1]))

    def power(self, exponents: ArrayLike) -> np.ndarray:
        """a to each power, which may be negative."""
        return self.exp[np.mod(exponents, self.n)]

    def times(self, x: ArrayLike, y: ArrayLike) -> np.ndarray:
        return self.exp[self.log.take(np.asarray(x)) + self.log.take(np.asarray(y))]

    def with_roots(self, exponents: np.ndarray) -> np.ndarray:
        """The product of X + a^e over the exponents, constant term first."""
        polynomial = self.power([0])
        for root in self.power(exponents):
            polynomial = np.append(0, polynomial) ^ np.append(self.times(polynomial, root), 0)
        return polynomial
