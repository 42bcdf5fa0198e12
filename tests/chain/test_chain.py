"""Our own stages in a chain, against arrays joined by hand and against closed forms."""

import numpy as np
import pytest
from gnuradio import commexam as cx
from gnuradio.commexam import Chain, lab

from support import noise, q_function, random_bits

TAPS = [0.8, 0.5j, -0.3]
FLAT = [
    "rs(15,9) | conv(7,5) | scramble | interleave | 8psk",
    "hamming | 16qam | ofdm:fft_len=2048",
    "1/2 | bpsk | ofdm:fft_len=4096",
    "polar(128,64) | 3/4 | 256qam | rrc:sps=2",
    "golay-soft | turbo:frame_bits=40 | gmsk",
    "ldpc(200,100) | 4fsk | coherent",
    "bch | 8psk-tcm | interleave | dmt",
    "tcm | 8psk",
    "1/2 | duobinary | rrc",
    "1/2 | oqpsk",
    "msk | noncoherent",
    "block:generator=10|11;01|10 | d8psk",
]
WITH_MULTIPATH = [
    "dqpsk | ofdm",
    "16qam | dmt",
    "16qam | dfe",
    "16qam | mmse | rrc",
    "qpsk | rrc:sps=2 | zf",
    "qpsk | mlse | rrc:sps=2",
    "1/2 | qpsk | rake",
    "gmsk | zf",
    "8psk-tcm | mmse",
    "qpsk | ofdm | mmse",
    "1/2 | interleave | qpsk:iterations=2 | mmse",
]


def measured(chain, ebn0_db, **options):
    options = {"errors": 10**9, "max_bits": 3e5} | options
    return lab.ber(chain, ebn0_db, workers=1, confidence=0.9999, **options).points[0]


@pytest.mark.parametrize("text", FLAT + WITH_MULTIPATH)
@pytest.mark.parametrize("count", [1, 2500])
def test_a_burst_comes_back_with_its_padding_after_it(text, count, rng):
    chain, bits = Chain.named(text), random_bits(rng, count)
    taps = TAPS if text in WITH_MULTIPATH else [0.5j]
    found = chain.decode(cx.Channel(1e-6, taps, seed=1)(chain.encode(bits)), 1e-4, taps)
    assert len(found) % chain.frame_bits == 0
    assert np.array_equal(found[:count], bits) and not found[count:].any()


def test_a_concatenated_code_is_its_parts_joined_by_hand(rng):
    outer, inner = cx.ReedSolomonCode.ccsds(interleave=5), cx.ConvolutionalCode("133 171")
    chain, bits = Chain(outer, "1/2", "bpsk"), random_bits(rng, 4 * 8920)
    sent = 2.0 * inner.encode(np.unpackbits(outer.encode(np.packbits(bits)))) - 1
    np.testing.assert_allclose(chain.encode(bits), sent, atol=1e-6)
    assert chain.bit_energy == pytest.approx(2 * 255 / 223)
    heard = sent + noise(rng, len(sent), n0 := chain.bit_energy / 10**0.17)
    by_hand = np.unpackbits(outer.decode(np.packbits(inner.decode(4 * heard.real / n0))))
    assert 0 < np.mean(by_hand != bits) < 0.1
    assert np.mean(chain.decode(heard, n0) != by_hand) < 1e-3


def test_a_loading_sends_what_it_sends_alone(rng):
    loading, bits = cx.DmtLoading([2, 4, 0, 6], [1, 2, 0, 3]), random_bits(rng, 1200)
    chain = Chain(loading, frame_bits=1200)
    samples = chain.encode(bits)
    np.testing.assert_allclose(samples, loading.modulate(bits, 2), atol=1e-5)
    assert np.array_equal(chain.decode(np.convolve(samples, [1, 0.5]), 1e-4, [1, 0.5]), bits)


