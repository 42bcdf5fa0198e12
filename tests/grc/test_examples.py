"""Runs the course's examples in examples/grc, moves their sliders and checks what comes out."""

import numpy as np
import pytest
import yaml
from gnuradio import blocks, commexam

from support import q_function, random_bits, rate_interval
from support.companion import EXAMPLES, HARDWARE, slide, wait_for, with_blocks

NOT_SIMULATED = HARDWARE + with_blocks("zeromq") + with_blocks("blocks_wavfile")

COUNTERS = commexam.error_rate, commexam.prbs_error_rate


def measure(graph, bits, **sliders):
    """The errors and bits of each counter, over so many bits sent after the sliders moved."""
    counters = {n: b for n, b in vars(graph).items() if isinstance(b, COUNTERS)}

    def totals(least):
        wait_for(graph, lambda: all(c.report()["bits"] >= least for c in counters.values()))
        reports = (counter.report() for counter in counters.values())
        return np.array([(report["errors"], report["bits"]) for report in reports])

    slide(graph, **sliders)
    source = getattr(graph, "to_bits", getattr(graph, "data", graph.throttle))
    before = totals(source.nitems_written(0) + 4096)
    return dict(zip(counters, totals(before[:, 1].max() + bits) - before, strict=True))


def rates(graph, bits, **sliders):
    return {name: errors / n for name, (errors, n) in measure(graph, bits, **sliders).items()}


def assert_meets(count, expected):
    """The stretch that is counted differs from run to run, hence so high a confidence."""
    low, high = rate_interval(*count, confidence=1 - 1e-7)
    assert low <= expected <= high, f"{count[0]} of {count[1]}, not {expected:.3g}"


def antipodal(ebn0_db):
    return q_function(np.sqrt(2 * 10 ** (ebn0_db / 10)))


def qam16(ebn0_db):
    x = np.sqrt(0.8 * 10 ** (ebn0_db / 10))
    return (3 * q_function(x) + 2 * q_function(3 * x) - q_function(5 * x)) / 4


def turned_qpsk(ebn0_db, degrees):
    angles = np.radians([45 + degrees, 45 - degrees])
    return np.mean(q_function(2 * np.sin(angles) * 10 ** (ebn0_db / 20)))


@pytest.fixture
def link(start):
    """An example at several times its pace."""

    def run(name, **options):
        graph = start(name, **options)
        graph.throttle.set_sample_rate(3 * graph.throttle.sample_rate())
        return graph

    return run


def test_qam16_rrc(link):
    graph = link("qam16_rrc")
    assert_meets(measure(graph, 100_000, ebn0_db=6)["errors"], qam16(6))
    assert_meets(measure(graph, 100_000, ebn0_db=8, rolloff=0.1)["errors"], qam16(8))
    assert graph.theory == pytest.approx(qam16(8))
    assert rates(graph, 20_000, ebn0_db=30)["errors"] == 0
    assert rates(graph, 20_000, echo=0.4)["errors"] > 0.05
    assert rates(graph, 20_000, echo=0, phase_deg=25)["errors"] > 0.05


def test_tcm_beside_qpsk(link):
    graph = link("tcm_beside_qpsk")
    counts = measure(graph, 400_000)
    assert_meets(counts["qpsk_errors"], antipodal(6))
    assert 0 < counts["tcm_errors"][0] < counts["qpsk_errors"][0] / 4
    counts = measure(graph, 100_000, phase_deg=22)
    assert_meets(counts["qpsk_errors"], turned_qpsk(6, 22))
    assert counts["tcm_errors"][0] > counts["qpsk_errors"][0]


def test_equalizer_ladder(link):
    graph = link("equalizer_ladder")
    measured = rates(graph, 150_000)
    ladder = [measured[f"{rung}_errors"] for rung in ("plain", "zf", "mmse", "dfe", "mlse")]
    assert ladder == sorted(set(ladder), reverse=True)
    assert rates(graph, 50_000, ebn0_db=18, ntaps=31)["zf_errors"] < 1e-3
    assert rates(graph, 50_000, ntaps=1)["zf_errors"] > 2e-3
    for count in measure(graph, 50_000, echo=0, ebn0_db=4).values():
        assert_meets(count, antipodal(4))


def test_msk_and_gmsk(link, rng):
    graph = link("msk_and_gmsk")
    counts = measure(graph, 100_000, ebn0_db=4)
    assert_meets(counts["msk_errors"], antipodal(4))
    assert antipodal(4.3) < np.divide(*counts["gmsk_errors"]) < antipodal(3.3)
    narrow, bits = commexam.Cpm.gmsk(4, 0.15, precoded=True), random_bits(rng, 1_000_000)
    on_arrays = narrow.demodulate(commexam.Channel(4 / 10**0.4)(narrow.modulate(bits))) != bits
    assert on_arrays.mean() > antipodal(3.5)
    assert_meets(measure(graph, 100_000, bt=0.15)["gmsk_errors"], on_arrays.mean())
    assert min(rates(graph, 20_000, phase_deg=40).values()) > 2 * antipodal(4)


