"""`Fading` against the closed forms of Clarke, Jakes and Rice."""

import numpy as np
import pytest
from gnuradio.commexam import Channel, Fading
from scipy import special, stats

from support import noise


@pytest.fixture(scope="module")
def gain():
    return Fading.named("rayleigh", 1000, doppler_hz=10).gains(2_000_000, seed=1)[0]


def test_the_envelope_is_rayleigh_or_rice(gain):
    assert stats.kstest(abs(gain[::400]), stats.rayleigh(scale=0.5**0.5).cdf).pvalue > 0.01
    rician = Fading([0], [0], 1000, 10, k_db=6).gains(2_000_000, seed=2)[0]
    k = 10**0.6
    law = stats.rice((2 * k) ** 0.5, scale=(2 * k + 2) ** -0.5)
    assert stats.kstest(abs(rician[::400]), law.cdf).pvalue > 0.01


def test_the_correlation_in_time_is_j0(gain):
    lags = np.arange(5, 200, 5)
    measured = [np.mean(gain[lag:] * gain[:-lag].conj()) for lag in lags]
    assert measured == pytest.approx(special.j0(2 * np.pi * 0.01 * lags), abs=0.03)


@pytest.mark.parametrize("level", [0.2, 0.7, 1.3])
def test_level_crossings(gain, level):
    crossings = np.count_nonzero(np.diff(1 * (abs(gain) > level)) == 1) / len(gain)
    assert crossings == pytest.approx(
        (2 * np.pi) ** 0.5 * 0.01 * level * np.exp(-(level**2)), rel=0.04
    )


@pytest.mark.parametrize("name, spread", [("epa", 43e-9), ("eva", 357e-9), ("etu", 991e-9)])
def test_the_correlation_in_frequency_is_the_transform_of_the_profile(name, spread):
    fading = Fading.named(name, 10e6, doppler_hz=1e6)
    assert fading.rms_delay_spread == pytest.approx(spread, abs=1e-9)
    spectra = np.fft.fft(
        np.roll(np.pad(fading.taps(30_000, 3).T, ((0, 0), (0, 256)))[:, :256], -fading.lead, 1)
    )
    bins = np.arange(0, 64, 4)
    expected = np.exp(-2j * np.pi * np.outer(bins / 256 * 10e6, fading.delays)) @ fading.powers
    assert np.mean(spectra[:, bins] * spectra[:, :1].conj(), 0) == pytest.approx(expected, abs=0.05)


def test_a_channel_applies_the_taps_that_are_given_out(rng):
    fading, sent = Fading.named("eva", 5e6, 2000), noise(rng, 3000)
    taps, padded = fading.taps(3000, seed=4), np.pad(sent, 100)
    rows = (row * padded[100 + fading.lead - d :][:3000] for d, row in enumerate(taps))
    assert Channel(fading=fading, seed=4)(sent) == pytest.approx(sum(rows), abs=2e-3)
