import numpy as np
import pytest
from gnuradio import commexam as cx

from support import noise

RRC, COSINE = cx.Pulse.rrc(4, 0.35), cx.Pulse.raised_cosine(4, 0.35)


@pytest.mark.parametrize(
    ("arguments", "verdicts"),
    [
        ((RRC,), (True, True)),
        ((COSINE,), (False, False)),
        ((COSINE, None, False), (True, True)),
        ((RRC, None, False), (False, True)),
        ((cx.Pulse([1], 4), COSINE), (True, False)),
        ((cx.Pulse.rectangular(4),), (True, True)),
        ((cx.Pulse([1, 1, 1, -1, -1, 1, -1], 7),), (True, True)),
    ],
)
def test_known_pairs(arguments, verdicts):
    result = cx.nyquist_check(*arguments)
    assert (result.is_isi_free, result.is_noise_white) == verdicts


def test_the_check_tells_what_the_filters_do(rng):
    transmit, receive = cx.Pulse(noise(rng, 14), 3, delay=1), cx.Pulse(noise(rng, 23), 3, delay=20)
    result = cx.nyquist_check(transmit, receive)
    assert receive.match(transmit.shape(result.lags == 0)) == pytest.approx(
        result.response, abs=1e-6
    )
    sampled = receive.match(noise(rng, 600_000))
    measured = [np.vdot(sampled, np.roll(sampled, -lag)) / len(sampled) for lag in result.lags]
    assert measured == pytest.approx(result.noise_autocorrelation, abs=0.01)


def test_a_long_rectangle_gives_a_triangle():
    result = cx.nyquist_check(cx.AnalogPulse.time_limited(lambda t: 1, 0, 2.5e-3), symbol_rate=1e3)
    assert result.noise_autocorrelation == pytest.approx(np.maximum(1 - abs(result.lags) / 2.5, 0))


def test_the_folded_spectrum_is_the_sum_of_shifted_spectra():
    pulse = cx.AnalogPulse.band_limited(lambda f: (0.64 - f * f) ** 4 * (1 + f), 0.8)
    f = np.linspace(-0.5, 0.5, 11)
    folded = cx.nyquist_check(pulse, filtered=False).folded_spectrum(f)
    assert folded == pytest.approx(sum(pulse.spectrum(f + k) for k in (-1, 0, 1)), abs=1e-7)


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("one sps", lambda: cx.nyquist_check(RRC, cx.Pulse.rectangular(2))),
        ("edge", lambda: cx.AnalogPulse.band_limited(np.cos, 0)),
        ("end", lambda: cx.AnalogPulse.time_limited(np.cos, 1, 1)),
        ("finite", lambda: cx.AnalogPulse.band_limited(lambda f: np.nan, 1)),
        ("width", lambda: cx.nyquist_check(cx.AnalogPulse.band_limited(np.cos, 5000))),
    ],
)
def test_bad_input_is_named(name, make):
    with pytest.raises(ValueError, match=name):
        make()
