import warnings
from fractions import Fraction

import numpy as np
import pytest
from gnuradio.commexam import BlockCode, LdpcCode
from gnuradio.commexam.modem.ldpc_payload import LdpcPayload
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from support import bpsk_soft_bits, data_path, random_bits

HAMMING = LdpcCode("1101100; 1011010; 0111001")
ALIST = """7 3
3 4
2 2 2 3 1 1 1
4 4 4
1 2 0
1 3 0
2 3 0
1 2 3
1 0 0
2 0 0
3 0 0
1 2 4 5
1 3 4 6
2 3 4 7
"""


@given(st.integers(0, 10**6))
def test_any_matrix_gives_all_the_words_that_satisfy_it(seed):
    """The rows may be dependent or empty, and the last columns need not be invertible."""
    rng = np.random.default_rng(seed)
    checks = rng.random((rng.integers(1, 9), 10)) < rng.uniform(0.1, 0.5)
    checks[0, 0] = True
    code = LdpcCode(checks)
    assert code.k == BlockCode.from_parity_check(checks).k
    messages = random_bits(rng, (20, code.k))
    words = code.encode(messages).reshape(20, 10)
    assert not (words @ checks.T % 2).any()
    assert np.array_equal(words[:, code.message_columns], messages)
    assert np.array_equal(code.decode(8.0 * words - 4), messages.flat)
    assert LdpcCode(code.parity_check) == code


def test_the_message_comes_last_if_it_cannot_come_first():
    assert LdpcCode("100110; 010011; 001000").message_columns.tolist() == [3, 4, 5]


def test_a_long_staircase_code_needs_no_elimination(rng):
    """The size and the structure of a DVB-S2 code."""
    half = 32400
    ones = rng.integers(0, half, 3 * half), np.arange(3 * half) // 3
    left = sparse.csr_matrix((np.ones(3 * half), ones), (half, half)) > 0
    checks = sparse.hstack([left, sparse.eye(half) + sparse.eye(half, k=-1)])
    code, message = LdpcCode(checks), random_bits(rng, half)
    word = code.encode(message)
    assert np.array_equal(word[:half], message) and not (checks @ word % 2).any()
    assert np.array_equal(code.decode(bpsk_soft_bits(rng, word, 4)), message)
    with pytest.raises(ValueError, match="too large"):
        LdpcCode(sparse.hstack([left, left]))


def test_5g_codewords_are_the_published_ones():
    vectors = np.load(data_path("vectors/ldpc/nr_codewords.npz"))
    for name in (name for name in vectors if name[0] == "u"):
        code = LdpcCode.nr(*map(int, name.split("_")[1:]))
        assert np.array_equal(code.encode(vectors[name]), vectors["x" + name[1:]].flat), name


@pytest.mark.parametrize("base_graph", [1, 2])
def test_5g_words_satisfy_their_checks_for_every_lifting_size(rng, base_graph):
    for z in (a << j for a in (2, 3, 5, 7, 9, 11, 13, 15) for j in range(8) if a << j <= 384):
        k = z * (22 if base_graph == 1 else 10 if z > 64 else 6) - z % 2
        code, message = LdpcCode.nr(k, 4 * k, base_graph), random_bits(rng, k)
        checks, word = code.parity_check, code.encode(message)
        whole = np.zeros(checks.shape[1], np.uint8)
        whole[code.sent_columns], whole[:k] = word, message
        is_complete = np.arange(checks.shape[0]) < code.sent_columns.max() - np.ptp(checks.shape)
        assert not (checks @ whole % 2)[is_complete].any()
        assert np.array_equal(code.decode(bpsk_soft_bits(rng, word, 3)), message)


@pytest.mark.parametrize(("k", "n"), [(12, 14), (100, 118), (292, 332), (293, 307), (8448, 8832)])
def test_the_highest_5g_rates_decode(rng, k, n):
    code, message = LdpcCode.nr(k, n), random_bits(rng, 3 * k)
    for method in ("min-sum", "sum-product"):
        assert np.array_equal(code.decode(20.0 * code.encode(message) - 10, 20, method), message)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        shorter = LdpcCode.nr(k, n - 1)
    result = shorter.correct(20.0 * shorter.encode(message) - 10, 100)
    assert result.detected.all() if caught else np.array_equal(result.messages.ravel(), message)


