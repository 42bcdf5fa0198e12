"""The values of typed numbers, lists and simple arithmetic. No text is ever run as code."""

import operator
import re
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from .tokens import Item, Token, written

MAX_OPERATIONS = 1 << 20

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in ("sqrt", "exp", "sin", "cos", "tan", "sinc", "conj")},
    **{name: getattr(np, name) for name in ("log", "log2", "log10")},
    "√": np.sqrt,
    "ln": np.log,
    "abs": np.abs,
    "rect": lambda x: np.heaviside(0.5 - abs(x), 0.5),
    "tri": lambda x: np.maximum(1 - abs(x), 0),
}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_POWERS = ("^", ".^", "**")
_END = Token("end", "")


class Values(list[Any]):
    """Numbers or further lists, and the bracket that held them. A row of a matrix has none."""

    def __init__(self, values: Iterable[Any], bracket: str = "") -> None:
        super().__init__(values)
        self.bracket = bracket


def flattened(value: Any) -> list[Any]:
    if not isinstance(value, Values):
        return [value]
    return [number for part in value for number in flattened(part)]


def is_real_pair(value: Any) -> bool:
    return (
        isinstance(value, Values)
        and len(value) == 2
        and not any(isinstance(part, Values) or np.any(part.imag) for part in value)
    )


class Evaluator:
    """Evaluates one text by recursive descent. A variable may be an array."""

    def __init__(self, **variables: Any) -> None:
        #: Says where another reading than the one taken is plausible.
        self.doubt = ""
        self._names = {"i": 1j, "j": 1j, "pi": np.pi} | variables
        self._operations = 0
        #: What is left of the current item, last token first.
        self._rest: list[Token] = []
        self._last = _END

    def group(self, group: Token) -> Any:
        """A number, a list, or a list of rows."""
        if not group.rows:
            raise ValueError("it holds no number")
        if not group.is_list:
            return self.item(group.rows[0][0])
        if self._is_one_number(group):
            return self.item(group.inside)
        rows = [Values(map(self.item, row)) for row in group.rows]
        if len(rows) == 1:
            return Values(rows[0], group.text)
        lone = (row[0] if len(row) == 1 and isinstance(row[0], Values) else row for row in rows)
        return Values(lone, group.text)

    def item(self, item: Item) -> Any:
        outer, self._rest = self._rest, [_END, *reversed(item)]
        parts = [self._sum()]
        while self._take(":"):
            parts.append(self._sum())
        if self._rest[-1] is not _END:
            raise _unexpected(self._rest[-1])
        self._rest = outer
        return parts[0] if len(parts) == 1 else self._range(parts)

    def _is_one_number(self, group: Token) -> bool:
        """Deals with a space that may lie inside a number or between two, as in `1 -2j`."""
        starts = {id(right) for left, right in pairwise(group.inside) if left.kind == "separator"}
        has_commas = group.has_commas
        advice = "leave out the space for one number, or put a comma for two"
        for row in group.rows:
            for first, second in pairwise(row):
                left, right = written(first), written(second)
                if id(second[0]) in starts or not _may_be_one_number(left, right, has_commas):
                    continue
                if has_commas:
                    raise ValueError(f"'{left} {right}' can be read in two ways: {advice}")
                if group.text == "(" and len(row) == 2 and len(group.rows) == 1:
                    return True
                if group.text != "[":
                    self.doubt = f"'{left} {right}' is read as two numbers; {advice}"
        return False

    def _take(self, *texts: str) -> str:
        return self._rest.pop().text if self._rest[-1].text in texts else ""

    def _sum(self) -> Any:
        value = self._product()
        while sign := self._take("+", "-"):
            value = self._apply(_OPERATORS[sign], value, self._product())
        return value

    def _product(self) -> Any:
        first, value, sign = self._rest[-1], self._signed(), ""
        while True:
            divided = sign.endswith("/")
            sign, token = self._take("*", "/", ".*", "./"), self._rest[-1]
            if not sign and not _is_operand(token):
                return value
            if token.kind == "name" and token.text not in {*self._names, "e"}:
                raise _unexpected(token)
            if (not sign and divided) or (sign.endswith("/") and _is_imaginary(token)):
                raise ValueError("it is unclear where a divisor ends: write (1/2)j or 1/(2j)")
            if not sign and token.kind == "number" and self._last.text not in ("i", "j"):
                raise ValueError(f"an operator or a comma is missing before {token.text}")
            if sign == "*" and (_repeats(first, token) or _repeats(token, first)):
                raise ValueError(
                    "Python repeats a list that is multiplied by an integer, and MATLAB scales it: "
                    "write the list out, or scale it by a number with a point, such as 2.0"
                )
            value = self._apply(_OPERATORS[sign[-1:] or "*"], value, self._signed())

    def _signed(self) -> Any:
        negative = self._is_negative()
        value = self._operand()
        if self._take(*_POWERS):
            inverse, exponent = self._is_negative(), self._operand(is_argument=True)
            following = self._rest[-1]
            if following.text in _POWERS or (self._last.kind != "group" and _is_operand(following)):
                raise ValueError("it is unclear where an exponent ends: put it in brackets")
            value = self._apply(lambda a, b: a ** (-b if inverse else b), value, exponent)
        # Subtracting keeps the imaginary part at +0, so that sqrt(-1) is +j.
        return self._apply(lambda x: 0 - x, value) if negative else value

    def _is_negative(self) -> bool:
        signs = "".join(iter(lambda: self._take("+", "-"), ""))
        if len(signs) > 1:
            raise ValueError(f"the signs {signs} follow each other")
        return signs == "-"

    def _operand(self, is_argument: bool = False) -> Any:
        token = self._rest.pop()
        if token.kind == "number":
            based = token.text[:2] in ("0x", "0o", "0b")
            value = np.complex128(int(token.text, 0) if based else token.text.replace("i", "j"))
        elif token.kind == "group":
            is_formula = is_argument and token.text != "["
            value = self.item(token.inside) if is_formula else self.group(token)
        elif token.kind == "function":
            value = self._call(token.text)
        elif token.text in self._names:
            value = np.complex128(self._names[token.text])
        elif token.text == "e" and self._rest[-1].text in _POWERS:
            value = np.complex128(np.e)
        else:
            raise _unexpected(token)
        self._last = token
        while mark := self._take("'", ".'", ".t"):
            value = _transposed(self._apply(np.conj if mark == "'" else np.positive, value))
        return value

    def _call(self, function: str) -> Any:
        argument = self._rest[-1]
        if argument.text != "(" and not (function == "√" and argument.kind == "number"):
            raise ValueError(f"{function} needs its argument in brackets")
        if function in _FUNCTIONS:
            return self._apply(_FUNCTIONS[function], self._operand(is_argument=True))
        value = self._operand()
        if function == "array":
            return value
        if not is_real_pair(value):
            raise ValueError("complex needs two real numbers")
        return value[0] + 1j * value[1]

    def _apply(self, function: Callable[..., Any], *operands: Any) -> Any:
        """Applies a function to numbers, or to each element of lists."""
        self._count(1)
        lists = [operand for operand in operands if isinstance(operand, Values)]
        if not lists:
            return np.complex128(function(*operands))
        if len(lists) == 2:
            # Python would join real lists, so only real and imaginary parts may be combined.
            is_sum = function in (operator.add, operator.sub) and len(lists[0]) == len(lists[1])
            if not is_sum or np.any(np.real(flattened(lists[1]))):
                raise ValueError("two lists can only be combined as in [1 2] + j*[3 4]")
        columns = [x if isinstance(x, Values) else [x] * len(lists[0]) for x in operands]
        results = (self._apply(function, *row) for row in zip(*columns, strict=True))
        return Values(results, lists[0].bracket)

    def _range(self, parts: list[Any]) -> Values:
        """MATLAB's first:last or first:step:last."""
        if len(parts) > 3 or any(isinstance(x, Values) or x.ndim or x.imag for x in parts):
            raise ValueError("a range must be first:last or first:step:last, in real numbers")
        first, last = parts[0].real, parts[-1].real
        step = parts[1].real if len(parts) == 3 else 1
        count = np.floor((last - first) / step + 1e-9) + 1
        # Python's first:last:step would give one value, or none.
        if not count >= (2 if len(parts) == 3 and first != last else 1):
            raise ValueError("a range steps past or away from its end: write first:step:last")
        self._count(count)
        return Values(first + step * np.arange(count) + 0j, ":")

    def _count(self, operations: float) -> None:
        if self._operations + operations > MAX_OPERATIONS:
            raise ValueError(f"it takes more than {MAX_OPERATIONS} operations")
        self._operations += int(operations)


