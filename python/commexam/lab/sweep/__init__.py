"""Sweeps of Eb/N0: the work, who does it, what is saved, and the results."""

from .measure import ber
from .results import Point, Sweep

__all__ = ["Point", "Sweep", "ber"]
