import numpy as np
import pytest
from gnuradio import blocks, digital, fft, gr
from gnuradio import commexam as cx

from support import Worked, assert_rate, complex_array, noise, q_function, random_bits, run_example
from support.graphs import through

QPSK = cx.Constellation.named("qpsk")


def test_cyclic_prefix_removes_isi():
    worked = Worked("cyclic-prefix-removes-isi")
    channel = worked.given["channel"]
    profile = cx.OfdmProfile.full(4, len(channel) - 1)
    sent = profile.modulate(complex_array(worked.given["symbols"]))
    worked.check(
        prefix=profile.cp_len,
        transmitted=sent,
        received_tones=profile.demodulate(np.convolve(sent, channel)[: len(sent)]),
        tone_gains=profile.gains(channel),
    )


def test_cyclic_prefix_overhead():
    worked = Worked("cyclic-prefix-overhead")
    size = worked.given["block_size"]
    profile = cx.OfdmProfile.full(size, worked.given["prefix"])
    sent = profile.modulate(np.eye(size))  # each carrier in turn: the mean over white symbols
    worked.check(
        overhead=profile.overhead,
        throughput_factor=size * size / len(sent),
        block_period=profile.symbol_len / (size * worked.given["spacing_hz"]),
        energy_factor=np.sum(abs(sent) ** 2) / size,
        power_factor=np.mean(abs(sent) ** 2) * size,
        bandwidth_factor_at_same_period=profile.symbol_len / profile.fft_len,
    )


@pytest.mark.parametrize(("fft_len", "memory"), [(64, 16), (30, 1), (7, 7)])
def test_a_prefix_of_the_memory_leaves_no_isi_and_one_sample_less_does(rng, fft_len, memory):
    channel = np.r_[1, noise(rng, memory - 1, 0.01), 0.5j]
    symbols = noise(rng, 400 * fft_len).astype(complex)

    def isi(cp_len):
        profile = cx.OfdmProfile.full(fft_len, cp_len)
        sent = profile.modulate(symbols)
        received = profile.demodulate(np.convolve(sent, channel)[: len(sent)])
        return np.mean(abs(received - symbols * np.tile(profile.gains(channel), 400)) ** 2)

    assert isi(memory) < 1e-25
    # The last tap lacks one sample of its own symbol, and brings one of another.
    assert isi(memory - 1) == pytest.approx(2 * 0.25 / fft_len, rel=0.2)


def test_the_modulator_equals_the_stock_fft_and_prefixer(rng):
    symbols = noise(rng, 64 * 20)
    stock = through(
        symbols,
        blocks.stream_to_vector(gr.sizeof_gr_complex, 64),
        fft.fft_vcc(64, False, []),
        digital.ofdm_cyclic_prefixer(64, 80),
        dtype=np.complex64,
    )
    assert len(stock) > 800
    ours = through(symbols, cx.ofdm_modulator(64, 16))
    np.testing.assert_allclose(ours[: len(stock)], stock / 8, atol=1e-5)
    np.testing.assert_allclose(through(ours, cx.ofdm_demodulator(64, 16)), symbols, atol=1e-5)


def test_a_plan_puts_data_and_pilots_on_their_carriers():
    profile = cx.OfdmProfile(9, 2, data_carriers=[3, -1, 5], pilot_carriers=[1], pilot_symbols=[2j])
    samples = through(np.array([1, 2, 3], np.complex64), cx.ofdm_modulator(profile=profile))
    spectrum = np.fft.fft(samples[2:], norm="ortho")
    np.testing.assert_allclose(spectrum, [0, 2j, 0, 1, 0, 3, 0, 0, 2], atol=1e-6)
    np.testing.assert_allclose(profile.demodulate(samples), [1, 2, 3], atol=1e-6)


def test_equalizers_meet_theory_on_each_carrier(rng):
    profile, channel, variance = cx.OfdmProfile.full(16, 2), [0.8, 0, 0.6j], 0.1
    bits = random_bits(rng, 320_000)
    sent, gains = QPSK.map(bits), profile.gains(channel)
    received = profile.demodulate(cx.Channel(variance, channel)(profile.modulate(sent)))
    snr = abs(gains) ** 2 / variance
    for method, error in (("zf", 1 / snr), ("mmse", 1 / (1 + snr))):
        equalized = through(received[:48_000], cx.ofdm_equalizer(gains, method, variance))
        measured = np.mean(abs(equalized - sent[:48_000]).reshape(-1, 16) ** 2, axis=0)
        np.testing.assert_allclose(measured, error, rtol=0.08)
    errors = np.sum(QPSK.demap(cx.one_tap_equalize(received, gains)) != bits)
    assert_rate(errors, len(bits), q_function(np.sqrt(snr)).mean())


def test_soft_bits_are_the_likelihood_ratios_and_a_dead_carrier_is_erased(rng):
    qam, gains, received = cx.Constellation.named("16qam"), [1j, 0.2, 0, 2 - 1j], noise(rng, 39)
    faded = np.resize(gains, 39)[:, None] * qam.by_label
    likelihoods = np.exp(-(abs(received[:, None] - faded) ** 2) / 0.5)
    ones = np.arange(16)[:, None] >> np.arange(4)[::-1] & 1
    expected = np.log(likelihoods @ ones / (likelihoods @ (1 - ones))).ravel()
    np.testing.assert_allclose(cx.one_tap_soft_bits(received, gains, qam, 0.5), expected, atol=1e-3)
    block = cx.ofdm_soft_equalizer([1, 1, 1, 1], qam, 9.0)
    block.set_gains(gains)
    block.set_noise_variance(0.5)
    np.testing.assert_allclose(through(received, block), expected, atol=1e-3)


def test_papr_of_known_signals():
    assert cx.papr_db(cx.OfdmProfile.full(100, 0).modulate(np.ones(100))) == pytest.approx(20)
    samples = np.array([1, 1j, 0, 0, 3, 0], np.complex64)
    np.testing.assert_allclose(through(samples, cx.papr_meter(2)), [0, 0, 3.0103], atol=1e-4)


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: cx.ofdm_modulator(0, 0), "fft_len must be an integer from 1"),
        (lambda: cx.ofdm_modulator(64, 65), "cp_len must be an integer from 0 to 64"),
        (lambda: cx.ofdm_demodulator(64), "either fft_len and cp_len, or profile"),
        (lambda: cx.ofdm_modulator(64, 16, cx.OfdmProfile()), "either fft_len"),
        (lambda: cx.OfdmProfile(8, 2, [1, 8]), "data_carriers must be integers from -4 to 7"),
        (lambda: cx.OfdmProfile(8, 2, [1, 7], [-1]), "no carrier twice"),
        (lambda: cx.OfdmProfile(pilot_symbols=[1]), "pilot_symbols must be a list of 4"),
        (lambda: cx.ofdm_equalizer([0, 0]), "gains must"),
        (lambda: cx.ofdm_equalizer([1], "lms"), "method must be one of zf, mmse"),
        (lambda: cx.ofdm_equalizer([1]).set_gains([1, 2]), "gains must stay 1"),
        (lambda: cx.papr_db([]), "the number of samples"),
    ],
)
def test_bad_parameters_are_named(make, complaint):
    with pytest.raises(ValueError, match=complaint):
        make()


def test_the_multipath_example():
    lines = run_example("ofdm_multipath.py").splitlines()
    enough, short, zf, mmse, alike, weighted, papr = (float(x.split()[-1]) for x in lines)
    assert enough < -100 < -20 < short
    assert mmse < zf - 3
    assert weighted < alike / 20
    assert 6 < papr < 7.5