def test_repeated_bits_add_up(rng):
    code, message = LdpcCode.nr(100, 8000), random_bits(rng, 2000)
    assert np.array_equal(code.decode(bpsk_soft_bits(rng, code.encode(message), -15)), message)


@pytest.mark.parametrize("length", [0, 33, 1000, 1053, 16384])
@pytest.mark.parametrize("rate", [Fraction(1, 2), Fraction(3, 4)])
def test_a_payload_of_any_length_comes_through_noise(rng, rate, length):
    code, payload = LdpcPayload(rate), rng.bytes(length)
    bits = code.encode(payload)
    assert len(bits) == code.code_bits(length) == pytest.approx(8 * (length + 4) / rate, rel=0.01)
    assert code.decode(bpsk_soft_bits(rng, bits, 5), length) == payload
    assert code.decode(bpsk_soft_bits(rng, bits, -9), length) is None


@pytest.mark.parametrize(
    "data",
    [
        ALIST.encode(),
        ALIST.replace(" 0", "").encode(),
        ALIST.replace("\n", "\r\n").encode("utf-16"),
        ("# Hamming\n" + ALIST.replace(" ", "\t") + "\n\n").encode("utf-8-sig"),
    ],
)
def test_alist_files_as_programs_save_them(tmp_path, data):
    (tmp_path / "h.alist").write_bytes(data)
    assert LdpcCode.from_alist(tmp_path / "h.alist") == HAMMING


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (ALIST, "", "must begin with"),
        ("7 3", "999999999 3", "ends within the weights"),
        ("7 3", "7 3.5", "line 1 has '3.5'"),
        ("2 0 0", "-2 0 0", "line 10 has '-2'"),
        ("4 4 4", "4 4 3", "add up to 12, but those of its 3 rows to 11"),
        ("3 4\n2", "2 4\n2", "a weight is above"),
        ("2 3 4 7\n", "", "call for 24 indices, counted from 1, but it has 20"),
        ("3 0 0", "4 0 0", "column 7 lists row 4 of only 3"),
        ("1 3 0", "1 1 0", "column 2 lists row 1 twice"),
        ("1 2 4 5", "1 2 4 6", "row 1 and of column 5 disagree"),
    ],
)
def test_a_malformed_alist_file_is_explained(tmp_path, old, new, message):
    (tmp_path / "h.alist").write_text(ALIST.replace(old, new, 1))
    with pytest.raises(ValueError, match=f"h.alist' is not a valid alist file: .*{message}"):
        LdpcCode.from_alist(tmp_path / "h.alist")


def test_a_code_is_a_value():
    code = LdpcCode.nr(k=100, n=200)
    assert code == eval(repr(code)) != LdpcCode.nr(100, 200, base_graph=1)
    assert (str(code), code.rate, len({code, HAMMING})) == ("LDPC (200,100)", Fraction(1, 2), 2)
    assert code.encode([]).size == code.decode([]).size == HAMMING.encode([]).size == 0


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: LdpcCode("1 2 0"), "parity_check must be rows of 0 and 1"),
        (lambda: LdpcCode(2 * sparse.eye(2, 4)), "only 0 and 1"),
        (lambda: LdpcCode("000"), "number of ones"),
        (lambda: LdpcCode(HAMMING.parity_check.T), "transposed"),
        (lambda: LdpcCode(sparse.eye(2, 70000)), "columns .* 2 to 65536"),
        (lambda: LdpcCode(np.ones((128, 2))), "column weight .* 1 to 127"),
        (lambda: LdpcCode.nr(8449, 20000), "k must be .* 12 to 8448"),
        (lambda: LdpcCode.nr(200, 100), "n must be .* 201 to 65536"),
        (lambda: LdpcCode.nr(4000, 8000, 2), "k, for base graph 2, .* 3840"),
        (lambda: HAMMING.decode([1.5] * 8), "whole words of 7"),
        (lambda: HAMMING.decode(HAMMING.encode([1, 0, 1, 0])), "takes LLRs"),
        (lambda: HAMMING.decode([], 0), "iterations .* 1 to 1000"),
        (lambda: HAMMING.decode([], method="flooding"), "method must be one of"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()
