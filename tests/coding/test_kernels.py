"""The fast Viterbi kernels against the plain algorithm, and integers against floats."""

import threading

import numpy as np
import pytest
from gnuradio import commexam
from gnuradio.commexam import ConvolutionalCode, TcmCode, Trellis, viterbi_steps
from gnuradio.commexam._items import bit_table
from gnuradio.commexam.coding.convolutional import codec
from gnuradio.commexam.trellis import across_states, llr_search
from gnuradio.commexam.trellis.metric import Metric
from gnuradio.commexam.trellis.viterbi import PathSearch
from hypothesis import given, settings
from hypothesis import strategies as st

from support import noise, random_bits
from support.graphs import through
from support.scales import MIXTURES, any_mixture

seeds = st.integers(0, 2**32 - 1)
quickly = settings(max_examples=25, deadline=None, derandomize=True, database=None)
BUTTERFLY_CODES = [
    "23 35",
    "1, 35/23",
    "171 133",
    "133 171 165",
    "561 753",
    "4335 5723",
    "25 27 33 37",
]
K7 = ConvolutionalCode("171 133")


def costs_of(code, llrs):
    """A branch costs the LLRs that it contradicts."""
    signs = 1 - 2.0 * bit_table(code.n)[: code.trellis.outputs]
    return np.maximum(llrs.reshape(-1, 1, code.n) * signs, 0).sum(axis=2)


@quickly
@given(seeds)
def test_the_float_kernel_finds_the_plain_path_in_every_lane(seed):
    rng = np.random.default_rng(seed)
    shape, steps, size = (rng.integers(1, 9), rng.integers(2, 6)), rng.integers(1, 40), 3
    trellis = Trellis(rng.integers(0, shape[0], shape), np.arange(np.prod(shape)).reshape(shape))
    metric = Metric.linear(
        rng.normal(size=(trellis.outputs, size)), rng.normal(size=trellis.outputs)
    )
    observed = rng.normal(size=(100, size)).astype(np.float32)
    starts, first = rng.integers(0, 100 - steps, 35), rng.integers(-1, shape[0], 35)
    paths = PathSearch(trellis, metric).windows(observed.ravel(), starts, steps, first)
    costs = observed @ metric.weights.T + metric.bias
    for window in (rng.integers(32), 34):
        start = None if first[window] < 0 else first[window]
        plain = viterbi_steps(trellis, costs[starts[window] :][:steps], start)
        assert np.array_equal(paths[window], plain.inputs)


@quickly
@given(seeds, st.sampled_from(BUTTERFLY_CODES), st.booleans())
def test_the_integer_kernel_finds_the_plain_path(seed, generators, is_terminated):
    """Equal sizes lose nothing by rounding. They tie, so the paths are compared by their cost."""
    rng, code = np.random.default_rng(seed), ConvolutionalCode(generators)
    steps = 4 * rng.integers(6, 16)
    sent = 2.0 * code.encode(random_bits(rng, steps)) - 1
    llrs = np.float32(sent * rng.choice([1, -1, 0], (34, len(sent)), p=[0.8, 0.1, 0.1]))
    paths = codec(code).fast_search.frames(llrs.ravel(), steps, 0, 0 if is_terminated else -1)
    for lane in (rng.integers(32), 33):
        costs = costs_of(code, llrs[lane])
        plain = viterbi_steps(code.trellis, costs, 0, 0 if is_terminated else None)
        assert costs[range(steps), code.trellis.encode(paths[lane])].sum() == plain.metric


@quickly
@given(seeds, st.sampled_from([("8psk", 4), ("8psk", 8), ("16qam", 8), ("32cross", 16)]))
def test_the_tcm_decoder_finds_the_plain_path(seed, kind):
    rng, code = np.random.default_rng(seed), TcmCode.ungerboeck(*kind)
    received = code.encode(random_bits(rng, 60 * code.bits_per_symbol)) + noise(rng, 60, 0.2)
    received *= np.where(rng.random(60) < 0.1, 10 ** rng.uniform(-3, 3, 60), 1).astype("f")
    costs = abs(received[:, None] - code.constellation.points) ** 2
    words = viterbi_steps(code.trellis, costs[:, : code.trellis.outputs]).inputs
    assert np.array_equal(code.decode(received), bit_table(code.bits_per_symbol)[words].ravel())


