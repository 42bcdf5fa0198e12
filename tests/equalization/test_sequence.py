"""The trellis detectors, against a search of every sequence."""

import itertools

import numpy as np
import pytest
from gnuradio import commexam as cx
from scipy import signal, special

from support import noise, random_bits
from support.graphs import through

SHORT_BLOCKS = [("bpsk", 4, 10), ("qpsk", 3, 5), ("8psk", 2, 4), ("16qam", 2, 3), ("4pam", 1, 4)]


def every_sequence(points, channel, length):
    """All bit patterns, and their noiseless samples."""
    bits = np.array(list(itertools.product([0, 1], repeat=length * points.bits_per_symbol)))
    return bits, signal.lfilter(channel, 1, points.map(bits).reshape(len(bits), length))


@pytest.mark.parametrize(("name", "ntaps", "length"), SHORT_BLOCKS)
@pytest.mark.parametrize("part", [np.real, np.asarray], ids=["real", "complex"])
def test_mlse_equals_brute_force(rng, name, ntaps, length, part):
    points, channel = cx.Constellation.named(name), part(noise(rng, ntaps))
    bits, outputs = every_sequence(points, channel, length)
    detector = cx.SequenceDetector(channel, name)
    for _ in range(20):
        samples = (rng.choice(outputs) + noise(rng, length, 1.0)).astype(np.complex64)
        best = bits[np.linalg.norm(outputs - samples, axis=1).argmin()].tolist()
        assert detector.detect(samples).tolist() == best
    assert through(samples, cx.mlse_equalizer(channel, name)).tolist() == best


@pytest.mark.parametrize(("name", "ntaps", "length"), SHORT_BLOCKS)
def test_bcjr_equals_brute_force(rng, name, ntaps, length):
    points, channel = cx.Constellation.named(name), noise(rng, ntaps)
    bits, outputs = every_sequence(points, channel, length)
    samples, priors = rng.choice(outputs) + noise(rng, length), rng.normal(size=bits.shape[1])
    scores = bits @ priors - np.linalg.norm(outputs - samples, axis=1) ** 2 / 0.7
    for method, total in ("exact", special.logsumexp), ("max-log", np.max):
        expected = [total(scores[bit == 1]) - total(scores[bit == 0]) for bit in bits.T] - priors
        found = cx.SequenceDetector(channel, name).soft_detect(samples, 0.7, priors, method)
        assert found == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "ntaps", "length"), [("bpsk", 5, 8), ("qpsk", 3, 4), ("4pam", 3, 5)]
)
def test_minimum_distance_equals_brute_force(rng, name, ntaps, length):
    points = cx.Constellation.named(name).points
    errors = np.unique(np.subtract.outer(points, points).round(12))
    events = np.array(list(itertools.product(errors, repeat=length)))
    for _ in range(5):
        channel = np.hanning(ntaps + 2)[1:-1] + noise(rng, ntaps, 0.05)
        outputs = signal.convolve(events[events[:, 0] != 0], channel[None])
        least = np.linalg.norm(outputs, axis=1).min()
        assert cx.SequenceDetector(channel, name).min_distance == pytest.approx(least)


@pytest.mark.parametrize("ntaps", [2, 3, 4, 5])
def test_the_worst_channels_have_their_known_distances(ntaps):
    """The worst channel for an error event is an eigenvector of its autocorrelation matrix."""
    events = [np.array([1, *rest]) for rest in itertools.product([-1, 0, 1], repeat=5)]
    shifts = [
        np.array([np.roll(np.r_[e, np.zeros(ntaps)], k) for k in range(ntaps)]) for e in events
    ]
    values, vectors = min((np.linalg.eigh(s @ s.T) for s in shifts), key=lambda pair: pair[0][0])
    distance = cx.SequenceDetector(vectors[:, 0], "bpsk").min_distance
    assert distance**2 == pytest.approx(4 * values[0])


@pytest.mark.parametrize(("name", "variance"), [("bpsk", 0.15), ("4pam", 0.02)])
def test_windows_lose_nothing_on_a_channel_with_nulls(rng, name, variance):
    detector = cx.SequenceDetector([0.227, 0.460, 0.688, 0.460, 0.227], name)
    bits = random_bits(rng, 40_000)
    samples = cx.Channel(variance, detector.channel)(detector.constellation.map(bits))
    errors = through(samples, cx.mlse_equalizer(detector.channel, name)) != bits
    whole = detector.detect(samples[: (1 << 20) // len(detector.levels)])  # one exact search
    assert ((whole != bits[: len(whole)]) == errors[: len(whole)])[:-100].all()
    posteriors = detector.soft_detect(samples, variance, method="max-log")
    assert np.mean((posteriors > 0) != (bits ^ errors)) < 1e-4
    assert errors.sum() > 100


def test_a_large_trellis_is_refused_with_its_size_and_the_alternatives():
    with pytest.raises(ValueError, match=r"16\^4 states.*65536.*dfe_equalizer.*to 4 taps"):
        cx.mlse_equalizer(np.ones(5), "16qam")


def test_steps_agree_with_the_fast_search_and_with_themselves(rng):
    trellis = cx.ConvolutionalCode([0o15, 0o17]).trellis
    costs = rng.random((30, 4))
    for start, end in (0, 0), (None, None), (3, 5):
        steps = cx.viterbi_steps(trellis, costs, start, end)
        assert steps.inputs.tolist() == cx.viterbi(trellis, costs, start, end).tolist()
        outputs = trellis.encode(steps.inputs, steps.states[0])
        assert steps.metric == pytest.approx(costs[np.arange(30), outputs].sum())
        step, state, word = np.nonzero(steps.survives)
        arrivals = steps.metrics[step + 1, trellis.next_state[state, word]]
        assert arrivals.tolist() == steps.candidates[steps.survives].tolist()
        assert len(step) == np.isfinite(steps.metrics[1:]).sum()
    with pytest.raises(ValueError, match="bar every path"):
        cx.viterbi_steps(trellis, np.full((2, 4), np.inf))
