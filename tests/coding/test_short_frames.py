"""The kernels for one short frame, against the plain forms."""

import numpy as np
import pytest
from gnuradio import commexam as cx
from gnuradio.commexam.coding.polar import plain

from support import noise


@pytest.mark.parametrize("generators", ["171 133", "133 171 165", "561 753", "247 371"])
@pytest.mark.parametrize("bits", [1, 9, 500])
def test_a_terminated_frame_takes_the_textbook_s_path(generators, bits, rng):
    code = cx.ConvolutionalCode(generators, termination="terminated")
    sent = code.encode(rng.integers(0, 2, bits))
    llrs = rng.normal(2.0 * sent - 1, 1.5).astype(np.float32)
    llrs[::17] *= 300
    words = np.arange(1 << code.n)[:, None] >> np.arange(code.n)[::-1] & 1
    steps = cx.viterbi_steps(code.trellis, llrs.astype(float).reshape(-1, code.n) @ -words.T, 0, 0)
    assert code.decode(llrs).tolist() == steps.inputs[:bits].tolist()


@pytest.mark.parametrize("list_size", [1, 3, 8])
@pytest.mark.parametrize("n", [2, 16, 128])
def test_polar_words_alone_and_together_with_any_frozen_set(n, list_size, rng):
    for _ in range(4):
        frozen = rng.choice(n, rng.integers(n), replace=False)
        code, llrs = cx.PolarCode(n, n - len(frozen), frozen=frozen), rng.normal(size=(3, n))
        is_frozen = np.isin(np.arange(n), frozen)
        expected = [
            plain.decode(row, is_frozen, list_size, False)[0][0][~is_frozen] for row in llrs
        ]
        assert code.decode(llrs, list_size).tolist() == np.ravel(expected).tolist()
        assert code.decode(llrs[0], list_size).tolist() == expected[0].tolist()


@pytest.mark.parametrize("count", [31, 32, 1001])
def test_max_log_16qam_is_the_difference_of_the_least_distances(count, rng):
    qam, symbols = cx.Constellation.named("16qam"), noise(rng, count)
    labels = np.arange(16)[:, None] >> np.arange(4)[::-1] & 1
    for spoilt in False, True:
        symbols[-1] *= not spoilt
        squares = abs(symbols[:, None, None] - qam.by_label[:, None]) ** 2
        zero, one = (np.where(labels == bit, squares, np.inf).min(axis=1) for bit in (0, 1))
        found = qam.soft_demap(np.r_[symbols[:-1], np.nan] if spoilt else symbols, 0.2, "max-log")
        assert found == pytest.approx((zero - one).ravel() / 0.2, abs=1e-4)
