import numpy as np
from gnuradio.commexam._items import pack, unpack
from hypothesis import given
from hypothesis import strategies as st


@given(st.integers(1, 10), st.lists(st.integers(0, 1023), max_size=40))
def test_words_have_their_first_bit_highest(width, numbers):
    words = [number % (1 << width) for number in numbers]
    bits = [int(bit) for word in words for bit in f"{word:0{width}b}"]
    assert unpack(np.array(words, np.uint16), width).tolist() == bits
    assert pack(np.array(bits, np.uint8), width).tolist() == words
