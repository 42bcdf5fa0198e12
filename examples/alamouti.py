"""Two transmit antennas outlast a fade on one of them."""

import numpy as np
from gnuradio import blocks, commexam, gr

bits = np.random.default_rng(1).integers(0, 2, 100_000).tolist()

for gains in [1, 1j], [0.05, 1j], [0.05, 0.05j]:
    graph, air, counter = gr.top_block(), blocks.add_cc(), commexam.error_rate()
    source, encoder = blocks.vector_source_b(bits), commexam.alamouti_encoder()
    graph.connect(source, commexam.mapper("qpsk"), encoder)
    for antenna, gain in enumerate(gains):
        graph.connect((encoder, antenna), blocks.multiply_const_cc(gain), (air, antenna))
    noise, combiner = commexam.channel_model(0.05, seed=1), commexam.alamouti_combiner(gains)
    graph.connect(air, noise, combiner, commexam.demapper("qpsk"), (counter, 1))
    graph.connect(source, (counter, 0))
    commexam.run(graph)
    report = counter.report()
    print(f"Gains {np.abs(gains)}: {report['errors']} errors in {report['bits']} bits")
