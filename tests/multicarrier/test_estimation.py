"""OFDM without being told the channel, and the blocks' own FFT."""

import numpy as np
import pytest
from gnuradio import commexam as cx

from support import noise, random_bits
from support.graphs import through
from support.tagged import assert_calibrated, through_tagged

WIFI, QAM = cx.OfdmProfile(), cx.Constellation.named("16qam")
COMB = cx.OfdmProfile(64, 16, np.flatnonzero(np.arange(64) % 4), np.arange(0, 64, 4))
PATHS = np.array([0.8, 0, 0.4j, 0, 0, -0.3, 0, 0, 0, 0, 0.2])


def sent(bits, profile, period):
    return through(QAM.map(bits), cx.ofdm_modulator(profile=profile, training_period=period))


@pytest.mark.parametrize(("profile", "period"), [(WIFI, 8), (COMB, 0)], ids=["training", "pilots"])
def test_estimating_costs_less_than_half_a_decibel(rng, profile, period):
    bits = random_bits(rng, 4 * 48 * 800)
    samples = cx.Channel(0.04, PATHS, frequency_offset=1e-4, phase=2)(sent(bits, profile, period))
    estimator = cx.ofdm_channel_estimator(profile=profile, training_period=period)
    llrs = through(samples, estimator, cx.ofdm_soft_equalizer([1], QAM, 1))
    told = profile.demodulate(cx.Channel(0.04 * 10**0.05, PATHS)(profile.modulate(QAM.map(bits))))
    told = QAM.demap(cx.one_tap_equalize(told, profile.gains(PATHS)))
    assert np.sum((llrs > 0) != bits) < np.sum(told != bits)
    assert_calibrated(llrs, bits)


def test_the_tags_hold_the_gains_and_the_noise(rng):
    profile = cx.OfdmProfile.full(64, 16)
    samples = cx.Channel(0.01, PATHS)(sent(random_bits(rng, 4 * 128 * 30), profile, 2))
    tags = through_tagged(samples, {}, cx.ofdm_channel_estimator(64, 16, training_period=2))[1]
    assert list(tags) == list(range(0, 128 * 30, 128))
    assert tags[128 * 29]["noise_variance"] == pytest.approx(0.01, rel=0.15)
    assert tags[128 * 29]["carrier_gains"] == pytest.approx(profile.gains(PATHS), abs=0.05)


def test_a_new_channel_is_learnt_in_one_frame_and_silence_is_skipped(rng):
    bits = random_bits(rng, 4 * 48 * 4 * 12).reshape(12, -1)
    frames = sent(bits.ravel(), WIFI, 4).reshape(12, -1)
    channels = [PATHS] * 5 + [None] + [PATHS[::-1]] * 6
    heard = [
        0 * x if h is None else cx.Channel(1e-4, h)(x)
        for x, h in zip(frames, channels, strict=True)
    ]
    chain = cx.ofdm_channel_estimator(profile=WIFI, training_period=4), cx.ofdm_equalizer([1])
    found = QAM.demap(through(np.concatenate(heard)[:-80], *chain)).reshape(bits.shape)
    assert np.flatnonzero((found != bits)[:, :-192].any(axis=1)).tolist() == [5]


@pytest.mark.parametrize(
    ("options", "message"),
    [({"training_period": 0}, "must have pilots"), ({"ntaps": 64}, "ntaps must be .* 1 to 63")],
)
def test_what_cannot_be_estimated_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        cx.ofdm_channel_estimator(64, 16, **options)


@pytest.mark.parametrize(
    "profile",
    [
        WIFI,
        cx.OfdmProfile.full(128, 128),
        cx.OfdmProfile(2048, 0),
        cx.OfdmProfile(15, 4, [3, -2, 1], [5]),
        cx.OfdmProfile.full(1, 1),
    ],
)
def test_the_blocks_kernel_is_the_fft(rng, profile):
    symbols = noise(rng, 3 * len(profile.data_carriers))
    spectra = np.zeros((3, profile.fft_len), complex)
    spectra[:, profile.data_carriers] = symbols.reshape(3, -1)
    spectra[:, profile.pilot_carriers] = profile.pilot_symbols
    rows = np.fft.ifft(spectra, norm="ortho")
    samples = through(symbols, cx.ofdm_modulator(profile=profile))
    expected = np.c_[rows[:, profile.fft_len - profile.cp_len :], rows].ravel()
    np.testing.assert_allclose(samples, expected, atol=3e-6)
    np.testing.assert_allclose(
        through(samples, cx.ofdm_demodulator(profile=profile)), symbols, atol=3e-6
    )
