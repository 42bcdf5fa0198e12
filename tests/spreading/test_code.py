import numpy as np
import pytest
from gnuradio import blocks, digital, gr
from gnuradio.commexam import SpreadingCode


@pytest.mark.parametrize("length", [2, 3, 4, 5, 7, 11, 13])
def test_barker_sidelobes_are_at_most_one_chip(length):
    code = SpreadingCode.barker(length, normalize=False)
    sums = np.correlate(code.chips, code.chips, "full")[length - 1 :]
    assert sums[0] == length
    assert abs(sums[1:]).max() == 1
    np.testing.assert_allclose(code.correlation(periodic=False), sums, atol=1e-12)


@pytest.mark.parametrize("degree", range(2, 17))
def test_m_sequences_have_a_two_valued_autocorrelation(degree):
    code, length = SpreadingCode.m_sequence(degree, normalize=False), 2**degree - 1
    assert code.chips.sum() == 1
    np.testing.assert_allclose(code.correlation(), [length] + [-1] * (length - 1), atol=1e-6)


def test_an_m_sequence_is_that_of_the_stock_source():
    graph, sink = gr.top_block(), blocks.vector_sink_f()
    graph.connect(digital.glfsr_source_f(7, False, 0b1100000, 1), sink)
    graph.run()
    ours = SpreadingCode.m_sequence(7, delays=[6, 7])
    assert ours.correlation(SpreadingCode(sink.data()[:127])).max() == pytest.approx(1)


@pytest.mark.parametrize("degree", [3, 5, 6, 7, 9, 10, 11, 13, 14, 15])
def test_gold_codes_have_three_valued_cross_correlations(degree):
    size, peak = 2**degree + 1, 1 + 2 ** (degree // 2 + 1)
    indices = range(size) if degree <= 5 else [0, 29, size - 2, size - 1]
    family = [SpreadingCode.gold(degree, index, normalize=False) for index in indices]
    sums = [a.correlation(b) for i, a in enumerate(family) for b in family[:i]]
    assert set(np.unique(np.round(sums))) == {-peak, -1, peak - 2}


def test_complex_correlation_conjugates_the_code_itself():
    x, y = SpreadingCode("1, j, -1", False), SpreadingCode([2, 1, 3j], False)
    expected = [np.vdot(x.chips, np.roll(y.chips, -lag)) for lag in range(3)]
    np.testing.assert_allclose(x.correlation(y), expected, atol=1e-12)


def test_codes_are_values_of_unit_energy():
    code = SpreadingCode.from_bits("1110010")
    assert code == SpreadingCode.barker(7) == SpreadingCode([2, 2, 2, -2, -2, 2, -2])
    assert np.sum(code.chips**2) == pytest.approx(1)
    assert code.processing_gain_db == pytest.approx(8.45, abs=0.01)


@pytest.mark.parametrize(
    "name, make",
    [
        ("chips", lambda: SpreadingCode([1])),
        ("chips", lambda: SpreadingCode([0, 0])),
        ("chips", lambda: SpreadingCode([1, np.nan])),
        ("bits", lambda: SpreadingCode.from_bits([1, -1])),
        ("length", lambda: SpreadingCode.barker(6)),
        ("degree", lambda: SpreadingCode.m_sequence(17)),
        ("primitive", lambda: SpreadingCode.m_sequence(4, [1, 2, 3, 4])),
        ("primitive", lambda: SpreadingCode.m_sequence(5, [3, 4])),
        ("degree", lambda: SpreadingCode.gold(8)),
        ("index", lambda: SpreadingCode.gold(5, 33)),
        ("other", lambda: SpreadingCode.barker(5).correlation(SpreadingCode.barker(7))),
    ],
)
def test_bad_parameters_are_named(name, make):
    with pytest.raises(ValueError, match=name):
        make()
