"""Blocks for continuous-phase modulation and orthogonal FSK.

Modulators complete a partial last symbol with zeros; demodulators answer each symbol begun.
"""

from .. import _checks as check
from .._setters import setter
from ..dsp.retuning import Stage
from ..modulation.cpm import Cpm, Fsk, coherent, noncoherent
from ..modulation.cpm import fsk as orthogonal
from ..multicarrier.one_tap import OneTap
from ._cpm import (
    CpfskSetters,
    Demodulating,
    GmskSetters,
    Modulating,
    MskSetters,
    checked_tables,
    trellis_stage,
)
from ._grc import Field, grc
from ._pairing import Receiving, Transmitting
from ._weighing import Weighing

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


@grc("CPM Modulator", "Continuous Phase", cpm=Field("commexam.Cpm.gmsk(4)", "CPM"))
class cpm_modulator(Modulating):
    """Sends bits by any continuous-phase modulation.

    The phase is continuous and does not drift. The block has no delay.

    Input: bits, one per byte, 0 or 1.
    Output: samples of magnitude 1, sps for each symbol.

    Args:
        cpm: a CPM variable.
    """

    def __init__(self, cpm: Cpm) -> None:
        super().__init__(lambda cpm: cpm, cpm=cpm)

    set_cpm = setter("cpm")


@grc("CPM Demodulator", "Continuous Phase", like=cpm_modulator)
class cpm_demodulator(Demodulating):
    """The optimum coherent demodulator for any continuous-phase modulation: it finds the likeliest
    sequence with the Viterbi algorithm. It needs the modulator's timing and carrier phase: over the
    air, put it behind Stream Receiver.

    Input: samples, at any level.
    Output: bits, one per byte.
    """

    def __init__(self, cpm: Cpm) -> None:
        super().__init__(lambda cpm: cpm, cpm=cpm)

    set_cpm = setter("cpm")


@grc(
    "CPM Soft Demodulator",
    "Continuous Phase",
    like=cpm_modulator,
    method=Field(options={"exact": "Exact", "max-log": "Max-log"}),
)
class cpm_soft_demodulator(Weighing):
    """Gives the log-likelihood ratio (LLR) of each bit of a continuous-phase signal, with the BCJR
    algorithm. It needs the modulator's timing and carrier phase: over the air, put it behind Stream
    Receiver.

    It follows the noise_variance tags.

    Input: samples, with a signal of magnitude 1.
    Output: LLRs, ln(P1/P0): positive means 1.

    Args:
        method: Exact sums over all paths; Max-log takes the likeliest, and is faster.
    """

    _followed, _shared, _gives_llrs = ("noise_variance",), ("cpm",), True

    def __init__(self, cpm: Cpm, noise_variance: float, method: str = "exact") -> None:
        def build(carriers: OneTap, cpm: Cpm, method: str) -> Stage:
            tables = checked_tables(cpm)
            llrs = coherent.soft_demodulator(tables, lambda: carriers.variances[0], method)
            return trellis_stage(llrs, tables)

        super().__init__(build, {"cpm": cpm, "method": method}, noise_variance)

    set_cpm = setter("cpm")
    set_method = setter("method")


@grc("CPM Non-coherent Demodulator", "Continuous Phase", like=cpm_modulator)
class cpm_noncoherent_demodulator(Receiving):
    """Decides each symbol from the symbols around it, for any carrier phase that holds still over
    the window. It needs the modulator's timing, and a signal that is not precoded.

    Input: samples, at any level.
    Output: bits, one per byte.

    Args:
        window: the symbols observed. Longer comes closer to coherent detection, but tolerates less
            carrier offset. Order ** (window + pulse length - 1) is at most 4096.
    """

    _shared = ("cpm",)

    def __init__(self, cpm: Cpm, window: int = 5) -> None:
        def build(cpm: Cpm, window: int) -> Stage:
            bits = noncoherent.demodulator(checked_tables(cpm), window)
            return Stage(bits, cpm.sps, (int(window) + cpm.length) * cpm.sps)

        super().__init__(build, {"cpm": cpm, "window": window})

    set_cpm = setter("cpm")
    set_window = setter("window")


@grc("MSK Modulator", "Continuous Phase")
class msk_modulator(MskSetters, Modulating):
    """Sends bits by minimum-shift keying.

    Without precoding, a 1 turns the phase by +90 degrees and a 0 by -90. The phase is continuous
    and does not drift. The block has no delay.

    Input: bits, one per byte, 0 or 1.
    Output: samples of magnitude 1, sps for each symbol.

    Args:
        sps: 2 to 1024.
        precoded: send the differences of the bits, which halves the errors of a coherent
            demodulator. Both ends must agree.
    """

    def __init__(self, sps: int, precoded: bool = False) -> None:
        super().__init__(Cpm.msk, sps=sps, precoded=precoded)


