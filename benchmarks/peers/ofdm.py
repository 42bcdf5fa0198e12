"""OFDM: the textbook blocks, and the receiver against the uncoded stock one."""

from functools import partial

import numpy as np
from gnuradio import blocks, commexam, digital, fft, gr

from harness import Comparison, Runner, noise

FRAMES = 32
FRAME_BYTES = 1000
STOCK_FRAME_BYTES = 500  # with 1000, the stock pair stalls
PAYLOADS = np.random.default_rng(3).integers(0, 256, (FRAMES, FRAME_BYTES), dtype=np.uint8)


def received(bursts: np.ndarray) -> np.ndarray:
    """At an SNR of 30 dB, and of a length that the harness can send in vectors."""
    samples = np.concatenate([bursts, np.zeros(-len(bursts) % 1024, np.complex64)])
    return samples + noise(len(samples), np.mean(abs(bursts) ** 2) / 1000)


def our_frames(name: str) -> np.ndarray:
    mode = commexam.Mode.named(name)
    return received(np.concatenate([mode.transmit(payload.tobytes()) for payload in PAYLOADS]))


def stock_frames() -> np.ndarray:
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(
        blocks.vector_source_b(PAYLOADS.ravel().tolist()),
        blocks.stream_to_tagged_stream(1, 1, STOCK_FRAME_BYTES, "packet_length"),
        digital.ofdm_tx(bps_payload=2),
        sink,
    )
    graph.run()
    return received(np.array(sink.data(), np.complex64) / 32)


def stock_receiver() -> list[gr.hier_block2]:
    return [digital.ofdm_rx(bps_payload=2)]


def stock_modulator() -> list[gr.block]:
    vectors = blocks.stream_to_vector(gr.sizeof_gr_complex, 64)
    return [vectors, fft.fft_vcc(64, False, []), digital.ofdm_cyclic_prefixer(64, 80)]


def stock_demodulator() -> list[gr.block]:
    useful = blocks.keep_m_in_n(gr.sizeof_gr_complex, 64, 80, 16)
    return [useful, blocks.stream_to_vector(gr.sizeof_gr_complex, 64), fft.fft_vcc(64, True, [])]


def our_receiver() -> list[gr.hier_block2]:
    return [commexam.packet_receiver("ofdm")]


COMPARISONS = [
    *(
        Comparison(
            Runner(f"`packet_receiver`, `{name}` frames", our_receiver, partial(our_frames, name)),
            Runner("`ofdm_rx`, uncoded QPSK frames", stock_receiver, stock_frames),
            "samples",
            target=3,
        )
        for name in ("ofdm-qpsk-1/2", "ofdm-16qam-1/2")
    ),
    Comparison(
        Runner("`packet_receiver`, `ofdm`, noise alone", our_receiver, noise),
        Runner("`ofdm_rx`, noise alone", stock_receiver, noise),
        "samples",
        target=3,
    ),
    Comparison(
        Runner("`ofdm_modulator`, 64 + 16", lambda: [commexam.ofdm_modulator(64, 16)], noise),
        Runner("`fft_vcc`, `ofdm_cyclic_prefixer`", stock_modulator, noise),
        "symbols",
        target=1,
    ),
    Comparison(
        Runner("`ofdm_demodulator`, 64 + 16", lambda: [commexam.ofdm_demodulator(64, 16)], noise),
        Runner("`keep_m_in_n`, `fft_vcc`", stock_demodulator, noise),
        "samples",
        target=1,
    ),
]
