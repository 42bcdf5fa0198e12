#!/usr/bin/env python3
"""Trellis-coded 8-PSK beside uncoded QPSK: the same bit rate, bandwidth and power."""

import numpy as np
from gnuradio import blocks, commexam, gr

BITS = np.random.default_rng(1).integers(0, 2, 500_000, dtype=np.uint8)
CODES = [commexam.TcmCode.ungerboeck("8psk", states) for states in (4, 32)]


def error_rate(sender: gr.hier_block2, receiver: gr.hier_block2, eb_n0_db: float) -> float:
    channel = commexam.channel_model(noise_variance=10 ** (-eb_n0_db / 10) / 2)
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(blocks.vector_source_b(BITS.tolist()), sender, channel, receiver, sink)
    commexam.run(graph)
    return float(np.mean(sink.data() != BITS))


for code in CODES:
    print(
        f"{code.trellis.states} states: squared free distance {code.free_distance**2:.2f}, "
        f"asymptotic gain {code.coding_gain_db():.1f} dB"
    )
print("Eb/N0      QPSK  4 states 32 states")
for level in (5, 6, 7):
    links = [(commexam.mapper("qpsk"), commexam.demapper("qpsk"))]
    links += [(commexam.tcm_encoder(code), commexam.tcm_decoder(code)) for code in CODES]
    print(f"{level:2} dB", *(f"{error_rate(*link, level):9.1e}" for link in links))