@grc("MSK Demodulator", "Continuous Phase", like=msk_modulator)
class msk_demodulator(MskSetters, Demodulating):
    """The optimum coherent demodulator for minimum-shift keying: it finds the likeliest sequence
    with the Viterbi algorithm. It needs the modulator's timing and carrier phase: over the air, put
    it behind Stream Receiver.

    Input: samples, at any level.
    Output: bits, one per byte.
    """

    def __init__(self, sps: int, precoded: bool = False) -> None:
        super().__init__(Cpm.msk, sps=sps, precoded=precoded)


@grc("CPFSK Modulator", "Continuous Phase", index=Field(label="Modulation index"))
class cpfsk_modulator(CpfskSetters, Modulating):
    """Sends bits by continuous-phase FSK.

    The phase is continuous and does not drift. The block has no delay.

    Input: bits, one per byte, 0 or 1.
    Output: samples of magnitude 1, sps for each symbol.

    Args:
        sps: 2 to 1024, and more than the index times (order - 1).
        index: h, the tone spacing in symbol rates; 0.5 is MSK.
        order: the number of tones: 2, 4, 8 or 16, with Gray labels.
    """

    def __init__(self, sps: int, index: float = 0.5, order: int = 2) -> None:
        super().__init__(Cpm, sps=sps, index=index, order=order)


@grc("CPFSK Demodulator", "Continuous Phase", like=cpfsk_modulator)
class cpfsk_demodulator(CpfskSetters, Demodulating):
    """The optimum coherent demodulator for continuous-phase FSK: it finds the likeliest sequence
    with the Viterbi algorithm. It needs the modulator's timing and carrier phase: over the air, put
    it behind Stream Receiver. The index must be a fraction whose denominator, times the order, is
    4096 or less.

    Input: samples, at any level.
    Output: bits, one per byte.
    """

    def __init__(self, sps: int, index: float = 0.5, order: int = 2) -> None:
        super().__init__(Cpm, sps=sps, index=index, order=order)


@grc(
    "GMSK Modulator",
    "Continuous Phase",
    like=msk_modulator,
    bt=Field(label="BT"),
    length=Field(label="Pulse length", minor=True),
)
class gmsk_modulator(GmskSetters, Modulating):
    """Sends bits by Gaussian MSK.

    The phase is continuous and does not drift. The block has no delay.

    Input: bits, one per byte, 0 or 1.
    Output: samples of magnitude 1, sps for each symbol.

    Args:
        bt: the bandwidth-time product of the Gaussian filter, 0.1 to 10.
        length: in symbols, 1 to 12. Each one more doubles the demodulator's work.
    """

    def __init__(self, sps: int, bt: float = 0.3, length: int = 4, precoded: bool = False) -> None:
        super().__init__(Cpm.gmsk, sps=sps, bt=bt, length=length, precoded=precoded)


@grc("GMSK Demodulator", "Continuous Phase", like=gmsk_modulator)
class gmsk_demodulator(GmskSetters, Demodulating):
    """The optimum coherent demodulator for Gaussian MSK: it finds the likeliest sequence with the
    Viterbi algorithm. It needs the modulator's timing and carrier phase: over the air, put it
    behind Stream Receiver.

    Input: samples, at any level.
    Output: bits, one per byte.
    """

    def __init__(self, sps: int, bt: float = 0.3, length: int = 4, precoded: bool = False) -> None:
        super().__init__(Cpm.gmsk, sps=sps, bt=bt, length=length, precoded=precoded)


@grc("FSK Modulator", "Continuous Phase", fsk=Field("commexam.Fsk(4)", "FSK"))
class fsk_modulator(Transmitting):
    """Sends each symbol as one of M orthogonal tones.

    A partial last symbol is completed with zeros.

    Input: bits, one per byte, 0 or 1.
    Output: samples of magnitude 1, sps for each symbol.

    Args:
        fsk: an Orthogonal FSK variable.
    """

    _shared = ("fsk",)

    def __init__(self, fsk: Fsk) -> None:
        def build(fsk: Fsk) -> Stage:
            samples = orthogonal.modulator(check.instance("fsk", fsk, Fsk, "modulate"))
            return Stage(samples, orthogonal.CYCLE * fsk.bits_per_symbol)

        super().__init__(build, {"fsk": fsk})

    set_fsk = setter("fsk")


@grc("FSK Demodulator", "Continuous Phase", like=fsk_modulator)
class fsk_demodulator(Receiving):
    """Correlates each symbol with every tone and takes the strongest.

    It needs the modulator's timing.

    Input: samples, at any level.
    Output: bits, one per byte.

    Args:
        coherent: Yes gains about 1 dB, but needs the modulator's carrier phase. No needs a whole
            number as the spacing.
    """

    _shared = ("fsk",)

    def __init__(self, fsk: Fsk, coherent: bool = False) -> None:
        def build(fsk: Fsk, coherent: bool) -> Stage:
            bits = orthogonal.demodulator(check.instance("fsk", fsk, Fsk, "demodulate"), coherent)
            return Stage(bits, orthogonal.CYCLE * fsk.sps)

        super().__init__(build, {"fsk": fsk, "coherent": coherent})

    set_fsk = setter("fsk")
    set_coherent = setter("coherent")
