#!/usr/bin/env python3
"""Two codes of rate 1/2 at 1.5 dB: one recursive encoder, then two, iteration by iteration."""

import numpy as np
from gnuradio import blocks, commexam, gr

FRAME, ITERATIONS = 2048, 6
BITS = np.random.default_rng(1).integers(0, 2, 50 * FRAME, dtype=np.uint8)
NOISE_VARIANCE = 10 ** (-1.5 / 10)  # a QPSK symbol carries one message bit


def error_rates(encoder: gr.hier_block2, decoder: gr.hier_block2, width: int = 1) -> np.ndarray:
    graph, sink = gr.top_block(), blocks.vector_sink_f(width)
    graph.connect(
        blocks.vector_source_b(BITS.tolist()),
        encoder,
        commexam.mapper("qpsk"),
        commexam.channel_model(NOISE_VARIANCE),
        commexam.soft_demapper("qpsk", NOISE_VARIANCE),
        decoder,
        sink,
    )
    commexam.run(graph)
    decisions = np.reshape(sink.data(), (-1, width)) > 0
    return np.mean(decisions != BITS[:, None], axis=0)


if __name__ == "__main__":
    single = commexam.ConvolutionalCode([0o13, 0o15], feedback=0o13)
    (rate,) = error_rates(commexam.conv_encoder(single), commexam.bcjr_decoder(single))
    print(f"Bit error rate\none encoder, BCJR   {rate:.2e}")

    turbo = commexam.TurboCode.lte(FRAME, rate="1/2")
    decoder = commexam.turbo_decoder(turbo, ITERATIONS, output="iterations")
    rates = error_rates(commexam.turbo_encoder(turbo), decoder, ITERATIONS)
    for iteration, rate in enumerate(rates, 1):
        print(f"turbo, iteration {iteration}  {rate:.2e}")