def _may_be_one_number(left: str, right: str, has_commas: bool) -> bool:
    if re.search(r"[+-] [ij]$", left):
        return bool(re.fullmatch(r"[0-9]*\.[0-9]+", right))
    if re.search(r"(?<![ps])[ij]|[,\[]", left):
        return False
    if re.fullmatch("[+-][ij]", right):
        return has_commas
    is_factor = re.match(r"[(\[a-z√]", right) and not re.fullmatch(r"[+-]?[0-9]+", left)
    return bool(is_factor or re.fullmatch(r"[+-]([0-9.e-]+\*?[ij]|[ij]\*?[0-9.]+)", right))


def _is_operand(token: Token) -> bool:
    return token.kind in ("number", "name", "function", "group")


def _is_imaginary(token: Token) -> bool:
    return token.kind == "number" and token.text[-1] in "ij"


def _repeats(values: Token, factor: Token) -> bool:
    is_python = values.text == "[" and (values.has_commas or len(values.inside) == 1)
    return is_python and factor.text.isdigit()


def _transposed(value: Any) -> Any:
    if not isinstance(value, Values):
        return value
    rows = [flattened(row) for row in value] if isinstance(value[0], Values) else [value]
    if len({len(row) for row in rows}) > 1:
        raise ValueError("its rows differ in length")
    return Values(map(Values, zip(*rows, strict=True)), "[")


def _unexpected(token: Token) -> ValueError:
    if token is _END:
        return ValueError("a number is missing at the end of a value")
    if token.text == "±":
        return ValueError("± leaves the order open: write each value")
    if token.kind == "name":
        return ValueError(f"it has an unknown name, with the letter {token.text!r}")
    return ValueError(f"{token.text!r} is out of place")
