"""OFDM and DMT."""

from .dmt import DmtLoading
from .loading import snr_gap, tone_capacity, water_filling
from .one_tap import one_tap_equalize, one_tap_soft_bits
from .papr import papr_db
from .profile import OfdmProfile

__all__ = [
    "DmtLoading",
    "OfdmProfile",
    "one_tap_equalize",
    "one_tap_soft_bits",
    "papr_db",
    "snr_gap",
    "tone_capacity",
    "water_filling",
]
