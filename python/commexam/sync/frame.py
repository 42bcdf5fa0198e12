"""What a receiver reports about a frame."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

import numpy as np

Status = Literal["ok", "bad_header", "bad_payload", "cut", "other_chain"]
Impairment = Literal["interference", "clicks", "fading"]


@dataclass(frozen=True)
class Frame:
    """One detected frame. A figure that the receiver could not measure is None.

    >>> from gnuradio import commexam as cx
    >>> mode = cx.Mode.named("qpsk-1/2")
    >>> [frame.status for frame in mode.receiver()(mode.transmit(b"hi"))]
    ['ok']
    """

    #: `"ok"`, or what failed: the header's check, the payload's, or the stream ended in it. The
    #: receiver of a chain gives `"other_chain"` for what another one has sent.
    status: Status
    #: Where in the stream the frame lies, in samples.
    sample: int
    _: KW_ONLY
    #: Empty unless the status is `"ok"`.
    payload: bytes = b""
    #: The check sum after the payload, where the format counts it as data, as 802.11 does.
    trailer: bytes = b""
    mode: str | None = None
    #: Es/N0.
    snr_db: float | None = None
    #: The RMS error of the equalized symbols over their RMS size.
    evm: float | None = None
    #: In cycles per sample.
    frequency_offset: float | None = None
    #: Positive where the transmitter's clock is the faster.
    clock_ppm: float | None = None
    #: The mean power of a sample, in dB relative to 1.
    level_db: float | None = None
    #: Whether the spectrum was inverted, as when I and Q are swapped.
    inverted: bool = False
    #: What was removed to read the frame, or else what probably spoilt it.
    impairment: Impairment | None = None
    #: The equalized payload symbols.
    symbols: np.ndarray = field(
        default_factory=lambda: np.empty(0, np.complex64), repr=False, compare=False
    )

    @property
    def ok(self) -> bool:
        return self.status == "ok"

    def report(self) -> dict[str, Any]:
        """The status and the figures that are known, as plain values; `inverted` only if true."""
        bulky = ("payload", "trailer", "symbols")
        return {
            name: value.item() if isinstance(value, np.generic) else value
            for name, value in vars(self).items()
            if name not in bulky and value is not None and value is not False
        }
