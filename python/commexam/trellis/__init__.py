"""The trellis, and the decoders that serve every code, channel and waveform built on one."""

from .bcjr import bcjr
from .steps import ViterbiSteps, viterbi_steps
from .trellis import Trellis
from .viterbi import viterbi

__all__ = ["Trellis", "ViterbiSteps", "bcjr", "viterbi", "viterbi_steps"]
