import numpy as np
import pytest
from gnuradio import commexam
from gnuradio.commexam.channel.fading import Fader
from scipy import special, stats

from support import assert_rate, noise

DOPPLER = 0.02


@pytest.fixture(scope="module")
def gain():
    """20,000 Doppler cycles."""
    return Fader(doppler=DOPPLER, seed=1)(np.ones(1_000_000)).astype(complex)


def test_the_autocorrelation_is_that_of_jakes(gain):
    lags = np.arange(0, 150, 3)
    measured = [np.vdot(gain[: len(gain) - lag], gain[lag:]) / len(gain) for lag in lags]
    np.testing.assert_allclose(measured, special.j0(2 * np.pi * DOPPLER * lags), atol=0.025)


def test_the_envelope_is_rayleigh_and_the_phase_uniform(gain):
    apart = gain[::219]
    assert stats.kstest(abs(apart) ** 2, "expon").pvalue > 0.001
    assert stats.kstest(np.angle(apart) / (2 * np.pi) % 1, "uniform").pvalue > 0.001


@pytest.mark.parametrize("level", [0.3, 1.0])
def test_levels_are_crossed_at_the_rate_of_rice(gain, level):
    crossings = np.sum(np.diff((abs(gain) > level).astype(int)) == 1)
    expected = np.sqrt(2 * np.pi) * DOPPLER * level * np.exp(-(level**2))
    assert crossings / len(gain) == pytest.approx(expected, rel=0.04)


def test_taps_fade_independently_with_the_powers_given():
    echoes = np.array([1, 0, 0.5j, 0.8])
    taps = Fader(echoes, doppler=0.05)(np.tile([1, 0, 0, 0], 50_000)).reshape(-1, 4)
    covariance = taps.T.conj() @ taps / len(taps)
    np.testing.assert_allclose(covariance, np.diag(abs(echoes) ** 2), atol=0.04)


def test_without_doppler_each_stream_has_its_own_steady_gain():
    fading = Fader()
    gains = np.array([fading(np.ones(3)) for _ in range(1000)])
    assert (gains == gains[:, :1]).all()
    assert_rate(np.sum(abs(gains[:, 0]) ** 2 < 0.5), 1000, 1 - np.exp(-0.5))


def test_only_the_seed_changes_the_output_and_chunks_do_not(rng):
    samples, echoes = noise(rng, 20_000), [1, 0, 0.5]
    whole, fading = Fader(echoes, 0.01, seed=5)(samples), Fader(echoes, 0.01, seed=5)
    chunks = np.split(samples, [0, 1, 2, *np.sort(rng.integers(2, len(samples), 50))])
    assert np.array_equal(np.concatenate([fading.process(chunk) for chunk in chunks]), whole)
    assert not np.allclose(Fader(echoes, 0.01, seed=6)(samples), whole)


def test_setters_and_pages_leave_no_jump():
    fading = Fader(doppler=0.001)
    slow = fading.process(np.ones(70_000))
    fading.set_doppler(0.002)
    fading.set_paths([2])
    fast = fading.process(np.ones(70_000)) / 2
    steady = Fader(doppler=0.001)(np.ones(210_000))
    np.testing.assert_allclose(
        np.r_[slow, fast], np.r_[steady[:70_000], steady[70_000::2]], 0, 1e-5
    )
    assert abs(np.diff(steady)).max() < 5 * 2 * np.pi * 0.001


@pytest.mark.parametrize("name, value", [("doppler", 0.2), ("echoes", [0]), ("seed", -1)])
def test_bad_parameters_are_named(name, value):
    with pytest.raises(ValueError, match=name):
        commexam.Channel(**{name: value})
