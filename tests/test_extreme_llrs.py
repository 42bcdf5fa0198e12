"""Every soft decoder, with LLRs that are huge, tiny, infinite or nearly all erased."""

import numpy as np
import pytest
from gnuradio import commexam as cx

from support import random_bits
from support.graphs import through

K7 = cx.ConvolutionalCode("171 133", termination="terminated", frame_bits=200)
LDPC, POLAR = cx.LdpcCode.nr(200, 400), cx.PolarCode(512, 200, crc_bits=16)
TURBO, GOLAY = cx.TurboCode.lte(200), cx.BlockCode.golay(True)
STREAM = cx.ConvolutionalCode("171 133")
DECODERS = {
    "viterbi": (K7, K7.decode),
    "viterbi stream": (STREAM, STREAM.decode),
    "bcjr": (K7, lambda llrs: through(np.float32(llrs), cx.bcjr_decoder(K7)) > 0),
    "golay": (GOLAY, GOLAY.decode_soft),
    **{
        f"ldpc {m}": (LDPC, lambda x, m=m: LDPC.decode(x, method=m))
        for m in ("min-sum", "sum-product")
    },
    **{
        f"polar {m}": (POLAR, lambda x, m=m: POLAR.decode(x, method=m))
        for m in ("min-sum", "exact")
    },
    **{
        f"turbo {m}": (TURBO, lambda x, m=m: TURBO.decode(x, method=m))
        for m in ("max-log", "exact")
    },
}
NEED_TRUE_LLRS = "bcjr", "ldpc sum-product", "polar exact", "turbo exact"


@pytest.mark.parametrize("name", DECODERS)
@pytest.mark.parametrize("size", [1e-20, 1e-6, 20, 400, 4e4, 1e9, 1e30, np.inf])
def test_one_wrong_bit_is_corrected_at_any_size(name, size, rng):
    if size < 1 and name in NEED_TRUE_LLRS:
        size = 3  # Tiny LLRs truly say that the word is lost, and these decoders believe them.
    (code, decode), message = DECODERS[name], random_bits(rng, 600)
    signs = 2.0 * code.encode(message) - 1
    signs[[50, 700]] *= -1
    assert np.array_equal(decode(size * signs), message)


@pytest.mark.parametrize("kept", [0, 1, 4, 60, 210, 256])
@pytest.mark.parametrize("code", [LDPC, POLAR], ids=["ldpc", "polar"])
def test_a_word_that_is_mostly_erased_is_right_or_flagged(code, kept, rng):
    messages = random_bits(rng, 200 * code.k).reshape(200, -1)
    llrs = (8.0 * code.encode(messages) - 4).reshape(200, -1)
    llrs[:, kept:] = 0
    for method in "min-sum", "sum-product" if code is LDPC else "exact":
        result = code.correct(llrs, method=method)
        assert not ((result.messages != messages).any(axis=1) & ~result.detected).any()
