#!/usr/bin/env python3
"""Precoded partial response at an Eb/N0 of 9 dB, detected symbol by symbol and as a sequence."""

import numpy as np
from gnuradio import blocks, commexam, gr

BITS = np.random.default_rng(1).integers(0, 2, 300_000, dtype=np.uint8)


def error_rate(response: commexam.PartialResponse, detection: str) -> float:
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(
        blocks.vector_source_b(BITS.tolist()),
        commexam.partial_response_encoder(response),
        commexam.channel_model(noise_variance=response.mean_energy / 10**0.9),
        commexam.partial_response_decoder(response, detection),
        sink,
    )
    commexam.run(graph)
    return float(np.mean(sink.data() != BITS))


if __name__ == "__main__":
    print(f"{'polynomial':19} {'levels':18}   symbol sequence")
    for polynomial in "duobinary", "modified duobinary", "-1 2 -1":
        response = commexam.PartialResponse(polynomial)
        levels = " ".join(f"{level:g}" for level in response.levels)
        rates = (error_rate(response, detection) for detection in ("symbol", "sequence"))
        print(f"{polynomial:19} {levels:18}", *(f"{rate:.2e}" for rate in rates))
