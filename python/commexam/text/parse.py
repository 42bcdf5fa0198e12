"""Typed values, as Python, MATLAB and textbooks write them.

Each function takes the name of the parameter, for its messages. Text that can be read in two ways
is refused, or read in the usual way with a warning that says how to ask for the other.
"""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .. import _checks as check
from . import plain, polynomials
from .arithmetic import Evaluator, Values, flattened, is_real_pair
from .tokens import Item, Token, parse, written

MAX_FORMULA = 1000

_NUMBERS = "numbers such as 1, -1/2, 0.3+0.3j"


def number(name: str, text: str) -> complex:
    """One number, or one pair (I, Q).

    >>> number("gain", "0.5(1+j)"), number("gain", "(1, -2)")
    ((0.5+0.5j), (1-2j))
    """
    with _reading(name, "one number, such as 0.5 or 1/sqrt(2)", text):
        value = _evaluated(name, text, warns=False)
        if is_real_pair(value) and value.bracket == "(":
            return complex(value[0].real, value[1].real)
        if len(values := flattened(value)) > 1:
            raise ValueError(f"it has {len(values)} numbers")
        return complex(values[0])


def real(name: str, text: str) -> float:
    with _reading(name, "one real number, such as 0.5 or 1/3", text):
        if len(values := flattened(_evaluated(name, text, warns=False))) > 1:
            raise ValueError(f"it has {len(values)} numbers")
        return _real_parts(values)[0]


def complex_list(name: str, text: str, decimal: str | None = None) -> list[complex]:
    """A list, in which a pair (I, Q) is one number. `decimal` is "point", "comma" or unknown.

    >>> complex_list("points", "(1,2), (-1,3)"), complex_list("taps", "[1 2j]/2")
    ([(1+2j), (-1+3j)], [(0.5+0j), 1j])
    """
    with _reading(name, _NUMBERS, text):
        value = _evaluated(name, _with_decimal_points(unwrapped(text), decimal))
        if is_real_pair(value) and value.bracket == "(":
            _warn(name, "a lone pair is read as two numbers; write [(I, Q)] for one complex number")
        return [complex(each) for each in _paired(name, value)]


def lenient_list(name: str, text: str, decimal: str | None = None) -> list[complex]:
    """`complex_list`, but plain numbers that it would refuse as unclear get only a warning."""
    try:
        return complex_list(name, text, decimal)
    except ValueError as refusal:
        if decimal == "comma" or not (values := plain.complex_list(text)):
            raise
        count, cause = len(values), str(refusal).rpartition("': ")[2]
        _warn(name, f"it is read as {count} number{'s' * (count > 1)}, though {cause}")
        return values


def real_list(name: str, text: str, decimal: str | None = None) -> list[float]:
    """A list of real numbers, in which brackets and rows only group them."""
    with _reading(name, "real numbers such as 1, -1/2, 0.3", text):
        return _real_parts(flattened(_evaluated(name, _with_decimal_points(text, decimal))))


def matrix(name: str, text: str) -> list[list[complex]]:
    with _reading(name, "rows of numbers, such as [1 2; 3 4]", text):
        value = _evaluated(name, text)
        while isinstance(value, Values) and len(value) == 1:
            value = value[0]
        has_rows = isinstance(value, Values) and any(isinstance(row, Values) for row in value)
        rows = [list(map(complex, flattened(row))) for row in (value if has_rows else [value])]
        return _rectangular(rows)


def formula(name: str, text: str, variable: str, places: np.ndarray) -> np.ndarray:
    """The values of a formula in a one-letter variable. A space in it is a product.

    >>> formula("x", "2 sin(t) / t", "t", np.array([0, np.pi / 2])).real.round(3).tolist()
    [2.0, 1.273]
    """

    def at(points: np.ndarray) -> np.ndarray:
        value = Evaluator(**{variable: points}).item(tokens)
        if isinstance(value, Values):
            raise ValueError("it is a list")
        return value + np.zeros(len(points))

    with _reading(name, f"a formula in {variable}", text):
        if len(text) > MAX_FORMULA:
            raise ValueError(f"it is longer than {MAX_FORMULA} characters")
        tokens = parse(text).inside
        values = at(places)
        if (gaps := ~np.isfinite(values)).any():  # Where it is 0 / 0, its limit may exist.
            step = 1e-8 * (abs(places).max() or 1e-6)
            near, far = at(places[gaps] + step), at(places[gaps] - 2 * step)
            values[gaps] = np.where(np.isclose(near, far, 1e-4, 1e-5), near, np.nan)
        return _finite(values)


