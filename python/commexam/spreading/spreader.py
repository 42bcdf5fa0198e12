"""Symbols to chips."""

from fractions import Fraction

import numpy as np

from .. import _checks as check
from .._streaming import Processor
from ..jit import kernel

MAX_PILOT_SPACING = 1024


class Spreader(Processor):
    """Unless `pilot_spacing` is 0, a pilot symbol of 1 precedes each such group."""

    def __init__(self, code: np.ndarray, pilot_spacing: int = 0) -> None:
        self._code = code.astype(np.complex64)
        spacing = self._spacing = check.integer(
            "pilot_spacing", pilot_spacing, 0, MAX_PILOT_SPACING
        )
        sent = Fraction(spacing + 1, spacing) if spacing else 1
        super().__init__(np.complex64, np.complex64, sent * len(code))

    def output_index(self, input_index: int) -> int:
        """A pilot belongs to the symbol that it leads."""
        return with_pilots(input_index, self._spacing) * len(self._code)

    def _reset(self) -> None:
        self._taken = 0

    def _process(self, items: np.ndarray) -> np.ndarray:
        if self._spacing:
            led = np.arange(-self._taken % self._spacing, len(items), self._spacing)
            self._taken += len(items)
            items = np.insert(items, led, 1)
        return _spread(items, self._code)


def with_pilots(symbols: int, pilot_spacing: int) -> int:
    """How many symbols are sent for so many that carry data."""
    return symbols + (-(-symbols // pilot_spacing) if pilot_spacing else 0)


@kernel
def _spread(symbols: np.ndarray, code: np.ndarray) -> np.ndarray:
    chips = np.empty(len(symbols) * len(code), np.complex64)
    for n in range(len(symbols)):
        symbol, target = symbols[n], chips[n * len(code) :]
        for m in range(len(code)):
            target[m] = symbol * code[m]
    return chips
