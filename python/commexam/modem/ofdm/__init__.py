"""The OFDM modem: the frame of IEEE 802.11a/g, for any profile."""

from collections.abc import Callable
from functools import partial

from ..mode import Mode
from .fields import RATES
from .mode import OfdmMode

MODES: dict[str, Callable[..., Mode]] = {
    rate.name: partial(OfdmMode, rate) for rate in RATES.values()
}
MODES["ofdm"] = MODES["ofdm-qpsk-1/2"]