def taps(name: str, value: Any, longest: int) -> np.ndarray:
    """A list of complex numbers, not all 0, from numbers or from text."""
    values = lenient_list(name, value) if isinstance(value, str) else value
    array = check.vector(name, values, np.complex128, 1, longest)
    if not 1e-9 <= abs(array).max() <= 1e9:
        raise ValueError(f"{name} must have a largest value of size 1e-9 to 1e9")
    return array


def words(name: str, text: str) -> list[list[str]]:
    """The items of each row as text in lower case, for the caller to interpret.

    >>> words("generators", "G = [1 + D^2, 17; 0 5]")
    [['1 + d^2', '17'], ['0', '5']]
    """
    with _reading(name, "a list, or rows of one length", text):
        return _rectangular(_word_rows(parse(text)))


def bits(name: str, value: Any) -> np.ndarray:
    """One sequence of bits, however they are grouped."""
    if not isinstance(value, str):
        return bit_rows(name, value).ravel()
    with _reading(name, "bits, each 0 or 1", value):
        try:
            return _as_bits(["".join(word for row in _bit_words(value) for word in row)])[0]
        except ValueError:
            if not (rows := plain.bit_rows(value)):
                raise
            return _as_bits(rows).ravel()


def bit_rows(name: str, value: Any, words_are_rows: bool = True) -> np.ndarray:
    """A binary matrix from nested lists, or from text such as `[1 0 1; 0 1 1]` or `101 011`.

    Without `words_are_rows`, spaces only group the bits of a row.
    """
    if isinstance(value, list | tuple) and _are_texts(value):
        value = ";".join(value)
    if isinstance(value, str):
        with _reading(name, "rows of 0 and 1, all of one length", value):
            rows = _bit_words(value)
            sizes = set(map(len, rows[0]))
            are_rows = len(rows) == 1 and "|" not in value and ("," in value or words_are_rows)
            if are_rows and words_are_rows and "," in value and re.search(r"[01]\s+[01]", value):
                raise ValueError("it has both spaces and commas: put semicolons between its rows")
            return _as_bits(rows[0] if are_rows and min(sizes) > 1 else list(map("".join, rows)))
    array = np.atleast_2d(check.indices(name, value, 2))
    if array.ndim > 2:
        raise ValueError(f"{name} must be rows of 0 and 1")
    return check.frozen(array, np.uint8)


def lenient_bit_rows(name: str, value: Any, words_are_rows: bool = True) -> np.ndarray:
    """`bit_rows`, but plain bits that it would refuse as unclear get only a warning."""
    text = ";".join(value) if isinstance(value, list | tuple) and _are_texts(value) else value
    try:
        return bit_rows(name, value, words_are_rows)
    except ValueError as refusal:
        if not isinstance(text, str) or not (rows := plain.bit_rows(text)):
            raise
        count, cause = len(rows), str(refusal).rpartition("': ")[2]
        _warn(name, f"it is read as {count} row{'s' * (count > 1)}, though {cause}")
        return _as_bits(rows)


def is_polynomial(text: str) -> bool:
    """Whether the text has a variable, such as X or D, and so is no plain number."""
    return bool(re.search(r"(?<![a-z])(?<!\b0)[xdzp](?![a-z])", text.split("=")[-1], re.I))


def polynomial(name: str, text: str) -> np.ndarray:
    """The coefficients of a polynomial modulo 2, with the constant term first.

    >>> polynomial("g", "(1 + X)(1 + X + X^3)").tolist(), polynomial("g", "1 + z^-2").tolist()
    ([1, 0, 1, 1, 1], [1, 0, 1])
    """
    with _reading(name, "a polynomial such as 1 + X^3 + X^4, with each power once", text):
        packed = polynomials.evaluated(parse(text).inside)
    return check.frozen([int(bit) for bit in reversed(f"{packed:b}")], np.uint8)


@contextmanager
def _reading(name: str, wanted: str, text: str) -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):
            yield
    except (ValueError, OverflowError) as cause:
        shown = text if len(text) <= 80 else text[:77] + "..."
        raise ValueError(f"{name} must be {wanted}; not {shown!r}: {cause}") from None


def _are_texts(rows: list | tuple) -> bool:
    return bool(rows) and all(isinstance(row, str) for row in rows)


def _warn(name: str, message: str) -> None:
    warnings.warn(f"{name}: {message}", stacklevel=3)


def _evaluated(name: str, text: str, warns: bool = True) -> Any:
    evaluator = Evaluator()
    value = evaluator.group(parse(text))
    _finite(flattened(value))
    if evaluator.doubt and warns:
        _warn(name, evaluator.doubt)
    return value


