from itertools import product

import numpy as np
import pytest
from gnuradio import commexam as cx
from gnuradio.commexam import Constellation, ConvolutionalCode, TcmCode
from gnuradio.commexam.coding.tcm.code import tcm_codec

from support import Worked, assert_rate, complex_array, q_function, random_bits

STATES = 4, 8, 16, 32, 64


def worked(name):
    example = Worked(name)
    given = example.given
    points = Constellation(complex_array(given["points"]))
    return example, TcmCode(points, given["next_state"], given["output_point"])


def decoded(example, code):
    samples = complex_array(example.given["samples"])
    pairs = code.decode(samples).reshape(-1, 2)
    indices = code.trellis.encode(pairs @ [2, 1])
    return samples, pairs, indices, abs(samples - code.constellation.points[indices])


def test_tcm_8psk_decode():
    example, code = worked("tcm-8psk-decode")
    samples, pairs, indices, gaps = decoded(example, code)
    inputs, states = pairs @ [2, 1], [0]
    for word in inputs:
        states.append(code.trellis.next_state[states[-1], word])
    plain = cx.viterbi(code.trellis, abs(samples[:, None] - code.constellation.points))
    example.check(
        bit_pairs=pairs,
        inputs=inputs,
        point_indices=indices,
        states=states,
        squared_metric=sum(gaps**2),
        plain_metric=sum(gaps),
        same_path=np.array_equal(plain, inputs),
    )


def test_tcm_8psk_corrects_errors():
    example, code = worked("tcm-8psk-corrects-errors")
    samples, pairs, indices, gaps = decoded(example, code)
    example.check(
        bit_pairs=pairs,
        point_indices=indices,
        nearest_point_indices=code.constellation.nearest(samples),
        squared_metric=sum(gaps**2),
    )


def test_tcm_8psk_free_distance():
    example, code = worked("tcm-8psk-free-distance")
    example.check(
        mean_energy=code.constellation.mean_energy,
        partition_distances_squared=cx.set_partition(code.constellation).distances ** 2,
        parallel_distance_squared=code.parallel_distance**2,
        diverging_distance_squared=code.diverging_distance**2,
        free_distance=code.free_distance,
        coding_gain_db=code.coding_gain_db(),
    )


def test_8psk_codes_have_the_published_figures():
    codes = [TcmCode.ungerboeck("8psk", states) for states in STATES]
    assert [round(code.free_distance**2, 2) for code in codes] == [4.00, 4.59, 5.17, 5.76, 6.34]
    assert [code.multiplicity for code in codes] == pytest.approx([1, 2, 2.3, 4, 5.3], abs=0.051)
    assert [round(code.coding_gain_db(), 1) for code in codes] == [3.0, 3.6, 4.1, 4.6, 5.0]
    assert np.isinf(codes[1].parallel_distance)


@pytest.mark.parametrize(("name", "gain"), [("16qam", 4.36), ("32cross", 3.01), ("64qam", 2.80)])
def test_grid_codes_have_the_published_figures(name, gain):
    codes = [TcmCode.ungerboeck(name, states) for states in STATES]
    squares = [(code.free_distance / code.constellation.min_distance) ** 2 for code in codes]
    assert squares == pytest.approx([4, 5, 6, 6, 7])
    assert codes[0].coding_gain_db() == pytest.approx(gain, abs=0.005)


def test_a_binary_code_on_qpsk_has_its_hamming_spectrum():
    """The K=7 code has 11 paths of weight 10, with 36 message ones between them."""
    binary = ConvolutionalCode([0o171, 0o133]).trellis
    code = TcmCode("qpsk", binary.next_state, binary.output)
    assert (code.free_distance**2, code.multiplicity, code.bit_multiplicity) == pytest.approx(
        (20, 11, 36)
    )
    assert code.coding_gain_db() == pytest.approx(10 * np.log10(5))


def test_one_state_is_uncoded_modulation():
    qam = Constellation.named("16qam")
    code = TcmCode(qam, [[0] * 16], [np.argsort(qam.labels)])
    assert (code.multiplicity, code.bit_multiplicity) == pytest.approx((3, 3))
    assert code.coding_gain_db() == pytest.approx(0, abs=1e-9)
    assert np.array_equal(code.decode(qam.map([1, 0, 1, 1]), terminated=True), [1, 0, 1, 1])


def test_labels_obey_the_parity_checks(rng):
    checks = [0o103, 0o31, 0o166]
    code = TcmCode.from_parity_checks("32cross", "103 31 166")
    words = rng.integers(0, 16, 300)
    labels = code.trellis.encode(words)
    terms = [np.convolve(labels >> i & 1, h >> np.arange(7) & 1) for i, h in enumerate(checks)]
    assert not (sum(terms)[:300] % 2).any()
    assert np.array_equal(labels >> 1, words)


def random_code(rng):
    """Irregular: any number of parallel branches, and of branches into a state."""
    next_state = rng.integers(0, 3, (3, 4))
    next_state[:, 0] = 0
    points = Constellation(rng.normal(size=(16, 2)) @ [1, 1j])
    return TcmCode(points, next_state, rng.permutation(16)[:12].reshape(3, 4))


