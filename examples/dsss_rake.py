#!/usr/bin/env python3
"""Spread BPSK over three paths, 9 dB below the noise: one finger, and two RAKE receivers."""

import numpy as np
from gnuradio import blocks, commexam, gr
from scipy.special import erfc

BITS = np.random.default_rng(1).integers(0, 2, 100_000, dtype=np.uint8)
CODE = commexam.SpreadingCode.m_sequence(5)
DELAYS, GAINS = [0, 4, 9], [0.64, 0.6j, -0.48]
EB_N0 = 10**0.6


def error_rate(spreader: gr.hier_block2, receiver: gr.hier_block2) -> float:
    taps = np.zeros(max(DELAYS) + 1, complex)
    taps[DELAYS] = GAINS
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(
        blocks.vector_source_b(BITS.tolist()),
        commexam.mapper("bpsk"),
        spreader,
        commexam.channel_model(noise_variance=1 / EB_N0, taps=taps),
        receiver,
        commexam.demapper("bpsk"),
        sink,
    )
    commexam.run(graph)
    return float(np.mean(sink.data() != BITS))


if __name__ == "__main__":
    tracking = commexam.tracking_rake_receiver(CODE, pilot_spacing=8, memory=64)
    rates = {
        "bound, all paths": erfc(np.sqrt(EB_N0)) / 2,
        "one finger": error_rate(commexam.spreader(CODE), commexam.despreader(CODE)),
        "RAKE, paths given": error_rate(
            commexam.spreader(CODE), commexam.rake_receiver(CODE, DELAYS, GAINS)
        ),
        "RAKE, paths found": error_rate(commexam.spreader(CODE, pilot_spacing=8), tracking),
    }
    print("Receiver          Bit errors")
    for name, rate in rates.items():
        print(f"{name:18}{rate:10.2e}")
    for delay, gain in tracking.paths().items():
        print(f"path found at {delay} chips, gain {gain:.2f}")
