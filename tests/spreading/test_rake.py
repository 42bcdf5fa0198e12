import numpy as np
import pytest
from gnuradio import commexam
from gnuradio.commexam import Channel, SpreadingCode
from gnuradio.commexam.channel.fading import Fader

from support import (
    Worked,
    assert_rate,
    complex_array,
    noise,
    q_function,
    random_bits,
    rate_interval,
    run_example,
)
from support.graphs import through

CODE = SpreadingCode.m_sequence(5)
QAM = commexam.Constellation.named("16qam")


def two_branch_diversity(eb_n0_db):
    branch = 10 ** (eb_n0_db / 10) / 2
    mu = np.sqrt(branch / (1 + branch))
    return ((1 - mu) / 2) ** 2 * (2 + mu)


def signs(rng, count):
    return 2.0 * random_bits(rng, count) - 1


def test_rake_two_path():
    example = Worked("rake-two-path")
    code = SpreadingCode(complex_array(example.given["chips"]), normalize=False)
    delays, gains = example.given["path_delays_chips"], complex_array(example.given["path_gains"])
    echoes = np.zeros(max(delays) + 1, complex)
    echoes[delays] = gains
    chips = code.spread(complex_array(example.given["symbols"]))
    received = Channel(echoes=echoes)(np.pad(chips, (0, max(delays))))
    output = code.rake(received, delays, gains, normalize=False)[:3]
    example.check(
        received=received,
        fingers=code.fingers(received, delays)[:, :3],
        output=output,
        decisions=np.sign(output.real) + 1j * np.sign(output.imag),
    )


@pytest.mark.parametrize("length", [2, 16, 17, 100])
def test_the_rake_is_the_filter_matched_to_code_and_channel(rng, length):
    code, chips = SpreadingCode(noise(rng, length), normalize=False), noise(rng, 1001)
    echoes = np.zeros(41, complex)
    echoes[[0, 1, 40]] = gains = noise(rng, 3)
    whole = np.convolve(code.chips, echoes)
    expected = np.correlate(np.pad(chips, (0, len(whole) - 1)), whole)[::length]
    expected /= np.vdot(whole, whole)
    np.testing.assert_allclose(code.rake(chips, [0, 1, 40], gains), expected, atol=1e-5)
    steady = np.outer(gains, np.ones(len(expected)))
    np.testing.assert_allclose(code.rake(chips, [0, 1, 40], steady), expected, atol=1e-5)


def test_pilots_lead_the_symbols():
    sent = [1, 2, 3, 1, 4, 5, 1, 6]
    np.testing.assert_allclose(CODE.spread([2, 3, 4, 5, 6], 2), np.kron(sent, CODE.chips), 1e-6)


def test_spreading_leaves_bpsk_on_its_curve(rng):
    symbols = signs(rng, 50_000)
    decided = CODE.despread(Channel(10**-0.4)(CODE.spread(symbols)))
    assert_rate(np.sum(decided.real * symbols < 0), len(symbols), q_function((2 * 10**0.4) ** 0.5))


def test_despreading_weakens_a_tone_by_the_processing_gain():
    tones = np.exp(2j * np.pi * np.outer(np.arange(64) / 64, np.arange(CODE.length)))
    wanted = CODE.despread(CODE.chips * np.sqrt(CODE.length))  # as strong as a tone
    gain = abs(wanted[0]) ** 2 / np.mean(abs(CODE.despread(tones)) ** 2)
    assert 10 * np.log10(gain) == pytest.approx(CODE.processing_gain_db, abs=1e-3)


@pytest.mark.parametrize("eb_n0_db", [5, 12])
def test_two_given_rayleigh_paths_give_two_branch_diversity(rng, eb_n0_db):
    symbols = signs(rng, 150_000)
    gains = noise(rng, 2 * len(symbols), 0.5).reshape(2, -1)
    received = CODE.spread(symbols * gains[0]) + np.roll(CODE.spread(symbols * gains[1]), 3)
    received += noise(rng, len(received), 10 ** (-eb_n0_db / 10))
    errors = np.sum(CODE.rake(received, [0, 3], gains).real * symbols < 0)
    low, high = rate_interval(errors, len(symbols), 0.95)
    assert two_branch_diversity(eb_n0_db + 0.5) < low < high < two_branch_diversity(eb_n0_db - 0.5)


