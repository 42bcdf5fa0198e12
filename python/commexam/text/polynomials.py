"""Typed polynomials modulo 2. Bit i of an integer is the coefficient of the power i."""

import operator
import re
from functools import reduce

from .tokens import Item, Token, written

MAX_DEGREE = 9999
MAX_LENGTH = 10_000

_VARIABLES = ("x", "d", "z", "p")


def evaluated(tokens: Item) -> int:
    """Powers that are all negative, as in 1 + z^-1, count as delays."""
    text = written(tokens)
    if len(text) > MAX_LENGTH:
        raise ValueError(f"it is longer than {MAX_LENGTH} characters")
    if len(set(re.findall("[a-z]", text))) > 1:
        raise ValueError("it has more than one letter as its variable")
    if "-" in text and re.search(r"[a-z](?! ?(\^|\*\*) ?[({]?-)|[)}] ?(\^|\*\*) ?[({]?-", text):
        raise ValueError("its terms must be added, and its powers must all have one sign")
    return _sum(tokens)


def _sum(tokens: list[Token]) -> int:
    terms: list[Item] = [[]]
    for token in tokens:
        if token.text == "+":
            terms.append([])
        elif token.kind != "separator" or token is not tokens[-1]:
            terms[-1].append(token)
    products = [_term(term) for term in terms]
    if len(set(products)) < len(products):
        raise ValueError("a term occurs twice")
    return reduce(operator.xor, products)


def _term(term: Item) -> int:
    if written(term) in ("0", "1"):
        return int(term[0].text)
    starts = [i for i, token in enumerate(term) if _starts_factor(token, term[i - 1 : i])]
    if not starts or starts[0]:
        raise ValueError(f"{written(term)[:20]!r} is not a term")
    product = 1
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        base, suffix = term[start], re.sub(r"[ (){}]", "", written(term[start + 1 : end]))
        if not (power := re.fullmatch(r"(?:(?:\^-?|\*\*-?)?([0-9]{1,4}))?\*?", suffix)):
            raise ValueError(f"{suffix[:20]!r} is not a power from 0 to {MAX_DEGREE}")
        factor, count = _sum(base.inside) if base.kind == "group" else 2, int(power[1] or 1)
        if product.bit_length() - 1 + (factor.bit_length() - 1) * count > MAX_DEGREE:
            raise ValueError(f"its degree is above {MAX_DEGREE}")
        while count:  # Square and multiply.
            product = _times(product, factor) if count & 1 else product
            count >>= 1
            factor = _times(factor, factor) if count else factor
    return product


def _starts_factor(token: Token, before: Item) -> bool:
    is_exponent = bool(before) and before[0].text in ("^", "**")
    return token.text in _VARIABLES or (token.kind == "group" and not is_exponent)


def _times(a: int, b: int) -> int:
    product = 0
    while b:
        lowest = b & -b
        product, b = product ^ a * lowest, b ^ lowest
    return product
