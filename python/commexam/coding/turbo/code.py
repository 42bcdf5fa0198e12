"""Turbo codes: what they are, and the order in which their bits are sent."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._design import Design
from ..._items import as_bits, as_decoder_input, padded
from .. import notation
from ..convolutional import MAX_FRAME_BITS, ConvolutionalCode
from ..interleaver import Interleaver
from . import lte
from .decoding import Schedule, TurboDecoder
from .encoding import TurboEncoder
from .layout import NOT_SENT

_MAX_NODES = 1 << 26


class TurboCode(Design):
    """Two copies of a recursive encoder in parallel; the second sees the message interleaved.

    Each step sends the message bit, the parity of encoder 1, then that of encoder 2. Then come
    the tail of encoder 1 and that of encoder 2: for each of their steps, the input and its parity.

    Args:
        component: a recursive code with one input, or its generators as text such as
            `"1, 15/13"`. Its parity is every output that is not systematic.
            Its termination does not matter.
        interleaver: its length is that of a frame: up to 2^20 bits, and 2^26 / states.
        rate: `"1/2"` sends parity 1 at even steps and parity 2 at odd ones. By default all is
            sent, which for one parity bit is `"1/3"`.
        puncture: instead of a rate, 1 for each bit that is sent. Tails are always sent whole.

    >>> code = TurboCode.lte(40)
    >>> code.rate, code.encoded_length(40)
    (Fraction(1, 3), 132)
    """

    #: The 188 frame sizes of `lte`, ascending.
    LTE_SIZES = lte.SIZES

    component: ConvolutionalCode
    interleaver: Interleaver
    puncture: np.ndarray
    _caption = "turbo, {0.frame_bits} bits"

    def __init__(
        self,
        component: ConvolutionalCode | str,
        interleaver: Interleaver,
        rate: str | Fraction | float | None = None,
        puncture: ArrayLike | None = None,
    ) -> None:
        component = ConvolutionalCode(component) if isinstance(component, str) else component
        component = _systematic(check.instance("component", component, ConvolutionalCode))
        length = check.instance("interleaver", interleaver, Interleaver).length
        longest = min(MAX_FRAME_BITS, _MAX_NODES >> component.memory)
        check.integer("the length of interleaver", length, 1, longest)
        if rate is not None:
            if puncture is not None:
                raise ValueError("give rate or puncture, not both")
            puncture = _puncturing_for(rate, component.n - 1)
        pattern = notation.puncturing(puncture, 2 * component.n - 1)
        self._define(component=component, interleaver=interleaver, puncture=pattern)

    @classmethod
    def lte(
        cls,
        frame_bits: int,
        rate: str | Fraction | float | None = None,
        puncture: ArrayLike | None = None,
    ) -> TurboCode:
        """The 8-state code of LTE, for one of `LTE_SIZES`, without its CRC and rate matching."""
        return cls(lte.COMPONENT, lte.interleaver(frame_bits), rate, puncture)

    @property
    def frame_bits(self) -> int:
        """Message bits in a frame."""
        return self.interleaver.length

    @cached_property
    def rate(self) -> Fraction:
        """Message bits for each code bit sent; the tails are not counted."""
        return Fraction(len(self.puncture) // (2 * self.component.n - 1), int(self.puncture.sum()))

    def encoded_length(self, message_bits: int | None = None) -> int:
        """The code bits that `encode` gives for this many message bits; by default, for a frame."""
        frames = 1 if message_bits is None else -(-message_bits // self.frame_bits)
        return frames * self._frame_length

    def encode(self, bits: ArrayLike) -> np.ndarray:
        """The code bits of any number of frames. A partial last one is completed with zeros."""
        message = padded(as_bits(bits), self.frame_bits)
        code_bits = np.empty(self.encoded_length(len(message)), np.uint8)
        self._encoder.encode(message, code_bits)
        return code_bits

    def decode(
        self,
        soft_bits: ArrayLike,
        iterations: int = 6,
        early_stop: bool = False,
        method: str = "max-log",
        scaling: float | None = None,
    ) -> np.ndarray:
        """The message of any number of frames. A partial last one is completed with erasures.

        Args:
            iterations: 1 to 100; each runs both component decoders.
            early_stop: leave a frame once neither decoder overturns a bit in an iteration.
            method: `"max-log"` takes LLRs of any scale. `"max-log-8bit"` does too, is a third
                faster and loses about 0.02 dB. `"exact"` needs true LLRs.
            scaling: 0 to 1, multiplies the extrinsic values; by default 0.75, or 1 if exact.
        """
        schedule = Schedule.checked(iterations, early_stop, method, scaling)
        return self._decoder.bits(self._frames(soft_bits), schedule).ravel()

    def posteriors(
        self,
        soft_bits: ArrayLike,
        iterations: int = 6,
        early_stop: bool = False,
        method: str = "max-log",
        scaling: float | None = None,
    ) -> np.ndarray:
        """As `decode`, but row i holds the message's LLRs after iteration i + 1."""
        schedule = Schedule.checked(iterations, early_stop, method, scaling)
        llrs = self._decoder.llrs(self._frames(soft_bits), schedule, schedule.iterations)
        return llrs.transpose(1, 0, 2).reshape(schedule.iterations, len(llrs) * self.frame_bits)

    def _frames(self, soft_bits: ArrayLike) -> np.ndarray:
        return padded(as_decoder_input(soft_bits), self._frame_length).reshape(
            -1, self._frame_length
        )

    @cached_property
    def _frame_length(self) -> int:
        return len(_sending_order(self))

    @cached_property
    def _encoder(self) -> TurboEncoder:
        return frame_encoder(self)

    @cached_property
    def _decoder(self) -> TurboDecoder:
        return frame_decoder(self)


