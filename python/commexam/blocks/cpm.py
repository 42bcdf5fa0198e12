"""Blocks for continuous-phase modulation and orthogonal FSK.

Modulators complete a partial last symbol with zeros; demodulators answer each symbol begun.
"""

from .. import _checks as check
from ..modulation.cpm import Cpm, Fsk, coherent, modulator, noncoherent
from ..modulation.cpm import fsk as orthogonal
from ._base import StreamBlock
from ._noise import NoiseWeighted

__all__ = [
    "cpfsk_demodulator",
    "cpfsk_modulator",
    "cpm_demodulator",
    "cpm_modulator",
    "cpm_noncoherent_demodulator",
    "cpm_soft_demodulator",
    "fsk_demodulator",
    "fsk_modulator",
    "gmsk_demodulator",
    "gmsk_modulator",
    "msk_demodulator",
    "msk_modulator",
]


class cpm_modulator(StreamBlock):
    """Bits to samples of magnitude 1, `cpm.sps` for each symbol."""

    def __init__(self, cpm: Cpm) -> None:
        super().__init__(modulator.modulator(check.instance("cpm", cpm, Cpm)))


class cpm_demodulator(StreamBlock):
    """Samples of any size to the likeliest bits, given the modulator's timing and phase."""

    def __init__(self, cpm: Cpm) -> None:
        super().__init__(coherent.demodulator(check.instance("cpm", cpm, Cpm)))


class cpm_soft_demodulator(NoiseWeighted):
    """Samples to soft bits, as `Cpm.soft_demodulate` gives them."""

    def __init__(self, cpm: Cpm, noise_variance: float, method: str = "exact") -> None:
        check.instance("cpm", cpm, Cpm)
        super().__init__(lambda n0: coherent.soft_demodulator(cpm, n0, method), noise_variance)


class cpm_noncoherent_demodulator(StreamBlock):
    """Samples of any size and phase to bits, each symbol's from the `window` symbols around it."""

    def __init__(self, cpm: Cpm, window: int = 5) -> None:
        super().__init__(noncoherent.demodulator(check.instance("cpm", cpm, Cpm), window))


class msk_modulator(cpm_modulator):
    """`cpm_modulator` with `Cpm.msk`."""

    def __init__(self, sps: int, precoded: bool = False) -> None:
        super().__init__(Cpm.msk(sps, precoded))


class msk_demodulator(cpm_demodulator):
    """`cpm_demodulator` with `Cpm.msk`."""

    def __init__(self, sps: int, precoded: bool = False) -> None:
        super().__init__(Cpm.msk(sps, precoded))


class cpfsk_modulator(cpm_modulator):
    """`cpm_modulator` with a rectangular pulse of one symbol."""

    def __init__(self, sps: int, index: float = 0.5, order: int = 2) -> None:
        super().__init__(Cpm(sps, index, order))


class cpfsk_demodulator(cpm_demodulator):
    """`cpm_demodulator` with a rectangular pulse of one symbol."""

    def __init__(self, sps: int, index: float = 0.5, order: int = 2) -> None:
        super().__init__(Cpm(sps, index, order))


class gmsk_modulator(cpm_modulator):
    """`cpm_modulator` with `Cpm.gmsk`."""

    def __init__(self, sps: int, bt: float = 0.3, length: int = 4, precoded: bool = False) -> None:
        super().__init__(Cpm.gmsk(sps, bt, length, precoded))


class gmsk_demodulator(cpm_demodulator):
    """`cpm_demodulator` with `Cpm.gmsk`."""

    def __init__(self, sps: int, bt: float = 0.3, length: int = 4, precoded: bool = False) -> None:
        super().__init__(Cpm.gmsk(sps, bt, length, precoded))


class fsk_modulator(StreamBlock):
    """Bits to samples of magnitude 1, `fsk.sps` for each symbol."""

    def __init__(self, fsk: Fsk) -> None:
        super().__init__(orthogonal.modulator(check.instance("fsk", fsk, Fsk)))


class fsk_demodulator(StreamBlock):
    """Samples to the bits of the strongest tone; `coherent` needs the modulator's phase."""

    def __init__(self, fsk: Fsk, coherent: bool = False) -> None:
        super().__init__(orthogonal.demodulator(check.instance("fsk", fsk, Fsk), coherent))
