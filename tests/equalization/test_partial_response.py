import numpy as np
import pytest
from gnuradio import commexam as cx

from support import assert_rate, noise, q_function, random_bits

POLYNOMIALS = [
    "duobinary",
    "modified duobinary",
    (-1, 2, -1),
    (2, 1, -1),
    (2, 2),
    (3, 1),
    (2, 1),
    [5],
]


def test_duobinary_follows_the_textbook_rule(rng):
    bits = random_bits(rng, 200)
    symbols = 2.0 * np.r_[0, np.bitwise_xor.accumulate(bits)] - 1
    assert cx.PartialResponse().encode(bits).tolist() == (symbols[1:] + symbols[:-1]).tolist()
    assert cx.PartialResponse().encode(bits, filtered=False).tolist() == symbols[1:].tolist()


@pytest.mark.parametrize("polynomial", POLYNOMIALS)
@pytest.mark.parametrize(("order", "precode"), [(2, None), (4, None), (8, None), (4, False)])
def test_levels_are_filtered_symbols_and_decode_both_ways(rng, polynomial, order, precode):
    response, bits = cx.PartialResponse(polynomial, order, precode), random_bits(rng, 1800)
    levels, terms = response.encode(bits), response.polynomial
    filtered = np.convolve(response.encode(bits, filtered=False), terms, "valid")
    assert levels[len(terms) - 1 :] == pytest.approx(filtered, abs=1e-5)
    for detection in "sequence", "symbol":
        noisy = levels + noise(rng, len(levels), 1e-3)
        assert response.decode(noisy, detection).tolist() == bits.tolist()


def test_levels_occur_with_their_probabilities(rng):
    response = cx.PartialResponse("dicode", order=4)
    levels, counts = np.unique(response.encode(random_bits(rng, 400_000)).real, return_counts=True)
    assert levels == pytest.approx(response.levels)
    assert response.probabilities * 16 == pytest.approx([1, 2, 3, 4, 3, 2, 1])
    assert counts / counts.sum() == pytest.approx(response.probabilities, rel=0.04)
    assert response.probabilities @ response.levels**2 == pytest.approx(response.mean_energy)


def test_duobinary_error_rates(rng):
    response, bits = cx.PartialResponse(), random_bits(rng, 400_000)
    samples = response.encode(bits) + noise(rng, len(bits), 0.4)
    distance = (2 / 0.4) ** 0.5
    by_symbol = np.count_nonzero(response.decode(samples, "symbol") != bits)
    assert_rate(by_symbol, len(bits), 1.5 * q_function(distance) - q_function(3 * distance) / 2)
    bound = 4 * q_function(2**0.5 * distance)  # the union bound over the closest events
    assert 0.6 * bound < np.mean(response.decode(samples) != bits) < bound


def test_only_precoding_stops_an_error_from_spreading():
    bits = np.arange(100) % 2
    for precode, errors in (True, 1), (False, 90):
        response = cx.PartialResponse(precode=precode)
        samples = response.encode(bits)
        samples[10] += 2 if samples[10].real <= 0 else -2
        assert np.count_nonzero(response.decode(samples, "symbol") != bits) == errors


def test_modified_duobinary_has_nulls_at_both_edges():
    frequencies = np.array([0, 0.1, 0.25, 0.5, 0.6])
    expected = 2j * np.sin(2 * np.pi * frequencies) * (frequencies <= 0.5)
    assert cx.PartialResponse("modified_duobinary").spectrum(frequencies) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("polynomial", ([1, 0.5],)),
        ("polynomial", ("1 1j",)),
        ("polynomial", ("tribinary",)),
        ("polynomial", ([1] * 5, 16)),
        ("order", ("duobinary", 3)),
        ("no precoder", ([2, 1], 4, True)),
    ],
)
def test_bad_input_is_named(name, arguments):
    with pytest.raises(ValueError, match=name):
        cx.PartialResponse(*arguments)
