import warnings

import numpy as np
import pytest
from gnuradio import commexam as cx
from scipy import linalg

from support import assert_rate, q_function, random_bits, rate_interval

MILD = [0.3 - 0.2j, 1, 0.4j, -0.2]
NULL = [0.407, 0.815, 0.407]


def received(rng, design, constellation, noise_variance, count=100_000):
    points = cx.Constellation.named(constellation)
    bits = random_bits(rng, count * points.bits_per_symbol)
    samples = cx.Channel(noise_variance, design.channel, seed=1)(points.map(bits))
    return bits, points, samples


@pytest.mark.parametrize(
    ("constellation", "variance", "ntaps"),
    [("bpsk", 0.3, 5), ("qpsk", 0.15, 90), ("4pam", 0.1, 5), ("16qam", 0.2, 5), ("8psk", 0.04, 5)],
)
def test_linear_equalizers_meet_their_predictions(rng, constellation, variance, ntaps):
    for design in cx.Equalizer.zero_forcing(MILD, ntaps), cx.Equalizer.mmse(MILD, ntaps, variance):
        bits, points, samples = received(rng, design, constellation, variance)
        symbols = design.equalize(samples)
        errors = np.count_nonzero(points.demap(symbols) != bits)
        low, high = rate_interval(errors, len(bits), 0.99999)  # errors come in small groups
        assert low < design.error_rate(variance, constellation) < high
        measured = np.mean(abs(symbols - points.map(bits)) ** 2)
        assert measured == pytest.approx(design.error_variance(variance), rel=0.02)


@pytest.mark.parametrize("constellation", ["8qam", "32cross"])
def test_counting_only_neighbours_comes_near(rng, constellation):
    design = cx.Equalizer.mmse(MILD, 15, 0.03)
    bits, points, samples = received(rng, design, constellation, 0.03)
    measured = np.mean(points.demap(design.equalize(samples)) != bits)
    assert design.error_rate(0.03, points) == pytest.approx(measured, rel=0.1)


def test_long_designs_reach_the_closed_forms():
    spectrum = abs(np.fft.fft(MILD, 4096)) ** 2
    zf, mmse = cx.Equalizer.zero_forcing(MILD, 81), cx.Equalizer.mmse(MILD, 81, 0.1)
    dfe = cx.Equalizer.mmse_dfe(MILD, 81, 0.1)
    assert zf.noise_gain == pytest.approx(np.mean(1 / spectrum))
    assert zf.error_rate(0.1) == pytest.approx(q_function((20 / zf.noise_gain) ** 0.5))
    assert 1 - mmse.gain == pytest.approx(np.mean(0.1 / (spectrum + 0.1)))
    assert 1 - dfe.gain == pytest.approx(np.exp(np.mean(np.log(0.1 / (spectrum + 0.1)))))
    assert dfe.error_variance(0.1) == pytest.approx((1 / dfe.gain - 1).real)


def test_any_target_gets_the_least_error_at_the_best_delay():
    target, matrix = np.array([1, 0.5j, -1]), linalg.convolution_matrix(MILD, 6)
    stacked, trials = np.r_[matrix, np.zeros((2, 6)), 0.2**0.5 * np.eye(6)], []
    for delay in range(9):
        wanted = np.r_[np.zeros(delay), target, np.zeros(14 - delay)]
        trials.append(np.linalg.lstsq(stacked, wanted, rcond=None)[:2])
    design = cx.Equalizer.mmse(MILD, 6, 0.2, target=target)
    assert design.delay == np.argmin([error for _, error in trials])
    assert design.taps == pytest.approx(trials[design.delay][0])


def test_a_duobinary_target_meets_its_prediction(rng):
    design, duobinary = cx.Equalizer.mmse(NULL, 11, 0.05, target="1 1"), cx.PartialResponse()
    bits = random_bits(rng, 100_000)
    samples = cx.Channel(0.05, NULL)(duobinary.encode(bits, filtered=False))
    errors = duobinary.decode(design.equalize(samples), "symbol") != bits
    assert errors.mean() == pytest.approx(design.error_rate(0.05), rel=0.12)