def frame_encoder(code: TurboCode) -> TurboEncoder:
    return TurboEncoder(code.component, code.interleaver, code.puncture, _sending_order(code))


@lru_cache(4)
def frame_decoder(code: TurboCode) -> TurboDecoder:
    sent, places = _sending_order(code), np.full(_shape(code), NOT_SENT)
    places.flat[sent] = np.arange(len(sent))
    places[1, : code.frame_bits, 0] = places[0, code.interleaver.permutation, 0]
    return TurboDecoder(code.component, code.interleaver, places)


def _shape(code: TurboCode) -> tuple[int, int, int]:
    """That of the outputs of both encoders: [encoder, step, bit]."""
    return 2, code.frame_bits + code.component.memory, code.component.n


def _sending_order(code: TurboCode) -> np.ndarray:
    """For each bit that is sent, its place among the outputs of both encoders."""
    size = code.frame_bits
    first, second = np.arange(np.prod(_shape(code))).reshape(_shape(code))
    body = np.hstack([first[:size], second[:size, 1:]]).ravel()
    kept = body[np.resize(code.puncture, len(body)) == 1]
    return np.concatenate([kept, first[size:].ravel(), second[size:].ravel()])


def _systematic(code: ConvolutionalCode) -> ConvolutionalCode:
    """The terminated code whose outputs are the input and then the parity of `code`."""
    if code.k != 1 or code.feedback is None or code.feedback[0] == 1 << code.memory:
        raise ValueError("component must be a recursive code (with feedback) of one input")
    if code.inverted.any() or not code.puncture.all():
        raise ValueError("component must not be inverted or punctured: puncture the turbo code")
    feedback = int(code.feedback[0])
    parity = [generator for generator in code.generators[0] if generator != feedback]
    check.integer("the number of parity outputs of component", len(parity), 1, 7)
    generators = check.frozen([feedback, *parity])
    return ConvolutionalCode(generators, feedback=feedback, termination="terminated")


def _puncturing_for(rate: Any, parity: int) -> list[int]:
    on, off = [1] * parity, [0] * parity
    patterns = {1 + 2 * parity: [1, *on, *on], 1 + parity: [1, *on, *off, 1, *off, *on]}
    for bits, pattern in patterns.items():
        if rate in (f"1/{bits}", Fraction(1, bits), 1 / bits):
            return pattern
    whole, half = patterns
    raise ValueError(f"rate must be '1/{whole}' or '1/{half}', not {rate!r}; or give puncture")
