import base64

import numpy as np
import pytest
from gnuradio import commexam as cx
from gnuradio.commexam import lab, plot
from matplotlib.figure import Figure

from support import noise

PICTURES = [
    plot.constellation,
    lambda x, ax: plot.eye(x, 4, ax=ax),
    plot.spectrum,
    plot.signal,
    plot.ccdf,
    lambda x, ax: plot.llrs(np.real(x), ax=ax),
]
OBJECTS = [
    lambda: cx.Constellation.named("16apsk"),
    lambda: cx.Pulse.rrc(4, 0.35),
    lambda: cx.ConvolutionalCode("7 5"),
    lambda: cx.BlockCode.golay(),
    lambda: cx.LdpcCode.nr(100, 200),
    lambda: cx.PolarCode(64, 32),
    lambda: cx.TurboCode.lte(40),
    lambda: cx.TcmCode.ungerboeck("8psk", 4),
    lambda: cx.Equalizer.mmse([1, 0.5], 11, 0.1),
    lambda: cx.Fading.named("eva", 1e6),
    lambda: cx.Quantizer.mu_law(3),
    lambda: lab.ber("qpsk", [0], workers=1),
    lambda: lab.design.constellation("8psk"),
]


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.mark.parametrize("picture", PICTURES)
def test_a_picture_has_labels_and_few_points_and_refuses_bad_input(picture, ax, rng):
    assert picture(noise(rng, 1_000_000), ax=ax) is ax and ax.get_xlabel() and ax.get_ylabel()
    assert sum(len(line.get_xdata()) for line in ax.lines) < 25_000
    for bad in [], [np.nan] * 99, np.ones((9, 9)), np.ones(99, np.uint8):
        with pytest.raises(ValueError, match="must be"):
            picture(bad, ax=ax)


def test_the_ccdf_of_noise_is_exponential(ax, rng):
    levels, shares = plot.ccdf(noise(rng, 1_000_000), ax=ax).lines[0].get_data()
    assert shares[:120] == pytest.approx(np.exp(-(10 ** (levels[:120] / 10))), rel=0.05)


def test_the_occupied_bandwidth_of_a_raised_cosine(ax, rng):
    samples = cx.Pulse.rrc(8, 0.35).shape(1j ** rng.integers(0, 4, 50_000))
    assert "99 % within 1.17" in plot.spectrum(samples, 8e6, ax=ax).lines[0].get_label()


def test_the_trajectory_of_an_exit_chart_climbs_between_its_curves(ax):
    chain = cx.Chain("conv(7,5)", "interleave", "bpsk", "mlse", iterations=8, frame_bits=8000)
    detector, decoder, steps = plot.exit_chart(chain, 5, [0.407, 0.815, 0.407], ax=ax).lines
    x, y = steps.get_data()
    assert y[1::2] == pytest.approx(np.interp(x[1::2], *detector.get_data()), abs=0.04)
    assert x[-1] > 0.98 and np.interp(0.5, *decoder.get_data()) == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize("make", OBJECTS)
def test_an_object_shows_itself_and_has_a_short_repr(make):
    shown = make()
    assert base64.b64decode(shown._repr_mimebundle_()["image/png"]).startswith(b"\x89PNG")
    assert len(repr(shown)) <= 100 and "\n" not in repr(shown)
