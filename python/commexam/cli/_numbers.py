"""Options whose numbers are typed, or come from a file."""

import os
import re
import warnings
from collections.abc import Callable
from typing import Any

import click
import numpy as np

from .._files import resolved
from ..lab.design._ofdm import is_frequency_formula
from ..text import parse, tables, units
from ..text.tokens import FUNCTIONS
from . import _guard as guard
from ._command import Spaced
from ._output import say

_FILE_NAME = re.compile(r"[^,;()\[\]]*[a-z_]{3}[^,;()\[\]]*|.*\.[a-z]{2,}\w*(:.*)?", re.I)


class Quantity(Spaced):
    """A number with any prefix and unit, such as `9.6k` or `800 MHz`."""

    def __init__(self, *units: str) -> None:
        self.name, self._units = units[0], units
        self.goes_on = re.compile(rf"\w?({'|'.join(units)})|db[mw](/hz)?", re.I)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self.read(str(value).strip())
        except ValueError as error:
            self.fail(str(error), param, ctx)

    def read(self, text: str) -> float:
        return units.quantity(text, *self._units)


class Level(Quantity):
    """In a unit that takes no prefix, such as dB."""

    def read(self, text: str) -> float:
        return units.in_unit(text, self.name)


class BitRate(Quantity):
    """Units may have any case, but a capital B alone means bytes."""

    def read(self, text: str) -> float:
        if text.endswith(("B/s", "Bps")):
            raise ValueError(f"{text!r} is in bytes per second; give bit/s, 8 times as many")
        return super().read(text)


class Power(Quantity):
    """In watts, dBm or dBW; a density has /Hz after any of them."""

    def read(self, text: str) -> float:
        if match := re.search(rf"db([mw]){self.name.removeprefix('W')}$", text, re.I):
            level = min(units.in_unit(text, match[0]), 1000)
            return 10 ** (level / 10) * (1e-3 if match[1] in "mM" else 1)
        return super().read(text)


