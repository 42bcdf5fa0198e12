"""Turbo equalization: a soft equalizer and a convolutional decoder take turns."""

from __future__ import annotations

from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._streaming import Processor, joined
from ..coding import ConvolutionalCode, Interleaver
from ..coding.turbo.soft_decoding import SoftDecoder
from ..modulation.constellation import Constellation, as_constellation
from .shortening import for_trellis
from .soft import CancellingEqualizer, MapEqualizer, SoftEqualizer, observations

_METHODS = ("bcjr", "max-log", "sic")
_MARGIN = 32  # samples of the neighbouring frames, with which a frame shares ISI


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

    >>> from gnuradio import commexam as cx
    >>> code = cx.ConvolutionalCode("7 5", termination="terminated", frame_bits=6)
    >>> order, bits = cx.Interleaver(range(16)), [1, 0, 1, 1, 0, 0]
    >>> heard = cx.Channel(taps=[1, 0.5])(2.0 * code.encode(bits) - 1)
    >>> turbo_equalize(heard, [1, 0.5], "bpsk", 0.1, code, order).tolist()
    [1, 0, 1, 1, 0, 0]
    """
    return TurboLoop(channel, constellation, noise_variance, code, order, iterations, method)(
        samples
    )


class _Plan(NamedTuple):
    """How a frame is decoded. Places count from its first symbol."""

    #: The samples that are read before its start, and from there on.
    lead: int
    length: int
    #: The range of symbols for each equalizer, and the ranges that were lost.
    parts: list[tuple[int, int, SoftEqualizer]]
    erased: list[tuple[int, int]]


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
        #: By the sample at which each takes over.
        self._equalizers: dict[int, SoftEqualizer] = {}
        super().__init__(np.complex64, np.uint8, Fraction(self._bits, self._symbols))
        self.set_iterations(iterations)
        self.set_link(channel, noise_variance)

    def frames_of(self, start: int, stop: int) -> tuple[int, int]:
        """The range of the output bits of every frame that these samples reach into."""
        return start // self._symbols * self._bits, -(-stop // self._symbols) * self._bits

    def set_iterations(self, iterations: int) -> None:
        self._iterations = check.integer("iterations", iterations, 1, 100)

    def set_link(self, channel: ArrayLike, noise_variance: float, is_measured: bool = False) -> str:
        """Use them from the next sample on. A measured channel is shortened if need be.

        Returns any warning about that.
        """
        if self._method == "sic":
            self._equalizers[self._taken] = CancellingEqualizer(
                channel, self._points, noise_variance
            )
            return ""
        link = for_trellis(channel, noise_variance, self._points, is_measured)
        self._equalizers[self._taken] = MapEqualizer(link, self._points, self._algorithm)
        return link.warning

    def erase(self, count: int) -> None:
        """The next `count` samples stand in for lost ones."""
        self._erased.append((self._taken, self._taken + count))

    def _reset(self) -> None:
        self._held = np.empty(0, np.complex64)
        self._taken = self._done = 0
        self._erased: list[tuple[int, int]] = []
        self._equalizers = dict(enumerate(list(self._equalizers.values())[-1:]))

    def _process(self, items: np.ndarray) -> np.ndarray:
        self._held = joined(self._held, items)
        self._taken += len(items)
        return self._advance(self._taken - _MARGIN - self._symbols + 1)

    def _flush(self) -> np.ndarray:
        return self._advance(self._taken)

    def _advance(self, until: int) -> np.ndarray:
        """Decodes the frames that start before `until`; those of equal plans together."""
        first = self._taken - len(self._held)
        messages = [np.empty(0, np.uint8)]
        for plan, group in groupby(range(self._done, until, self._symbols), self._plan):
            starts = np.array(list(group))
            windows = np.lib.stride_tricks.sliding_window_view(self._held, plan.lead + plan.length)
            messages.append(self._decode(windows[starts - plan.lead - first], plan).ravel())
            self._done = int(starts[-1]) + self._symbols
        self._held = self._held[max(self._done - _MARGIN - first, 0) :].copy()
        self._erased = [span for span in self._erased if span[1] > self._done]
        for outdated in [start for start in self._equalizers if start <= self._done][:-1]:
            del self._equalizers[outdated]
        return np.concatenate(messages)

    def _plan(self, start: int) -> _Plan:
        count = min(self._taken - start, self._symbols)
        edges = [min(max(edge - start, 0), count) for edge in (*self._equalizers, self._taken)]
        parts = zip(edges, edges[1:], self._equalizers.values(), strict=False)
        erased = ((max(low - start, 0), min(high - start, count)) for low, high in self._erased)
        return _Plan(
            min(start, _MARGIN),
            min(self._taken - start, self._symbols + _MARGIN),
            [part for part in parts if part[0] < part[1]],
            [span for span in erased if span[0] < span[1]],
        )

    def _decode(self, samples: np.ndarray, plan: _Plan) -> np.ndarray:
        width, lead, count = self._points.bits_per_symbol, plan.lead, plan.parts[-1][1]
        priors = np.zeros((*samples.shape, width), np.float32)
        llrs = np.zeros((len(samples), self._symbols, width), np.float32)
        for left in reversed(range(self._iterations)):
            for low, high, equalizer in plan.parts:
                before = min(lead + low, _MARGIN)
                read = np.s_[:, lead + low - before : lead + high + _MARGIN]
                rows = observations(samples[read], priors[read])
                extrinsic = equalizer.frames(rows, after_silence=before < _MARGIN)
                llrs[:, low:high] = extrinsic[:, before : before + high - low]
            for low, high in plan.erased:
                llrs[:, low:high] = 0
            code_bits = self._order.deinterleave(llrs)
            if left:
                learnt = self._order.interleave(self._decoder.decode(code_bits, self._bits)[1])
                priors[:, lead : lead + count] = learnt.reshape(llrs.shape)[:, :count]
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
            f"frame_bits gives {length} code bits per frame, which must fill symbols of "
            f"{width} bits"
        )
    return bits