def test_ofdm_prefix(link):
    graph = link("ofdm_prefix")
    carriers = np.setdiff1d(np.arange(-26, 27), [0, -21, -7, 7, 21])
    gains = abs(1 + 0.5 * np.exp(-2j * np.pi * carriers * 10 / 64))
    for prefix in 16, 10:
        levels = 10 + 10 * np.log10(gains**2 * 48 / 52 * 64 / (64 + prefix))
        count = measure(graph, 200_000, ebn0_db=10, prefix=prefix)["errors"]
        assert_meets(count, np.mean(qam16(levels)))
    assert rates(graph, 50_000, ebn0_db=40)["errors"] == 0
    assert rates(graph, 50_000, prefix=4)["errors"] > 0.01
    assert rates(graph, 50_000, echo_delay=4)["errors"] == 0
    assert rates(graph, 50_000, echo=0, prefix=0)["errors"] == 0
    assert graph.throughput.startswith("288 kbit/s")


def test_ofdm_estimation(link):
    graph = link("ofdm_estimation")
    assert rates(graph, 50_000, ebn0_db=30, offset=40, period=5, echo_delay=5)["errors"] == 0


def test_adaptive_equalizers(link):
    curves = {f"{name}_curve": blocks.vector_sink_f() for name in ("mmse", "lms", "cma")}
    graph = link("adaptive_equalizers", taps=curves)
    assert max(rates(graph, 200_000).values()) < 1e-3
    wait_for(graph, lambda: min(sink.nitems_read(0) for sink in curves.values()) > 81 * 2048)
    mmse, lms, cma = (
        np.reshape(sink.data()[80 * 2048 : 81 * 2048], (2, -1)) for sink in curves.values()
    )
    early, late = (
        np.array([each[:, at : at + 50].mean() for each in (mmse, lms, cma)]) for at in (80, 950)
    )
    assert early[0] < early[1] / 2 < early[2] / 2 and (late[1:] < early[1:] / 2).all()


def test_impairments(link):
    graph = link("impairments")
    assert rates(graph, 20_000, points_name="64qam")["errors"] == 0
    for slider, bad, good in ("spur_db", -10, -60), ("backoff_db", 0, 20), ("iq_deg", 20, 0):
        assert rates(graph, 20_000, **{slider: bad})["errors"] > 0.01
        slide(graph, **{slider: good})
    assert rates(graph, 20_000, points_name="qpsk")["errors"] == 0
    assert graph.errors.report()["slips"] == 0


def test_turbo_coding(link):
    graph = link("turbo_coding")
    assert rates(graph, 100_000)["errors"] < 1e-3
    assert 0.01 < rates(graph, 40_000, iterations=1)["errors"] < 2 * antipodal(1.8)
    assert rates(graph, 40_000, iterations=12, ebn0_db=0)["errors"] > 0.05


def test_turbo_histograms_hold_the_soft_bits_at_the_best_settings(link):
    taps = {"demapper": blocks.vector_sink_f(), "decoder": blocks.vector_sink_f()}
    graph = link("turbo_coding", taps=taps)
    measure(graph, 40_000, ebn0_db=graph._ebn0_db_range.max, iterations=graph._iterations_range.max)
    described = yaml.safe_load(EXAMPLES["turbo_coding"].read_text())["blocks"]
    settings = {block["name"]: block["parameters"] for block in described}
    for histogram, sink in zip(("before", "after"), taps.values(), strict=True):
        sizes = np.abs(sink.data()[-20_000:])
        assert np.mean(sizes < float(settings[histogram]["xmax"])) > 0.95


def test_dsss_rake(link):
    graph = link("dsss_rake")
    measured = rates(graph, 40_000, ebn0_db=5, offset=5)
    # The pilots cost 0.5 dB, and the strongest path has 44 % of the energy.
    assert antipodal(4.5) < measured["rake_errors"] < antipodal(3.3)
    assert measured["finger_errors"] > antipodal(4.5 - 3.6)


def test_dsss_rake_gains_diversity_in_fading(link):
    graph = link("dsss_rake", doppler=5.0)
    graph.throttle.set_sample_rate(200e3)
    measured = rates(graph, 240_000, ebn0_db=12)  # 12 seconds of the signal: many fades
    assert 0 < 2 * measured["rake_errors"] < measured["finger_errors"]


def test_pcm_link(link):
    sent, received = blocks.vector_sink_f(), blocks.vector_sink_f()
    graph = link("pcm_link", taps={"sampler": sent, "pcm_decoder": received})
    for depth in 8, 4:
        assert rates(graph, 50_000, ebn0_db=8, tone=1237, depth=depth)["errors"] == 0
        after = np.array(received.data())
        error = (after - sent.data()[: len(after)])[-4000:]
        step = 2 / 2**depth
        assert np.mean(error**2) == pytest.approx(step**2 / 12, rel=0.15)
    assert rates(graph, 20_000, ebn0_db=0)["errors"] > 0.05


@pytest.mark.parametrize("name", [n for n in EXAMPLES if n not in NOT_SIMULATED])
@pytest.mark.filterwarnings("ignore:the channel has a spectral null")
def test_sliders_may_go_to_either_end(link, name):
    graph = link(name)
    spans = {n[1:-6]: span for n, span in vars(graph).items() if n.endswith("_range")}
    assert {"ebn0_db", "echo"} <= set(spans)
    for end in "min", "max":
        for slider, span in spans.items():
            getattr(graph, f"_{slider}_win").d_widget.counter.setValue(getattr(span, end))
            assert getattr(graph, slider) == pytest.approx(getattr(span, end))
        measure(graph, 1024)  # bits still arrive
