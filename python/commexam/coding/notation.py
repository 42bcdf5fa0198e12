"""Generators and puncturing patterns, as programs, MATLAB and textbooks write them."""

import re
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .. import _checks as check
from ..text import parse

MAX_MEMORY = 11
_PACKAGE = str(Path(__file__).parents[1])
_ARGUMENT = r"\s*(\[[^()]*?\]|\d+)\s*"
_BASES = {"0b": 2, "0o": 8, "0x": 16, "_2": 2, "_8": 8, "₂": 2, "₈": 8}


class Registers(NamedTuple):
    """The arguments of a `ConvolutionalCode` as numbers."""

    generators: np.ndarray
    feedback: np.ndarray | None
    constraint_length: np.ndarray


class _Taps(NamedTuple):
    """One generator, with its most significant bit on the newest input."""

    value: int
    width: int
    #: A polynomial starts at the newest input however long the register is; a number ends it.
    is_polynomial: bool = False

    def in_register(self, length: int) -> int:
        return self.value << length - self.width if self.is_polynomial else self.value


def registers(generators: Any, feedback: Any, constraint_length: Any) -> Registers:
    matlab = isinstance(generators, str) and re.fullmatch(
        rf"\s*poly2trellis\({_ARGUMENT},{_ARGUMENT}(?:,{_ARGUMENT})?\)[\s;]*", generators
    )
    if matlab:
        constraint_length = parse.real_list("constraint_length", matlab[1])
        generators, feedback = matlab[2] + "_8", matlab[3] or feedback
    words, base = _words("generators", generators)
    if _are_tap_lists(words) and constraint_length is None:
        words, base = [["".join(row) for row in words]], 2
    words, loops = _without_denominators(words)
    base = base or _base_of("generators", words, constraint_length)
    rows = [_row("generators", row, base) for row in words]
    if feedback is not None:
        if loops:
            raise ValueError("feedback must not be given beside generators that are ratios")
        given, own_base = _words("feedback", feedback)
        loops = [word for row in given for word in row]
        base = own_base or (2 if base == 2 and not re.search("[2-9]", "".join(loops)) else 8)
    if loops and len(loops) != len(rows):
        raise ValueError(f"feedback must be {len(rows)} polynomial(s), one for each input")
    for row, taps in zip(rows, _row("feedback", loops, base), strict=False):
        row.append(taps)
    lengths = _lengths([max(taps.width for taps in row) for row in rows], constraint_length)
    table = np.array(
        [[taps.in_register(n) for taps in row] for row, n in zip(rows, lengths, strict=True)]
    )
    if not loops:
        return Registers(check.frozen(table), None, lengths)
    if (table[:, -1] >> lengths - 1 != 1).any():
        raise ValueError("feedback must be as long as the constraint length, its first bit 1")
    return Registers(check.frozen(table[:, :-1]), check.frozen(table[:, -1]), lengths)


def parity_checks(value: Any) -> np.ndarray:
    """Unlike in a generator, the constant term of a parity check is its least significant bit."""
    rows, base = _words("parity_checks", value)
    words = [word for row in rows for word in row]
    checks = _row("parity_checks", words, base or _base_of("parity_checks", [words], None))
    return np.array(
        [int(f"{h.value:0{h.width}b}"[::-1], 2) if h.is_polynomial else h.value for h in checks]
    )


def puncturing(value: Any, outputs: int) -> np.ndarray:
    """The pattern in sending order, from one row, one column, or a row for each output."""
    if value is None:
        return check.frozen(np.ones(outputs), np.uint8)
    rows = parse.lenient_bit_rows("puncture", value, words_are_rows=False)
    rows = rows.T if rows.shape[1] == 1 else rows
    if len(rows) not in (1, outputs) or rows.size % outputs or rows.size > 64 * outputs:
        raise ValueError(
            f"puncture must cover 1 to 64 whole steps of {outputs} bits: as one row or column in "
            f"sending order, or as {outputs} rows, one for each output"
        )
    pattern, other = rows.T.ravel(), rows
    with suppress(ValueError):
        other = parse.bit_rows("puncture", value)
    if len(other) == outputs and not np.array_equal(other.T.ravel(), pattern):
        _warn(
            f"puncture {value!r} is read in sending order; write it without spaces for that, or "
            "with semicolons for a row for each output"
        )
    if not pattern.reshape(-1, outputs).any(axis=1).all():
        raise ValueError("puncture must keep at least one bit of every step")
    return check.frozen(pattern, np.uint8)


def warn_if_meant_as_octal(name: str, value: Any, merit: Callable[[Any], float]) -> None:
    """Integers lose their base, so this warns where their digits in octal make as good a code.

    `merit` takes a value such as this one, and may raise `ValueError`.
    """
    # A read-only array is a field of another code.
    if _is_text(value) or (isinstance(value, np.ndarray) and not value.flags.writeable):
        return
    numbers = _numbers(name, value)
    digits = "; ".join(" ".join(map(str, row)) for row in numbers)
    if numbers.max() < 10 or not re.fullmatch("[0-7; ]+", digits):
        return
    octal = "; ".join(" ".join(f"{number:o}" for number in row) for row in numbers)

    def worth(text: str) -> float:
        try:
            return merit(text + "_8")
        except ValueError:
            return -np.inf

    is_binary = numbers.max() >= 100 and not re.search("[2-7]", digits)
    if not re.search("0[obx]", _caller()[1]) and (is_binary or worth(digits) >= worth(octal)):
        _warn(
            f"{name} {np.asarray(value).tolist()} are read as decimal numbers, which in octal are "
            f'"{octal}"; for {"binary" if is_binary else "octal"} write '
            f'0{"b" if is_binary else "o"}{numbers.max()} or the text "{digits}"'
        )


