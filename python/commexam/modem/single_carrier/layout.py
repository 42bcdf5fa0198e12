"""Where the symbols of a single-carrier burst lie. docs/frame-format.md describes it."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ... import framing
from ..._items import padded
from ...modulation import Constellation
from ...sync.clock import guard_for_clock
from ...sync.preamble import HEADER_SYMBOLS, LEAD, PILOT_SPACING, PREAMBLE

QPSK = Constellation.named("qpsk")
_FIRST_PILOT = PILOT_SPACING // 2


class Body(NamedTuple):
    """The symbols after the header."""

    length: int
    pilots: np.ndarray
    #: The places of the payload's symbols, from the start of the burst.
    data_at: np.ndarray


@lru_cache(8)
def body(data_symbols: int) -> Body:
    """A pilot lies in the middle of every 32 symbols."""
    count = -(-(data_symbols - _FIRST_PILOT) // (PILOT_SPACING - 1))
    places = np.arange(LEAD, LEAD + data_symbols + count, dtype=np.uint32)
    data_at = places[places % PILOT_SPACING != _FIRST_PILOT]
    return Body(len(places), QPSK.map(framing.whitening_bits(2 * count)), data_at)


@lru_cache(8)
def lead_symbols(mode: int, length: int) -> np.ndarray:
    header = framing.header_bits(mode, length, 2 * HEADER_SYMBOLS)
    return np.concatenate([PREAMBLE, QPSK.map(header)])


def guard_symbols(symbols: int) -> int:
    """Silence, so that a receiver with a slower clock has all that it waits for."""
    return 32 + guard_for_clock(symbols)


def with_pilots(lead: np.ndarray, data: np.ndarray) -> np.ndarray:
    """The symbols of a burst, without its guard."""
    parts = body(len(data))
    rows = np.empty((len(parts.pilots), PILOT_SPACING), np.complex64)
    rows[:, 0] = parts.pilots
    rows[:, 1:] = padded(data[_FIRST_PILOT:], PILOT_SPACING - 1).reshape(-1, PILOT_SPACING - 1)
    return np.concatenate([lead, data[:_FIRST_PILOT], rows.ravel()])[: LEAD + parts.length]
