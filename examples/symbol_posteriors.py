#!/usr/bin/env python3
"""How sure a receiver can be of one 8-PSK sample, as the noise falls."""

from gnuradio import blocks, commexam, gr

SAMPLE = 0.7 + 0.6j

if __name__ == "__main__":
    print("Es/N0 dB", *(f"{45 * point:4}°" for point in range(8)))
    for decibels in (-2, 4, 10):
        graph, sink = gr.top_block(), blocks.vector_sink_f(8)
        posteriors = commexam.symbol_posteriors("8psk", noise_variance=10 ** (-decibels / 10))
        graph.connect(blocks.vector_source_c([SAMPLE]), posteriors, sink)
        commexam.run(graph)
        print(f"{decibels:8}", *(f"{probability:.3f}" for probability in sink.data()))
