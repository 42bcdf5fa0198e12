"""Source coding: quantisers for PCM, entropy and Huffman codes."""

from .huffman import HuffmanCode, entropy
from .quantizer import Quantizer

__all__ = ["HuffmanCode", "Quantizer", "entropy"]
