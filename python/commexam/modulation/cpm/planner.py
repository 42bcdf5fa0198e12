"""The fastest set of tones that a band holds."""

from __future__ import annotations

from dataclasses import dataclass
from math import ceil

from numpy.typing import ArrayLike

from ... import _checks as check

_ROUNDING = 1e-12  # a tone this close to an edge, relatively, lies on it


@dataclass(frozen=True)
class FrequencyPlan:
    """Frequencies are in the unit of the band.

    >>> frequency_plan((1000, 2200), 2, "cpfsk").tones
    (1100.0, 2200.0)
    """

    symbol_rate: float
    #: From the lowest up.
    tones: tuple[float, ...]
    spacing: float
    #: Of each tone.
    cycles_per_symbol: tuple[float, ...]


def frequency_plan(band: ArrayLike, order: int, scheme: str = "msk") -> FrequencyPlan:
    """The highest symbol rate whose `order` tones lie in `band`, edges included.

    The tones of `"msk"` are half the symbol rate apart. Those of `"cpfsk"` have consecutive whole
    numbers of cycles per symbol, so that switching between them keeps the phase continuous.
    Side lobes are ignored.

    >>> frequency_plan((1000, 2200), 2, "cpfsk").tones
    (1100.0, 2200.0)
    """
    low, high = check.vector("band", band, float, 2, 2).tolist()
    gaps = check.integer("order", order, 2, 1 << 16) - 1
    if not 0 <= low < high:
        raise ValueError(f"band must be (low, high) with 0 <= low < high, not {band!r}")
    if check.choice("scheme", scheme, ("msk", "cpfsk")) == "msk":
        spacing = (high - low) / gaps
        rate = 2 * spacing
        fewest = low / rate
    else:
        fewest = ceil(low * gaps / (high - low) * (1 - _ROUNDING))
        rate = spacing = high / (fewest + gaps)
    cycles = tuple(fewest + tone * spacing / rate for tone in range(gaps + 1))
    return FrequencyPlan(rate, tuple(rate * count for count in cycles), spacing, cycles)
