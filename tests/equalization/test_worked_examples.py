import numpy as np
import pytest
from gnuradio import commexam as cx

from support import Worked
from support.graphs import through


def test_matched_filter_chips():
    example = Worked("matched-filter-chips")
    chips, duration = example.given["chips"], example.given["chip_duration"]
    pulse, silence = cx.Pulse(chips, len(chips), normalize=False), [0] * (len(chips) - 1)

    def response(signal):  # the block has no delay, so its response starts before the signal
        samples = np.complex64(silence + signal)
        return through(samples, cx.matched_filter(pulse, decimate=False)).real

    output = duration * response(chips)
    peak_time = duration * (output.argmax() + 1)
    example.check(taps=response([1]), output=output, peak=output.max(), peak_time=peak_time)


def test_partial_response_levels():
    example = Worked("partial-response-levels")
    response = cx.PartialResponse(example.given["taps"])
    spectrum = response.spectrum(np.array(example.given["f_over_w"]) / 2) / 2
    assert abs(spectrum.imag).max() < 1e-12
    example.check(
        levels=response.levels, probabilities=response.probabilities, spectrum_times_w=spectrum.real
    )


def test_nyquist_receive_filters():
    example = Worked("nyquist-receive-filters")
    sinc = cx.AnalogPulse.band_limited(lambda f: 1, 0.5)
    matched = cx.nyquist_check(sinc)
    rectangle = cx.nyquist_check(sinc, cx.AnalogPulse.time_limited(lambda t: 1, -0.5, 0.5))
    lags = np.isin(matched.lags, example.given["lags"])
    example.check(
        matched_pulse=matched.response[lags].real,
        matched_noise_autocorrelation=matched.noise_autocorrelation[lags].real,
        rectangle_pulse=rectangle.response[lags].real,
        rectangle_noise_autocorrelation=rectangle.noise_autocorrelation[lags].real,
    )
    assert (matched.is_isi_free, matched.is_noise_white) == (True, True)
    assert (rectangle.is_isi_free, rectangle.is_noise_white) == (False, True)


def test_nyquist_complex_spectrum():
    example = Worked("nyquist-complex-spectrum")
    pulse = cx.AnalogPulse.band_limited(
        lambda f: (1 + np.cos(np.pi * f)) / 2 + 1j * example.given["b"] * np.sin(np.pi * f), 1
    )
    example.check(pulse=np.real_if_close(pulse.at(example.given["times"]), 1e6))
    assert cx.nyquist_check(pulse, filtered=False).is_isi_free


def test_nyquist_triangle_width():
    example = Worked("nyquist-triangle-width")
    given = example.given
    rate = given["sample_rate"] * given["bits_per_sample"] / given["bits_per_symbol"]

    def is_free(width, symbol_rate):
        triangle = cx.AnalogPulse.band_limited(lambda f: 1 - abs(f) / (width / 2), width / 2)
        return cx.nyquist_check(triangle, None, False, symbol_rate, tolerance=1e-12).is_isi_free

    width = next(width for width in range(500, 20001, 500) if is_free(width, rate))
    free = [is_free(width, trial) for trial in given["trial_symbol_rates"]]
    example.check(symbol_rate=rate, width_hz=width, isi_free=free)


def test_zf_duobinary_equalizer():
    example = Worked("zf-duobinary-equalizer")
    for target, delay in (example.given["target"], 2), ([1, 1], 3):
        with pytest.warns(RuntimeWarning, match="spectral null"):
            design = cx.Equalizer.zero_forcing(example.given["pulse"], 3, delay, target, "exact")
        example.check(taps=design.taps, response=design.response)


def slicer_results(design, n0):
    return {
        "delay": design.delay,
        "levels_for_plus_one": design.levels(),
        "error_probability": [design.error_rate(variance) for variance in n0],
    }


def test_isi_slicer_error_rate():
    example = Worked("isi-slicer-error-rate")
    example.check(**slicer_results(cx.Equalizer(example.given["channel"]), example.given["n0"]))


def test_isi_linear_equalizer():
    example = Worked("isi-linear-equalizer")
    design = cx.Equalizer(example.given["channel"], example.given["equalizer"])
    example.check(
        joint_response=design.response,
        noise_gain=design.noise_gain,
        **slicer_results(design, example.given["n0"]),
    )


def test_isi_minimum_distance():
    example = Worked("isi-minimum-distance")
    joint = cx.SequenceDetector(example.given["joint_response"], "bpsk")
    bare = cx.SequenceDetector(example.given["channel"], "bpsk")
    example.check(
        min_distance_squared=joint.min_distance**2,
        min_distance=joint.min_distance,
        channel_min_distance_squared=bare.min_distance**2,
        pairwise_error=[joint.pairwise_error(n0) for n0 in example.given["n0"]],
    )


def test_isi_mlse():
    example = Worked("isi-mlse")
    detector = cx.SequenceDetector(example.given["response"], "bpsk")
    costs = detector.costs(example.given["observations"])
    costs[3:, detector.trellis.output[:, 0]] = np.inf  # the last two symbols are known
    steps = cx.viterbi_steps(detector.trellis, costs, start=0b11, end=0b11)
    states = [(new > 0) + 2 * (old > 0) for new, old in example.given["states"]]
    example.check(
        symbols=detector.constellation.by_label[steps.inputs[:3]].real,
        metric=steps.metric,
        survivor_metrics=[row[np.isfinite(row)] for row in steps.metrics[1:, states]],
    )


def test_soft_interference_cancellation():
    example = Worked("soft-interference-cancellation")
    given = example.given
    samples = [0, 0, 0, 0, given["sample"]]  # the middle symbol's strongest echo comes last
    n0 = 2 * given["noise_variance"]
    result = cx.cancel_interference(cx.Equalizer(given["taps"]), samples, given["llrs"], n0)
    example.check(
        soft_symbols=result.soft_symbols,
        cancelled=result.cancelled[2],
        residual_variance=result.residual_variance[2],
        total_variance=result.total_variance[2],
        llr=result.soft_bits[2],
        output_soft_symbol=np.tanh(result.soft_bits[2] / 2),
    )
