"""The laboratory: theory, measured error rates and calculators. It needs no GNU Radio."""

from . import bert, design, tables, theory
from ._scheme import Scheme
from .sweep import Point, Sweep, ber

__all__ = ["Point", "Scheme", "Sweep", "ber", "bert", "design", "tables", "theory"]
