#!/usr/bin/env python3
"""Bit error rates of MSK, GMSK, CPFSK and FSK, all at one Eb/N0."""

from math import erfc, log10

import numpy as np
from gnuradio import blocks, commexam, gr

BITS = np.random.default_rng(1).integers(0, 2, 200_000, dtype=np.uint8)
EB_N0 = 10 ** (6 / 10)
SPS = 8
CODE = commexam.ConvolutionalCode([0o171, 0o133])
GMSK = commexam.Cpm.gmsk(SPS)
PRECODED = commexam.Cpm.gmsk(SPS, precoded=True)
SMOOTH = commexam.Cpm(SPS, index=1 / 3, order=4, pulse="raised-cosine", length=2)
FSK = commexam.Fsk(4, SPS)


def channel(bits_a_symbol: float, phase: float = 0.0) -> gr.hier_block2:
    # Samples have magnitude 1, so a symbol has the energy SPS.
    return commexam.channel_model(SPS / bits_a_symbol / EB_N0, phase=phase)


LINKS = {
    "MSK": [commexam.msk_modulator(SPS), channel(1), commexam.msk_demodulator(SPS)],
    "MSK, precoded": [
        commexam.msk_modulator(SPS, precoded=True),
        channel(1),
        commexam.msk_demodulator(SPS, precoded=True),
    ],
    "GMSK": [commexam.gmsk_modulator(SPS), channel(1), commexam.gmsk_demodulator(SPS)],
    "GMSK, non-coherent": [
        commexam.cpm_modulator(GMSK),
        channel(1, phase=2.0),
        commexam.cpm_noncoherent_demodulator(GMSK, window=7),
    ],
    "GMSK, precoded, soft into a K=7 code": [
        commexam.conv_encoder(CODE),
        commexam.cpm_modulator(PRECODED),
        channel(1 / 2),
        commexam.cpm_soft_demodulator(PRECODED, noise_variance=2 * SPS / EB_N0),
        commexam.viterbi_decoder(CODE),
    ],
    "4-CPFSK, h = 0.4": [
        commexam.cpfsk_modulator(SPS, index=0.4, order=4),
        channel(2),
        commexam.cpfsk_demodulator(SPS, index=0.4, order=4),
    ],
    "4-ary 2RC, h = 1/3": [
        commexam.cpm_modulator(SMOOTH),
        channel(2),
        commexam.cpm_demodulator(SMOOTH),
    ],
    "4-FSK, non-coherent": [
        commexam.fsk_modulator(FSK),
        channel(2, phase=2.0),
        commexam.fsk_demodulator(FSK),
    ],
}


def error_rate(chain: list[gr.hier_block2]) -> float:
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(blocks.vector_source_b(BITS.tolist()), *chain, sink)
    commexam.run(graph)
    return float(np.mean(sink.data() != BITS))


if __name__ == "__main__":
    rates = {name: error_rate(chain) for name, chain in LINKS.items()}
    rates["4-FSK, non-coherent, theory"] = FSK.bit_error_rate(10 * log10(EB_N0))
    rates["BPSK, theory"] = erfc(EB_N0**0.5) / 2
    print(f"Bit error rates at Eb/N0 = {10 * log10(EB_N0):g} dB")
    for name, rate in rates.items():
        print(f"{name:38}{rate:9.2e}")
