"""`ber` on fading, antennas and impairments, and channels that were measured."""

import numpy as np
import pytest
from gnuradio.commexam import Channel, lab
from scipy import integrate, special, stats


def q(x):
    return special.erfc(x / 2**0.5) / 2


def over(density, ebn0_db):
    """BPSK, averaged over a density of the power gain."""
    snr = 10 ** (ebn0_db / 10)
    return integrate.quad(lambda g: q((2 * snr * g) ** 0.5) * density(g), 0, 40, points=[0.1, 1])[0]


def branches(count):
    return stats.gamma(count, scale=1 / count).pdf


K = 10**0.6
CASES = {
    "bpsk-rician:k_db=6": over(stats.ncx2(2, 2 * K, scale=1 / (2 * K + 2)).pdf, 8),
    "qpsk-alamouti": over(branches(2), 8),
    "qpsk-alamouti:rx=2": over(branches(4), 8),
    "qpsk-mimo:tx=2:rx=2:detector=zf": over(stats.expon(scale=1 / 2).pdf, 8),
    "bpsk-rayleigh-selection:diversity=2": over(
        lambda g: 4 * np.exp(-2 * g) * (1 - np.exp(-2 * g)), 8
    ),
    "bpsk:phase=0.8": q((2 * 10**0.8) ** 0.5 * np.cos(0.8)),
    "bpsk-bsc:p=0.02": 0.02,
    "qpsk-ofdm-eva:sample_rate=2M": None,
    "qpsk-ofdm:frequency_offset=0.001": None,
    "qpsk-ofdm-rayleigh:doppler=0.002": None,
    "bpsk-rayleigh-egc:diversity=2": None,
}


@pytest.mark.parametrize("name", CASES)
def test_a_closed_form_lies_in_the_interval(name):
    (point,) = lab.ber(name, 8, errors=3000, max_bits=2e6, confidence=0.999, workers=1).points
    if CASES[name] is not None:
        assert point.theory == pytest.approx(CASES[name], rel=1e-3)
    slack = 1.1 if point.theory_kind == "approximation" else 1
    assert point.ber_low / slack < point.theory < point.ber_high * slack


def test_the_detectors_of_spatial_multiplexing_come_in_their_order():
    names = [f"qpsk-mimo:tx=4:rx=4:detector={each}" for each in ("ml", "mmse", "zf")]
    ml, mmse, zf = lab.ber(names, 10, max_bits=2e5, errors=10**6, workers=1).points
    assert ml.ber_high < mmse.ber_low and mmse.ber_high < zf.ber_low


def test_any_option_can_be_the_axis():
    sweep = lab.ber("16qam", 12, vary="backoff_db=2,6,20", max_bits=2e5, workers=1)
    assert [point.varied for point in sweep.points] == [2, 6, 20]
    assert sweep.points[0].ber_low > sweep.points[1].ber_high > sweep.points[2].ber_high
    assert lab.ber("qpsk", esn0_db=6, workers=1).points[0].ebn0_db == pytest.approx(2.99, abs=0.01)


def test_a_measured_channel_predicts_another_scheme(tmp_path):
    room, path = {"echoes": [1, 0, 0.4j, 0, -0.2], "frequency_offset": 1e-3}, tmp_path / "room.json"

    def test(scheme, channel):
        return lab.bert.receive(scheme, channel(lab.bert.transmit(scheme, 3e5, [0])))

    test("qpsk", Channel(0.05, seed=1, **room)).save_channel(path)
    (real,) = test("16qam", Channel(0.05, seed=2, **room)).points
    (replayed,) = test("16qam", Channel(replay=path, seed=3)).points
    assert replayed.ebn0_db == pytest.approx(real.ebn0_db, abs=0.5)
    assert replayed.ber == pytest.approx(real.ber, rel=0.25)
    assert "taps" in lab.ber("16qam-mmse", 9, channel=str(path), workers=1).points[0].channel
