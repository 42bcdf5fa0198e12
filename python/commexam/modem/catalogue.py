"""The modes of all waveforms, and what the blocks and commands need to know about any of them."""

from typing import Any

from ..chain import Chain
from ..sync.frame import Frame
from . import cpm, dsss, ofdm, single_carrier
from .chain_packets import ChainMode
from .mode import MODES, OF_CHAIN, Mode
from .ofdm.layout import LONG_TRAINING_START
from .ofdm.mode import OfdmMode

_SAMPLES_PER_CHIP = 2

MODES.update(single_carrier.MODES | ofdm.MODES | cpm.MODES | dsss.MODES)
OF_CHAIN.append(ChainMode)


def as_mode(mode: Mode | Chain | str, **options: Any) -> Mode:
    """What every `mode` argument takes: the object, or a name and its options."""
    if not isinstance(mode, Mode):
        return Mode.named(mode, **options)
    if any(value is not None for value in options.values()):
        raise ValueError("options go with the name of a mode, not with a Mode object")
    return mode


def burst_start(mode: Mode, frame: Frame) -> int:
    """The first sample of a frame's burst. An OFDM frame reports its long training instead."""
    lead = LONG_TRAINING_START * mode.profile.fft_len if isinstance(mode, OfdmMode) else 0
    return max(0, frame.sample - lead)


def shortest_period(mode: Mode) -> float:
    """The samples of a symbol, or of a chip where there are chips."""
    return _SAMPLES_PER_CHIP if mode.name in dsss.MODES else mode.samples_per_symbol