def noisy(rng, symbols, variance):
    return symbols + rng.normal(0, (variance / 2) ** 0.5, (len(symbols), 2)) @ [1, 1j]


def test_decoding_equals_brute_force(rng):
    codes = [TcmCode.ungerboeck("8psk", 4), TcmCode.ungerboeck("8psk", 8)]
    messages = np.array(list(product((0, 1), repeat=8)))
    for code in codes + [random_code(rng) for _ in range(10)]:
        book = np.array([code.encode(message) for message in messages])
        for sent in book[::13]:
            received = noisy(rng, sent, 0.8)
            best = (abs(book - received) ** 2).sum(axis=1).argmin()
            assert np.array_equal(code.decode(received), messages[best])


@pytest.mark.parametrize(
    ("name", "states", "variance"),
    [("8psk", 8, 0.2), ("8psk", 64, 0.19), ("16qam", 8, 0.085), ("32cross", 32, 0.042)],
)
def test_subsets_and_windows_lose_nothing_against_the_whole_trellis(rng, name, states, variance):
    code = TcmCode.ungerboeck(name, states)
    width = code.bits_per_symbol
    bits = random_bits(rng, 30_000 * width)
    received = noisy(rng, code.encode(bits, terminated=True), variance)
    costs = abs(received[:, None] - code.constellation.points) ** 2
    words = cx.viterbi(code.trellis, costs, end=0)[:30_000]
    exact = (words[:, None] >> np.arange(width)[::-1] & 1).ravel()
    errors = np.sum(exact != bits)
    assert errors > 100
    for found in (
        code.decode(received, terminated=True),
        tcm_codec(code).decoder()(received)[: len(bits)],
    ):
        assert np.sum(found != exact) <= 0.05 * errors


def test_more_subsets_than_vector_lanes(rng):
    code = TcmCode.from_parity_checks("256qam", "101 2 4 10 20 40")
    bits = random_bits(rng, 700)
    assert np.array_equal(code.decode(code.encode(bits)), bits)


@pytest.mark.parametrize("states", STATES)
def test_the_tail_leads_to_state_0_and_protects_the_last_bits(rng, states):
    code = TcmCode.ungerboeck("16qam", states)
    for count in (0, 1, 30, 31):
        bits = random_bits(rng, count)
        symbols = code.encode(bits, terminated=True)
        assert len(symbols) == code.encoded_length(count, terminated=True)
        state = 0
        for index in code.constellation.nearest(symbols):
            state = code.trellis.next_state[state, index >> 1]
        assert state == 0
        if count:  # 0.9 of the way to the edge of what the free distance guarantees
            symbols[-code.tail_length - 1] += 0.45 * code.free_distance
        assert np.array_equal(code.decode(symbols, terminated=True)[:count], bits)


def test_errors_on_parallel_branches_are_those_of_antipodal_points(rng):
    """Where the coded bit is right, the uncoded one errs at Q(free distance / sqrt(2 N0))."""
    code, variance = TcmCode.ungerboeck("8psk", 4), 0.135
    bits = random_bits(rng, 4_000_000)
    wrong = (code.decode(noisy(rng, code.encode(bits), variance)) != bits).reshape(-1, 2)
    near_an_event = np.convolve(wrong[:, 1], np.ones(41), "same") > 0
    expected = code.multiplicity * q_function(code.free_distance / (2 * variance) ** 0.5)
    assert_rate(wrong[~near_an_event, 0].sum(), np.sum(~near_an_event), expected)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: TcmCode.ungerboeck("8psk", 5), "states must be one of"),
        (lambda: TcmCode.ungerboeck("v29"), "constellation must be one of"),
        (lambda: TcmCode.from_parity_checks("8psk", [0o2, 0o5]), "h0, which is odd"),
        (lambda: TcmCode.from_parity_checks("8psk", [0o5, 0o12]), "longer"),
        (lambda: TcmCode.from_parity_checks("8psk", "11 2 4 6"), "parity_checks .* 2 to 3"),
        (lambda: TcmCode.from_parity_checks("8psk", "19 2"), "octal"),
        (lambda: TcmCode.from_parity_checks("256qam", "401 2 4 10 20"), "at most 2048"),
        (lambda: TcmCode("qpsk", [[0, 0]], [[0, 4]]), "output .* 0 to 3"),
        (lambda: TcmCode("qpsk", [[0, 0]], [[1, 1]]), "different points"),
        (lambda: TcmCode("qpsk", [[0, 0, 0]], [[0, 1, 2]]), "columns"),
        (lambda: TcmCode("qpsk", [[0, 1], [0, 1]], [[0, 3], [3, 0]]), "catastrophic"),
        (lambda: TcmCode("qpsk", [[1, 1], [0, 0]], [[0, 3], [1, 2]]).tail_length, "no tail"),
        (lambda: TcmCode.ungerboeck().decode([1], terminated=True), "tail of 2"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_repr_rebuilds_the_code():
    code = TcmCode.ungerboeck("16qam", 4)
    assert TcmCode(code.constellation, code.trellis.next_state, code.trellis.output) == code