@pytest.mark.parametrize("text", ["1/2 | 16qam | ofdm", "qpsk | dmt", "bpsk | rrc", "qpsk | rake"])
def test_eb_is_the_energy_sent(text, rng):
    samples = (chain := Chain.named(text)).encode(random_bits(rng, 102_400))
    assert np.sum(abs(samples) ** 2) / 102_400 == pytest.approx(chain.bit_energy, rel=0.02)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("scramble | 16qam | rrc", {}),
        ("dqpsk | ofdm", {}),
        ("qpsk | dmt", {"taps": TAPS}),
        ("16qam | mmse", {"taps": TAPS}),
        ("hamming | bpsk", {}),
        ("qpsk | rake | rayleigh", {}),
    ],
)
def test_a_known_list_lies_on_its_theory(text, options):
    point = measured(text, 6, **options)
    assert point.theory_kind == "exact" and point.ber_low < point.theory < point.ber_high


def test_iterations_gain_with_an_equalizer_and_with_a_demapper():
    anti_gray = cx.Constellation(np.exp(0.25j * np.pi * np.arange(8)), [0, 7, 1, 6, 3, 4, 2, 5])
    for stages, options in (("bpsk", "mlse"), {"taps": [1, 2, 1]}), ((anti_gray,), {}):
        once, often = (
            measured(Chain("conv(7,5)", "interleave", *stages, iterations=n), 5, **options)
            for n in (1, 6)
        )
        assert often.ber_high < once.ber_low / 3


def test_an_inner_convolutional_code_hands_on_llrs():
    soft, hard = (
        measured(f"{outer} | interleave | conv(7,5) | bpsk", 3) for outer in ("golay-soft", "golay")
    )
    assert soft.ber_high < hard.ber_low


def test_an_equalizer_object_keeps_its_taps():
    design = cx.Equalizer.mmse(TAPS, 5, 0.1)
    point = measured(Chain("qpsk", design), 8, taps=TAPS)
    scale = np.linalg.norm(TAPS) ** 2
    assert point.ber_low < design.error_rate(scale / 2 / 10**0.8, "qpsk") < point.ber_high
    assert point.ber > q_function(np.sqrt(2 * 10**0.8))


def test_it_prints_as_a_table():
    chain = Chain("rs(255,223)", "3/4", "16qam", "ofdm")
    lines = [line.split() for line in str(chain).splitlines()]
    assert lines[1] == ["rs(255,223)", "code", "223/255", "2040", "bits"]
    assert lines[2][:3] == ["3/4", "code", "3/4"] and "1.25" in lines[4]
    assert repr(chain) == "<Chain rs(255,223) | 3/4 | 16qam | ofdm>"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("qpsk | 1/2", "1/2 works on bits, so it must come before qpsk"),
        ("qpsk | interleave", "interleave works on bits"),
        ("ofdm | qpsk", "ofdm works on symbols, so it must follow qpsk"),
        ("qpsk | bpsk", "one modulation, not qpsk and bpsk"),
        ("1/2 | rs", "no modulation"),
        ("qpsk | ofdm | mlse", "must directly follow"),
        ("qpsk | rrc | dfe", "feeds decisions back"),
        ("qpsk |", "an empty stage"),
        ("qpsk:iterations=2 | mlse", "need a code"),
        ("ldpc | qpsk:iterations=2", "extrinsic"),
        ("1/2 | msk:iterations=2", "takes priors"),
        ("1/2 | qpsk:ntaps=3", "no option ntaps"),
        ("qpsk | rayleigh", "no option channel"),
        ("repetition:n=1000 | repetition:n=1000 | bpsk", "the limit is"),
    ],
)
def test_an_order_that_makes_no_sense_is_refused_with_the_reason(text, reason):
    with pytest.raises(ValueError, match=reason):
        Chain.named(text)


def test_short_input_is_refused():
    assert len(Chain("qpsk").decode([], 1)) == len(Chain("qpsk").encode([])) == 0
    with pytest.raises(ValueError, match="512 or more; not 3"):
        Chain("qpsk").decode([1, 1, 1], 1)


def test_colons_in_brackets_and_in_paths(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / r"C:\h.qc").write_text("4 2 3\n0 1 0 -1\n2 0 -1 0\n")
    (tmp_path / "taps.txt").write_text("1\n0.5\n")
    assert Chain.named(r"ldpc:qc=C:\h.qc:iterations=5 | qpsk").frame_bits == 6
    point = measured("custom:points=exp(j*pi/4*(0:7))", 6, max_bits=1e3, taps="taps.txt")
    assert point.channel == "AWGN, channel taps 1 0.5"
