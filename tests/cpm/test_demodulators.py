import itertools
import json

import numpy as np
import pytest
from gnuradio import commexam
from gnuradio.commexam import Cpm
from scipy.special import logsumexp

from support import assert_rate, data_path, noise, q_function, random_bits, run_example
from support.graphs import through

WAVEFORMS = [
    Cpm.msk(2),
    Cpm.gmsk(5, precoded=True),
    Cpm(4, 0.25, length=3),
    Cpm(4, 0.715),
    Cpm(3, 1),
    Cpm(6, 0.25, 4, "raised-cosine", 2, precoded=True),
    Cpm(40, 2 / 7, 8, "gaussian", 2, bt=0.5),
]


def noisy(cpm, bits, eb_n0_db, rng):
    variance = cpm.sps / cpm.bits_per_symbol / 10 ** (eb_n0_db / 10)
    clean = cpm.modulate(bits)
    return clean + noise(rng, len(clean), variance)


def every_message(bits):
    return np.array(list(itertools.product([0, 1], repeat=bits)), np.uint8)


def test_the_msk_blocks_return_the_bits(rng):
    bits = random_bits(rng, 5001)
    assert (through(bits, commexam.msk_modulator(4), commexam.msk_demodulator(4)) == bits).all()


@pytest.mark.parametrize("cpm", WAVEFORMS)
def test_a_clean_stream_of_any_length_and_size_is_exact(cpm, rng):
    for symbols, gain in itertools.product([1, 2, 3, 7, 3000], [1e-6, 1e6]):
        bits = random_bits(rng, symbols * cpm.bits_per_symbol)
        assert cpm.demodulate(gain * cpm.modulate(bits)).tolist() == bits.tolist()


@pytest.mark.parametrize("cpm", WAVEFORMS)
def test_decisions_and_soft_bits_match_a_search_of_every_message(cpm, rng):
    count, spare = 6, cpm.length // 2 * cpm.bits_per_symbol  # later pulses reach back
    messages, length = every_message(count + spare), count // cpm.bits_per_symbol * cpm.sps
    signals = np.exp(1j * np.array([cpm.phases(bits)[:length] for bits in messages]))
    for sent in rng.choice(signals, 4):
        received = sent + noise(rng, length, cpm.sps)
        scores = -np.sum(abs(received - signals) ** 2, axis=1) / cpm.sps
        assert cpm.demodulate(received).tolist() == messages[scores.argmax(), :count].tolist()
        for method, total in (("exact", logsumexp), ("max-log", np.max)):
            soft = [total(scores[bit == 1]) - total(scores[bit == 0]) for bit in messages.T[:count]]
            found = cpm.soft_demodulate(received, cpm.sps, method)
            np.testing.assert_allclose(found, soft, atol=5e-3)


@pytest.mark.parametrize("eb_n0_db", [0, 4, 7])
def test_precoded_msk_has_the_error_rate_of_bpsk(eb_n0_db, rng):
    cpm, bits = Cpm.msk(4, precoded=True), random_bits(rng, 1_000_000)
    errors = np.sum(cpm.demodulate(noisy(cpm, bits, eb_n0_db, rng)) != bits)
    assert_rate(errors, len(bits), q_function(np.sqrt(2 * 10 ** (eb_n0_db / 10))))


@pytest.mark.parametrize(
    ("name", "cpm", "eb_n0_db"),
    [("gmsk_gsm", Cpm.gmsk(5, length=3), 6), ("cpm_3rec_h1_4", Cpm(4, 0.25, length=3), 12)],
)
def test_within_a_fifth_of_a_db_of_the_published_curves(name, cpm, eb_n0_db, rng):
    curves = json.loads(data_path("curves/aff3ct_reference_curves.json").read_text())["curves"]
    points = np.array(curves[name]["points"])
    bits = random_bits(rng, 1_000_000)
    rate = np.mean(cpm.demodulate(noisy(cpm, bits, eb_n0_db, rng)) != bits)
    assert abs(np.interp(-np.log(rate), -np.log(points[:, 1]), points[:, 0]) - eb_n0_db) < 0.2