def test_a_certain_bit_does_not_swamp_the_other_bit_of_its_step(rng):
    code = ConvolutionalCode("7 5", termination="terminated")
    sent = 2.0 * code.encode(random_bits(rng, 1000)) - 1
    llrs = np.where(rng.random(len(sent)) < 0.3, 1e14 * sent, sent + 2 * rng.normal(size=len(sent)))
    plain = viterbi_steps(code.trellis, costs_of(code, llrs), 0, 0)
    assert np.array_equal(code.decode(llrs), plain.inputs[:1000])


def assert_as_good_as_floats(code, mixture, rng, bits=40_000):
    """0.05 dB costs 5 % more errors or more, at the error rates that are reached here."""
    message = random_bits(rng, bits)
    llrs = mixture(rng, 2.0 * code.encode(message) - 1, 10**0.2 * float(code.rate))
    unpunctured = np.zeros(bits * code.n, np.float32)
    unpunctured[np.resize(code.puncture, len(unpunctured)) == 1] = llrs
    floats = PathSearch(code.trellis, Metric.soft_bits(code.n)).frames(unpunctured, bits, 0, -1)
    assert np.sum(code.decode(llrs) != message) <= 1.04 * np.sum(floats[0] != message) + 12


@pytest.mark.parametrize("mixture", MIXTURES.values(), ids=MIXTURES)
def test_integers_are_as_good_as_floats(mixture, rng):
    assert_as_good_as_floats(K7, mixture, rng, 100_000)


@quickly
@given(seeds, st.sampled_from(BUTTERFLY_CODES[:4]), st.booleans())
def test_integers_are_as_good_as_floats_on_any_mixture_of_scales(seed, generators, is_punctured):
    outputs = ConvolutionalCode(generators).n
    puncture = [1] * (2 * outputs - 1) + [0] if is_punctured else None
    code = ConvolutionalCode(generators, puncture=puncture, allow_catastrophic=True)
    assert_as_good_as_floats(code, any_mixture, np.random.default_rng(seed))


@pytest.mark.parametrize(
    ("name", "least", "most"),
    [("white noise", 0, 0), ("Rayleigh fading", 0, 5), ("gain steps", 50, 100)],
)
def test_only_unusual_channels_need_floats(name, least, most, rng, monkeypatch):
    windows = []

    def counting(*arguments):
        windows.append(len(arguments[-1]))
        across_states.exact_paths(*arguments)

    monkeypatch.setattr(llr_search, "exact_paths", counting)
    K7.decode(MIXTURES[name](rng, 2.0 * K7.encode(random_bits(rng, 70_000)) - 1, 1.5))
    assert least <= sum(windows) <= most  # There are 100 windows.


@pytest.mark.parametrize("generators", ["7 5", "171 133", "1, 35/23"])
@pytest.mark.parametrize("block", [commexam.viterbi_decoder, commexam.bcjr_decoder])
def test_decoders_ride_through_long_erasures(block, generators, rng):
    code, message = ConvolutionalCode(generators), random_bits(rng, 30_000)
    llrs = np.float32(4.0 * code.encode(message) - 2)
    llrs[:5000] = llrs[20_001:50_000] = 0
    wrong = np.flatnonzero((through(llrs, block(code)) > 0) != message)
    assert ((wrong < 2510) | (abs(wrong - 17_500) < 7510)).all()


def test_a_second_thread_changes_no_decision(rng):
    bits = random_bits(rng, 1_000_000)
    llrs = 2 * K7.encode(bits).astype(np.float32) - 1 + noise(rng, 2 * len(bits), 1.4).real
    llrs[500_000:520_000:3] *= 1e4  # These windows are searched again, in floats.
    shared = codec(K7).decoder(two_threads=True)
    assert np.array_equal(shared(llrs), K7.decode(llrs))
    assert any(thread.name.startswith("viterbi") for thread in threading.enumerate())
