"""Differential and offset PSK."""

import numpy as np
import pytest
from gnuradio import commexam, gr
from gnuradio.commexam import Constellation, Dpsk, Pulse, oqpsk_match, oqpsk_shape
from scipy import special, stats

from support import noise, q_function, random_bits, run_example
from support.graphs import sink, source, tags_of

NAMES = ["dbpsk", "dqpsk", "pi/4-dqpsk"]


@pytest.mark.parametrize(
    ("name", "bits", "degrees"),
    [
        ("dbpsk", "0110", [0, 180, 0, 0]),
        ("dqpsk", "00011110", [0, 90, 270, 180]),
        ("π/4-DQPSK", "00011110", [45, 180, 45, 0]),
    ],
)
def test_phases_by_hand(name, bits, degrees):
    assert Dpsk(name).modulate(bits) == pytest.approx(np.exp(1j * np.radians(degrees)), abs=1e-6)


@pytest.mark.parametrize("name", NAMES)
def test_decisions_are_the_nearest_steps_at_any_carrier_phase(name, rng):
    dpsk, bits = Dpsk(name), random_bits(rng, 20_000)
    symbols = dpsk.modulate(bits) * np.exp(2j)
    assert (dpsk.demodulate(symbols)[2:] == bits[2:]).all()
    symbols = symbols + noise(rng, len(symbols), 0.5)
    nearest = dpsk.steps.demap(symbols * np.r_[1, symbols[:-1]].conj())
    assert (dpsk.demodulate(symbols) == nearest).all()


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("variance", [0.05, 2])
def test_llrs_are_those_of_averaging_over_the_carrier_phase(name, variance, rng):
    dpsk = Dpsk(name)
    y = dpsk.modulate(random_bits(rng, 200)) * np.exp(1j)
    y = y + noise(rng, len(y), variance)
    carrier = np.exp(2j * np.pi * np.arange(256) / 256)
    earlier = abs(y[:-1, None, None] - carrier) ** 2
    later = abs(y[1:, None, None] - dpsk.steps.by_label[:, None] * carrier) ** 2
    by_label = special.logsumexp(-(earlier + later) / variance, axis=2)
    width = dpsk.bits_per_symbol
    llrs = dpsk.soft_demodulate(y, variance).reshape(-1, width)[1:]
    for bit in range(width):
        is_one = np.arange(2**width) >> (width - 1 - bit) & 1 == 1
        one, zero = (special.logsumexp(by_label[:, half], axis=1) for half in (is_one, ~is_one))
        assert llrs[:, bit] == pytest.approx(one - zero, abs=0.007)


@pytest.mark.parametrize("variance", [1e-20, 1e20])
def test_llrs_stay_finite_and_a_missing_symbol_erases_two(variance):
    llrs = Dpsk().soft_demodulate([1e14, -1e14, 0, 1j, 1], variance)
    assert np.isfinite(llrs).all() and not llrs[4:8].any()


def test_the_soft_block_follows_the_noise_and_widens_an_erasure(rng):
    y, graph, llrs = noise(rng, 100), gr.top_block(), sink(np.float32)
    tags = [(10, "erasure", 5), (50, "noise_variance", 3)]
    graph.connect(source(y, tags), commexam.dpsk_soft_demodulator("dqpsk", 0.5), llrs)
    commexam.run(graph)
    expected = np.r_[Dpsk().soft_demodulate(y, 0.5)[:100], Dpsk().soft_demodulate(y, 3)[100:]]
    expected[20:32] = 0
    assert llrs.data() == pytest.approx(expected, abs=1e-5)
    assert tags_of(llrs) == [(20, "erasure", 12)]


def test_theory_against_the_marcum_q_function():
    ebn0_db = np.array([-5, 0, 6, 12])
    ratio = 10 ** (ebn0_db / 10)
    a, b = np.sqrt((2 - 2**0.5) * ratio), np.sqrt((2 + 2**0.5) * ratio)
    dqpsk = stats.ncx2.sf(b**2, 2, a**2) - special.i0(a * b) * np.exp(-(a**2 + b**2) / 2) / 2
    assert Dpsk("dqpsk").bit_error_rate(ebn0_db) == pytest.approx(dqpsk, rel=1e-6)
    assert Dpsk("dbpsk").bit_error_rate(ebn0_db) == pytest.approx(np.exp(-ratio) / 2)


def test_a_wrong_name_lists_the_right_ones():
    with pytest.raises(ValueError, match="dbpsk, dqpsk, pi/4-dqpsk"):
        Dpsk("d16psk")


def test_oqpsk_is_qpsk_with_q_half_a_symbol_late(rng):
    pulse, symbols = Pulse.rrc(8, 0.5), Constellation.named("qpsk").map(random_bits(rng, 2000))
    plain, offset = pulse.shape(symbols), oqpsk_shape(symbols, pulse)
    assert offset[4:] == pytest.approx(plain.real[4:] + 1j * plain.imag[:-4], abs=1e-6)
    assert abs(offset[16:]).min() > 20 * abs(plain[16:]).min()
    assert oqpsk_match(offset, pulse) == pytest.approx(symbols, abs=0.05)


def test_oqpsk_with_half_sine_pulses_has_a_constant_envelope(rng):
    pulse = Pulse(np.sin(np.pi * np.arange(8) / 8), 8, normalize=False)
    samples = oqpsk_shape(Constellation.named("qpsk").map(random_bits(rng, 200)), pulse)
    assert abs(samples[4:]) == pytest.approx(0.5**0.5)


def test_the_example_shows_that_only_coherent_detection_needs_the_carrier():
    lines = run_example("psk_without_carrier_recovery.py").splitlines()[2:]
    oqpsk, dqpsk, coded = ([float(word) for word in line.split()[-2:]] for line in lines)
    assert oqpsk == pytest.approx([q_function((2 * 10**0.7) ** 0.5), 0.5], rel=0.3)
    assert dqpsk == pytest.approx([Dpsk().bit_error_rate(7)] * 2, rel=0.15) and max(coded) < 3e-4
