"""The design mathematics that the equalizer blocks and the packet receiver share."""

import numpy as np
import pytest
from gnuradio.commexam import Constellation
from gnuradio.commexam.dsp.fir import FirFilter
from gnuradio.commexam.equalization import wiener
from gnuradio.commexam.equalization.feedback import DecisionLoop
from gnuradio.commexam.equalization.training import LeastSquares
from scipy import linalg, signal

from support import noise


def direct_solution(channel, ntaps, variance, delay, sps, nfeedback):
    """The taps and the error from one least-squares problem, without the rows fed back."""
    rows = linalg.convolution_matrix(channel, ntaps)[delay % sps :: sps]
    cursor = delay // sps
    kept = np.r_[rows[: cursor + 1], rows[cursor + 1 + nfeedback :], variance**0.5 * np.eye(ntaps)]
    wanted = np.eye(len(kept))[cursor]
    taps = np.linalg.lstsq(kept, wanted, rcond=None)[0]
    return taps, np.linalg.norm(kept @ taps - wanted) ** 2


@pytest.mark.parametrize("sps", [1, 2])
@pytest.mark.parametrize("nfeedback", [0, 1, 3, 20])
@pytest.mark.parametrize("ntaps", [2, 9])
def test_taps_and_delay_equal_a_direct_search(rng, sps, nfeedback, ntaps):
    channel = noise(rng, 6).astype(complex)
    errors = []
    for delay in range(5 + ntaps):
        taps = wiener.mmse(channel, ntaps, 0.1, delay, sps, nfeedback)
        forward, error = direct_solution(channel, ntaps, 0.1, delay, sps, nfeedback)
        assert taps.forward == pytest.approx(forward, abs=1e-9)
        assert taps.gain == pytest.approx(1 - error)
        echoes = np.r_[np.convolve(channel, forward)[delay + sps :: sps], np.zeros(nfeedback)]
        assert taps.feedback == pytest.approx(echoes[:nfeedback], abs=1e-9)
        errors.append(error)
    best = wiener.mmse(channel, ntaps, 0.1, None, sps, nfeedback)
    assert 1 - best.gain == pytest.approx(min(errors[best.delay % sps :: sps]))


def test_without_noise_the_taps_invert_the_channel():
    taps = wiener.mmse(np.array([1, 0.5j]), 30, 0, delay=0)
    assert taps.forward == pytest.approx((-0.5j) ** np.arange(30), abs=1e-6)


@pytest.mark.parametrize("channel", [[0, 0], [1, 4, 6, 4, 1], [1e-9, 0]])
@pytest.mark.parametrize("nfeedback", [0, 4])
def test_hopeless_channels_give_finite_taps(channel, nfeedback):
    taps = wiener.mmse(np.array(channel), 200, 0.0, sps=2, nfeedback=nfeedback)
    assert np.isfinite(np.r_[taps.forward, taps.feedback, 1 / taps.gain]).all()


def test_estimates_are_unbiased_amid_other_symbols(rng):
    channel, symbols = noise(rng, 5), np.sign(noise(rng, 60).real)
    clean = np.convolve(channel, symbols)[10:]
    estimator = LeastSquares(symbols[10:50], 5)
    assert estimator(clean)[0] == pytest.approx(channel, abs=1e-6)
    trials = [estimator(clean + noise(rng, len(clean), 0.2)) for _ in range(2000)]
    channels, variances = map(np.array, zip(*trials, strict=True))
    assert variances.mean() == pytest.approx(0.2, rel=0.02)
    seen = linalg.convolution_matrix(symbols[10:50], 5, "valid")
    bound = 0.2 * np.linalg.inv(seen.T @ seen).diagonal()  # Cramer and Rao's
    assert channels.var(axis=0) == pytest.approx(bound, rel=0.1)


@pytest.mark.parametrize("training", [np.ones(40), np.array([1, -1, 1j])])
def test_useless_training_is_refused(training):
    with pytest.raises(ValueError, match="training cannot tell 4 taps apart"):
        LeastSquares(training, 4)


@pytest.mark.parametrize("name", ["bpsk", "16qam", "8psk", "32cross"])
def test_the_loop_equals_its_definition(rng, name):
    points = Constellation.named(name).points
    taps = wiener.Taps(np.ones(1), noise(rng, 3, 0.2), 0, 0.8)
    filtered, history = noise(rng, 200), [0, *rng.choice(points, 2)]
    known = np.where(np.arange(150) % 7, np.nan, 1j)
    soft, decided = DecisionLoop(points)(filtered, taps, np.array(history[1:]), known)
    for n, sample in enumerate(filtered):
        value = (sample - taps.feedback @ history[:-4:-1]) / 0.8
        history.append(1j if n < 150 and n % 7 == 0 else points[abs(points - value).argmin()])
        assert (soft[n], decided[n]) == pytest.approx((value, history[-1]), abs=1e-5)


@pytest.mark.parametrize("sps", [1, 2])
def test_a_running_dfe_has_the_predicted_error(rng, sps):
    points, channel = Constellation.named("qpsk").points, noise(rng, 7, 0.3)
    symbols = rng.choice(points, 20000)
    samples = signal.upfirdn(channel, symbols, sps)
    taps = wiener.mmse(channel, 12, 0.1, sps=sps, nfeedback=4)
    filtered = FirFilter(taps.forward, taps.delay, down=sps)(
        samples + noise(rng, len(samples), 0.1)
    )
    soft, _ = DecisionLoop(points)(filtered[:20000], taps, known=symbols)
    assert np.mean(abs(soft - symbols) ** 2) == pytest.approx(1 / taps.gain - 1, rel=0.03)
