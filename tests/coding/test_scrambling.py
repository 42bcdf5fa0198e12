import numpy as np
import pytest
from gnuradio import commexam, digital
from gnuradio.commexam import Interleaver, Scrambler

from support import random_bits
from support.graphs import through


def test_the_ccsds_sequence_restarts_with_each_frame():
    sequence = Scrambler([1, 3, 5, 8], frame_bits=64).scramble(np.zeros(128))
    assert np.packbits(sequence).tobytes().hex() == 2 * "ff480ec09a0d70bc"


def test_the_scrambler_equals_the_stock_one(rng):
    bits = random_bits(rng, 5000)
    stock = through(bits, digital.additive_scrambler_bb(0x3, 0x7FFF, 14), dtype=np.uint8)
    assert np.array_equal(through(bits, commexam.scrambler()), stock)


def test_soft_bits_are_descrambled_by_their_sign(rng):
    bits, scrambler = random_bits(rng, 999), Scrambler([4, 7], "1011101")
    soft = 3.0 * scrambler.scramble(bits) - 1.5
    assert np.array_equal(scrambler.descramble_soft(soft), 3.0 * bits - 1.5)


def test_a_block_interleaver_spreads_a_burst():
    order = Interleaver.block(rows=8, columns=16)
    hit = np.flatnonzero(order.deinterleave(np.arange(128) // 8 == 5))
    assert hit.tolist() == list(range(5, 128, 16))


def test_a_random_interleaver_is_the_same_everywhere():
    assert Interleaver.random(10, seed=0).permutation.tolist() == [2, 8, 4, 9, 1, 6, 7, 3, 0, 5]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Interleaver([0, 0, 1]), "permutation must hold each integer from 0 to 2 once"),
        (lambda: Interleaver.random(10**12), "length must be an integer from 1 to 4194304"),
        (lambda: Scrambler([0]), "delays must be an integer from 1 to 64"),
        (lambda: Scrambler([1, 3], "000"), "first_bits must be 3 bits, not all 0"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
