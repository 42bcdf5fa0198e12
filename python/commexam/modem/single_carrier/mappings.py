"""How each single-carrier mode turns a payload into symbols, and back."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import Protocol

import numpy as np

from ... import framing
from ...coding.tcm import TcmCode
from ...modulation import Constellation
from ...modulation.constellation import demapper_for
from ..ldpc_payload import LdpcPayload
from ..turbo_payload import TurboPayload


class PayloadMapping(Protocol):
    constellation: Constellation

    def symbols(self, length: int) -> int:
        """How many a payload of `length` bytes takes."""

    def encode(self, payload: bytes) -> np.ndarray: ...

    def decode(
        self, symbols: np.ndarray, noise_variance: float | np.ndarray, length: int
    ) -> bytes | None: ...


class BitInterleaved:
    """A binary code in front of a constellation."""

    def __init__(
        self, constellation: str, code: framing.PayloadCode | TurboPayload | LdpcPayload
    ) -> None:
        self.constellation = Constellation.named(constellation)
        self._code, self._is_qpsk = code, constellation == "qpsk"
        self._demapper = demapper_for(self.constellation)

    def symbols(self, length: int) -> int:
        return -(-self._code.code_bits(length) // self.constellation.bits_per_symbol)

    def encode(self, payload: bytes) -> np.ndarray:
        return self.constellation.map(self._code.encode(payload))

    def decode(
        self, symbols: np.ndarray, noise_variance: float | np.ndarray, length: int
    ) -> bytes | None:
        if self._is_qpsk and isinstance(noise_variance, float):  # I and Q are LLRs but for scale.
            llrs = symbols.view(np.float32) * np.float32(8**0.5 / noise_variance)
        else:
            llrs = self._demapper(symbols, noise_variance, exact=False)
        return self._code.decode(llrs, length)

    def likeliest(
        self, symbols: np.ndarray, noise_variance: float, length: int
    ) -> np.ndarray | None:
        """The symbols of the decoder's best guess, where the code is convolutional."""
        if not isinstance(self._code, framing.PayloadCode):
            return None
        bits = self._code.likeliest(self._demapper(symbols, noise_variance, exact=False), length)
        return None if bits is None else self.constellation.map(bits)


class TcmMapping:
    """Ungerboeck's code of 8 states, as one terminated frame."""

    def __init__(self, constellation: str) -> None:
        self._code = TcmCode.ungerboeck(constellation, states=8)
        self.constellation = self._code.constellation

    def symbols(self, length: int) -> int:
        return self._code.encoded_length(framing.bits_with_crc(length), terminated=True)

    def encode(self, payload: bytes) -> np.ndarray:
        return framing.interleave(
            self._code.encode(framing.append_crc_and_scramble(payload), terminated=True)
        )

    def decode(
        self, symbols: np.ndarray, noise_variance: float | np.ndarray, length: int
    ) -> bytes | None:
        bits = self._code.decode(framing.deinterleave(symbols), terminated=True)
        return framing.descramble_and_check(bits[: framing.bits_with_crc(length)])


def _uncoded(constellation: str) -> PayloadMapping:
    return BitInterleaved(constellation, framing.PayloadCode())


def _convolutional(constellation: str, rate: str = "1/2") -> PayloadMapping:
    return BitInterleaved(constellation, framing.PayloadCode(framing.terminated_code(rate)))


#: The number in the header never changes once it is released.
_MAPPINGS: dict[int, tuple[str, Callable[[], PayloadMapping]]] = {
    0: ("bpsk", partial(_uncoded, "bpsk")),
    1: ("qpsk", partial(_uncoded, "qpsk")),
    2: ("8psk", partial(_uncoded, "8psk")),
    3: ("16qam", partial(_uncoded, "16qam")),
    4: ("64qam", partial(_uncoded, "64qam")),
    16: ("bpsk-1/2", partial(_convolutional, "bpsk")),
    17: ("qpsk-1/2", partial(_convolutional, "qpsk")),
    18: ("qpsk-3/4", partial(_convolutional, "qpsk", "3/4")),
    19: ("8psk-1/2", partial(_convolutional, "8psk")),
    20: ("8psk-2/3", partial(_convolutional, "8psk", "2/3")),
    21: ("16qam-1/2", partial(_convolutional, "16qam")),
    22: ("16qam-3/4", partial(_convolutional, "16qam", "3/4")),
    23: ("64qam-2/3", partial(_convolutional, "64qam", "2/3")),
    32: ("8psk-tcm", partial(TcmMapping, "8psk")),
    33: ("16qam-tcm", partial(TcmMapping, "16qam")),
    48: ("qpsk-turbo-1/3", partial(BitInterleaved, "qpsk", TurboPayload())),
    56: ("qpsk-ldpc-1/2", partial(BitInterleaved, "qpsk", LdpcPayload(Fraction(1, 2)))),
    57: ("16qam-ldpc-3/4", partial(BitInterleaved, "16qam", LdpcPayload(Fraction(3, 4)))),
}
NAMES = {number: name for number, (name, _) in _MAPPINGS.items()}


@cache
def mapping(number: int) -> PayloadMapping:
    return _MAPPINGS[number][1]()
