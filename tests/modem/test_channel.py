import numpy as np
import pytest
from gnuradio.commexam import Channel

from support import noise


def test_a_tone_comes_out_as_the_closed_form_says():
    def tone(times):
        return np.exp(2j * np.pi * 0.11 * times)

    n = np.arange(100, 49_000)
    times = n * 1.0002 - 3.3
    expected = (tone(times) + 0.5j * tone(times - 2)) * np.exp(1j * (2 * np.pi * 0.02 * n + 1)) / 10
    channel = Channel(0, "1, 0, 0.5i", 0.02, 1, 200, 3.3, gain_db=-20, dc_offset=0.3)
    output = channel(tone(np.arange(50_000)))
    assert len(output) == 49_991
    np.testing.assert_allclose(output[n], expected + 0.3, atol=2e-4)


def test_the_noise_is_white_circular_seeded_and_of_the_given_variance():
    samples = Channel(0.5, seed=3)(np.zeros(400_000))
    assert np.mean(abs(samples) ** 2) == pytest.approx(0.5, rel=0.006)
    assert abs(np.mean(samples**2)) < 0.004 > abs(np.mean(samples[1:] * samples[:-1].conj()))
    assert np.array_equal(samples[:10], Channel(0.5, seed=3)(np.zeros(10)))


def test_a_new_carrier_offset_does_not_make_the_phase_jump():
    channel = Channel(frequency_offset=0.013)
    before = channel.process(np.ones(1001))
    channel.set_frequency_offset(-0.02)
    turns = np.diff(np.unwrap(np.angle([before[-1], *channel.process(np.ones(2))]))) / (2 * np.pi)
    np.testing.assert_allclose(turns, [0.013, -0.02], atol=1e-6)


def test_fading_has_rayleighs_distribution(rng):
    samples = noise(rng, 400_000)
    power = abs(Channel(doppler=0.05)(samples) / samples) ** 2
    assert np.mean(power < 0.1) == pytest.approx(1 - np.exp(-0.1), rel=0.05)


def test_fading_can_be_switched_on_and_off():
    channel, ones = Channel(), np.ones(20_000)
    channel.set_doppler(0.01)
    assert np.std(abs(channel.process(ones))) == pytest.approx((1 - np.pi / 4) ** 0.5, rel=0.15)
    channel.set_doppler(None)
    assert np.array_equal(channel.process(ones), ones)
