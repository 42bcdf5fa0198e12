#!/usr/bin/env python3
"""An estimator learns the channel from training symbols, and retunes a running equalizer."""

import numpy as np
from gnuradio import blocks, commexam, gr

QAM = commexam.Constellation.named("16qam")
TRAINING, PERIOD = 100, 1000  # in symbols
FRAMES = np.random.default_rng(1).integers(0, 2, (20, 4 * PERIOD), dtype=np.uint8)
FRAMES[:, : 4 * TRAINING] = FRAMES[0, : 4 * TRAINING]


def error_rate(learn: bool) -> float:
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    estimator = commexam.channel_estimator(QAM.map(FRAMES[0, : 4 * TRAINING]), 4, PERIOD)
    equalizer = commexam.dfe_equalizer([1], ntaps=15, noise_variance=0.1, constellation=QAM)
    graph.connect(
        blocks.vector_source_b(FRAMES.ravel().tolist()),
        commexam.mapper(QAM),
        commexam.channel_model(noise_variance=0.01, taps="0.4i 1 -0.5+0.2i"),
        estimator,
        equalizer,
        commexam.demapper(QAM),
        sink,
    )
    if learn:
        graph.msg_connect(estimator, "estimate", equalizer, "estimate")
    commexam.run(graph)
    wrong = np.reshape(sink.data(), FRAMES.shape) != FRAMES
    return float(wrong[:, 4 * TRAINING :].mean())


if __name__ == "__main__":
    print(f"without estimates {error_rate(learn=False):.2e}")
    print(f"with estimates    {error_rate(learn=True):.2e}")
