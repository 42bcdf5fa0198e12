"""The trellis, and the decoders that serve every code, channel and waveform built on one."""

from .bcjr import bcjr
from .trellis import Trellis
from .viterbi import viterbi

__all__ = ["Trellis", "bcjr", "viterbi"]
