import numpy as np
import pytest
from gnuradio import commexam
from gnuradio.commexam import lab
from scipy import linalg, special

from support import noise

TAPS = np.array([0.8, 0.5j, -0.3]) / 0.98**0.5


@pytest.mark.parametrize("rule", [commexam.lms, commexam.rls])
def test_the_taps_settle_at_the_wiener_solution(rule, rng):
    sent = 1j ** rng.integers(0, 4, 20_000)
    steps = rule(np.convolve(sent, TAPS) + noise(rng, 20_002, 0.02), sent, ntaps=9)
    h = linalg.convolution_matrix(TAPS, 9)
    wiener = np.linalg.solve(h.conj().T @ h + 0.02 * np.eye(9), h[4].conj())
    assert steps.taps == pytest.approx(wiener, abs=0.06)
    assert steps.errors[5000:].mean() == pytest.approx(1 - (h @ wiener)[4].real, rel=0.1)


def test_the_stages_come_close_to_the_designed_equalizer():
    names = ["qpsk-mmse:ntaps=21", "qpsk | lms", "qpsk | rls"]
    designed, *learnt = lab.ber(names, 6, taps=TAPS, errors=10**6, max_bits=1e6, workers=1).points
    for point in learnt:
        assert designed.ber_low < point.ber < 1.4 * designed.ber


def test_frequency_domain_equalization_has_the_mmse_error_rate():
    (point,) = lab.ber("qpsk | fde", 7, taps=TAPS, errors=10**6, max_bits=1e6, workers=1).points
    snr = 2 * 10**0.7 * 64 / 80
    sinr = 1 / np.mean(1 / (1 + snr * abs(np.fft.fft(TAPS, 64)) ** 2)) - 1
    assert point.ber == pytest.approx(special.erfc((sinr / 2) ** 0.5) / 2, rel=0.08)


def test_on_off_keying_is_3_db_behind_bpsk():
    (point,) = lab.ber("ook", 7, workers=1, confidence=0.999).points
    assert point.ber_low < special.erfc((10**0.7 / 2) ** 0.5) / 2 < point.ber_high


@pytest.mark.parametrize("order", [16, 32])
def test_apsk_is_that_of_gnu_radio_s_dvb_s2_modulator(order):
    from gnuradio import blocks, dtv, gr

    graph, sink = gr.top_block(), blocks.vector_sink_c()
    kind = getattr(dtv, f"MOD_{order}APSK")
    stock = dtv.dvbs2_modulator_bc(dtv.FECFRAME_NORMAL, dtv.C3_4, kind, dtv.INTERPOLATION_OFF)
    graph.connect(blocks.vector_source_b([*range(order)] * 100), stock, sink)
    graph.run()
    points = np.array(sink.data()[:order])
    ours = commexam.Constellation.named(f"{order}apsk").by_label
    assert ours == pytest.approx(points / np.mean(abs(points) ** 2) ** 0.5, abs=1e-4)
