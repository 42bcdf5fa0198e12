#!/usr/bin/env python3
"""The error rate of BPSK behind a delay and a phase ambiguity that the counter is not told of."""

import math

import numpy as np
from gnuradio import blocks, commexam, gr

BITS = np.random.default_rng(1).integers(0, 2, 200_000).tolist()
EB_N0 = 10 ** (4 / 10)

if __name__ == "__main__":
    graph, source = gr.top_block(), blocks.vector_source_b(BITS)
    counter = commexam.error_rate(allow_inversion=True)
    channel = commexam.channel_model(noise_variance=1 / EB_N0, delay=37, phase=math.pi)
    graph.connect(source, (counter, 0))
    graph.connect(source, commexam.mapper("bpsk"), channel, commexam.demapper("bpsk"), (counter, 1))
    commexam.run(graph)
    for name, value in {**counter.report(), "theory": math.erfc(EB_N0**0.5) / 2}.items():
        print(f"{name:10} {value:g}")
