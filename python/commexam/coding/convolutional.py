"""Convolutional codes: what they are. `conv_codec` encodes and decodes them."""

from __future__ import annotations

from dataclasses import fields
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._design import Design
from .._items import as_bits, as_decoder_input, padded
from ..text import parse
from ..trellis.trellis import Trellis
from . import notation
from .conv_codec import Codec
from .notation import MAX_MEMORY
from .shift_register import WeightGraph, register_trellis

TERMINATIONS = ("streaming", "terminated", "tail-biting")
MAX_FRAME_BITS = 1 << 20


class ConvolutionalCode(Design):
    """A binary convolutional code of rate k/n, with k up to 4, n up to 8 and 2048 states.

    Args:
        generators: one for each output, most significant bit on the newest input; k rows of
            them for k inputs. Write numbers (`0o171`), or text: octal (`"171 133"`), binary
            (`"111 101"`), polynomials (`"1+D^2, 1+D+D^2"`) or ratios (`"1, 5/7"`).
        constraint_length: the bits in a generator, for each row; by default, in its longest.
        feedback: makes the code recursive; one for each row. An output whose generator equals
            the feedback is systematic.
        inverted: 1 for each output that is sent inverted.
        puncture: 1 for each code bit that is sent: one row or column in sending order, or a row
            for each output.
        termination: `"streaming"` from state 0, `"terminated"` frames whose tail leads back to
            state 0, or `"tail-biting"` frames. Puncturing restarts with each frame.
        frame_bits: message bits in a frame, up to 2^20. The blocks need it; without it, `encode`
            and `decode` take what they are given as one frame.
        allow_catastrophic: accept a catastrophic code, to demonstrate one.

    >>> code = ConvolutionalCode([0o7, 0o5])
    >>> code.encode([1, 0, 1]).tolist(), code.free_distance
    ([1, 1, 1, 0, 0, 0], 5)
    """

    generators: np.ndarray
    constraint_length: np.ndarray
    feedback: np.ndarray | None
    inverted: np.ndarray
    puncture: np.ndarray
    termination: str
    frame_bits: int | None
    _caption = "rate {0.rate}, {0.trellis.states} states"

    def __init__(
        self,
        generators: ArrayLike,
        *,
        constraint_length: ArrayLike | None = None,
        feedback: ArrayLike | None = None,
        inverted: ArrayLike | None = None,
        puncture: ArrayLike | None = None,
        termination: str = "streaming",
        frame_bits: int | None = None,
        allow_catastrophic: bool = False,
    ) -> None:
        notation.warn_if_meant_as_octal("generators", generators, _merit)
        taps, loops, lengths = _checked_registers(generators, feedback, constraint_length)
        if frame_bits is not None:
            frame_bits = check.integer("frame_bits", frame_bits, 1, MAX_FRAME_BITS)
        self._define(
            generators=taps,
            constraint_length=lengths,
            feedback=loops,
            inverted=_inversions(inverted, taps.shape[1]),
            puncture=notation.puncturing(puncture, taps.shape[1]),
            termination=check.choice("termination", termination, TERMINATIONS),
            frame_bits=frame_bits,
        )
        if self.is_catastrophic and not allow_catastrophic:
            raise ValueError(
                f"generators{'' if self.puncture.all() else ' and puncture'} give a catastrophic "
                "code, in which a few channel errors can cause endless decoding errors; to study "
                "it, pass allow_catastrophic=True. In octal the generators are "
                + " ".join(f"{generator:o}" for generator in taps.flat)
            )
        if frame_bits is not None:
            if self.termination == "streaming":
                raise ValueError("frame_bits needs termination 'terminated' or 'tail-biting'")
            self._codec.checked_frame(frame_bits)

    @classmethod
    def from_gr_fec(cls, polys: ArrayLike, k: int = 7, **options: Any) -> ConvolutionalCode:
        """The code that gr-fec calls `polys`: bit-reversed, and negative where inverted."""
        k = check.integer("k", k, 2, MAX_MEMORY + 1)
        sizes = check.indices("polys (without sign)", np.abs(polys), 1 << k).ravel()
        generators = [int(f"{size:0{k}b}"[::-1], 2) for size in sizes]
        inverted = np.less(polys, 0)
        return cls(check.frozen(generators), constraint_length=k, inverted=inverted, **options)

    def to_gr_fec(self) -> list[int]:
        """The `polys` of gr-fec's `cc_encoder` and `cc_decoder` for this code."""
        if self.k != 1 or self.feedback is not None:
            raise ValueError("gr-fec has only codes of rate 1/n without feedback")
        return [
            int(f"{generator:0{self.constraint_length[0]}b}"[::-1], 2) * (-1 if inverted else 1)
            for generator, inverted in zip(self.generators[0], self.inverted, strict=True)
        ]

    @property
    def k(self) -> int:
        """Input bits in a step."""
        return self.generators.shape[0]

    @property
    def n(self) -> int:
        """Output bits in a step, before puncturing."""
        return self.generators.shape[1]

    @cached_property
    def rate(self) -> Fraction:
        """Message bits for each code bit sent; a frame's tail is not counted."""
        return Fraction(self.k * len(self.puncture), self.n * int(self.puncture.sum()))

    @cached_property
    def memory(self) -> int:
        """The steps that empty the longest register: the length of a frame's tail."""
        return int(self.constraint_length.max()) - 1

    @cached_property
    def trellis(self) -> Trellis:
        """Inputs and outputs are words of k and n bits. The newest bit leads the state."""
        linear, flips = _linear_trellis(self), int("".join(map(str, self.inverted)), 2)
        return Trellis(linear.next_state, linear.output ^ flips)

    @cached_property
    def free_distance(self) -> int:
        return weight_graph(self).free_distance()

    @cached_property
    def is_catastrophic(self) -> bool:
        return weight_graph(self).is_catastrophic()

    def encoded_length(self, message_bits: int) -> int:
        """The code bits that `encode` gives for this many message bits."""
        if self.frame_bits is None or message_bits == self.frame_bits:
            return self._codec.code_bits(message_bits)
        return -(-message_bits // self.frame_bits) * self.encoded_length(self.frame_bits)

    def encode(self, bits: ArrayLike) -> np.ndarray:
        """The code bits. A partial last step or frame is completed with zeros."""
        if self.termination == "streaming" or self.frame_bits:
            return self._codec.encoder()(bits)
        frame = padded(as_bits(bits), self.k)
        self._codec.checked_frame(len(frame))
        return self._codec.encode(frame[None])[0]

    def decode(self, soft_bits: ArrayLike) -> np.ndarray:
        """The likeliest message for these LLRs. For hard bits give `2.0 * bits - 1`."""
        llrs = as_decoder_input(soft_bits)
        if self.frame_bits and len(llrs) and not len(llrs) % self._codec.period[0]:
            return self._codec.decode(llrs, self.frame_bits).ravel()
        if self.termination == "streaming" or self.frame_bits:
            return self._codec.llr_decoder()(llrs)
        return self._codec.decode(llrs, self._codec.message_bits(len(llrs)))[0]

    @cached_property
    def _codec(self) -> Codec:
        return codec(self)


@lru_cache(64)
def codec(code: ConvolutionalCode) -> Codec:
    """The encoders and decoders of `code`, which keep their tables between calls."""
    return Codec(**{field.name: getattr(code, field.name) for field in fields(Codec)})


def weight_graph(code: ConvolutionalCode) -> WeightGraph:
    return WeightGraph(_linear_trellis(code), code.puncture.reshape(-1, code.n))


def _linear_trellis(code: ConvolutionalCode) -> Trellis:
    """The trellis without the inversions."""
    loops = np.zeros(code.k, int) if code.feedback is None else code.feedback
    return register_trellis(code.generators, code.constraint_length, loops)


def _checked_registers(
    generators: Any, feedback: Any, constraint_length: Any
) -> notation.Registers:
    found = taps, _, lengths = notation.registers(generators, feedback, constraint_length)
    if not len(taps) <= min(4, taps.shape[1]) or taps.shape[1] > 8:
        raise ValueError("generators must be k rows of n, with k <= 4 and k <= n <= 8")
    if not (taps.any(axis=0).all() and taps.any(axis=1).all()):
        raise ValueError("generators must connect every input and every output: not all 0")
    if not 1 <= (memory := (lengths - 1).sum()) <= MAX_MEMORY:
        raise ValueError(f"generators must need 1 to {MAX_MEMORY} bits of memory, not {memory}")
    return found


def _merit(generators: str) -> float:
    """The free distance, less what the memory of a good code would account for."""
    code = ConvolutionalCode(generators)
    return code.free_distance - code.memory * code.n / 2


def _inversions(inverted: Any, outputs: int) -> np.ndarray:
    flags = np.zeros(outputs) if inverted is None else parse.bits("inverted", inverted)
    if len(flags) != outputs:
        raise ValueError(f"inverted must be {outputs} values of 0 or 1, one for each output")
    return check.frozen(flags, np.uint8)
