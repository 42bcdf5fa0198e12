"""Channels with ISI: equalizers, sequence detection, partial response and Nyquist's criterion."""

from .cancellation import Cancellation, cancel_interference
from .equalizer import Equalizer
from .nyquist import AnalogPulse, NyquistCheck, nyquist_check
from .partial_response import PartialResponse
from .sequence import SequenceDetector
from .textbook import LearningSteps, lms, rls
from .training import estimate_channel
from .turbo import turbo_equalize

__all__ = [
    "AnalogPulse",
    "Cancellation",
    "Equalizer",
    "LearningSteps",
    "NyquistCheck",
    "PartialResponse",
    "SequenceDetector",
    "cancel_interference",
    "estimate_channel",
    "lms",
    "nyquist_check",
    "rls",
    "turbo_equalize",
]