class Real(click.ParamType):
    """A number without a unit, which may be arithmetic such as `sqrt(5)` or `10^-6`."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return parse.real("it", str(value))
        except ValueError as error:
            self.fail(str(error), param, ctx)


class Gap(Real):
    """A ratio of powers, as a plain number or in dB."""

    name = "ratio|dB"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        text = str(value).strip().lower()
        number = super().convert(text.removesuffix("db"), param, ctx)
        return 10 ** (min(number, 1000) / 10) if text.endswith("db") else number


class Numbers(click.ParamType):
    """Typed values, `FILE`, or `FILE:PART` for a column or a variable.

    Text for which `stays_text` holds, such as a name or a formula, is passed on as it is.
    """

    def __init__(
        self,
        name: str,
        typed: Callable[..., Any],
        read: Callable[..., Any],
        stays_text: Callable[[str], Any] = lambda text: False,
    ) -> None:
        self.name, self._typed, self._read, self._stays_text = name, typed, read, stays_text

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        option = param.opts[0] if param else "the list"
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)
                numbers = self._numbers(option, value, ctx and ctx.meta.get("decimal"))
        except (ValueError, OSError) as error:
            self.fail(str(error), param, ctx)
        for message in dict.fromkeys(str(warning.message) for warning in caught):
            say(f"Warning: {option}: {message.removeprefix('it: ')}")
        return numbers

    def _numbers(self, option: str, value: str, decimal: Any) -> Any:
        path, _, part = (value, "", None) if _is_file(value) else value.rpartition(":")
        if _is_file(path):
            if re.fullmatch(r"[\d.]+", path):
                warnings.warn(f"the file {path} is read; write [{value}] for a value", stacklevel=1)
            with guard.opened_by(option):
                return self._read(path, part, decimal)
        if self._stays_text(value) and not re.search(r"\.[a-z]{3}\b", value):
            return value
        try:
            return self._typed(value, decimal)
        except ValueError:
            if _FILE_NAME.fullmatch(value):
                raise ValueError(f"there is no file {value}") from None
            raise


def _is_file(path: str) -> bool:
    """A pipe, such as /dev/stdin, counts too."""
    return os.path.exists(found := resolved(path)) and not os.path.isdir(found)


def _typed_vector(text: str, decimal: str | None) -> np.ndarray:
    has_decimal_commas = re.search(r"\d,\d+;|;\s*-?\d+,\d|\d,0\d", text)
    read = parse.complex_list if has_decimal_commas else parse.lenient_list
    values = np.array(read("it", text, decimal))
    return values if values.imag.any() else values.real


def _typed_samples(text: str, decimal: str | None) -> np.ndarray:
    """In the plane of a constellation, a lone pair is most likely one sample."""
    if decimal != "comma" and re.fullmatch(r"\([^(),ij]+,[^(),ij]+\)", text.strip()):
        warnings.warn("it is read as I and Q; for two samples leave out the brackets", stacklevel=1)
        text = f"[{text}]"
    return _typed_vector(text, decimal)


def _typed_reals(text: str, decimal: str | None) -> np.ndarray:
    return np.array(parse.real_list("it", text, decimal))


def _typed_decibels(text: str, decimal: str | None) -> np.ndarray:
    return _typed_reals(re.sub(r" ?db", "", text, flags=re.I), decimal)


def _typed_labels(text: str, decimal: str | None) -> np.ndarray:
    """Words of 0 and 1 are bits, because decimal labels of more than two points include a 2."""
    words = np.ravel(parse.words("it", text))
    if all(re.fullmatch("[01]{1,10}", word) for word in words):
        return np.array([int(word, 2) for word in words])
    return _typed_reals(text, "point")


def _typed_rates(text: str, decimal: str | None) -> np.ndarray:
    if not re.search("[kmg]", text, re.I):
        return _typed_reals(text, decimal)
    words = np.ravel(parse.words("it", re.sub(" (?=[a-z])", "", text, flags=re.I)))
    return np.array([units.quantity(word, "Bd", "Hz") for word in words])


def _typed_bits(text: str, decimal: str | None) -> np.ndarray:
    return parse.bits("it", text)


def _typed_bit_rows(text: str, decimal: str | None) -> np.ndarray:
    return parse.lenient_bit_rows("it", text)


def is_name(text: str) -> bool:
    """Whether it has a word that is no function, such as qpsk or hamming."""
    return bool(
        re.search("[a-z]{3}|^v", re.sub(FUNCTIONS.replace(" ", "|") + "|pi", "", text.lower()))
    )


def _read_bits(path: str, part: str | None, decimal: str | None) -> np.ndarray:
    return tables.read_bits(path, part)


REAL = Real()
VECTOR = Numbers("list|file", _typed_vector, tables.read_vector)
TAPS = Numbers("list|file", _typed_vector, tables.read_vector, lambda text: True)
SAMPLES = Numbers("list|file", _typed_samples, tables.read_vector)
REALS = Numbers("list|file", _typed_reals, tables.read_vector)
SNRS = Numbers("list|file|formula", _typed_decibels, tables.read_vector, is_frequency_formula)
RATES = Numbers("list|file", _typed_rates, tables.read_vector)
POINTS = Numbers("name|list|file", _typed_vector, tables.read_vector, is_name)
RESPONSE = Numbers("name|list|file", _typed_reals, tables.read_vector, is_name)
LABELS = Numbers("list|file", _typed_labels, tables.read_vector)
MATRIX = Numbers(
    "rows|file", lambda text, _: np.real_if_close(parse.matrix("it", text)), tables.read_matrix
)
BITS = Numbers("bits|file", _typed_bits, _read_bits)
WORDS = Numbers("bits|file", _typed_bits, _read_bits, parse.is_polynomial)
BIT_ROWS = Numbers("rows|file", _typed_bit_rows, _read_bits)
CODE = Numbers("name|rows|file", _typed_bit_rows, _read_bits, is_name)

decimal = click.option(
    "--decimal",
    type=click.Choice(tables.DECIMALS, False),
    is_eager=True,
    expose_value=False,
    callback=lambda ctx, _, value: ctx.meta.update(decimal=value),
    help="The decimal mark, where numbers do not show it.",
)
