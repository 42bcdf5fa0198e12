"""What a stage must have. No base class is needed, and any of the numbers may be a property.

Arrays are flat and hold whole words. A positive LLR means 1.
"""

from __future__ import annotations

from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike


class CodeStage(Protocol):
    """Bits to bits. With `extrinsic(llrs)`, new LLRs for the code bits, a chain can iterate.

    >>> from gnuradio import commexam as cx
    >>> class Twice:
    ...     k, n = 1, 2
    ...     def encode(self, bits): return bits.repeat(2)
    ...     def decode(self, llrs): return llrs[::2] + llrs[1::2]
    >>> str(cx.Chain(Twice, "bpsk").rate)
    '1/2'
    """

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

    >>> from gnuradio import commexam as cx
    >>> class Signs:
    ...     bits_per_symbol = 1
    ...     def modulate(self, bits): return 2.0 * bits - 1
    ...     def soft_demodulate(self, samples, n0): return 4 * samples.real / n0
    >>> cx.Chain(Signs).encode([1, 0])[:2].real.tolist()
    [1.0, -1.0]
    """

    bits_per_symbol: int

    def modulate(self, bits: np.ndarray) -> ArrayLike: ...

    def soft_demodulate(self, samples: np.ndarray, noise_variance: float) -> ArrayLike:
        """An LLR for each bit."""


class WaveformStage(Protocol):
    """Symbols to samples. A bare function is a `receive` alone, such as an equalizer.

    >>> from gnuradio import commexam as cx
    >>> class Turned:
    ...     def transmit(self, symbols): return 1j * symbols
    ...     def receive(self, samples, channel, n0): return -1j * samples, n0
    >>> cx.Chain("bpsk", Turned).encode([1, 0])[:2].imag.tolist()
    [1.0, -1.0]
    """

    def transmit(self, symbols: np.ndarray) -> ArrayLike: ...

    def receive(
        self, samples: np.ndarray, channel: np.ndarray, noise_variance: float
    ) -> tuple[ArrayLike, ArrayLike]:
        """The symbols, and the variance of their errors: one number, or one for each."""
