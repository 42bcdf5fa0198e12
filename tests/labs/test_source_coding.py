from itertools import product

import numpy as np
import pytest
from gnuradio.commexam import HuffmanCode, Quantizer, entropy, lab
from scipy import stats


def test_a_full_sine_has_6_db_for_each_bit():
    sine = np.sin(0.12345 * np.arange(100_000))
    for measure in Quantizer.sqnr_db, Quantizer.theory_sqnr_db:
        assert measure(Quantizer.uniform(10, 1), sine) == pytest.approx(60.2 + 1.76, abs=0.1)


@pytest.mark.parametrize(
    "pcm, squeeze", [(Quantizer.mu_law(8), np.log(256)), (Quantizer.a_law(8), 1 + np.log(87.6))]
)
def test_companding_keeps_the_sqnr_at_any_level(pcm, squeeze, rng):
    for peak in 1, 0.3:
        samples = rng.uniform(-peak, peak, 100_000)
        assert pcm.sqnr_db(samples) == pytest.approx(10 * np.log10(3 * 4**8 / squeeze**2), abs=0.3)
        assert pcm.decode(pcm.encode(samples)) == pytest.approx(pcm.quantize(samples))


def test_lloyd_max_has_the_levels_of_max_s_table():
    """J. Max, IRE Trans. Inf. Theory 6 (1), 1960."""
    samples = stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000)
    pcm = Quantizer.lloyd_max(3, samples)
    assert pcm.levels[4:] == pytest.approx([0.2451, 0.756, 1.344, 2.152], abs=3e-3)
    assert pcm.sqnr_db(samples) == pytest.approx(14.62, abs=0.02)


def test_no_prefix_code_is_shorter_than_huffman_s(rng):
    allowed = np.array(
        [n for n in product(range(1, 5), repeat=5) if np.sum(0.5 ** np.array(n)) <= 1]
    )
    for _ in range(30):
        code = HuffmanCode(p := rng.dirichlet(np.ones(5) / 2))
        assert code.mean_length == pytest.approx((allowed @ p).min())
        assert entropy(p) == pytest.approx(stats.entropy(p, base=2))
        assert code.decode(code.encode(symbols := rng.choice(5, 50))).tolist() == symbols.tolist()
    assert HuffmanCode([1]).decode(HuffmanCode([1]).encode([0, 0])).tolist() == [0, 0]
    with pytest.raises(ValueError, match="whole codewords"):
        HuffmanCode([0.6, 0.3, 0.1]).decode([0, 1])


def test_capacities():
    """The limits of BPSK are those of Proakis and Salehi's section 6.6."""
    assert lab.theory.capacity_limit_db(1e-4) == pytest.approx(-1.59, abs=0.01)
    assert lab.theory.capacity_limit_db(1 / 3, "bpsk") == pytest.approx(-0.495, abs=0.01)
    assert lab.theory.awgn_capacity([-20, 40], "16qam") == pytest.approx(
        [np.log2(1.01), 4], abs=1e-4
    )
    axes = lab.ber("qpsk-1/2", [2], workers=1).plot(capacity=True).axes[0]
    assert "capacity limit: 0.19 dB" in [text.get_text() for text in axes.get_legend().texts]