def _is_text(value: Any) -> bool:
    is_list = isinstance(value, list | tuple) and len(value) > 0
    return all(map(_is_text, value)) if is_list else isinstance(value, str)


def _numbers(name: str, value: Any) -> np.ndarray:
    with suppress(ValueError):
        if (numbers := np.atleast_2d(check.indices(name, value, 1 << 62))).ndim == 2:
            return numbers
    raise ValueError(f"{name} must be text, or integers from 0 up in rows of one length")


def _words(name: str, value: Any) -> tuple[list[list[str]], int | None]:
    """Rows of words, and their base where it is known."""
    if not _is_text(value):
        return [[f"{number:o}" for number in row] for row in _numbers(name, value)], 8
    text = value if isinstance(value, str) else repr(value).replace("'", "")
    bare = re.fullmatch(r"\s*(?:conv\s*(?=\())?(.*?)(_[28]|[₂₈])?\s*", text, re.I | re.S)
    assert bare
    return parse.words(name, bare[1]), _BASES.get(bare[2])


def _are_tap_lists(words: list[list[str]]) -> bool:
    """Rows of single bits would be a code without memory, so each row is one generator."""
    return len(words) > 1 and all(word in ("0", "1") for row in words for word in row)


def _without_denominators(words: list[list[str]]) -> tuple[list[list[str]], list[str]]:
    """The generators and the feedback of a recursive code that is written as `1, 5/7`."""
    if not any("/" in word for row in words for word in row):
        return words, []
    rows, loops = [], []
    for row in words:
        parts = [[part.strip() for part in word.split("/", 1)] for word in row]
        below = {part[1] for part in parts if len(part) == 2}
        if len(below) != 1 or any(part[0] not in ("0", "1") for part in parts if len(part) == 1):
            raise ValueError("generators must be 0, 1, or ratios with one denominator in each row")
        loops.append(below.pop())
        rows.append([loops[-1] if part == ["1"] else part[0] for part in parts])
    return rows, loops


def _base_of(name: str, words: list[list[str]], constraint_length: Any) -> int:
    """Octal, unless the words of each row are bits and equally long.

    In octal those would tap only every third stage of a register, which no useful code does.
    """
    longest = max(len(word) for row in words for word in row)
    if longest < 2 or not all(re.fullmatch("[01]+", word) for row in words for word in row):
        return 8
    if longest > (MAX_MEMORY + 1) // 3:  # These are too long to be octal.
        return 2
    are_even = all(len({len(word) for word in row if word != "0"}) == 1 for row in words)
    is_binary = are_even and (constraint_length is None or np.max(constraint_length) <= longest)
    example = max(words[0], key=len)
    _warn(
        f"{name} {'; '.join(map(' '.join, words))} are read as {'binary' if is_binary else 'octal'}"
        f"; write each as 0b{example} for binary, or as 0o{example} for octal"
    )
    return 2 if is_binary else 8


def _row(name: str, words: list[str], base: int) -> list[_Taps]:
    has_variable = any(parse.is_polynomial(word) for word in words if word[:2] not in _BASES)
    return [
        _polynomial(name, word) if has_variable else _number(name, word, base) for word in words
    ]


def _polynomial(name: str, word: str) -> _Taps:
    coefficients = parse.polynomial(name, word)
    check.integer(f"the degree of {name}", len(coefficients) - 1, 0, MAX_MEMORY)
    return _Taps(int("".join(map(str, coefficients)), 2), len(coefficients), True)


def _number(name: str, word: str, base: int) -> _Taps:
    is_bare, base = word[:2] not in _BASES, _BASES.get(word[:2], base)
    try:
        value = int(word, base)
    except ValueError:
        raise ValueError(
            f"{name} must be octal (digits 0 to 7), binary, or polynomials such as 1+D^2; "
            f"not {word!r}"
        ) from None
    if value < 0 or value >> MAX_MEMORY + 1:
        raise ValueError(
            f"{name} must hold integers from 0 to {(2 << MAX_MEMORY) - 1}, for a constraint length "
            f"of at most {MAX_MEMORY + 1}; {word} in base {base} has {value.bit_length()} bits"
        )
    return _Taps(value, len(word) if base == 2 and is_bare else value.bit_length())


def _lengths(needed: list[int], given: Any) -> np.ndarray:
    lengths = np.array(needed)
    if given is not None:
        lengths = check.indices("constraint_length", given, MAX_MEMORY + 2).ravel()
        if len(lengths) not in (1, len(needed)) or (lengths < needed).any():
            raise ValueError(f"constraint_length must be at least {needed}")
    return check.frozen(np.broadcast_to(lengths, len(needed)))


def _caller() -> tuple[int, str]:
    """How many frames above its own caller the user's code lies, and that line of it."""
    frames = traceback.extract_stack()[-2::-1]
    outside = (i for i, frame in enumerate(frames) if not frame.filename.startswith(_PACKAGE))
    level = next(outside, 0)
    return level, frames[level].line or ""


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=_caller()[0] + 1)
