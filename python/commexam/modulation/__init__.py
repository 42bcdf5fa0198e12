"""Constellations and pulses."""

from .constellation import Constellation
from .pulse import Pulse

__all__ = ["Constellation", "Pulse"]
