"""Soft equalizers in a stream, and the turbo equalizer."""

import numpy as np
import pytest
from gnuradio import commexam as cx
from gnuradio import gr

from support import random_bits
from support.graphs import sink, source, through

NULL = [0.407, 0.815, 0.407]
MILD = [0.3 - 0.2j, 1, 0.4j, -0.2]


def with_priors(block, samples, priors):
    graph, collector = gr.top_block(), sink(np.float32)
    graph.connect(source(samples), block, collector)
    graph.connect(source(np.float32(priors)), (block, 1))
    cx.run(graph)
    return np.array(collector.data())


def link(rng, code, name, channel, variance, frames):
    order = cx.Interleaver.random(code.encoded_length(code.frame_bits))
    bits = random_bits(rng, frames * code.frame_bits)
    symbols = cx.Constellation.named(name).map(order.interleave(code.encode(bits)))
    return bits, cx.Channel(variance, channel)(symbols), (channel, name, variance, code, order)


def framed(bits, **options):
    options = {"termination": "terminated"} | options
    return cx.ConvolutionalCode([0o5, 0o7], frame_bits=bits, **options)


PUNCTURED = framed(600, termination="tail-biting", puncture="1 1 0 1")


@pytest.mark.parametrize("name", ["bpsk", "qpsk"])
@pytest.mark.parametrize("block", [cx.bcjr_equalizer, cx.sic_equalizer])
def test_certain_priors_leave_the_matched_filter(rng, name, block):
    points, bits = cx.Constellation.named(name), random_bits(rng, 6000)
    symbols, power = points.map(bits), np.linalg.norm(MILD) ** 2
    samples = cx.Channel(0.5, MILD)(symbols)
    noise = samples - np.convolve(symbols, MILD)[: len(symbols)]
    alone = symbols + np.correlate(noise, MILD, "full")[3:] / power
    soft = with_priors(block(MILD, name, 0.5, priors=True), samples, 80.0 * bits - 40)
    assert soft[:-8] == pytest.approx(points.soft_demap(alone, 0.5 / power)[:-8], abs=0.02)


@pytest.mark.parametrize(("name", "variance"), [("bpsk", 0.8), ("4pam", 0.2), ("16qam", 0.1)])
def test_cancellation_gives_honest_extrinsic_soft_bits(rng, name, variance):
    bits = random_bits(rng, 120_000)
    priors = 2.0 * (2.0 * bits - 1) + 2 * rng.standard_normal(len(bits))
    samples = cx.Channel(variance, MILD)(cx.Constellation.named(name).map(bits))
    soft = with_priors(cx.sic_equalizer(MILD, name, variance), samples, priors)
    total = soft + priors  # they add up only if they are independent
    assert np.mean(1 / (1 + np.exp(abs(total)))) == pytest.approx(
        np.mean((total > 0) != bits), rel=0.07
    )
    blind = through(samples, cx.sic_equalizer(MILD, name, variance, priors=False))
    assert np.mean((soft > 0) != bits) < 0.95 * np.mean((blind > 0) != bits)


def test_the_last_symbols_do_not_get_their_own_priors_back():
    design, samples = cx.Equalizer.mmse(MILD, 9, 0.3), [1, -1j, 0.5, 2, -1]
    for place in range(5):
        results = [
            cx.cancel_interference(design, samples, s * np.eye(5)[place], 0.3) for s in (-5, 5)
        ]
        assert results[0].soft_bits[place] == pytest.approx(results[1].soft_bits[place], abs=1e-4)


def test_turbo_equalization_is_within_half_a_decibel_of_no_isi(rng):
    """Without ISI the code reaches 1e-4 at 4.9 dB. That rate would be 105 ± 15 errors here."""
    bits, samples, arguments = link(rng, framed(32768), "bpsk", NULL, 2 / 10**0.54, frames=32)
    once, often = (np.mean(cx.turbo_equalize(samples, *arguments, n) != bits) for n in (1, 5))
    assert often < 0.7e-4 < 0.01 < once


@pytest.mark.parametrize(
    ("method", "code", "name", "variance"),
    [
        ("bcjr", framed(500), "qpsk", 0.25),
        ("max-log", framed(500), "qpsk", 0.25),
        ("sic", framed(500), "qpsk", 0.2),
        ("bcjr", PUNCTURED, "8psk", 0.06),
        ("sic", PUNCTURED, "8psk", 0.035),
    ],
)
def test_iterations_clear_the_errors(rng, method, code, name, variance):
    bits, samples, arguments = link(rng, code, name, [0.6, 0.7j, -0.4], variance, frames=8)
    block = cx.turbo_equalizer([1], name, 1.0, *arguments[3:], 1, method)
    block.set_channel(arguments[0])
    block.set_noise_variance(variance)
    block.set_iterations(8)
    once = np.count_nonzero(cx.turbo_equalize(samples, *arguments, 1, method) != bits)
    assert np.count_nonzero(through(samples, block) != bits) <= 3 < 15 < once


@pytest.mark.parametrize("method", ["bcjr", "sic"])
def test_frames_shorter_than_the_margin_and_no_noise(rng, method):
    bits, samples, arguments = link(rng, framed(6), "qpsk", MILD, 0, frames=20)
    assert cx.turbo_equalize(samples, *arguments, 3, method).tolist() == bits.tolist()


@pytest.mark.parametrize(
    ("message", "code", "length", "name"),
    [
        ("frame_bits", cx.ConvolutionalCode([0o5, 0o7]), 24, "bpsk"),
        ("order must be 24 long", framed(10), 20, "bpsk"),
        ("fill symbols", framed(11), 26, "16qam"),
    ],
)
def test_parts_that_do_not_fit_are_refused(message, code, length, name):
    with pytest.raises(ValueError, match=message):
        cx.turbo_equalizer(NULL, name, 0.1, code, cx.Interleaver.random(length))
