"""What a stage must have. No base class is needed, and any of the numbers may be a property.

Arrays are flat and hold whole words. A positive LLR means 1.
"""

from __future__ import annotations

from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike


class CodeStage(Protocol):
    """Bits to bits. With `extrinsic(llrs)`, new LLRs for the code bits, a chain can iterate."""

    #: The message bits and the code bits in a word.
    k: int
    n: int

    def encode(self, bits: np.ndarray) -> ArrayLike: ...

    def decode(self, llrs: np.ndarray) -> ArrayLike:
        """Floats are LLRs of the message, and integers are decisions."""


class ModulationStage(Protocol):
    """Bits to samples.

    In place of `soft_demodulate`, it may have `detect(samples, channel, noise_variance, priors)`,
    which takes the multipath itself, and gives LLRs that leave out the `priors`.
    """

    bits_per_symbol: int

    def modulate(self, bits: np.ndarray) -> ArrayLike: ...

    def soft_demodulate(self, samples: np.ndarray, noise_variance: float) -> ArrayLike:
        """An LLR for each bit."""


class WaveformStage(Protocol):
    """Symbols to samples. A bare function is a `receive` alone, such as an equalizer."""

    def transmit(self, symbols: np.ndarray) -> ArrayLike: ...

    def receive(
        self, samples: np.ndarray, channel: np.ndarray, noise_variance: float
    ) -> tuple[ArrayLike, ArrayLike]:
        """The symbols, and the variance of their errors: one number, or one for each."""
