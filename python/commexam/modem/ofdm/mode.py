"""The OFDM modes."""

from functools import lru_cache

import numpy as np

from ... import _checks as check
from ...framing import CRC_BYTES, checksum
from ...multicarrier.profile import OfdmProfile
from ..mode import Mode
from . import fields
from .layout import OfdmLayout
from .receiver import OfdmReceiver

_layout = lru_cache(maxsize=8)(OfdmLayout)


class OfdmMode(Mode):
    """The IEEE 802.11a/g frame at one of its rates. Its receiver takes all eight.

    Args:
        profile: the sizes and the carrier plan; by default the standard's.
        max_offset: the carrier search, in cycles per sample; by default 2 carrier spacings.
        backoff_db: how far the mean power lies below 1, to keep the peaks from clipping.
    """

    profile: OfdmProfile
    max_payload = fields.MAX_PSDU - CRC_BYTES

    def __init__(
        self,
        rate: fields.Rate,
        profile: OfdmProfile | None = None,
        max_offset: float | None = None,
        backoff_db: float = 12.0,
    ) -> None:
        self.profile = check.instance("profile", profile or OfdmProfile(), OfdmProfile)
        self._rate, self._layout = rate, _layout(self.profile)
        self.name = rate.name
        self.samples_per_symbol = self.profile.symbol_len
        spacing = 1 / self.profile.fft_len
        offset = 2 * spacing if max_offset is None else max_offset
        self.max_offset = check.number("max_offset", offset, 0, min(0.5, 32 * spacing))
        self._amplitude = 10 ** (-check.number("backoff_db", backoff_db, 0, 60) / 20)

    def transmit_psdu(self, psdu: bytes, scrambler_state: int = 0b1011101) -> np.ndarray:
        """The burst for 1 to 4095 bytes as they are, with no CRC added.

        `scrambler_state` is 1 to 127: the standard's x1...x7, x1 most significant.
        """
        if not isinstance(psdu, bytes | bytearray | memoryview):
            raise TypeError(f"psdu must be bytes, not {type(psdu).__name__}")
        psdu = bytes(psdu)
        check.integer("the length of psdu", len(psdu), 1, fields.MAX_PSDU)
        state = check.integer("scrambler_state", scrambler_state, 1, 127)
        symbols = self._layout.symbols(self._rate, psdu, fields.scrambling_from_state(state))
        return self._layout.burst(symbols, self._amplitude)

    def _burst_receiver(self) -> OfdmReceiver:
        return OfdmReceiver(self._layout, self.max_offset)

    def _transmit(self, payload: bytes) -> np.ndarray:
        crc = checksum(payload)
        # The state must vary from frame to frame, and a mode remembers nothing.
        return self.transmit_psdu(payload + crc, 1 + int.from_bytes(crc, "little") % 127)
