from math import comb

import numpy as np
import pytest
from gnuradio.commexam import BlockCode
from hypothesis import given
from hypothesis import strategies as st

from support import random_bits


def words_of(code):
    return set(map(bytes, code.codebook))


@st.composite
def codes(draw):
    """An identity and random columns, mixed by row additions and shuffled."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    k, r = draw(st.integers(1, 7)), draw(st.integers(1, 7))
    mixing = np.tril(rng.integers(0, 2, (k, k)), -1) + np.eye(k, dtype=int)
    rows = mixing @ np.c_[np.eye(k, dtype=int), rng.integers(0, 2, (k, r))] % 2
    return BlockCode(rng.permutation(rows, axis=1))


@given(codes())
def test_any_code_agrees_with_its_list_of_words(code):
    messages = np.arange(1 << code.k)[:, None] >> np.arange(code.k)[::-1] & 1
    book = messages @ code.generator % 2
    assert np.array_equal(code.codebook, book)
    assert np.array_equal(code.encode(messages), book.ravel())
    assert np.array_equal(code.decode(book), messages.ravel())
    assert not (book @ code.parity_check.T % 2).any()
    assert code.weight_distribution == tuple(np.bincount(book.sum(axis=1), minlength=code.n + 1))
    assert BlockCode.from_codebook(book) == code
    assert repr(code).startswith("<") or code == eval(repr(code))
    assert words_of(BlockCode.from_codebook(book[::-1])) == words_of(code)
    assert words_of(BlockCode.from_parity_check(code.parity_check)) == words_of(code)


def test_the_identity_may_be_on_either_side():
    p = np.array([[1, 0, 0], [0, 1, 1], [1, 1, 1], [1, 0, 1]])
    for g, h in (
        (np.c_[np.eye(4), p], np.c_[p.T, np.eye(3)]),
        (np.c_[p, np.eye(4)], np.c_[np.eye(3), p.T]),
    ):
        assert BlockCode(g) == BlockCode.from_parity_check(h) == BlockCode(g, h)
    left = BlockCode.cyclic(7, "1 + X + X^3", identity="left")
    assert np.array_equal(left.generator[:, :4], np.eye(4))
    assert left.systematic("right") == BlockCode.hamming()


def test_hammings_own_matrix_gives_the_place_of_the_error():
    code = BlockCode.from_parity_check("0001111; 0110011; 1010101; 1101001")
    assert code.encode([1, 0, 1, 1]).tolist() == [0, 1, 1, 0, 0, 1, 1]
    assert np.array_equal(code.syndrome_table[1:], np.eye(7))


def test_the_syndrome_of_a_cyclic_code_is_the_remainder():
    code = BlockCode.cyclic(7, "1 + X + X^3", systematic=False)
    assert code.syndrome("0000001").tolist() == [1, 0, 1]


def test_golay_weights():
    half = {0: 1, 7: 253, 8: 506, 11: 1288}
    both = half | {23 - weight: count for weight, count in half.items()}
    assert BlockCode.golay().weight_distribution == tuple(both.get(w, 0) for w in range(24))
    extended = BlockCode.golay(extended=True)
    assert extended.weight_distribution[::4] == (1, 0, 759, 2576, 759, 0, 1)
    assert (extended.detects, extended.corrects, extended.generator_polynomial) == (7, 3, None)


def test_long_codes_are_counted_exactly():
    weights = BlockCode.hamming(8).weight_distribution
    assert (weights[:4], sum(weights)) == ((1, 0, 0, 255 * 254 // 6), 2**247)
    assert BlockCode.parity(99).weight_distribution[50] == comb(100, 50)
    assert BlockCode.hamming(5, extended=True).min_distance == 4


@pytest.mark.parametrize(
    ("n", "k", "t", "octal"),
    [
        (15, 7, 2, 0o721),
        (15, 5, 3, 0o2467),
        (31, 16, 3, 0o107657),
        (31, 11, 5, 0o5423325),
        (63, 45, 3, 0o1701317),
        (127, 113, 2, 0o41567),
        (255, 239, 2, 0o267543),
    ],
)
def test_bch_generators_are_the_tabulated_ones(n, k, t, octal):
    code = BlockCode.bch(n, k)
    assert "".join(map(str, code.generator_polynomial[::-1])) == f"{octal:b}"
    assert code == BlockCode.cyclic(n, octal)
    assert code.min_distance == code.designed_distance == 2 * t + 1


def test_only_bch_codes_have_a_designed_distance():
    assert BlockCode.cyclic(15, "1 + X^3 + X^4").designed_distance == 3
    assert BlockCode.cyclic(15, "1 + X + X^2 + X^3 + X^4").designed_distance is None
    assert BlockCode.golay().designed_distance is None
    assert BlockCode.bch(127, 64).corrects == 10


def test_concatenation_fills_words_of_both_codes(rng):
    outer, inner = BlockCode.hamming(), BlockCode.parity(3)
    code, bits = BlockCode.concatenated(outer, inner), random_bits(rng, 120)
    assert (code.n, code.k) == (28, 12)
    assert np.array_equal(code.encode(bits), inner.encode(outer.encode(bits)))


@pytest.mark.parametrize(
    "typed",
    [
        "[1 0 1; 0 1 1]",
        "101\n011",
        ["101", "011"],
        "[[1,0,1],[0,1,1]]",
        "1 0 | 1; 0 1 | 1",
        "101 011",
    ],
)
def test_matrices_as_people_type_them(typed):
    assert BlockCode(typed).generator.tolist() == [[1, 0, 1], [0, 1, 1]]


@pytest.mark.parametrize(
    "typed",
    [
        "1 + X^3 + X^4",
        "x**4+x**3+1",
        "g(D) = 1 + D³ + D⁴",
        "X^{4} + X3 + X^0",
        "10011 0",
        0o31,
        "0o31",
        "0x19",
        "[1;0;0;1;1]",
        [[1], [0], [0], [1], [1]],
    ],
)
def test_polynomials_as_people_type_them(typed):
    assert BlockCode.cyclic(15, typed).generator_polynomial.tolist() == [1, 0, 0, 1, 1]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: BlockCode("1100; 0110; 1010"), "rank-deficient: its 3 rows have rank 2"),
        (lambda: BlockCode("10; 01; 11"), "rank-deficient"),
        (lambda: BlockCode("000"), "rank-deficient"),
        (lambda: BlockCode("10; 01"), "more columns than rows"),
        (lambda: BlockCode("1 0 2"), "generator must be rows of 0 and 1"),
        (lambda: BlockCode([[1, 0], [1]]), "generator"),
        (lambda: BlockCode(np.ones((1, 1025))), "2 to 1024"),
        (lambda: BlockCode("111", "110"), "parity_check must be 2 independent rows"),
        (lambda: BlockCode("111", "110; 001"), "does not fit"),
        (lambda: BlockCode.from_parity_check("10; 01"), "rank of parity_check"),
        (lambda: BlockCode.from_parity_check("000"), "rank of parity_check"),
        (lambda: BlockCode.from_codebook("000; 011; 101; 111"), "not linear"),
        (lambda: BlockCode.from_codebook("000; 011; 101"), "2, 4, 8"),
        (lambda: BlockCode.cyclic(8, "1 + X + X^3"), r"1 \+ X \+ X\^3 does not divide X\^8 \+ 1"),
        (lambda: BlockCode.cyclic(7, "X + X^2"), "does not divide"),
        (lambda: BlockCode.cyclic(7, "1 + X^9"), "degree of polynomial .* 1 to 6"),
        (lambda: BlockCode.cyclic(7, "1 + X + X"), "each power once"),
        (lambda: BlockCode.cyclic(7, "1 + 2X"), "2x. is not a term"),
        (lambda: BlockCode.cyclic(7, 1011), r'If you meant "1 \+ X \+ X\^3"'),
        (lambda: BlockCode.cyclic(15, 721), r'If you meant "1 \+ X\^4 \+ X\^6'),
        (lambda: BlockCode.cyclic(7, "13"), "0o13 for octal"),
        (lambda: BlockCode.hamming().decode_soft(np.uint8([1, 1, 0, 1, 0, 0, 0])), "takes LLRs"),
        (lambda: BlockCode.cyclic(7, "000"), "not all 0"),
        (lambda: BlockCode.cyclic(7, "1 + X", identity="up"), "identity must be one of"),
        (lambda: BlockCode("1100; 0011").systematic(), "dependent"),
        (lambda: BlockCode.bch(15, 8), r"k must be one of \[11, 7, 5, 1\]"),
        (lambda: BlockCode.bch(16, 8), "n must be one of"),
        (lambda: BlockCode.hamming(11), "parity_bits .* 2 to 10"),
        (lambda: BlockCode.concatenated(BlockCode.bch(63, 45), BlockCode.bch(31, 16)), "1024"),
        (lambda: BlockCode.bch(127, 64).min_distance, "at most 24"),
        (lambda: BlockCode.bch(127, 64).codebook, "1 to 16"),
        (lambda: BlockCode.bch(127, 64).syndrome_table, "1 to 16"),
        (lambda: BlockCode.bch(127, 64).coset_leaders([0] * 63), r"2\^63 syndromes"),
        (lambda: BlockCode.hamming().coset_leaders("10"), "syndrome must be 3 bits"),
        (lambda: BlockCode.hamming().encode([1, 2]), "0 or 1"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize("typed", ["1011", 13])
def test_digits_with_two_readings_say_which_was_taken(typed):
    with pytest.warns(UserWarning, match=r'as 1 \+ X\^2 \+ X\^3. If you meant "1 \+ X \+ X\^3"'):
        assert BlockCode.cyclic(7, typed).generator_polynomial.tolist() == [1, 0, 1, 1]


def test_commas_separate_rows_if_they_are_words_and_bits_if_they_are_single():
    assert BlockCode("1011, 0110") == BlockCode([[1, 0, 1, 1], [0, 1, 1, 0]])
    assert BlockCode("1, 1, 1") == BlockCode.repetition(3)
