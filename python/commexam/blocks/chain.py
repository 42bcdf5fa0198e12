"""Any chain as a pair of blocks."""

from bisect import bisect_right
from typing import Any

import numpy as np

from .. import _checks as check
from .._items import as_samples
from .._streaming import FrameProcessor, Framer
from ..chain import Chain
from ..chain.bursts import Bursts
from ..chain.chain import as_chain, pipeline_of
from ..chain.steps import NO_MULTIPATH, Arrival
from ._base import Outputs, StreamBlock
from ._grc import Field, grc
from ._tags import ErasedSpans
from ._tunable import CONDITIONS, Following

__all__ = ["chain_decoder", "chain_encoder"]

_ERASED = 1e6  # the noise variance of a lost item, over that of the others


@grc("Chain Encoder", "Modem", chain=Field("'1/2 | interleave | qpsk'", dtype="raw"))
class chain_encoder(StreamBlock):
    """Runs the transmit half of a chain, which may hold your own code.

    It works in bursts of whole frames, each of which can be decoded alone: a convolutional code is
    terminated in each frame. A partial last burst is completed with zeros.

    Input: bits, one per byte, 0 or 1.
    Output: samples, for a channel or for Stream Transmitter.

    Args:
        chain: a Chain variable, or its text in quotes.
    """

    def __init__(self, chain: Chain | str) -> None:
        bursts = Bursts(pipeline_of(as_chain(chain)))
        sizes = (bursts.bits, np.uint8), (bursts.samples, np.complex64)
        super().__init__(FrameProcessor(bursts.encode, *sizes))


@grc("Chain Decoder", "Modem", like=chain_encoder)
class chain_decoder(Following):
    """Runs the receive half of a chain, on the bursts of Chain Encoder.

    It follows the tags of Stream Receiver: noise_variance, channel, erasure, and stream_offset, by
    which it finds the start of a burst after joining late. If the chain has an equalizer, OFDM or
    a RAKE, switch off Equalize in Stream Receiver.

    Input: samples.
    Output: message bits.

    Args:
        noise_variance: N0, until a tag gives it.
    """

    _followed = (*CONDITIONS, "stream_offset")

    def __init__(self, chain: Chain | str, noise_variance: float = 1) -> None:
        self._bursts = Bursts(pipeline_of(as_chain(chain)))
        self._conditions: dict[str, Any] = {"channel": NO_MULTIPATH}
        self._begin()
        super().__init__([np.complex64], [np.uint8], self._bursts.bits / self._bursts.samples)
        self.set_noise_variance(noise_variance)

    def set_noise_variance(self, noise_variance: float) -> None:
        with self._lock:
            self._adapt({"noise_variance": check.noise_variance(noise_variance)})

    def _begin(self) -> None:
        self._framer = Framer(self._bursts.samples, np.complex64)
        #: Positions count the items taken, and the zeros that were put in to find a burst's start.
        self._position = self._done = self._inserted = self._due = 0
        self._changes: list[tuple[int, dict[str, Any]]] = [(0, self._conditions)]
        self._erased = ErasedSpans()

    def _adapt(self, measured: dict[str, Any]) -> None:
        self._conditions = self._conditions | measured
        self._changes.append((self._position, self._conditions))

    def _follow(self, tags: dict[str, Any]) -> dict[str, Any]:
        if isinstance(offset := tags.pop("stream_offset", None), int):
            missing = (offset - self._position) % self._bursts.samples
            self._erased.add(self._position, self._position + missing)
            self._position, self._inserted = self._position + missing, self._inserted + missing
            self._due += missing
        return super()._follow(tags)

    def _erased_span(self, start: int, stop: int) -> tuple[int, int]:
        bits, size = self._bursts.bits, self._bursts.samples
        start, stop = start + self._inserted, stop + self._inserted
        self._erased.add(start, stop)
        return start // size * bits, -(-stop // size) * bits

    def _process(self, *chunks: np.ndarray) -> Outputs:
        samples, self._due = np.pad(as_samples(chunks[0]), (self._due, 0)), 0
        self._position += len(chunks[0])
        return [self._decoded(self._framer.push(samples))]

    def _flush(self) -> Outputs:
        self._erased.add(self._position, self._position + self._framer.missing)
        bits = self._decoded(self._framer.flush())
        self._begin()
        return [bits]

    def _decoded(self, samples: np.ndarray) -> np.ndarray:
        """Each burst gets the conditions at its middle. Those that share them go together."""
        size, places = self._bursts.samples, [place for place, _ in self._changes]
        middles = range(self._done + size // 2, self._done + len(samples), size)
        indices = np.array([bisect_right(places, middle) - 1 for middle in middles], int)
        found = [np.empty(0, np.uint8)]
        for index, count in zip(*np.unique(indices, return_counts=True), strict=True):
            part, samples = samples[: count * size], samples[count * size :]
            taps, variance = (self._changes[index][1][name] for name in CONDITIONS)
            variance = max(variance, 1e-19)
            if spans := list(self._erased.within(self._done, len(part))):
                variances = np.full(len(part), variance, np.float32)
                for span in spans:
                    variances[span] = _ERASED * variance
            noise = variances if spans and not self._bursts.pipeline.uses_taps else variance
            found.append(self._bursts.decode(Arrival(part, np.asarray(taps, complex), noise, True)))
            self._done += len(part)
        del self._changes[: max(indices, default=0)]
        return np.concatenate(found)

    def _output_index(self, input_index: int) -> int:
        return (input_index + self._inserted) * self._bursts.bits // self._bursts.samples
