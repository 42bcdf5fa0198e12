import numpy as np
import pytest
from gnuradio import commexam as cx

from support import assert_rate, noise, q_function, random_bits
from support.graphs import through


@pytest.mark.parametrize("kind", ["qpsk", "msk"])
def test_antipodal_links_meet_the_closed_form(rng, kind):
    if kind == "qpsk":
        link = cx.mapper("qpsk"), cx.ebn0_channel(4, 2), cx.demapper("qpsk")
    else:
        link = cx.msk_modulator(4, True), cx.ebn0_channel(4, 1, 4), cx.msk_demodulator(4, True)
    bits = random_bits(rng, 100_000)
    assert_rate(np.sum(through(bits, *link) != bits), len(bits), q_function((2 * 10**0.4) ** 0.5))


def test_it_has_the_impairments_of_the_channel(rng):
    impairments = [1, 0.5j], 0.02, 1, 200, 3.3, -20, 0.3, 5, 0.01
    samples = noise(rng, 5000)
    received = through(samples, cx.ebn0_channel(10, 4, 2, *impairments))
    np.testing.assert_allclose(received, cx.Channel(0.05, *impairments)(samples), atol=1e-5)


def test_setters_change_the_noise_and_a_refused_one_changes_nothing():
    channel = cx.ebn0_channel(0)
    channel.set_ebn0_db(10)
    channel.set_bits_per_symbol(0.5)
    channel.set_symbol_energy(8)
    with pytest.raises(ValueError, match="bits_per_symbol must be a number from"):
        channel.set_bits_per_symbol(0)
    assert channel.noise_variance == pytest.approx(1.6)
    received = through(np.zeros(100_000, np.complex64), channel)
    assert np.mean(abs(received) ** 2) == pytest.approx(1.6, rel=0.015)
