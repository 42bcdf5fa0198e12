from decimal import Decimal, localcontext
from math import comb

import numpy as np
import pytest
from gnuradio.commexam import Fsk, frequency_plan
from hypothesis import given
from hypothesis import strategies as st

from support import Worked, assert_rate, noise, q_function, random_bits


def test_fsk4_noncoherent_error_rate():
    example = Worked("fsk4-noncoherent-error-rate")
    fsk = Fsk(example.given["order"])
    es_n0 = example.given["symbol_energy"] / example.given["n0"]
    eb_n0 = es_n0 / fsk.bits_per_symbol
    example.check(
        es_n0=es_n0,
        eb_n0=eb_n0,
        symbol_error=fsk.symbol_error_rate(10 * np.log10(es_n0)),
        bit_error=fsk.bit_error_rate(10 * np.log10(eb_n0)),
    )


@pytest.mark.parametrize("order", [2, 16, 256])
@pytest.mark.parametrize("es_n0", [0.01, 10, 1000])
def test_the_noncoherent_rate_is_the_alternating_sum(order, es_n0):
    with localcontext() as context:
        context.prec = 120
        terms = (
            (-1) ** j * comb(order, j) * (Decimal(es_n0) * (1 - j) / j).exp()
            for j in range(2, order + 1)
        )
        exact = float(sum(terms) / order)
    assert Fsk(order).symbol_error_rate(10 * np.log10(es_n0)) == pytest.approx(exact, 1e-8, 0)


def test_the_coherent_binary_rate_is_3_db_behind_bpsk():
    decibels = np.array([-np.inf, -10, 0, 10, 25, np.inf])
    expected = q_function(10 ** (decibels / 20))
    np.testing.assert_allclose(Fsk(2).bit_error_rate(decibels, coherent=True), expected, 1e-8)


@pytest.mark.parametrize(
    ("fsk", "coherent"),
    [
        (Fsk(2), False),
        (Fsk(4, 13, 2), False),
        (Fsk(32, 32), False),
        (Fsk(4), True),
        (Fsk(8, 4, 0.5), True),
    ],
)
def test_errors_lie_on_the_closed_form(fsk, coherent, rng):
    bits = random_bits(rng, 100_000 * fsk.bits_per_symbol)
    sent = fsk.modulate(bits) * (1 if coherent else np.exp(2j))
    found = fsk.demodulate(sent + noise(rng, len(sent), fsk.sps / 10**0.8), coherent)
    wrong = (found != bits).reshape(100_000, -1)
    assert_rate(wrong.any(axis=1).sum(), 100_000, fsk.symbol_error_rate(8, coherent))
    eb_n0_db = 8 - 10 * np.log10(fsk.bits_per_symbol)
    assert_rate(wrong[:, 0].sum(), 100_000, fsk.bit_error_rate(eb_n0_db, coherent))


def test_the_tones_are_as_stated_and_join_without_a_jump():
    fsk = Fsk(4, 16)
    samples = fsk.modulate([0, 0, 0, 1, 1, 1, 1, 0])
    np.testing.assert_allclose(abs(samples), 1, atol=1e-6)
    each = fsk.tones.repeat(16)
    steps = np.angle(samples[1:] / samples[:-1]) / (2 * np.pi)
    np.testing.assert_allclose(steps, (each[1:] + each[:-1]) / 2, atol=1e-6)


def test_msk4_frequency_plan():
    example = Worked("msk4-frequency-plan")
    plan = frequency_plan(example.given["band_hz"], example.given["order"])
    example.check(symbol_rate=plan.symbol_rate, spacing_hz=plan.spacing, tones_hz=plan.tones)


def test_cpfsk4_frequency_plan():
    example = Worked("cpfsk4-frequency-plan")
    plan = frequency_plan(example.given["band_hz"], example.given["order"], "cpfsk")
    example.check(
        symbol_rate=plan.symbol_rate, cycles_per_symbol=plan.cycles_per_symbol, tones_hz=plan.tones
    )


@given(st.integers(0, 30), st.integers(1, 30), st.integers(2, 8))
def test_no_faster_cpfsk_fits_the_band(low, width, order):
    fewest = next(n for n in range(999) if n * (low + width) >= low * (n + order - 1))
    plan = frequency_plan((low / 10, (low + width) / 10), order, "cpfsk")
    assert plan.cycles_per_symbol == tuple(range(fewest, fewest + order))
    assert plan.tones[-1] == pytest.approx((low + width) / 10)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Fsk(6), "order"),
        (lambda: Fsk(8, 7), "sps .* 8 to 4096"),
        (lambda: Fsk(2, spacing=0.7), "spacing"),
        (lambda: Fsk(2, spacing=0.5).demodulate([1]), "spacing"),
        (lambda: Fsk(2).bit_error_rate(np.nan), "NaN"),
        (lambda: frequency_plan((2, 1), 4), "band"),
        (lambda: frequency_plan((1, 2), 1), "order"),
        (lambda: frequency_plan((1, 2), 4, "qam"), "scheme"),
    ],
)
def test_bad_parameters_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
