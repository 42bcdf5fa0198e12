"""Whether a signal is one of ours. Each receiver that might fit is tried at the right rate."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ...io.conversion import MAX_RATIO, Meter, down_converter
from ...modem import Mode
from ...stream import StreamLink
from .band import Survey

STREAM = "stream link"
#: For each family, what to try, and its samples per symbol as `measure` sees them.
_CANDIDATES = {
    "PSK or QAM": [("qpsk-1/2", 2), (STREAM, 2), ("dsss-1/2", 2), ("gmsk-1/2", 4)],
    "MSK": [("gmsk-1/2", 4), ("msk-1/2", 4)],
    "OFDM": [("ofdm", 80)],
}
_SAME_RATE = 3e-4  # the receivers follow such an error of the clock


class Recognised(NamedTuple):
    #: The name of a mode, or `STREAM`.
    name: str
    #: The recording's samples for each of the modem's.
    ratio: float
    #: False if only headers could be read.
    is_decoded: bool


def recognise(samples: np.ndarray, band: Survey) -> Recognised | None:
    if band.centre is None:
        return None
    tries = [(name, 1.0) for name in ("qpsk-1/2", "ofdm")]  # one short frame shows no line
    if band.family and band.samples_per_symbol:
        tries[:0] = [
            (name, band.samples_per_symbol / sps) for name, sps in _CANDIDATES[band.family]
        ]
    found = None
    for name, ratio in tries:
        ratio = float(round(ratio)) if abs(ratio - round(ratio)) < _SAME_RATE * ratio else ratio
        if 1 / MAX_RATIO < ratio < MAX_RATIO:
            converted = down_converter(Meter(False), ratio, band.centre * ratio, 1)(samples)
            found = _tried(name, ratio, converted) or found
            if found and found.is_decoded:
                break
    return found


def _tried(name: str, ratio: float, samples: np.ndarray) -> Recognised | None:
    if name == STREAM:
        receiver = StreamLink().receiver()
        return (
            Recognised(name, ratio, True) if receiver.process(samples) + receiver.flush() else None
        )
    read = [frame for frame in Mode.named(name).receiver()(samples) if frame.status != "bad_header"]
    if not read:
        return None
    named = Counter(frame.mode or name for frame in read).most_common(1)[0][0]
    return Recognised(named, ratio, any(frame.ok for frame in read))
