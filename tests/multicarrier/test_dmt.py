import itertools

import numpy as np
import pytest
from gnuradio import commexam as cx

from support import Worked, random_bits, rate_interval, run_example

METHODS = ("gap", "water-filling", "levin-campello")
# 6 E / d^2 of BPSK, QPSK, 8-QAM, 16-QAM, 32-cross...
ENERGIES = 1.5 * np.array([0, 1, 2, 3 + 3**0.5, 10, 20, 42, 82, 170, 330, 682])


def test_dmt_bit_loading():
    worked = Worked("dmt-bit-loading")
    given = worked.given
    hertz = given["first_tone_hz"] + given["spacing_hz"] * np.arange(given["tones"])
    snr_db = 30 * np.exp(-1.5 * hertz / 1.1e6)
    gap = cx.snr_gap(given["symbol_error"])
    loading = cx.DmtLoading.from_snr(snr_db, "gap", symbol_error=given["symbol_error"])
    alternative = np.floor(cx.tone_capacity(snr_db, given["alternative_gap"])).sum()
    worked.check(
        first_three_snr_db=snr_db[:3],
        last_snr_db=snr_db[-1],
        gap=gap,
        gap_db=10 * np.log10(gap),
        bits_per_tone=loading.bits,
        total_bits=loading.total_bits,
        bit_rate=loading.total_bits / given["symbol_period"],
        total_bits_nearest=cx.tone_capacity(snr_db, gap).round().sum(),
        total_bits_unrounded=cx.tone_capacity(snr_db, gap).sum(),
        alternative_total_bits=alternative,
        alternative_bit_rate=alternative / given["symbol_period"],
    )


def test_water_filling_fills_to_one_level(rng):
    snr_db = rng.uniform(-10, 20, 50)
    powers, floors = cx.water_filling(snr_db, gap=4), 4 / 10 ** (snr_db / 10)
    levels = (powers + floors)[powers > 0]
    assert powers.sum() == pytest.approx(50)
    assert np.ptp(levels) < 1e-9
    assert floors[powers == 0].min() >= levels[0]


def test_levin_campello_equals_a_search_of_every_loading(rng):
    tables = np.array(list(itertools.product(range(11), repeat=4)))
    for _ in range(20):
        snr_db = rng.uniform(3, 36, 4)
        needs = ENERGIES[tables] @ 10 ** (-snr_db / 10)
        most = tables.sum(axis=1)[needs * cx.snr_gap(1e-5) <= 4].max()
        assert cx.DmtLoading.from_snr(snr_db, symbol_error=1e-5).total_bits == most
        cheapest = tables[np.where(tables.sum(axis=1) == 17, needs, np.inf).argmin()]
        assert cx.DmtLoading.from_snr(snr_db, bit_rate=17).bits.tolist() == cheapest.tolist()


@pytest.mark.parametrize("method", METHODS)
def test_a_bit_rate_is_met_with_all_the_power(method):
    snr_db = np.linspace(35, 0, 100)
    loading = cx.DmtLoading.from_snr(snr_db, method, bit_rate=1.2e6, symbol_rate=4000)
    best = cx.DmtLoading.from_snr(snr_db, bit_rate=300)
    assert (loading.total_bits, loading.powers.mean()) == (300, pytest.approx(1))
    assert best.symbol_errors(snr_db).max() <= loading.symbol_errors(snr_db).max() < 1e-4


@pytest.mark.parametrize("method", METHODS)
def test_tones_that_barely_carry_bpsk_still_meet_the_target(method):
    snr_db = np.full(30, 10 * np.log10(1.01 * cx.snr_gap(1e-6)))
    loading = cx.DmtLoading.from_snr(snr_db, method, symbol_error=1e-6)
    assert loading.total_bits == 20
    assert loading.symbol_errors(snr_db).max() <= 1e-6


@pytest.mark.parametrize("method", METHODS)
def test_a_loaded_link_meets_its_error_rate(rng, method):
    line, deviation, count = [0.5, 0.48], 0.02, 4000
    gains = np.fft.rfft(line, 128)[1:-1]
    snr_db = 20 * np.log10(abs(gains) / deviation)
    loading = cx.DmtLoading.from_snr(snr_db, method, symbol_error=0.01)
    assert set(loading.bits) >= set(range(2, 10))
    bits = random_bits(rng, count * loading.total_bits)
    sent = loading.modulate(bits, cp_len=1)
    assert sent.dtype == np.float32
    assert np.mean(sent**2) == pytest.approx(126 / 128, rel=0.01)
    received = np.convolve(sent, line)[:-1] + deviation * rng.standard_normal(len(sent))
    wrong = (loading.demodulate(received, 1, loading.gains(line)) != bits).reshape(count, -1)
    sizes = loading.bits[loading.bits > 0]
    errors = np.logical_or.reduceat(wrong, sizes.cumsum() - sizes, axis=1).sum(axis=0)
    assert rate_interval(errors.sum(), count * len(sizes)).high < 0.01
    assert rate_interval(errors.max(), count).low < 0.01
    if method == "levin-campello":  # it leaves no margin unused
        assert errors.mean() / count > 0.007

    measured_gains, measured_db = loading.measure(bits, received, 1)
    used = loading.bits > 0
    np.testing.assert_allclose(measured_gains[used], gains[used], atol=2e-3)
    np.testing.assert_allclose(measured_db[used], snr_db[used], atol=0.4)


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda: cx.DmtLoading([11]), "bits must hold integers from 0 to 10"),
        (lambda: cx.DmtLoading([0, 0]), "not all 0"),
        (lambda: cx.DmtLoading([2, 2], [1, 0]), "powers must be above 0"),
        (lambda: cx.DmtLoading.from_snr([20]), "one target"),
        (lambda: cx.DmtLoading.from_snr([-9], symbol_error=1e-6), "snr_db is too low"),
        (lambda: cx.DmtLoading.from_snr([20], bit_rate=11), "bit_rate must be a number from 1 to"),
        (lambda: cx.DmtLoading.from_snr([np.nan], bit_rate=1), "snr_db must be"),
        (lambda: cx.DmtLoading([2]).demodulate([1j], 0), "samples must be real"),
        (lambda: cx.dmt_demodulator(cx.DmtLoading([2]), 0, [1, 1]), "gains must be 1 number"),
        (lambda: cx.dmt_modulator(cx.DmtLoading([2]), 5), "cp_len must be an integer from 0 to 4"),
    ],
)
def test_bad_parameters_are_named(make, complaint):
    with pytest.raises(ValueError, match=complaint):
        make()


def test_the_bit_loading_example(tmp_path):
    lines = run_example("dmt_bit_loading.py", tmp_path / "dmt.png").splitlines()
    gap, water, best, error_rate = (float(line.split()[-1]) for line in lines)
    assert 4 < gap < water < best
    assert 5e-4 < error_rate <= 1e-3
    assert (tmp_path / "dmt.png").stat().st_size > 10_000
