"""Blocks for differential and offset PSK."""

import numpy as np

from .. import _checks as check
from .._setters import setter
from ..dsp.conditions import Conditions
from ..dsp.retuning import Stage
from ..modulation import differential, offset_qpsk
from ..modulation.differential import Dpsk, as_dpsk
from ..modulation.pulse import Pulse
from ..multicarrier.one_tap import OneTap
from ._base import Block, StreamBlock
from ._grc import Field, grc
from ._pairing import Receiving, Transmitting
from ._weighing import Weighing

__all__ = [
    "dpsk_demodulator",
    "dpsk_modulator",
    "dpsk_soft_demodulator",
    "oqpsk_matched_filter",
    "oqpsk_shaper",
]


@grc(
    "DPSK Modulator",
    "Modulation",
    dpsk=Field("'dqpsk'", "Modulation", options=["dbpsk", "dqpsk", "pi/4-dqpsk", "d8psk"]),
)
class dpsk_modulator(StreamBlock):
    """Differential PSK: the bits choose the phase step from one symbol to the next.

    Input: bits, one per byte, 0 or 1.
    Output: symbols of magnitude 1.

    Args:
        dpsk: 'dbpsk', 'dqpsk', 'pi/4-dqpsk' or 'd8psk'.
    """

    def __init__(self, dpsk: Dpsk | str) -> None:
        super().__init__(differential.modulator(_checked(dpsk, "modulate")))


class _TwoSymbolDetector(Block):
    def _erased_span(self, start: int, stop: int) -> tuple[int, int]:
        """The symbol after an erasure has lost its phase reference."""
        return super()._erased_span(start, stop + 1)


@grc("DPSK Demodulator", "Modulation", like=dpsk_modulator)
class dpsk_demodulator(_TwoSymbolDetector, StreamBlock):
    """Decides on the phase step between each symbol and the one before. It needs no carrier phase,
    except for the very first symbol, and no gain control.

    Input: symbols, one sample each.
    Output: bits, one per byte.
    """

    def __init__(self, dpsk: Dpsk | str) -> None:
        super().__init__(differential.demodulator(_checked(dpsk, "demodulate")))


@grc("DPSK Soft Demodulator", "Modulation", like=dpsk_modulator)
class dpsk_soft_demodulator(_TwoSymbolDetector, Weighing):
    """Gives the log-likelihood ratio (LLR) of each bit, from each symbol and the one before. It
    needs no carrier phase, except for the very first symbol.

    It follows the noise_variance tags.

    Input: symbols, one sample each, with a signal of magnitude 1.
    Output: LLRs, ln(P1/P0): positive means 1.
    """

    _followed, _gives_llrs = ("noise_variance",), True

    def __init__(self, dpsk: Dpsk | str, noise_variance: float) -> None:
        def build(carriers: OneTap, dpsk: Dpsk) -> Stage:
            llrs = differential.soft_demodulator(dpsk, lambda: carriers.variances[0])
            return Stage(llrs, reach=1)

        super().__init__(build, {"dpsk": _checked(dpsk, "soft_demodulate")}, noise_variance)


@grc("OQPSK Shaper", "Modulation", pulse=Field("commexam.Pulse.rrc(4, 0.35)"))
class oqpsk_shaper(Transmitting):
    """A pulse shaper that sends Q half a symbol late. Behind a QPSK Mapper it gives offset QPSK,
    whose envelope never falls to 0.

    Input: symbols.
    Output: samples, sps for each symbol.

    Args:
        pulse: a Pulse variable with real taps and an even number of samples per symbol.
    """

    _shared = ("pulse",)

    def __init__(self, pulse: Pulse) -> None:
        def build(pulse: Pulse) -> Stage:
            return Stage(offset_qpsk.offset_shaper(pulse), reach=len(pulse.taps) // pulse.sps + 2)

        super().__init__(build, {"pulse": pulse})

    set_pulse = setter("pulse")


@grc("OQPSK Matched Filter", "Modulation", like=oqpsk_shaper)
class oqpsk_matched_filter(Receiving):
    """A matched filter that samples Q half a symbol after I. It needs the shaper's timing and
    carrier phase: over the air, put it behind Stream Receiver.

    Input: samples.
    Output: symbols, for a Demapper or a Soft Demapper.
    """

    _followed, _shared = ("noise_variance",), ("pulse",)

    def __init__(self, pulse: Pulse) -> None:
        def build(pulse: Pulse) -> Stage:
            def describe(before: Conditions) -> dict:
                return {"noise_variance": before.noise_variance * np.sum(pulse.taps**2)}

            matched = offset_qpsk.offset_matched_filter(pulse)
            return Stage(matched, pulse.sps, len(pulse.taps) + 2 * pulse.sps, describe)

        super().__init__(build, {"pulse": pulse})

    set_pulse = setter("pulse")


def _checked(dpsk: Dpsk | str, bypassed: str) -> Dpsk:
    return check.instance("dpsk", as_dpsk(dpsk), Dpsk, bypassed)
