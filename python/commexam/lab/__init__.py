"""The laboratory: theory, and error rates measured beside it. It needs no GNU Radio."""

from . import theory
from .scheme import Scheme
from .sweep import Point, Sweep, ber

__all__ = ["Point", "Scheme", "Sweep", "ber", "theory"]
