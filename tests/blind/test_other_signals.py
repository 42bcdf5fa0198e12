"""Signals and codes that other people send."""

import numpy as np
import pytest
from gnuradio import commexam as cx
from gnuradio import gr

from support import noise, random_bits
from support.graphs import sink, through

SYNC = np.unpackbits(np.frombuffer(bytes.fromhex("1ACFFC1D"), np.uint8))


def fewest_errors(found, bits, step=1):
    count = len(bits) - 1000
    return min(np.mean(found[200 + d : count + d] != bits[200:count]) for d in range(-60, 60, step))


@pytest.mark.parametrize("k", [223, 239])
@pytest.mark.parametrize("inner", ["K=7", "none", "differential"])
def test_ccsds_frames_with_either_code_and_with_or_without_the_inner_one(k, inner, rng):
    code, sent = cx.ReedSolomonCode.ccsds(k, interleave=2), [rng.bytes(2 * k) for _ in range(3)]
    words = [cx.Scrambler([1, 3, 5, 8]).scramble(np.unpackbits(code.encode(each))) for each in sent]
    bits = np.concatenate([part for word in words for part in (random_bits(rng, 333), SYNC, word)])
    bits = {"K=7": cx.ConvolutionalCode("171 133").encode(bits), "none": bits}.get(
        inner, np.cumsum(bits) % 2
    )
    frames = []
    llrs = 1 - 2.0 * bits + rng.normal(0, 0.3, len(bits))
    through(np.float32(llrs), cx.ccsds_deframer(2 * k, on_frame=frames.append))
    assert frames == sent


def test_the_second_ccsds_code_has_the_standards_symmetric_generator():
    code = cx.ReedSolomonCode.ccsds(239)
    assert (code.n, code.first_root) == (255, 120)
    assert code.generator_polynomial.tolist() == code.generator_polynomial[::-1].tolist()
    assert cx.ReedSolomonCode.ccsds(100, corrects=8).n == 116


@pytest.mark.parametrize("error", [-0.02, 0.008, 0.02])
@pytest.mark.parametrize("pulse", ["rrc", "msk"])
def test_a_baud_rate_that_is_two_percent_off(error, pulse, rng):
    bits, msk = random_bits(rng, 8000), cx.Cpm.msk(8)
    sent = msk.modulate(bits) if pulse == "msk" else cx.Pulse.rrc(8, 0.35).shape(2.0 * bits - 1)
    heard = through(
        sent + noise(rng, len(sent), 0.02), cx.symbol_synchronizer(8 * (1 + error), pulse)
    )
    found = cx.Cpm.msk(4).demodulate_noncoherent(heard) if pulse == "msk" else heard.real > 0
    assert fewest_errors(found, bits) == 0


@pytest.mark.parametrize("offset", [0, 0.08, -0.12])
def test_the_carrier_of_pi_4_dqpsk(offset, rng):
    bits = random_bits(rng, 12_000)
    sent = cx.Pulse.rrc(4, 0.35).shape(cx.Dpsk("pi/4-dqpsk").modulate(bits))
    found = through(
        cx.Channel(0.01, frequency_offset=offset / 4, seed=1)(sent),
        cx.frequency_synchronizer(4, "pi/4-dqpsk"),
        cx.symbol_synchronizer(4),
        cx.dpsk_demodulator("pi/4-dqpsk"),
    )
    assert fewest_errors(found, bits, 2) == 0


def test_d8psk_against_brute_force(rng):
    from scipy.special import ive, logsumexp

    dpsk, bits = cx.Dpsk("d8psk"), random_bits(rng, 600_000)
    heard = dpsk.modulate(bits) + noise(rng, 200_000, n0 := 1 / 30)
    assert np.mean(dpsk.demodulate(heard) != bits) == pytest.approx(
        dpsk.bit_error_rate(10), rel=0.05
    )
    sizes = 2 * abs(heard[1:50, None] + dpsk.steps.by_label * heard[:49, None]) / n0
    scores, labels = np.log(ive(0, sizes)) + sizes, np.arange(8)
    exact = [
        logsumexp(scores[:, labels & m > 0], 1) - logsumexp(scores[:, labels & m == 0], 1)
        for m in (4, 2, 1)
    ]
    np.testing.assert_allclose(
        dpsk.soft_demodulate(heard[:50], n0)[3:], np.ravel(exact, "F"), atol=0.02
    )


@pytest.mark.parametrize(("degree", "tap"), [(23, 18), (31, 28)])
def test_the_long_test_patterns(degree, tap, rng):
    from scipy.signal import max_len_seq

    pattern = max_len_seq(degree, length=700_000, taps=[degree - tap])[0].astype(np.uint8)
    graph, sent = gr.top_block(), sink(np.uint8)
    graph.connect(cx.prbs_source(degree, 700_000), sent)
    cx.run(graph)
    assert np.array_equal(sent.data(), pattern)
    flips = (rng.random(51_200) < 0.03).astype(np.uint8)
    counter = cx.prbs_error_rate(degree, allow_inversion=True)
    through(1 ^ pattern[600_001:][:51_200] ^ flips, counter)
    report = counter.report()
    assert report["inverted"] and report["error_rate"] == pytest.approx(flips.mean(), rel=0.03)
    through(np.zeros(10_240, np.uint8), dead := cx.prbs_error_rate(degree))
    assert not dead.report()["aligned"]
