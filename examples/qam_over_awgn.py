#!/usr/bin/env python3
"""16-QAM with pulse shaping over a noisy channel: uncoded beside theory, and then coded."""

import numpy as np
from gnuradio import blocks, commexam, gr
from scipy.special import erfc

BITS = np.random.default_rng(1).integers(0, 2, 400_000, dtype=np.uint8)
CODE = commexam.ConvolutionalCode([0o171, 0o133])
ORDER = commexam.Interleaver.random(4000)


def error_rate(*chain: gr.hier_block2) -> float:
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(blocks.vector_source_b(BITS.tolist()), *chain, sink)
    commexam.run(graph)
    return float(np.mean(sink.data() != BITS))


def uncoded(eb_n0: float) -> float:
    return error_rate(
        commexam.mapper("16qam"),
        commexam.rrc_shaper(sps=4, rolloff=0.35),
        commexam.channel_model(noise_variance=1 / (4 * eb_n0)),
        commexam.rrc_matched_filter(sps=4, rolloff=0.35),
        commexam.demapper("16qam"),
    )


def coded(eb_n0: float) -> float:
    noise_variance = 1 / (2 * eb_n0)  # a symbol carries 2 message bits
    pulse = commexam.Pulse.rectangular(4)
    return error_rate(
        commexam.scrambler(),
        commexam.conv_encoder(CODE),
        commexam.interleaver(ORDER),
        commexam.mapper("16qam"),
        commexam.pulse_shaper(pulse),
        commexam.channel_model(noise_variance),
        commexam.matched_filter(pulse),
        commexam.soft_demapper("16qam", noise_variance),
        commexam.deinterleaver(ORDER, "soft"),
        commexam.viterbi_decoder(CODE),
        commexam.scrambler(),
    )


def theory(eb_n0: float) -> float:
    q1, q3, q5 = erfc(np.array([1, 3, 5]) * np.sqrt(0.4 * eb_n0)) / 2
    return (3 * q1 + 2 * q3 - q5) / 4


if __name__ == "__main__":
    print("Eb/N0 dB    theory   uncoded     coded")
    for decibels in (4, 6, 8):
        rates = (rate(10 ** (decibels / 10)) for rate in (theory, uncoded, coded))
        print(f"{decibels:8}", *(f"{rate:9.2e}" for rate in rates))
