"""The test source, the counter that has no wire to it, and the link monitor."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, commexam, gr

from support import assert_rate, noise, random_bits
from support.graphs import sink, source


def pattern(bits, degree=15):
    graph, collector = gr.top_block(), sink(np.uint8)
    graph.connect(commexam.prbs_source(degree, bits), collector)
    commexam.run(graph)
    return np.array(collector.data(), np.uint8)


def last_text(debug):
    return pmt.to_python(debug.get_message(debug.num_messages() - 1))


def counted(received, tags=(), **options):
    graph, counter = gr.top_block(), commexam.prbs_error_rate(**options)
    graph.connect(source(received, tags), counter)
    graph.msg_connect(counter, "text", debug := blocks.message_debug(), "store")
    commexam.run(graph)
    return counter.report() | {"text": last_text(debug)}


@pytest.mark.parametrize(("degree", "tap"), [(7, 6), (9, 5), (11, 9), (15, 14)])
def test_the_source_obeys_its_polynomial(degree, tap):
    bits = pattern(140_001, degree)
    assert len(bits) == 140_001 and bits[: 2**degree - 1].sum() == 2 ** (degree - 1)
    assert (bits[degree:] == bits[:-degree] ^ bits[degree - tap : -tap]).all()


@pytest.mark.parametrize("degree", [7, 15])
@pytest.mark.parametrize("rate", [0, 0.3])
def test_a_late_receiver_finds_its_place(rng, degree, rate):
    received = pattern(60_000, degree)[12_345:]
    report = counted(received ^ (rng.random(len(received)) < rate), degree=degree)
    assert (report["aligned"], report["slips"], report["bits"]) == (True, 0, len(received) - 1024)
    assert_rate(report["errors"], report["bits"], rate)


@pytest.mark.parametrize("packet", [200, 800, 8000, 40_000])
def test_lost_packets_cost_no_errors(rng, packet):
    packets = pattern(800_000).reshape(-1, packet)
    received = np.delete(packets, rng.integers(1, 0.9 * len(packets), 1 + len(packets) // 25), 0)
    received = received.ravel()
    report = counted(received ^ (rng.random(len(received)) < 0.0015))
    assert report["aligned"] and report["slips"] and report["bits"] > len(received) / 2
    assert_rate(report["errors"], report["bits"], 0.0015)


def test_erasures_are_counted_apart_and_said():
    received = pattern(20_000)
    received[5000:9000] = 0
    received[12_000] ^= 1
    report = counted(received, [(5000, "erasure", 4000)])
    assert report["text"] == "BER 6.25e-05: 1 errors in 16,000 bits; 4,000 erased"


def test_other_bits_are_never_aligned(rng):
    for received in (random_bits(rng, 9000), pattern(9000, 11), np.zeros(9000, np.uint8)):
        assert counted(received)["text"].startswith("Not aligned")
    assert counted(pattern(9000) ^ 1, allow_inversion=True)["errors"] == 0


def monitored(samples, receiver, **options):
    graph, monitor = gr.top_block(), commexam.link_monitor(**options)
    graph.connect(source(samples), receiver, blocks.null_sink(8))
    graph.msg_connect(receiver, "reports", monitor, "reports")
    graph.msg_connect(monitor, "text", debug := blocks.message_debug(), "store")
    outputs = [sink(np.float32) for _ in range(5)]
    for port, collector in enumerate(outputs):
        graph.connect((monitor, port), collector)
    commexam.run(graph)
    return np.array([each.data() for each in outputs]), monitor.report(), last_text(debug)


def test_the_monitor_follows_a_packet_receiver(rng):
    bursts = np.array([commexam.Mode.named("qpsk").transmit(rng.bytes(300)) for _ in range(10)])
    bursts[[2, 7], -900:-600] = 0
    n0 = 2 * np.mean(abs(bursts[0]) ** 2) / 100
    samples = commexam.Channel(n0, frequency_offset=0.01)(np.pad(bursts.ravel(), 500))
    receiver = commexam.packet_receiver("qpsk")
    (frames, per, snr_db, evm, offset), report, text = monitored(
        samples, receiver, sample_rate=1e6, window=5
    )
    assert frames.tolist() == list(range(11)) and np.isnan([per[0], snr_db[0]]).all()
    assert per[[1, 3, 7, 8, 10]] == pytest.approx([0, 1 / 3, 0.2, 0.2, 0.2])
    assert (snr_db[-1], evm[-1], offset[-1]) == pytest.approx((20, 0.1, 1e4), rel=0.1)
    assert report["failed_frames"] == 2
    assert text.startswith("10 frames, PER 20.0%, SNR") and text.endswith("offset +10 kHz")


def test_the_monitor_counts_each_lost_frame_of_a_stream_once(rng):
    samples = commexam.StreamLink(frame_len=1000).transmit(noise(rng, 10_000))
    frame = len(samples) // 10
    samples[int(2.9 * frame) : int(4.5 * frame)] = 0
    link = commexam.StreamLink()
    heard = commexam.Channel(0.01)(samples)
    failed = sum(each.status in ("cut", "lost") for each in link.receive(heard).frames)
    _, report, _ = monitored(heard, commexam.stream_receiver())
    assert (report["frames"], report["failed_frames"]) == (10, failed) and failed >= 2
    assert report["snr_db"] == pytest.approx(20, abs=1.5)


@pytest.mark.parametrize(
    ("block", "name", "value"),
    [
        ("prbs_source", "degree", 22),
        ("prbs_source", "bits", -1),
        ("prbs_error_rate", "degree", 3),
        ("link_monitor", "window", 0),
        ("link_monitor", "sample_rate", -1),
    ],
)
def test_bad_arguments_are_named(block, name, value):
    with pytest.raises(ValueError, match=name):
        getattr(commexam, block)(**{name: value})
