"""Error-correcting codes, interleavers and scramblers."""

from .convolutional import ConvolutionalCode
from .interleaver import Interleaver
from .scrambler import Scrambler

__all__ = ["ConvolutionalCode", "Interleaver", "Scrambler"]
