"""What the blocks for continuous-phase modulation share."""

from collections.abc import Callable
from typing import Any

from .. import _checks as check
from .._setters import setter
from .._streaming import Processor
from ..dsp.retuning import Stage
from ..modulation.cpm import Cpm, coherent
from ..modulation.cpm.modulator import Modulator
from ..modulation.cpm.tables import PhaseTables
from ..modulation.cpm.waveform import tables_of
from ._pairing import Receiving, Transmitting


class MskSetters:
    set_sps = setter("sps")
    set_precoded = setter("precoded")


class GmskSetters(MskSetters):
    set_bt = setter("bt")
    set_length = setter("length")


class CpfskSetters:
    set_sps = setter("sps")
    set_index = setter("index")
    set_order = setter("order")


class Modulating(Transmitting):
    """Sends the waveform `make(**settings)`."""

    def __init__(self, make: Callable[..., Cpm], **settings: Any) -> None:
        def build(**now: Any) -> Stage:
            tables = checked_tables(make(**now))
            return Stage(Modulator(tables), _cycle(tables) * tables.bits_per_symbol)

        self._shared = (*settings,)
        super().__init__(build, settings)

    def _switch_to(self, stage: Stage) -> tuple[int, int]:
        """A new modulator starts at phase 0, so the old one goes on if it can."""
        stream = self._processor
        old: Any = stream.running.processor
        if stream.running is stream.latest and old.adopt_pulse(stage.processor):
            return stream.output_index(stream.boundary()), 0
        return super()._switch_to(stage)


class Demodulating(Receiving):
    """Finds the likeliest bits of the waveform `make(**settings)`."""

    def __init__(self, make: Callable[..., Cpm], **settings: Any) -> None:
        def build(**now: Any) -> Stage:
            tables = checked_tables(make(**now))
            return trellis_stage(coherent.demodulator(tables), tables)

        self._shared = (*settings,)
        super().__init__(build, settings)


def checked_tables(cpm: Cpm) -> PhaseTables:
    return tables_of(
        check.instance(
            "cpm", cpm, Cpm, "modulate", "demodulate", "soft_demodulate", "demodulate_noncoherent"
        )
    )


def trellis_stage(demodulator: Processor, cpm: PhaseTables) -> Stage:
    return Stage(demodulator, _cycle(cpm) * cpm.sps, coherent.traceback_depth(cpm) * cpm.sps)


def _cycle(cpm: PhaseTables) -> int:
    """The symbols after which the tilt of a coherent demodulator's trellis repeats."""
    symbols = 2 * cpm.index.denominator
    return symbols if symbols <= coherent.MAX_BRANCHES else 1
