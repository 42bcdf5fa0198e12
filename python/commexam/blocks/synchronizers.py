"""Blocks for signals that others send, which have no preamble of ours."""

from collections.abc import Callable

import numpy as np
import pmt

from ..modem.ccsds import CcsdsFrame, Deframer
from ..sync.blind.carrier import FrequencyFollower, PhaseFollower
from ..sync.blind.timing import symbol_timing
from ..sync.blind.windows import LevelControl
from ._base import Block, Outputs, StreamBlock
from ._grc import Field, grc
from ._tags import PACKET_LEN, to_pmt

__all__ = [
    "ccsds_deframer",
    "frequency_synchronizer",
    "level_control",
    "phase_synchronizer",
    "symbol_synchronizer",
]

_CATEGORY = "Synchronizers"
_SPS = Field("5.0", "Samples per symbol", dtype="real")
_PSK = {"bpsk": "BPSK", "qpsk": "QPSK"}


@grc("Level Control", _CATEGORY, sps=_SPS)
class level_control(StreamBlock):
    """Removes DC, brings the mean magnitude to 1 and clips clicks at 4, so that a loud burst or
    loud noise does not outweigh a weak frame in the blocks that follow. It averages over 32 symbols
    before and after each sample, so it needs no time to settle.

    Input: samples at any level. Put Float To Complex ahead of it for audio.
    Output: samples.

    Args:
        sps: 2 to 2000, whole or not.
    """

    def __init__(self, sps: float) -> None:
        super().__init__(LevelControl(sps))


@grc(
    "Frequency Synchronizer",
    _CATEGORY,
    sps=_SPS,
    modulation=Field(options=_PSK | {"pi/4-dqpsk": "π/4-DQPSK", "msk": "MSK or GMSK"}),
)
class frequency_synchronizer(StreamBlock):
    """Finds a carrier and moves it to 0. Raising the signal to a power strips the data and leaves
    a spectral line, which an FFT over 1024 symbols finds. The search covers a fifth of the symbol
    rate around Frequency and as much around the last carrier found, so it follows any drift.

    Input: complex baseband, or real audio with a carrier.
    Output: samples with a small offset left, for Phase Synchronizer or a noncoherent detector.

    Args:
        sps: 2 to 2000, whole or not.
        modulation: that of the signal.
        frequency: a guess at the carrier, -0.5 to 0.5 cycles per sample.
    """

    def __init__(self, sps: float, modulation: str = "bpsk", frequency: float = 0.0) -> None:
        super().__init__(FrequencyFollower(sps, modulation, frequency))


@grc(
    "Symbol Synchronizer",
    _CATEGORY,
    sps=_SPS,
    pulse=Field(options={"rrc": "RRC", "rectangular": "Rectangular", "msk": "MSK or GMSK"}),
    rolloff=Field(label="Roll-off", only_if="pulse == 'rrc'"),
)
class symbol_synchronizer(StreamBlock):
    """A matched filter, and symbol timing from the spectral line at the symbol rate (the method of
    Oerder and Meyr). It looks ahead instead of locking a loop, so a burst needs no preamble. The
    output follows the input by up to 5000 symbols.

    Input: samples with their carrier near 0, or the output of an FM discriminator.
    Output: one item per symbol; for MSK, four, as the CPM demodulators take them. Tags are dropped.

    Args:
        sps: 2 to 2000, whole or not, and right to 2 %.
        pulse: the shape of a symbol. Rectangular suits FSK behind a discriminator.
        rolloff: 0.1 to 1.
        memory: the symbols on either side that the timing is averaged over, 16 to 2048. Short
            bursts need fewer, and weak signals more.
    """

    def __init__(
        self, sps: float, pulse: str = "rrc", rolloff: float = 0.35, memory: int = 512
    ) -> None:
        super().__init__(symbol_timing(sps, pulse, rolloff, memory))

    def _output_index(self, input_index: int) -> None:  # type: ignore[override]
        return None


@grc("Phase Synchronizer", _CATEGORY, modulation=Field(options=_PSK))
class phase_synchronizer(StreamBlock):
    """Turns PSK symbols onto their constellation. It averages their square, or for QPSK their
    fourth power, over 16 to 128 symbols on either side, whichever fits best. A half turn, or for
    QPSK a quarter, stays unknown: a sync word, differential coding or Code Synchronizer finds it.

    Input: symbols from Symbol Synchronizer.
    Output: symbols. For BPSK their real parts serve as LLRs.

    Args:
        modulation: that of the signal.
    """

    def __init__(self, modulation: str = "bpsk") -> None:
        super().__init__(PhaseFollower(modulation))


@grc("CCSDS Deframer", _CATEGORY, frame_bytes="223", reed_solomon=Field(label="Reed-Solomon"))
class ccsds_deframer(Block):
    """Decodes the frames of the CCSDS concatenated code: the sync word 1ACFFC1D, scrambled bytes
    with Reed-Solomon parity, and the K=7 code of rate 1/2 over both.

    For each frame it finds by itself whether the K=7 code is used, the polarity, the pairing of the
    code bits, the order of the code's two outputs, which of them is inverted, whether the bits were
    differentially encoded, and the Reed-Solomon code, (255, 223) or (255, 239), with its basis.

    Input: LLRs of any scale, one per code bit.
    Output: the corrected bytes of each frame whose parity holds, with a packet_len tag.
    Output pdus: the same. The metadata has symbol, the index of the frame's first LLR, and
        corrected, a count of bytes.

    Args:
        frame_bytes: the data bytes of a frame, or those and the parity bytes if you want both.
            Longer frames, of up to 2040 bytes, are the fewest interleaved codewords that hold them.
        reed_solomon: without it, Frame bytes may be up to 65536, and that many are given unchecked
            after each sync word that has at most one wrong bit.
        on_frame: called with the bytes of every frame, in the block's thread.
    """

    def __init__(
        self,
        frame_bytes: int,
        reed_solomon: bool = True,
        *,
        on_frame: Callable[[bytes], None] | None = None,
    ) -> None:
        self._deframer, self._on_frame = Deframer(frame_bytes, bool(reed_solomon)), on_frame
        super().__init__(
            [np.float32], [np.uint8], 1 / 16, optional_outputs=1, message_outputs=["pdus"]
        )

    def _process(self, *chunks: np.ndarray) -> Outputs:
        return self._deliver(self._deframer.process(chunks[0]))

    def _flush(self) -> Outputs:
        return self._deliver(self._deframer.flush())

    def _deliver(self, frames: list[CcsdsFrame]) -> Outputs:
        for index, (payload, symbol, corrected) in enumerate(frames):
            self._tag(PACKET_LEN, len(payload), index * len(payload))
            if self._on_frame is not None:
                self._on_frame(payload)
            metadata = {"symbol": symbol} | ({} if corrected is None else {"corrected": corrected})
            vector = pmt.init_u8vector(len(payload), list(payload))
            self._publish("pdus", pmt.cons(to_pmt(metadata), vector))
        return [np.frombuffer(b"".join(frame.payload for frame in frames), np.uint8)]
