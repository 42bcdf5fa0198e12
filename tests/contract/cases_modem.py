"""The packet blocks. The receiver's items are whole frames, so the stream of bursts is cut."""

import numpy as np
from gnuradio import commexam as cx

from support.contract import Case

MODE = cx.Mode.named("16qam-1/2")
BURST = len(MODE.transmit(bytes(20)))
SYMBOLS = len(MODE.receiver()(MODE.transmit(bytes(20)))[0].symbols)


def bursts(rng, count):
    sent = [MODE.transmit(rng.bytes(20)) for _ in range(count // BURST)]
    stream = np.concatenate([*sent, np.zeros(count % BURST, np.complex64)])
    return cx.Channel(0.01, frequency_offset=0.01)(stream)


def payloads(rng, count):
    return [[rng.bytes(20) for _ in range(count)]]


def feed_packets(graph, block, inputs, tags):
    block._packets = iter(inputs[0])


payloads.connect = feed_packets

CASES = [
    Case(
        "packet_transmitter",
        lambda: cx.packet_transmitter(MODE),
        lambda count: count * BURST,
        tag_index=lambda offset: None,
        signal=payloads,
        count=17,
        recovery=0,
    ),
    Case(
        "packet_receiver",
        lambda: cx.packet_receiver(MODE),
        lambda count: count // BURST * SYMBOLS,
        tag_index=lambda offset: None,
        signal=bursts,
        count=6 * BURST + 1,
        recovery=BURST,
    ),
]
