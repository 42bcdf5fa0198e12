"""OFDM and DMT."""

from .one_tap import one_tap_equalize, one_tap_soft_bits
from .papr import papr_db
from .profile import OfdmProfile

__all__ = ["OfdmProfile", "one_tap_equalize", "one_tap_soft_bits", "papr_db"]
