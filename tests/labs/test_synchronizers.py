"""The textbook loops, against the truth and against GNU Radio's."""

import numpy as np
import pytest
from gnuradio import blocks, commexam, digital, gr

from support import noise

QPSK, PULSE = commexam.Constellation.named("qpsk"), commexam.Pulse.rrc(4, 0.35)
STOCK = {
    "gardner": digital.TED_GARDNER,
    "mueller-muller": digital.TED_MUELLER_AND_MULLER,
    "early-late": digital.TED_EARLY_LATE,
}


def through(block, samples):
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(blocks.vector_source_c(samples.tolist()), block, sink)
    graph.run()
    return np.array(sink.data())


def error_power(symbols):
    return np.mean(abs(symbols - QPSK.points[QPSK.nearest(symbols)]) ** 2)


def matched(rng, n0=0.0, **faults):
    sent = rng.choice(QPSK.points, 20_000)
    return PULSE.match(commexam.Channel(n0, seed=1, **faults)(PULSE.shape(sent)), decimate=False)


@pytest.mark.parametrize("detector", STOCK)
def test_a_timing_loop_finds_the_delay_and_does_as_well_as_the_stock_one(detector, rng):
    steps = commexam.timing_loop(matched(rng, 0.01, delay=1.3), 4, detector)
    assert steps.offsets[2000:-50].mean() == pytest.approx(1.3, abs=0.08)  # a fiftieth of a symbol
    samples = matched(rng, 0.01, delay=1.3, clock_ppm=200)
    points = digital.constellation_calcdist(QPSK.points.tolist(), [], 4, 1).base()
    stock = through(digital.symbol_sync_cc(STOCK[detector], 4, 0.01, 1, 1, 1.5, 1, points), samples)
    ours = commexam.timing_loop(samples, 4, detector).symbols
    assert error_power(ours[5000:-50]) == pytest.approx(error_power(stock[5000:-50]), rel=0.15)


@pytest.mark.parametrize(
    "detector, slope", [("gardner", 1.08), ("mueller-muller", 1.78), ("early-late", 1.62)]
)
def test_an_s_curve_falls_through_the_true_time_with_the_slope_that_the_loop_assumes(
    detector, slope, rng
):
    offsets, errors = commexam.s_curve(matched(rng), 4, detector)
    line = np.polyfit(offsets[19:22], errors[19:22], 1)
    assert -line[0] == pytest.approx(slope, rel=0.1) and abs(line[1]) < 0.01


def test_the_carrier_loop_has_its_noise_bandwidth_and_matches_costas(rng):
    phases = 0.3 + 1e-3 * np.arange(200_000)
    samples = rng.choice(QPSK.points, len(phases)) * np.exp(1j * phases) + noise(
        rng, len(phases), 0.02
    )
    steps = commexam.carrier_loop(samples, "qpsk", 0.02)
    assert np.mean((steps.phases - phases)[1000:] ** 2) == pytest.approx(0.02 * 0.02, rel=0.1)
    stock = through(digital.costas_loop_cc(0.02, 4), samples)
    assert error_power(steps.symbols[1000:]) == pytest.approx(error_power(stock[1000:]), rel=0.03)


@pytest.mark.parametrize("offset", [-0.012, 0.0, 0.004])
def test_schmidl_cox(offset, rng):
    symbol = np.tile(noise(rng, 32), 2)
    burst = np.pad(np.r_[symbol[-16:], symbol, noise(rng, 800)], 500)
    found = commexam.schmidl_cox(commexam.Channel(0.01, frequency_offset=offset, seed=1)(burst), 64)
    assert 500 <= found.start <= 516
    assert found.frequency_offset == pytest.approx(offset, abs=3e-4)


@pytest.mark.parametrize(
    "bad, words", [([], "or more"), ([np.nan] * 99, "finite"), (np.ones(99, np.uint8), "bits")]
)
def test_bad_input(bad, words):
    for function, second in (
        (commexam.timing_loop, 4),
        (commexam.carrier_loop, "qpsk"),
        (commexam.schmidl_cox, 8),
    ):
        with pytest.raises(ValueError, match=words):
            function(bad, second)
