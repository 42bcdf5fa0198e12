"""The stream link's options, and both of its ends on arrays."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from ..modulation import Pulse
from ..sync import preamble
from .frame import ReceivedStream, gathered
from .header import MAX_FRAME_LEN, TRAINING_INTERVALS, TRAINING_LENS, StreamHeader
from .receiver import MAX_FILL, StreamReceiver
from .transmitter import StreamTransmitter, burst_symbols

_USUAL_OFFSET = 0.05  # of the item rate


@dataclass(frozen=True)
class StreamLink:
    """Carries any stream of complex items across a radio, so that item n comes out as item n.

    Both ends must agree on `sps` and `rolloff`. The receiver reads the rest from each header.

    Args:
        frame_len: the items in a frame, 1 to 65535.
        period: round `frame_len` to a multiple of this, such as the length of an OFDM symbol or
            a codeword, so that a receiver that joins late starts in step with the chain.
        sps: samples per item, 2 to 64.
        rolloff: of the root-raised cosine pulse, 0.15 to 1.
        training_len: the symbols in a block of training: 4, 8, 12 and so on to 64. The channel
            may have one tap more than this.
        training_interval: the items between blocks, a power of two from 16 to 2048.
        training_db: how much stronger than the items the training is, 0 to 30 dB. Raise it for
            a chain that works below an SNR of -1 dB per item.
        max_offset: the largest carrier offset to search for, in cycles per sample. By default
            it is 5 % of the item rate.

    >>> link = StreamLink()
    >>> samples = 0.01j * link.transmit([1, -1, 1j])
    >>> (link.receive(samples).items.round(1) + 0).tolist()
    [(1+0j), (-1+0j), 1j]
    """

    frame_len: int = 15360
    period: int = 1
    sps: int = 2
    rolloff: float = 0.35
    training_len: int = 20
    training_interval: int = 256
    training_db: float = 0.0
    max_offset: float | None = None

    def __post_init__(self) -> None:
        frame_len = check.integer("frame_len", self.frame_len, 1, MAX_FRAME_LEN)
        period = check.integer("period", self.period, 1, MAX_FRAME_LEN)
        sps = check.integer("sps", self.sps, 2, 64)
        if self.training_len not in TRAINING_LENS:
            raise ValueError(
                f"training_len must be a multiple of 4 from 4 to 64, not {self.training_len!r}"
            )
        if self.training_interval not in TRAINING_INTERVALS:
            raise ValueError(
                "training_interval must be a power of two from 16 to 2048, "
                f"not {self.training_interval!r}"
            )
        max_offset = _USUAL_OFFSET / sps if self.max_offset is None else self.max_offset
        vars(self).update(
            frame_len=period * min(-(-frame_len // period), MAX_FRAME_LEN // period),
            period=period,
            sps=sps,
            rolloff=check.number("rolloff", self.rolloff, 0.15, 1),
            training_len=int(self.training_len),
            training_interval=int(self.training_interval),
            training_db=check.number("training_db", self.training_db, 0, 30),
            max_offset=check.number("max_offset", max_offset, 0, 0.5),
        )

    @property
    def overhead(self) -> float:
        """The air time that a full frame takes beyond its items, as a share of theirs."""
        return burst_symbols(self._full_frame, self._pulse) / self.frame_len - 1

    def transmit(self, items: ArrayLike) -> np.ndarray:
        """The samples of one whole stream."""
        return self.transmitter()(items)

    def receive(self, samples: ArrayLike, equalize: bool = True) -> ReceivedStream:
        """The items, tags and frames in a whole recording."""
        receiver = self.receiver(equalize)
        return gathered(receiver.process(samples) + receiver.flush())

    def transmitter(self, headroom_db: float | None = None, padding: int = 0) -> StreamTransmitter:
        """A transmitter for chunks, with `process`, `send_pending` and `flush`.

        Args:
            headroom_db: for a radio: scale the samples so that their peaks lie this far below 1,
                and clip I and Q at 1. With None, noise of variance N0 on the samples is N0 on
                the items.
            padding: zeros after each frame.
        """
        return StreamTransmitter(
            self._full_frame, self._pulse, self.training_db, headroom_db, padding
        )

    def receiver(self, equalize: bool = True, max_fill: int = MAX_FILL) -> StreamReceiver:
        """A receiver for chunks, whose `process` and `flush` give lists of `StreamFrame`.

        Args:
            equalize: with False, the multipath stays in the items and is given as `channel`.
            max_fill: the most zeros that stand in for one outage, up to 2^26. Beyond that, whole
                frames are left out.
        """
        search = cast(float, self.max_offset)  # The default has been filled in.
        return StreamReceiver(self._pulse, self.rolloff, search, equalize, max_fill)

    @property
    def _pulse(self) -> Pulse:
        return preamble.pulse(self.sps, self.rolloff)

    @property
    def _full_frame(self) -> StreamHeader:
        training = self.training_len, self.training_interval
        return StreamHeader(*training, 0, 0, self.frame_len, self.frame_len, 0)


def carrying(
    items: np.ndarray, guard: int, bit_energy: float, **options: Any
) -> tuple[StreamLink, int]:
    """The link for bursts like this one and its `guard` zeros, and its frames for each burst."""
    frames = -(-(len(items) + guard) // MAX_FRAME_LEN)
    # A chain that spends many items on a bit works at a low SNR per item.
    training_db = np.clip(10 * np.log10(bit_energy / np.mean(abs(items) ** 2)), 0, 30)
    frame_len = -(-(len(items) + guard) // frames)
    return StreamLink(frame_len, training_db=float(training_db), **options), frames


def warm_up(link: StreamLink, equalize: bool = True) -> None:
    """Compile or load the kernels now, so that a radio does not overflow meanwhile."""
    burst = link.transmit(np.ones(min(300, link.frame_len)))
    multipath = burst + np.complex64(0.3) * np.roll(burst, link.sps)
    link.receive(np.concatenate([burst, multipath]), equalize)
