import numpy as np
import pytest
from gnuradio import commexam, filter
from gnuradio.commexam import Constellation, Pulse
from gnuradio.commexam.dsp.fir import FirFilter
from gnuradio.commexam.dsp.interpolation import resampled
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, signal

from support import assert_rate, noise, q_function, random_bits, run_example
from support.graphs import through


def from_spectrum(times, rolloff, power):
    """The inverse Fourier transform of the raised-cosine spectrum to some power."""
    f = np.linspace(0, (1 + rolloff) / 2, 20001)
    slope = np.clip((f - (1 - rolloff) / 2) / max(rolloff, 1e-12), 0, 1)
    spectrum = np.cos(np.pi / 2 * slope) ** (2 * power) if rolloff else np.ones_like(f)
    taps = integrate.simpson(spectrum * np.cos(2 * np.pi * np.outer(times, f)), x=f)
    return taps / np.linalg.norm(taps)


@pytest.mark.parametrize("rolloff", [0, 0.125, 0.25, 0.35, 0.5, 1])
def test_pulses_are_right_at_their_singular_points(rolloff):
    times = np.arange(-24, 25) / 4
    np.testing.assert_allclose(
        Pulse.rrc(4, rolloff, 12).taps, from_spectrum(times, rolloff, 0.5), atol=1e-7
    )
    np.testing.assert_allclose(
        Pulse.raised_cosine(4, rolloff, 12).taps, from_spectrum(times, rolloff, 1), atol=1e-7
    )


def test_rrc_equals_the_stock_design():
    stock = np.array(filter.firdes.root_raised_cosine(1, 4, 1, 0.35, 45))
    np.testing.assert_allclose(
        Pulse.rrc(4, 0.35, 11).taps, stock / np.linalg.norm(stock), atol=1e-6
    )


@pytest.mark.parametrize("sps", [2, 3, 8])
@pytest.mark.parametrize("rolloff", [0.05, 0.2, 0.35, 1])
def test_a_clean_pair_returns_every_symbol(sps, rolloff, rng):
    pulse = Pulse.rrc(sps, rolloff)
    for count in (1, 2, 9, 300):
        symbols = Constellation.named("256qam").map(random_bits(rng, 8 * count))
        assert abs(pulse.match(pulse.shape(symbols)) - symbols).max() < 0.04


def test_a_pulse_peaks_at_its_own_symbol():
    assert abs(Pulse.rrc(4, 0.35).shape(np.arange(20) == 10)).argmax() == 40
    nyquist = Pulse.raised_cosine(4, 0.35)
    sampled = nyquist.shape([1, -1, 3, 1])[::4] / nyquist.taps[nyquist.delay]
    np.testing.assert_allclose(sampled, [1, -1, 3, 1], atol=1e-6)


@given(st.integers(1, 5), st.integers(1, 5), st.integers(1, 40), st.integers(0, 1500), st.data())
def test_the_filter_equals_scipys(up, down, length, count, data):
    rng = np.random.default_rng(count)
    taps, samples = noise(rng, length), noise(rng, count)
    taps = taps.real if data.draw(st.booleans()) else taps
    delay, cut = data.draw(st.integers(0, length - 1)), data.draw(st.integers(0, count))
    fir = FirFilter(taps, delay, up, down)
    ours = np.concatenate([fir.process(samples[:cut]), fir.process(samples[cut:]), fir.flush()])
    full = signal.upfirdn(taps, np.pad(samples, (0, length + 1)), up)
    np.testing.assert_allclose(ours, full[delay::down][: -(-count * up // down)], atol=1e-4)


def test_interpolation_is_accurate_in_the_stated_band():
    times = 20.3 + 1.0137 * np.arange(200)
    for frequency in (0, 0.1, 0.3, -0.37):
        tone = np.exp(2j * np.pi * frequency * np.arange(260)).astype(np.complex64)
        error = resampled(tone, 20.3, 1.0137, 200) - np.exp(2j * np.pi * frequency * times)
        assert np.mean(abs(error) ** 2) < 10**-5.5


def qam16_bit_error(eb_n0):
    return q_function(np.array([1, 3, 5]) * np.sqrt(0.8 * eb_n0)) @ [3, 2, -1] / 4


def psk8_bit_error(eb_n0):
    def beyond(angle):  # Craig's integral: the phase error lies between `angle` and pi
        exponent = -3 * eb_n0 * np.sin(angle) ** 2
        area = integrate.quad(lambda t: np.exp(exponent / np.sin(t) ** 2), 0, np.pi - angle)[0]
        return area / (2 * np.pi)

    edges = np.array([beyond(k * np.pi / 8) for k in (1, 3, 5, 7)] + [0])
    return 2 * -np.diff(edges) @ [1, 2, 2, 2] / 3  # the mean bit errors 1 to 4 sectors away


@pytest.mark.parametrize(("name", "theory"), [("16qam", qam16_bit_error), ("8psk", psk8_bit_error)])
@pytest.mark.parametrize("ebn0_db", [3, 9])
def test_the_blocks_lie_on_the_theory_curve(name, theory, ebn0_db, rng):
    bits, eb_n0 = random_bits(rng, 600_000), 10 ** (ebn0_db / 10)
    received = through(
        bits,
        commexam.mapper(name),
        commexam.rrc_shaper(2, 0.35),
        commexam.channel_model(1 / (Constellation.named(name).bits_per_symbol * eb_n0)),
        commexam.rrc_matched_filter(2, 0.35),
        commexam.demapper(name),
    )
    assert_rate(np.sum(received != bits), len(bits), theory(eb_n0))


def test_the_examples_show_their_point():
    rows = np.loadtxt(run_example("qam_over_awgn.py").splitlines()[1:])
    np.testing.assert_allclose(rows[:, 2], rows[:, 1], rtol=0.05)
    assert (rows[:, 3] < rows[:, 2] / 4).all()
    assert " 0.643 " in run_example("symbol_posteriors.py")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1, 0.35), "sps must be an integer from 2 to 256"),
        ((2.5, 0.35), "sps must be an integer"),
        ((4, 1.1), "rolloff must be a number from 0 to 1"),
        ((4, float("nan")), "rolloff must be"),
        ((4, 0.35, 10**9), "span must be an integer from 2 to 255"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        commexam.rrc_shaper(*arguments)