def test_the_noise_variance_can_change(rng):
    cpm = Cpm.msk(4)
    samples = noisy(cpm, random_bits(rng, 200), 3, rng)
    block = commexam.cpm_soft_demodulator(cpm, 100)
    block.set_noise_variance(2)
    assert (through(samples, block) == cpm.soft_demodulate(samples, 2)).all()


@pytest.mark.parametrize("variance", [1e-20, 1e20])
def test_soft_bits_survive_any_noise_variance(variance, rng):
    cpm, bits = Cpm.gmsk(4), random_bits(rng, 2000)
    assert ((cpm.soft_demodulate(cpm.modulate(bits), variance, "max-log") > 0) == bits).all()
    assert np.isfinite(cpm.soft_demodulate(1e15 * cpm.modulate(bits), variance)).all()


@pytest.mark.parametrize(
    ("cpm", "window"), [(Cpm.msk(4), 5), (Cpm(5, 0.715, 4), 3), (Cpm.gmsk(4, length=3), 5)]
)
def test_noncoherent_decisions_match_a_search_of_every_sequence(cpm, window, rng):
    width, edge = cpm.bits_per_symbol, cpm.length // 2
    messages = every_message((window + 2 * edge) * width)
    signals = np.array([cpm.modulate(m)[edge * cpm.sps :][: window * cpm.sps] for m in messages])
    received = noisy(cpm, random_bits(rng, 100 * width), 0, rng)
    spans = np.lib.stride_tricks.sliding_window_view(received, window * cpm.sps)[:: cpm.sps]
    best = messages[abs(spans @ signals.T.conj()).argmax(axis=1)].reshape(len(spans), -1, width)
    found = cpm.demodulate_noncoherent(received, window).reshape(-1, width)
    assert (found[window // 2 : -(window // 2)] == best[:, window // 2 + edge]).all()


@pytest.mark.parametrize("cpm", [Cpm.msk(2), Cpm.gmsk(4), Cpm(6, 0.3, 4, "raised-cosine", 2)])
@pytest.mark.parametrize("window", [3, 4, 5])
def test_noncoherent_needs_no_phase(cpm, window, rng):
    bits = random_bits(rng, 600)
    received = commexam.Channel(phase=2, frequency_offset=0.002 / cpm.sps)(cpm.modulate(bits))
    assert (cpm.demodulate_noncoherent(received, window) == bits).all()


def test_a_window_of_one_symbol_is_noncoherent_fsk(rng):
    cpm, bits = Cpm(4, 1), random_bits(rng, 200_000)
    errors = np.sum(cpm.demodulate_noncoherent(1j * noisy(cpm, bits, 10, rng), 1) != bits)
    assert_rate(errors, len(bits), np.exp(-5) / 2)


def test_what_cannot_be_demodulated_is_refused():
    with pytest.raises(ValueError, match=r"index .* 4096"):
        commexam.cpfsk_demodulator(4, 0.7071)
    with pytest.raises(ValueError, match=r"window .* 1 to 9"):
        commexam.cpm_noncoherent_demodulator(Cpm.gmsk(4), 10)
    with pytest.raises(ValueError, match="precoded"):
        commexam.cpm_noncoherent_demodulator(Cpm.msk(4, precoded=True))
    with pytest.raises(TypeError, match="cpm"):
        commexam.cpm_demodulator("msk")


def test_the_example_shows_what_each_receiver_gains():
    rows = [line.rsplit(None, 1) for line in run_example("constant_envelope.py").splitlines()[1:]]
    rate = {name.strip(): float(value) for name, value in rows}
    assert rate["MSK, precoded"] == pytest.approx(rate["BPSK, theory"], rel=0.25)
    assert rate["4-FSK, non-coherent"] == pytest.approx(rate["4-FSK, non-coherent, theory"], 0.1)
    assert rate["GMSK"] < rate["GMSK, non-coherent"]
    assert rate["GMSK, precoded, soft into a K=7 code"] < 1e-4
    assert max(rate.values()) < 0.05
