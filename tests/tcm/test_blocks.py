import re

import numpy as np
import pytest
from gnuradio import commexam as cx
from gnuradio import digital, trellis

from support import noise, random_bits, run_example
from support.graphs import through


@pytest.mark.parametrize(("name", "variance"), [("8psk", 0.2), ("16qam", 0.09)])
def test_blocks_agree_with_gr_trellis(rng, name, variance):
    code = cx.TcmCode.ungerboeck(name, states=8)
    ours, points = code.trellis, code.constellation.points
    tables = ours.next_state.ravel().tolist(), ours.output.ravel().tolist()
    machine = trellis.fsm(ours.inputs, ours.states, ours.outputs, *tables)
    weights = 1 << np.arange(code.bits_per_symbol)[::-1]
    bits = random_bits(rng, 4000 * len(weights))
    words = (bits.reshape(-1, len(weights)) @ weights).astype(np.uint8)

    sent = through(bits, cx.tcm_encoder(code))
    indices = through(words, trellis.encoder_bb(machine, 0), dtype=np.uint8)
    np.testing.assert_allclose(sent, points[indices], atol=1e-6)

    received = sent + noise(rng, 4000, variance)
    metric = digital.TRELLIS_EUCLIDEAN
    stock = trellis.viterbi_combined_cb(machine, 4000, 0, -1, 1, points.tolist(), metric)
    expected = through(received, stock, dtype=np.uint8)
    assert (expected != words).any()
    found = through(received, cx.tcm_decoder(code)).reshape(-1, len(weights)) @ weights
    assert np.array_equal(found, expected)


def test_a_wrong_code_is_named():
    with pytest.raises(TypeError, match=r"code must be a commexam\.TcmCode"):
        cx.tcm_decoder("8psk")


def test_the_example_shows_the_coding_gain():
    rows = re.findall(r"^ *6 dB +(\S+) +(\S+) +(\S+)$", run_example("tcm_gain.py"), re.M)
    uncoded, four_states, many_states = map(float, rows[0])
    assert uncoded == pytest.approx(2.39e-3, rel=0.1)
    assert many_states < four_states < uncoded / 5