def test_decision_feedback_clears_a_closed_eye(rng):
    design = cx.Equalizer.mmse_dfe(NULL, 15, 1e-4)
    bits, points, samples = received(rng, design, "16qam", 1e-4, 5000)
    assert (points.demap(design.equalize(samples, points)) == bits)[:-8].all()
    assert cx.Equalizer.mmse(NULL, 15, 1e-4).error_rate(1e-4, points) > 0.01


def test_feedback_errs_as_predicted_after_right_decisions(rng):
    design = cx.Equalizer([1, 0.6], nfeedback=1)
    bits, points, samples = received(rng, design, "bpsk", 0.5)
    wrong = points.demap(design.equalize(samples)) != bits
    assert design.error_rate(0.5) == pytest.approx(q_function(2))
    assert_rate(wrong[1:][~wrong[:-1]].sum(), (~wrong[:-1]).sum(), q_function(2))


def test_exact_forcing_sets_as_many_samples_as_it_has_taps():
    design = cx.Equalizer.zero_forcing(MILD, 7, method="exact")
    assert design.response[design.delay - 3 :][:7] == pytest.approx(np.eye(7)[3])
    assert design.residual_isi > cx.Equalizer.zero_forcing(MILD, 7).residual_isi


@pytest.mark.parametrize("method", ["least-squares", "exact"])
@pytest.mark.parametrize(
    ("channel", "where"), [(NULL, "0.50"), ("1 -j", "0.25"), ([1, -1], "0.00")]
)
def test_a_null_gives_a_warning_and_finite_figures(method, channel, where):
    with pytest.warns(RuntimeWarning, match=f"spectral null at -?{where}"):
        design = cx.Equalizer.zero_forcing(channel, 100, method=method)
    assert np.isfinite([design.noise_gain, design.residual_isi, design.error_rate(0)]).all()


def test_a_null_that_the_target_shares_is_harmless():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        design = cx.Equalizer.zero_forcing(np.convolve([1, 1], [1, 0.3]), 20, target=[1, 1])
    assert design.residual_isi < 1e-12


def test_a_singular_system_is_reported():
    with pytest.warns(RuntimeWarning) as caught:
        cx.Equalizer.zero_forcing([1, 1, 1], 2, delay=2, method="exact")
    assert "singular" in str(caught[0].message)


@pytest.mark.parametrize("text", ["1 0.5+0.2i -j", "[1, 0.5 + 0.2j, -1i]", "(1;.5+.2i;-j)"])
def test_taps_are_read_as_typed(text):
    assert cx.Equalizer.mmse(text, 5, 0.1) == cx.Equalizer.mmse([1, 0.5 + 0.2j, -1j], 5, 0.1)


@pytest.mark.parametrize("scale", [1e-8, 1e8])
def test_the_scale_of_the_channel_does_not_matter(scale):
    design = cx.Equalizer.mmse_dfe(np.multiply(MILD, scale), 9, 0.1 * scale**2)
    expected = cx.Equalizer.mmse_dfe(MILD, 9, 0.1).error_rate(0.1)
    assert design.error_rate(0.1 * scale**2) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("channel", lambda: cx.Equalizer.mmse([0, 0], 5, 0.1)),
        ("channel", lambda: cx.Equalizer.mmse("1 x", 5, 0.1)),
        ("channel", lambda: cx.Equalizer([1, np.nan])),
        ("ntaps", lambda: cx.Equalizer.mmse(MILD, 0, 0.1)),
        ("ntaps", lambda: cx.Equalizer.zero_forcing(MILD, 129, method="exact")),
        ("noise_variance", lambda: cx.Equalizer.mmse(MILD, 5, -1)),
        ("delay", lambda: cx.Equalizer.mmse(MILD, 5, 0.1, delay=8)),
        ("delay", lambda: cx.Equalizer.mmse([0, 0, 1], 2, 0.1, delay=0)),
        ("nfeedback", lambda: cx.Equalizer(MILD, target=[1, 1], nfeedback=1)),
        ("ISI terms", lambda: cx.Equalizer(np.ones(30)).levels()),
        ("real target", lambda: cx.Equalizer(MILD, target=[1, 1]).error_rate(0.1, "qpsk")),
        ("samples", lambda: cx.estimate_channel([1, 2], [1, 1, -1, 1, -1], 2)),
    ],
)
def test_bad_input_is_named(name, make):
    with pytest.raises(ValueError, match=name):
        make()