def _finite(values: Any) -> Any:
    if not np.isfinite(values).all():
        raise ValueError("a value is too large, or is divided by zero")
    return values


def _real_parts(values: list[complex]) -> list[float]:
    if any(abs(value.imag) > 1e-14 * abs(value.real) for value in values):
        raise ValueError("a value is complex")
    return [float(value.real) for value in values]


def _rectangular(rows: list[Any]) -> list[Any]:
    if len(lengths := sorted(set(map(len, rows)))) > 1:
        raise ValueError(f"it has rows of length {lengths[0]} and {lengths[-1]}")
    return rows


def _with_decimal_points(text: str, decimal: str | None) -> str:
    if decimal == "comma":
        return re.sub(r"(?<=\d),(?=\d)", ".", text)
    bare = re.sub(r"[(\[][^,()\[\]]*,[^,;()\[\]]*[)\]]", "()", text)  # Pairs raise no doubt.
    is_doubtful = re.search(r"\d,\d", bare) and re.search(r";\s*\S|\d,?\s+-?\d|\d,0\d", bare)
    if is_doubtful and not decimal and "." not in text and not text.lstrip().startswith("["):
        raise ValueError(
            "it may have decimal commas: write decimal points, or a space after each comma that "
            "separates (in a command, give --decimal comma or --decimal point)"
        )
    return text


def _paired(name: str, value: Any) -> list[complex]:
    """The numbers of nested lists, where an inner list of two real numbers is I and Q."""
    lists = [part for part in value if isinstance(part, Values)] if np.iterable(value) else []
    if not lists:
        return flattened(value)
    brackets, lengths = {part.bracket for part in lists}, set(map(len, lists))
    is_matrix = 1 < len(lists) == len(value) and len(lengths) == 1 and ":" not in brackets
    if all(map(is_real_pair, lists)) and (is_matrix or brackets == {"("}):
        if "" in brackets:
            _warn(name, "its two columns are read as I and Q; write one row for real numbers")
        return [x[0] + 1j * x[1] if isinstance(x, Values) else x for x in value]
    if any(part.bracket == "(" and is_real_pair(part) for part in lists):
        raise ValueError("it mixes pairs (I, Q) with other lists")
    is_plain = all(len(flattened(part)) == len(part) > 1 for part in lists)
    if is_matrix and is_plain and not np.any(np.imag(flattened(value))):
        _warn(name, "its rows are read one after the other; write (I, Q) for a complex number")
    return [each for part in value for each in _paired(name, part)]


def _word_rows(group: Token) -> list[list[str]]:
    rows: list[list[str]] = []
    for row in group.rows:
        inner = [_inner_rows(item) for item in row]
        if all(inner):
            rows += [line for lines in inner for line in lines]
        else:
            rows.append([written(item) for item in row])
    if not rows:
        raise ValueError("it is empty")
    return rows


def _inner_rows(item: Item) -> list[list[str]]:
    """The rows of an item that is a list in brackets. Any other item has none."""
    first, *rest = item[1:] if item[0].text == "array" and len(item) > 1 else item
    if first.kind != "group" or [token.kind for token in rest] not in ([], ["transpose"]):
        return []
    if not first.is_list and is_polynomial(written(item)):
        return []
    rows = _word_rows(first)
    return [list(column) for column in zip(*_rectangular(rows), strict=True)] if rest else rows


def _bit_words(text: str) -> list[list[str]]:
    if re.fullmatch("[01]+", text):  # A long message needs no parsing.
        return [[text]]
    rows = _word_rows(parse(text.replace("|", " ")))
    return [[re.sub(r"^0b|(?<=^[01])\.0*$", "", word) for word in row] for row in rows]


def unwrapped(text: str) -> str:
    """A list that NumPy or an editor has wrapped, on one line. Any other text stays as it is."""
    lines = [line for line in text.splitlines() if re.search("[0-9]", line)]
    if len(lines) < 2 or text.count("[") != 1 or ";" in text.rstrip("; \n"):
        return text
    is_ragged = len({len(line.replace(",", " ").strip(" []").split()) for line in lines}) > 1
    if is_ragged or len(lines[0]) > 45:
        return " ".join(text.splitlines())
    return text


def _as_bits(rows: list[str]) -> np.ndarray:
    if wrong := re.search("[^01]", "".join(rows)):
        raise ValueError(f"{wrong[0]!r} is not a bit")
    return check.frozen([np.frombuffer(row.encode(), np.uint8) & 1 for row in _rectangular(rows)])
