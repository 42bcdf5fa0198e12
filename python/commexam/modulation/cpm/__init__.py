"""Constant-envelope waveforms: continuous-phase modulation and orthogonal FSK."""

from .fsk import Fsk
from .planner import FrequencyPlan, frequency_plan
from .waveform import Cpm

__all__ = ["Cpm", "FrequencyPlan", "Fsk", "frequency_plan"]