def test_tracked_rayleigh_paths_come_within_a_decibel_of_diversity(rng):
    symbols = signs(rng, 100_000)
    fading = Fader(np.array([0, 1, 0, 0, 0, 0, 1]) / np.sqrt(2), doppler=2e-3 / CODE.length)
    received = Channel(10**-0.8)(fading(CODE.spread(symbols, pilot_spacing=8)))
    errors = np.sum(CODE.tracking_rake(received).real * symbols < 0)
    assert two_branch_diversity(8.5) < errors / len(symbols) < two_branch_diversity(7)


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_paths_are_found_as_they_come_and_go_at_any_level(rng, scale):
    bits = random_bits(rng, 4 * 4000)
    first, second = np.split(CODE.spread(QAM.map(bits), 8), 2)
    channel = Channel(0.002, [0.8, 0, 0, 0.6j], gain_db=20 * np.log10(scale))
    before = channel.process(first)
    channel.set_taps([0] * 5 + [-0.7] + [0] * 6 + [0.5, 0, 0.5j])
    stages = [
        (before, {0: 0.8, 3: 0.6j}),
        (np.r_[before, channel.process(second)], {5: -0.7, 12: 0.5, 14: 0.5j}),
    ]
    for received, paths in stages:
        rake = commexam.tracking_rake_receiver(CODE, fingers=len(paths))
        decided = QAM.demap(through(received, rake))
        assert {d: g / scale for d, g in rake.paths().items()} == pytest.approx(paths, abs=0.1)
        assert np.mean(decided != bits[: len(decided)]) < 0.02


def test_sidelobes_and_noise_get_no_finger(rng):
    rake = commexam.tracking_rake_receiver(CODE)
    through(Channel(0.1, [0, 0, 1j])(CODE.spread(signs(rng, 2000), 8)), rake)
    assert list(rake.paths()) == [2]


def test_silence_gives_zeros():
    assert CODE.tracking_rake(np.zeros(31 * 90)).tolist() == [0] * 80


def test_setters_take_effect(rng):
    chips = Channel(0.1, [0, 1j])(CODE.spread(signs(rng, 200), 8))
    given, tracking = commexam.rake_receiver(CODE, [0], [1]), commexam.tracking_rake_receiver(CODE)
    given.set_paths([1, 2], [1j, 0.1])
    tracking.set_memory(4)
    assert np.array_equal(through(chips, given), CODE.rake(chips, [1, 2], [1j, 0.1]))
    assert np.array_equal(through(chips, tracking), CODE.tracking_rake(chips, memory=4))


@pytest.mark.parametrize(
    "name, call",
    [
        ("delays", lambda x: CODE.rake(x, [-1], [1])),
        ("delays", lambda x: CODE.rake(x, [0.5], [1])),
        ("delays", lambda x: CODE.fingers(x, [4096])),
        ("gains", lambda x: CODE.rake(x, [0, 1], [1])),
        ("gains", lambda x: CODE.rake(x, [0], [np.inf])),
        ("gains", lambda x: CODE.rake(x, [0], [[1, 1, 1]])),
        ("pilot_spacing", lambda x: CODE.spread(x, -1)),
        ("pilot_spacing", lambda x: CODE.tracking_rake(x, 0)),
        ("max_delay", lambda x: CODE.tracking_rake(x, max_delay=256)),
        ("fingers", lambda x: CODE.tracking_rake(x, fingers=0)),
        ("memory", lambda x: CODE.tracking_rake(x, memory=1)),
    ],
)
def test_bad_parameters_are_named(name, call):
    with pytest.raises(ValueError, match=name):
        call(np.ones(62))


def test_the_example_shows_what_the_rake_gains():
    rows = (line.rsplit(maxsplit=1) for line in run_example("dsss_rake.py").splitlines()[1:5])
    bound, one_finger, *rakes = (float(rate) for _, rate in rows)
    assert 0.8 * bound < min(rakes) <= max(rakes) < 2 * bound < one_finger / 4
