import json
import runpy

import numpy as np
import pytest
from gnuradio.commexam import BlockCode

from support import ROOT, assert_rate, bpsk_soft_bits, data_path, random_bits

SMALL = {
    "own": BlockCode("1101001011; 0110110010; 1011100110; 0001111101"),
    "parity": BlockCode.parity(7),
    "hamming reversed": BlockCode.cyclic(15, "1 + X^3 + X^4", systematic=False),
    "hamming extended": BlockCode.hamming(extended=True),
    "bch 15 7": BlockCode.bch(15, 7),
    "bch 15 5": BlockCode.bch(15, 5).systematic("left"),
    "golay": BlockCode.golay(),
}
small_codes = pytest.mark.parametrize("code", SMALL.values(), ids=SMALL)


def with_errors(rng, code, weights):
    messages = random_bits(rng, (len(weights), code.k))
    errors = rng.permuted(np.arange(code.n) < np.array(weights)[:, None], axis=1)
    return messages, code.encode(messages).reshape(errors.shape) ^ errors


@small_codes
def test_every_method_equals_brute_force(rng, code):
    words = random_bits(rng, (300, code.n))
    gaps = (words[:, None] != code.codebook).sum(axis=2).min(axis=1)
    cases = [(method, limit) for method in ("syndrome", "search") for limit in (0, None, code.n)]
    cases += [("algebraic", limit) for limit in (0, 1, None) if code.designed_distance]
    for method, limit in cases:
        result = code.correct(words, method, limit)
        beyond = gaps > (code.corrects if limit is None else limit)
        assert np.array_equal(result.detected, beyond), (method, limit)
        assert np.array_equal(result.corrected, np.where(beyond, 0, gaps))
        assert np.array_equal(result.corrected, (result.codewords != words).sum(axis=1))
        assert np.array_equal(code.encode(result.messages[~beyond]), result.codewords[~beyond].flat)


@small_codes
def test_soft_decoding_equals_brute_force(rng, code):
    soft = rng.normal(size=(101, code.n)).astype(np.float32)
    best = code.codebook[(soft.astype(float) @ code.codebook.T).argmax(axis=1)]
    for scale in (1e-9, 1, 1e9):
        assert np.array_equal(code.encode(code.decode_soft(soft * scale)), best.flat)
    assert code.decode_soft([]).size == code.decode([]).size == code.encode([]).size == 0


def test_soft_decoding_of_a_long_parity_code_flips_the_weakest_bit(rng):
    soft = rng.normal(size=(50, 100))
    bits = soft > 0
    bits[np.arange(50), abs(soft).argmin(axis=1)] ^= bits.sum(axis=1) % 2 == 1
    assert np.array_equal(BlockCode.parity(99).decode_soft(soft), bits[:, :99].flat)


@pytest.mark.parametrize(
    ("n", "k", "t"), [(3, 1, 1), (63, 7, 15), (127, 64, 10), (255, 131, 18), (1023, 923, 10)]
)
def test_bch_corrects_its_t_errors_and_gives_only_codewords(rng, n, k, t):
    code, weights = BlockCode.bch(n, k), np.arange(200) % (t + 3)
    messages, received = with_errors(rng, code, weights)
    result, few = code.correct(received, "algebraic"), weights <= t
    assert np.array_equal(result.messages[few], messages[few])
    assert np.array_equal(result.corrected[few], weights[few])
    assert not code.syndrome(result.codewords[~result.detected]).any()
    assert np.array_equal(result.codewords[result.detected], received[result.detected])


def test_extended_golay_detects_four_errors_and_keeps_the_message_bits(rng):
    code = BlockCode.golay(extended=True)
    _, received = with_errors(rng, code, [4] * 500)
    result = code.correct(received)
    assert result.detected.all()
    assert np.array_equal(result.messages, received[:, 11:23])
    assert len(code.coset_leaders(code.syndrome(received[0]))) == 6


def test_a_long_repetition_code_takes_the_majority(rng):
    words = random_bits(rng, (40, 101))
    assert np.array_equal(BlockCode.repetition(101).decode(words), words.sum(axis=1) > 50)


def test_a_satellites_own_golay_matrix(rng):
    """The header of au03: 12 parity bits, each over a mask of the 12 data bits that follow."""
    masks = [int(row, 16) for row in ["8ED", "1DB", "3B5", "769", "ED1", "DA3"]]
    masks += [int(row, 16) for row in ["B47", "68F", "D1D", "A3B", "477", "FFE"]]
    code = BlockCode.from_parity_check([f"{0x800 >> i:012b}{m:012b}" for i, m in enumerate(masks)])
    data = 7 << 8 | 112
    header = [(data & mask).bit_count() % 2 for mask in masks] + list(map(int, f"{data:012b}"))
    assert code.min_distance == 8
    assert code.encode(header[12:]).tolist() == header
    assert code.decode(header ^ rng.permutation(np.arange(24) < 3)).tolist() == header[12:]


def test_soft_repetition_is_as_good_as_no_code(rng):
    code, bits = BlockCode.repetition(4), random_bits(rng, 100_000)
    soft = bpsk_soft_bits(rng, code.encode(bits), 4 - 10 * np.log10(4))
    assert_rate(np.sum(code.decode_soft(soft) != bits), len(bits), 0.012501)


@pytest.mark.parametrize("name", ["bch_7_4", "bch_15_11", "bch_15_7", "bch_31_16", "bch_63_45"])
def test_bch_is_within_a_tenth_of_a_db_of_the_published_curve(rng, name):
    """4000 wrong words here and 1000 there give about 0.025 dB of standard deviation."""
    script = runpy.run_path(str(ROOT / "benchmarks/bch_curves.py"))
    curves = json.loads(data_path("curves/aff3ct_reference_curves.json").read_text())["curves"]
    offsets = script["offsets_db"](name, curves[name]["points"], 5.0, 4000, rng)
    assert np.abs(offsets).max() < 0.1


@pytest.mark.parametrize(
    ("decode", "message"),
    [
        (lambda: BlockCode.bch(127, 64).decode([], "syndrome"), r"2\^63 syndromes.* 2\^20"),
        (lambda: BlockCode.bch(127, 64).decode([], correct_up_to=11), "correct_up_to <= 10"),
        (lambda: BlockCode.bch(127, 64).extended().decode([]), "syndrome.*algebraic.*search"),
        (lambda: BlockCode.bch(63, 45).decode_soft([]), "soft decoding needs k <= 16"),
        (lambda: BlockCode.golay().decode([], "algebraic"), "needs a BCH code"),
        (lambda: BlockCode.golay().decode([], "guess"), "method must be one of"),
        (lambda: BlockCode.golay().decode([], correct_up_to=-1), "correct_up_to .* 0 to 23"),
        (lambda: BlockCode.golay().decode([0] * 24), "whole words of 23"),
        (lambda: BlockCode.golay().decode([0.5] * 23), "0 or 1"),
    ],
)
def test_what_cannot_be_decoded_is_named(decode, message):
    with pytest.raises(ValueError, match=message):
        decode()
