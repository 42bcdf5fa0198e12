"""Synchronisers on arrays, as the textbooks have them. Each gives its working."""

from .blind import control_level, synchronize_frequency, synchronize_phase, synchronize_symbols
from .loops import CarrierSteps, TimingSteps, carrier_loop, loop_filter, s_curve, timing_loop
from .repetition import SchmidlCoxSteps, schmidl_cox

__all__ = [
    "CarrierSteps",
    "SchmidlCoxSteps",
    "TimingSteps",
    "carrier_loop",
    "control_level",
    "loop_filter",
    "s_curve",
    "schmidl_cox",
    "synchronize_frequency",
    "synchronize_phase",
    "synchronize_symbols",
    "timing_loop",
]
