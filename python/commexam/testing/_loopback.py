"""Two flowgraphs, joined by the stream link over ZMQ on the loopback interface."""

from __future__ import annotations

import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._items import as_bits
from ..chain import Chain
from ..chain.chain import as_chain, pipeline_of

_TAIL = 4096  # samples of noise after the stream


@dataclass(frozen=True, eq=False)
class LoopbackResult:
    """What `loopback` gives.

    >>> LoopbackResult(np.array([1, 0]), np.array([1, 1]), 0).ber
    0.5
    """

    sent: np.ndarray
    #: As many bits as were sent, or fewer if the receiver gave fewer.
    received: np.ndarray
    #: The frames of the stream link that did not arrive whole.
    lost_frames: int

    @property
    def errors(self) -> int:
        """Missing bits count as wrong."""
        count = len(self.received)
        return int(np.count_nonzero(self.sent[:count] != self.received)) + len(self.sent) - count

    @property
    def ber(self) -> float:
        return self.errors / len(self.sent)


def loopback(
    chain: Chain | str | None = None,
    *,
    transmit: Sequence[Any] = (),
    receive: Sequence[Any] = (),
    bits: int | ArrayLike = 20_000,
    noise_variance: float = 0.0,
    equalize: bool | None = None,
    seed: int = 0,
    timeout: float = 120,
    **channel: Any,
) -> LoopbackResult:
    """Send bits through a chain or through your blocks, with no window and no radio.

    The receiver finds the timing, the carrier and the noise level by itself.

    Args:
        transmit, receive: in place of a chain, blocks from bits to complex items, and back.
        bits: how many random bits to send, or the bits themselves.
        noise_variance: N0 on the items.
        equalize: whether the stream link does. By default it does, unless the chain can.
        timeout: seconds, after which it raises `TimeoutError`.
        channel: further arguments of `Channel`, such as `frequency_offset`.

    >>> loopback("1/2 | qpsk", bits=2000, noise_variance=0.1).errors
    0
    """
    from gnuradio import blocks, gr, zeromq

    from ..blocks._base import Block, Outputs
    from ..blocks.chain import chain_decoder, chain_encoder
    from ..blocks.channel import channel_model
    from ..blocks.graph import raise_first_error
    from ..blocks.stream import stream_receiver, stream_transmitter

    if (chain is None) != bool(transmit and receive) or (chain and (transmit or receive)):
        raise ValueError("give either a chain, or blocks for both transmit and receive")
    deadline = time.monotonic() + check.number("timeout", timeout, 0, 1e6)
    if chain is not None:
        chain = as_chain(chain)
        transmit, receive = [chain_encoder(chain)], [chain_decoder(chain)]
        equalize = not pipeline_of(chain).uses_taps if equalize is None else equalize
    if not np.ndim(bits) and not isinstance(bits, str):
        bits = np.random.default_rng(seed).integers(0, 2, check.integer("bits", bits, 1, 10**8))
    sent = as_bits(bits)

    class collector(Block):
        def __init__(self, kind: type) -> None:
            self.parts: list[np.ndarray] = [np.empty(0, kind)]
            self.has_ended = threading.Event()
            super().__init__([kind], [])

        def _process(self, *chunks: np.ndarray) -> Outputs:
            self.parts.append(chunks[0].copy())
            return ()

        def _flush(self) -> Outputs:
            self.has_ended.set()
            return ()

    def collected(kind: type, *row: Any) -> np.ndarray:
        graph, end = gr.top_block(), collector(kind)
        graph.connect(*row, end)
        graph.start()
        try:
            while not end.has_ended.wait(0.02):
                raise_first_error(graph)
                if time.monotonic() > deadline:
                    raise TimeoutError(f"the loopback did not end within {timeout:g} s")
        finally:
            graph.stop()
            graph.wait()
        raise_first_error(graph)
        return np.concatenate(end.parts)

    # The end of a stream does not cross ZMQ, so the receiver is told how many samples to wait for.
    source = blocks.vector_source_b(sent.tolist())
    samples = np.pad(collected(np.complex64, source, *transmit, stream_transmitter()), (0, _TAIL))
    sender, push = gr.top_block(), zeromq.push_sink(8, 1, "tcp://127.0.0.1:0", 100)
    sender.connect(blocks.vector_source_c(samples.tolist()), push)
    receiver = stream_receiver(equalize is not False)
    due = len(samples) - 1  # `head` ends only when it is offered one more
    arriving = zeromq.pull_source(8, 1, push.last_endpoint(), 100), blocks.head(8, due)
    impaired = channel_model(noise_variance, seed=seed + 1, **channel)
    sender.start()
    try:
        found = collected(np.uint8, *arriving, impaired, receiver, *receive)
    finally:
        sender.stop()
        sender.wait()
    lost = receiver.counts["lost"] + receiver.counts["cut"]
    return LoopbackResult(sent, found[: len(sent)], lost)
