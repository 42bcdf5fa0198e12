"""Options whose numbers are typed, or come from a file."""

import os
import re
from collections.abc import Callable
from typing import Any

import click
import numpy as np

from .._text import bit_rows, complex_list
from ..lab import tables

_LARGE = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_SMALL = {"f": 1e-15, "p": 1e-12, "n": 1e-9, "u": 1e-6, "\u00b5": 1e-6, "\u03bc": 1e-6, "m": 1e-3}
_FILE_NAME = re.compile(r"[\\/]|\.[a-df-hk-z]|\.[a-z]{2}", re.I)


class Quantity(click.ParamType):
    """A number with any prefix and unit, as `9.6k` or `800 MHz`."""

    def __init__(self, *units: str, fractions: bool = True) -> None:
        """Without `fractions`, "4mhz" is refused: it hardly ever means 0.004 Hz."""
        self.name, self._unit = units[0], re.compile(f"({'|'.join(units)})$", re.I)
        self._prefixes = _LARGE | _SMALL if fractions else _LARGE

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        text = self._unit.sub("", str(value).strip())
        prefix = text[-1:] if text[-1:] in self._prefixes else ""
        try:
            return float(text.removesuffix(prefix)) * self._prefixes[prefix]
        except ValueError:
            self.fail(f"{value!r} is not a number such as 9600, 9.6e3, 9.6k or 2M", param, ctx)


class Numbers(click.ParamType):
    """Typed values, `FILE`, or `FILE:PART` for a column or a variable."""

    def __init__(self, name: str, typed: Callable[..., Any], read: Callable[..., Any]) -> None:
        self.name, self._typed, self._read = name, typed, read

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        decimal = ctx and ctx.meta.get("decimal")
        path, _, part = (value, "", None) if os.path.exists(value) else value.rpartition(":")
        try:
            if os.path.exists(path):
                return self._read(path, part, decimal)
            if _FILE_NAME.search(value):
                raise ValueError(f"there is no file {value}")
            return self._typed(value, decimal)
        except (ValueError, OSError) as error:
            self.fail(str(error), param, ctx)


def _typed_vector(text: str, decimal: str | None) -> np.ndarray:
    if decimal == "comma":
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    elif not decimal and re.search(r"\d,\d", text) and re.search(r";\s*\S|\d\s+-?\d", text):
        raise ValueError(
            f"{text!r} may have decimal commas; give --decimal comma or --decimal point"
        )
    values = np.array(complex_list("it", text))
    return values if values.imag.any() else values.real


def _typed_matrix(text: str, decimal: str | None) -> list[list[float]]:
    rows = re.split(r";|\n|\]\s*,?\s*\[", text.strip("; \n"))
    return [_typed_vector(row, "point").tolist() for row in rows]


VECTOR = Numbers("list|file", _typed_vector, tables.read_vector)
MATRIX = Numbers("rows|file", _typed_matrix, tables.read_matrix)
BITS = Numbers(
    "bits|file",
    lambda text, _: bit_rows("it", text),
    lambda path, part, _: tables.read_bits(path, part),
)

decimal = click.option(
    "--decimal",
    type=click.Choice(tables.DECIMALS, False),
    is_eager=True,
    expose_value=False,
    callback=lambda ctx, _, value: ctx.meta.update(decimal=value),
    help="The decimal mark, where numbers do not show it.",
)
