"""The blind synchronisers on whole arrays. The blocks of the same purpose describe them."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..._items import finite_signal
from ..blind.carrier import FrequencyFollower, PhaseFollower
from ..blind.timing import symbol_timing
from ..blind.windows import LevelControl


def control_level(samples: ArrayLike, sps: float) -> np.ndarray:
    """As `level_control`: without DC, and at a mean magnitude of 1.

    >>> round(float(abs(control_level(np.tile([5.0, -5], 500), 2)[500])), 1)
    1.0
    """
    return LevelControl(sps)(finite_signal("samples", samples))


def synchronize_frequency(
    samples: ArrayLike, sps: float, modulation: str = "bpsk", frequency: float = 0.0
) -> np.ndarray:
    """As `frequency_synchronizer`: with the carrier moved to 0.

    >>> still = synchronize_frequency(np.exp(0.05j * np.arange(9000)), 4)
    >>> bool(abs(np.angle(still[4001] / still[4000])) < 1e-3)
    True
    """
    return FrequencyFollower(sps, modulation, frequency)(finite_signal("samples", samples))


def synchronize_symbols(
    samples: ArrayLike, sps: float, pulse: str = "rrc", rolloff: float = 0.35, memory: int = 512
) -> np.ndarray:
    """As `symbol_synchronizer`: a matched filter, and timing by the method of Oerder and Meyr.

    >>> round(len(synchronize_symbols(np.cos(np.pi * np.arange(4000) / 4), 4)), -2)
    1000
    """
    return symbol_timing(sps, pulse, rolloff, memory)(finite_signal("samples", samples))


def synchronize_phase(symbols: ArrayLike, modulation: str = "bpsk") -> np.ndarray:
    """As `phase_synchronizer`: PSK symbols turned onto their constellation.

    >>> bool(abs(synchronize_phase(np.full(500, np.exp(0.4j))).imag).max() < 1e-3)
    True
    """
    return PhaseFollower(modulation)(finite_signal("symbols", symbols))
