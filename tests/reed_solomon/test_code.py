import json

import numpy as np
import pytest
import reedsolo
from gnuradio.commexam import ReedSolomonCode
from gnuradio.commexam.coding.reed_solomon import plain
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import bdtrc

from support import assert_rate, data_path


@st.composite
def codes(draw):
    m = draw(st.integers(3, 8))
    n = draw(st.integers(2, min(2**m - 1, 40)))
    k, first_root = draw(st.integers(1, n - 1)), draw(st.integers(0, 2**m - 2))
    return ReedSolomonCode(n, k, m, None, first_root, draw(st.sampled_from([1, 2, 4])))


def damaged(rng, code, errors, erasures):
    """A codeword, the received word and its erasure flags."""
    word = code.encode(rng.integers(0, 1 << code.symbol_bits, code.k))
    order = rng.permutation(code.n)
    erased, wrong = order < erasures, (order >= erasures) & (order < erasures + errors)
    values = rng.integers(wrong, 1 << code.symbol_bits)
    return word, (word ^ values * (erased | wrong)).astype(np.uint8), erased


@given(codes(), st.integers(0, 10**6))
def test_encoding_and_decoding_equal_an_independent_library(code, seed):
    rng, parity = np.random.default_rng(seed), code.n - code.k
    theirs = reedsolo.RSCodec(
        parity,
        2**code.symbol_bits - 1,
        code.first_root,
        code.polynomial,
        element(code),
        code.symbol_bits,
    )
    erasures = rng.integers(0, parity + 1)
    word, received, erased = damaged(rng, code, (parity - erasures) // 2, erasures)
    assert bytes(word) == theirs.encode(bytes(word[: code.k]))
    decoded = theirs.decode(bytes(received), erase_pos=np.flatnonzero(erased).tolist())[1]
    result = code.correct(received, erased)
    assert bytes(result.codewords[0]) == decoded == bytes(word)
    assert result.corrected.tolist() == [np.sum(word != received)]


def element(code):
    """X^root_step, for the steps that `codes` draws."""
    return {1: 2, 2: 4, 4: {3: 0b110, 4: 0b11}.get(code.symbol_bits, 16)}[code.root_step]


@given(codes(), st.integers(0, 10**6))
def test_the_fast_decoder_equals_the_plain_one_also_beyond_its_power(code, seed):
    rng, parity = np.random.default_rng(seed), code.n - code.k
    erasures = rng.integers(0, parity + 2)
    _, received, erased = damaged(rng, code, rng.integers(0, parity - erasures + 3), erasures)
    powers = np.flatnonzero(erased[::-1])
    expected = plain.decode(code._field, received[::-1], parity, code.first_root, powers)
    result = code.correct(received, erased)
    assert result.detected[0] == (expected is None)
    assert np.array_equal(result.codewords[0], received if expected is None else expected[::-1])


def test_decoding_equals_a_search_of_all_codewords(rng):
    code = ReedSolomonCode(6, 2, symbol_bits=3)
    book = code.encode(np.indices((8, 8)).reshape(2, -1).T).reshape(64, 6)
    words, erased = rng.integers(0, 8, (3000, 6)), rng.random((3000, 6)) < 0.3
    errors = ((words[:, None] != book) & ~erased[:, None]).sum(axis=2)
    near = 2 * errors.min(axis=1) + erased.sum(axis=1) <= 4
    result = code.correct(words, erased)
    assert np.array_equal(result.detected, ~near)
    assert np.array_equal(result.codewords, np.where(near[:, None], book[errors.argmin(1)], words))


@pytest.mark.parametrize(
    ("name", "basis"),
    [("trisat", "dual"), *((name, "conventional") for name in ("by701", "au03", "cz02"))],
)
def test_the_parity_of_real_satellites(rng, name, basis):
    frames = json.loads(data_path(f"satellites/{name}.expected.json").read_text())["frames"]
    for frame in (frame for frame in frames if frame["data_hex"]):
        data = bytes.fromhex(frame["data_hex"])
        code = ReedSolomonCode.ccsds(len(data), basis)
        word = code.encode(data)
        assert bytes(word[-32:]).hex() == frame["rs_parity_hex"]
        word[rng.choice(code.n, 16, replace=False)] ^= rng.integers(1, 256, 16, np.uint8)
        assert bytes(code.decode(word)) == data


def test_the_dual_basis_is_that_of_the_standard():
    """1, a... a^7 in the dual basis, as Phil Karn's libfec has them."""
    field = ReedSolomonCode(255, 223, polynomial=0x187, basis="dual")._field
    assert bytes(field.exp[:8].tolist()).hex() == "7baf99fa86ecef8d"


def test_interleaving_spreads_a_burst_over_the_words(rng):
    code, message = ReedSolomonCode.ccsds(interleave=5), rng.integers(0, 256, 2 * 5 * 223)
    sent = code.encode(message)
    assert np.array_equal(sent[: 5 * 223], message[: 5 * 223])
    assert np.array_equal(sent[2:1275:5], ReedSolomonCode.ccsds().encode(message[2:1115:5]))
    sent[100:180] ^= 0x55
    sent[1300:1460] = 0
    erased = (np.arange(len(sent)) >= 1300) & (np.arange(len(sent)) < 1460)
    assert np.array_equal(code.decode(sent, erased), message)
    assert code.correct(sent).detected.tolist() == [False] * 5 + [True] * 5


def test_words_fail_as_often_as_they_have_too_many_errors(rng):
    code = ReedSolomonCode(31, 23)
    sent = code.encode(rng.integers(0, 32, (5000, 23)))
    received = sent ^ (rng.random(len(sent)) < 0.1) * rng.integers(1, 32, len(sent))
    wrong = (code.correct(received).codewords != sent.reshape(-1, 31)).any(axis=1)
    assert_rate(wrong.sum(), 5000, bdtrc(4, 31, 0.1))


def test_a_code_is_a_value():
    code = ReedSolomonCode.dvb()
    assert code == eval(repr(code)) == ReedSolomonCode(204, 188, 8, "x^8+x^4+x^3+x^2+1", 0)
    assert (str(code), code.corrects, code.min_distance) == ("RS (204,188)", 8, 17)
    assert ReedSolomonCode(7, 3).generator_polynomial.tolist() == [3, 2, 1, 3, 1]
    assert code.encode([]).size == code.decode([]).size == 0


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ReedSolomonCode(256, 200), "n must be .* 2 to 255"),
        (lambda: ReedSolomonCode(15, 15), "k must be .* 1 to 14"),
        (lambda: ReedSolomonCode(16, 8, 4), "symbol_bits, for n = 16, .* 5 to 8"),
        (lambda: ReedSolomonCode(15, 11, polynomial=0x11D), "degree symbol_bits = 4"),
        (lambda: ReedSolomonCode(255, 223, polynomial=0x11B), "primitive"),
        (lambda: ReedSolomonCode(7, 3, polynomial=0b1010), "primitive"),
        (lambda: ReedSolomonCode(15, 11, root_step=3), "share no factor with 15"),
        (lambda: ReedSolomonCode(255, 223, basis="dual"), "0x187"),
        (lambda: ReedSolomonCode.ccsds(240), "k must be .* 1 to 239"),
        (lambda: ReedSolomonCode.ccsds(basis="normal"), "basis must be one of"),
        (lambda: ReedSolomonCode(15, 11).encode(b"text"), "symbol_bits = 4, .* 0 to 15"),
        (lambda: ReedSolomonCode.dvb().encode([0.5]), "0 to 255"),
        (lambda: ReedSolomonCode.dvb().encode([-1]), "0 to 255"),
        (lambda: ReedSolomonCode.dvb().decode([0] * 203), "whole words of 204"),
        (lambda: ReedSolomonCode.dvb().decode([0] * 204, [3, 5]), "erasures must be 204 flags"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()
