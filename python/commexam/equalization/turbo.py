"""Turbo equalization: a soft equalizer and a convolutional decoder take turns."""

from fractions import Fraction
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._streaming import Processor, joined
from ..coding import ConvolutionalCode, Interleaver
from ..coding.turbo.soft_decoding import SoftDecoder
from ..modulation.constellation import Constellation, as_constellation
from .soft import CancellingEqualizer, MapEqualizer, SoftEqualizer, observations

_METHODS = ("bcjr", "max-log", "sic")
_MARGIN = 32  # samples of the neighbouring frames, with which a frame shares echoes


def turbo_equalize(
    samples: ArrayLike,
    channel: ArrayLike,
    constellation: Constellation | str,
    noise_variance: float,
    code: ConvolutionalCode,
    order: Interleaver,
    iterations: int = 8,
    method: str = "bcjr",
) -> np.ndarray:
    """The message bits of frames that were encoded, interleaved, mapped and sent end to end.

    Args:
        code: terminated or tail-biting, with `frame_bits`.
        order: as long as one frame of code bits, which must fill whole symbols.
        iterations: 1 to 100 turns of each; 1 is equalization followed by decoding.
        method: the equalizer: `"bcjr"`, its `"max-log"` form, or `"sic"` for any trellis size.
    """
    return TurboLoop(channel, constellation, noise_variance, code, order, iterations, method)(
        samples
    )


class TurboLoop(Processor):
    """`turbo_equalize` on a stream. A partial last frame is completed with erasures."""

    def __init__(
        self,
        channel: ArrayLike,
        constellation: Constellation | str,
        noise_variance: float,
        code: ConvolutionalCode,
        order: Interleaver,
        iterations: int,
        method: str,
    ) -> None:
        self._points = as_constellation(constellation)
        self._method = check.choice("method", method, _METHODS)
        self._order = check.instance("order", order, Interleaver)
        self._bits = _checked_frame(code, order, self._points.bits_per_symbol)
        self._symbols = order.length // self._points.bits_per_symbol
        self._algorithm = "max-log" if self._method == "max-log" else "exact"
        self._decoder = SoftDecoder(code, self._algorithm, extrinsic=True, code_bits=True)
        self._last_decoder = SoftDecoder(code, self._algorithm)
        self.set_iterations(iterations)
        self.set_link(channel, noise_variance)
        super().__init__(np.complex64, np.uint8, Fraction(self._bits, self._symbols))

    def set_iterations(self, iterations: int) -> None:
        self._iterations = check.integer("iterations", iterations, 1, 100)

    def set_link(self, channel: ArrayLike, noise_variance: float) -> None:
        link = channel, self._points, noise_variance
        self._equalizer: SoftEqualizer = (
            CancellingEqualizer(*link)
            if self._method == "sic"
            else MapEqualizer(*link, self._algorithm)
        )
        self.channel, self.noise_variance = channel, noise_variance

    def _reset(self) -> None:
        self._held = np.empty(0, np.complex64)
        self._taken = self._done = 0

    def _process(self, items: np.ndarray) -> np.ndarray:
        self._held = joined(self._held, items)
        self._taken += len(items)
        return self._advance(self._taken - _MARGIN - self._symbols + 1)

    def _flush(self) -> np.ndarray:
        return self._advance(self._taken)

    def _advance(self, until: int) -> np.ndarray:
        """Decodes the frames that start before `until`; those of equal margins together."""
        first = self._taken - len(self._held)
        messages = [np.empty(0, np.uint8)]
        for (lead, length), group in groupby(range(self._done, until, self._symbols), self._extent):
            starts = np.array(list(group))
            windows = np.lib.stride_tricks.sliding_window_view(self._held, lead + length)
            messages.append(self._decode(windows[starts - lead - first], lead).ravel())
            self._done = starts[-1] + self._symbols
        self._held = self._held[max(self._done - _MARGIN - first, 0) :].copy()
        return np.concatenate(messages)

    def _extent(self, start: int) -> tuple[int, int]:
        """The samples that a frame reads before its start, and from there on."""
        return min(start, _MARGIN), min(self._taken - start, self._symbols + _MARGIN)

    def _decode(self, samples: np.ndarray, lead: int) -> np.ndarray:
        count, width = len(samples), self._points.bits_per_symbol
        seen = min(samples.shape[1] - lead, self._symbols)
        priors = np.zeros((*samples.shape, width), np.float32)
        soft = np.zeros((count, self._symbols, width), np.float32)
        for left in reversed(range(self._iterations)):
            extrinsic = self._equalizer.frames(observations(samples, priors), lead < _MARGIN)
            soft[:, :seen] = extrinsic[:, lead : lead + seen]
            code_bits = self._order.deinterleave(soft)
            if left:
                learnt = self._order.interleave(self._decoder.decode(code_bits, self._bits)[1])
                priors[:, lead : lead + seen] = learnt.reshape(soft.shape)[:, :seen]
        return (self._last_decoder.decode(code_bits, self._bits)[0] > 0).view(np.uint8)


def _checked_frame(code: ConvolutionalCode, order: Interleaver, width: int) -> int:
    """The message bits of a frame."""
    bits = check.instance("code", code, ConvolutionalCode).frame_bits
    if bits is None:
        raise ValueError("code must have frames: give it termination='terminated' and frame_bits")
    length = code.encoded_length(bits)
    if order.length != length:
        raise ValueError(
            f"order must be {length} long, as a frame of the code is, not {order.length}"
        )
    if length % width:
        raise ValueError(
            f"frame_bits gives {length} code bits a frame, which must fill symbols of {width} bits"
        )
    return bits
