"""What the calculators add to the design objects, against brute force and closed forms."""

import itertools
import json
import shlex
import subprocess
import sys

import numpy as np
import pytest
from gnuradio.commexam import BlockCode, Constellation, ConvolutionalCode
from gnuradio.commexam.lab import design
from matplotlib.image import imread

from support import Worked, q_function
from support.commands import call, call_json

PROBLEMS = [
    "link --bit-rate 9.6kbps --bandwidth 4KHz --ber 1e-5 --n0 2e-10 --power 100uW",
    "fsk --band 1k 2k --order 4 --ebn0 8",
    "constellation 8qam --samples 1,j --snr 9 --versus qpsk",
    "code hamming --message 1011 --samples 1,-1,1,0.2,1,1,-1 --ebn0 6",
    "code --codebook 000,011,101,111 --received 110",
    "code conv(7,5):feedback=7 --message 10 --samples 1,1,-1,1 --noise-variance 1",
    "code 8psk-tcm:states=4 --message 0110 --samples 1,j,-1",
    "equalizer --channel 1,0.5j --ntaps 5 --kind dfe --noise-variance 0.01",
    "ofdm --fft-len 16 --channel 1,0.5 --snr 25 --spacing 15k --bit-rate 600k",
    "ofdm --symbols 1,j,-1,1 --channel 1,0.5",
    "equalizer --channel 1,0.5 --samples 1,-0.4,0.3",
    "cancellation --channel 1,0.5 --llrs 2,0 --sample 0.7 --variance 0.1",
    "msk --message 1101",
    "matched-filter --chips 1,j,-1 --n0 0.5",
    "partial-response --taps dicode --message 101",
    "nyquist --rolloff 0.5 --root --receive 1",
    "rake --chips 1,1,-1 --gains 1,0.5 --symbols 1,-1",
    "rates --sample-rate 8k quantize:8 unpack:8",
]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_text_json_and_picture(problem, tmp_path):
    answer = call_json("design", *problem.split())
    text = call("design", *problem.split(), "--plot", tmp_path / "x.png").stdout
    assert answer["version"] == 1
    assert text.startswith(answer["title"])
    for step in answer["steps"]:
        assert step["name"] in answer
        assert step["label"] and step["label"] in text and step["section"] in text
    assert 0.005 < np.mean(imread(tmp_path / "x.png")[..., :3] < 0.9) < 0.7


def test_it_needs_no_gnu_radio():
    script = f"""
import sys
sys.modules["gnuradio.gr"] = sys.modules["pmt"] = None  # importing them now fails
from gnuradio.commexam.cli import main
for problem in {PROBLEMS!r}:
    main(["design", *problem.split(), "--json"], standalone_mode=False)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    topics = [json.loads(line)["topic"] for line in done.stdout.splitlines()]
    assert topics == [problem.split()[0] for problem in PROBLEMS], done.stderr


def test_long_tables_are_shortened_unless_all_is_asked_for():
    assert "... 4096 rows in all" in call("design", "code", "golay").stdout
    assert "1" * 23 in call("design", "code", "golay", "--all").stdout


def test_rounding_noise_prints_as_zero():
    assert "e-1" not in call("design", "constellation", "8psk").stdout
    assert design.constellation("qpsk")["gain_over_bpsk_db"] == 0


def test_a_picture_is_chosen_by_name():
    answer = design.code(ConvolutionalCode("133 171"))
    assert answer.pictures == ["encoder", "trellis", "free-distance"]
    (axes,) = answer.plot(picture="encoder").axes
    assert [text.get_text() for text in axes.texts].count("D") == 6
    with pytest.raises(ValueError, match="up to 16 states"):
        answer.plot(picture="states")


def test_a_plot_never_replaces_an_input(tmp_path):
    (path := tmp_path / "taps.svg").write_text("1\n0.5\n")
    call("design", "equalizer", "--channel", path, "--plot", path, status=2)
    assert path.read_text() == "1\n0.5\n"


def test_qam16_modem_design():
    example = Worked("qam16-modem-design")
    answer = design.link(bit_rate=9600, bandwidth=4000, min_rolloff=0.5, ser=1e-6, n0=2e-10)
    names = "order symbol_rate rolloff symbol_energy power amplitude_spacing signal_space_spacing"
    example.check(
        **{name: answer[name] for name in names.split()},
        es_n0_db=answer["esn0_db"],
        rolloff_with_8_points=answer["trials"][2]["rolloff"],
    )


def test_rrc_band_plan():
    answer = design.link("16qam", band=(800e6, 950e6), rolloff=0.25)
    in_hertz = "carrier", "flat_edges", "half_power_edges", "zero_edges"
    Worked("rrc-band-plan").check(
        **{name: answer[name] for name in ("symbol_rate", "bit_rate", "mean_energy")},
        **{f"{name}_hz": answer[name] for name in in_hertz},
    )


def test_link_power_and_margin():
    answer = design.link("bpsk", bit_rate=1e3, ber=q_function(4), n0=1e-9, power=16e-6)
    assert answer["power"] == pytest.approx(8e-6)
    assert answer["margin_db"] == pytest.approx(10 * np.log10(2))
    assert answer["ber"] == pytest.approx(q_function(32**0.5))


def test_baseband_takes_half_the_bandwidth():
    answer = design.link("pam", bit_rate=6000, bandwidth=1200, baseband=True)
    assert (answer["order"], answer["symbol_rate"]) == (8, 2000)
    assert answer["rolloff"] == pytest.approx(0.2)


def test_regions_border_where_decisions_change():
    points = Constellation.named("v29", normalize=False).points
    grid = np.add.outer(*np.linspace(-9, 9, 500) * np.array([[1], [1j]])) + 0.003 + 0.007j
    nearest = abs(grid[..., None] - points).argmin(axis=2)
    steps = np.r_[
        np.c_[nearest[1:].ravel(), nearest[:-1].ravel()],
        np.c_[nearest[:, 1:].ravel(), nearest[:, :-1].ravel()],
    ]
    pairs, counts = np.unique(np.sort(steps), axis=0, return_counts=True)
    expected = {(a, b) for a, b in pairs[counts > 3] if a != b}  # a corner is no border
    rows = design.constellation("v29")["points"]
    assert {(r["index"], b) for r in rows for b in r["borders"] if r["index"] < b} == expected


@pytest.mark.parametrize(
    "options",
    [
        {"termination": "streaming"},
        {"termination": "terminated"},
        {"termination": "tail-biting"},
        {"termination": "terminated", "feedback": 0o7},
        {"termination": "terminated", "puncture": "1110"},
    ],
    ids=str,
)
def test_the_two_best_paths_are_those_of_a_full_search(options, rng):
    code = ConvolutionalCode([0o7, 0o5], **options)
    messages = np.array(list(itertools.product([0, 1], repeat=6)), np.uint8)
    sent = np.array([2.0 * code.encode(message) - 1 for message in messages])
    for samples in rng.standard_normal((10, sent.shape[1])):
        metrics = ((sent - samples) ** 2).sum(axis=1)
        answer = design.code(code, samples=samples)
        assert answer["decoded"].tolist() == messages[metrics.argmin()].tolist()
        assert [answer["metric"], answer["runner_up_metric"]] == pytest.approx(sorted(metrics)[:2])


def test_a_catastrophic_code_can_be_studied():
    assert call_json("design", "code", "conv:generators=6,5")["catastrophic"]


def test_a_word_beyond_the_guarantee_gets_a_note():
    assert "more than t" in str(design.code(BlockCode("01110; 10101"), received="11000"))


@pytest.mark.parametrize("name", ["bpsk", "4pam", "8psk", "16qam"])
def test_the_eye_is_that_of_the_worst_pattern(name):
    shape, echoes = Constellation.named(name), np.array([0.06 + 0.03j, -0.04j])
    shifts = np.array(list(itertools.product(shape.points, repeat=2))) @ echoes
    gaps = np.subtract(*shape.points[shape.neighbours().T])
    worst = abs((shifts[:, None] / gaps).real).max() * 2
    answer = design.equalizer([1, *echoes], 9, constellation=shape)
    assert answer["eye_before"] == pytest.approx(1 - worst)
    assert answer["eye_after"] > 0.999


def test_mmse_taps_solve_the_printed_formula():
    answer = design.equalizer([1, 0.5j, 0.2], 4, "mmse", noise_variance=0.1)
    h = answer["matrix"]
    taps = np.linalg.solve(h.conj().T @ h + 0.1 * np.eye(4), h[answer["delay"]].conj())
    assert answer["taps"] == pytest.approx(taps)


def test_the_prefix_of_wifi():
    options = "--fft-len", 64, "--sample-rate", "20M", "--delay-spread", "0.8us"
    answer = call_json("design", "ofdm", *options)
    assert (answer["cp_len"], answer["spacing"], answer["symbol_period"]) == (16, 312500, 4e-6)


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        ("link", "--bit-rate and bandwidth"),
        ("link 16qam --ber 0.6", "ber must be"),
        ("link --bit-rate 1G --bandwidth 1k", "even 1024qam needs 100 MHz"),
        ("link qpsk --bit-rate 4k --bandwidth 2k --rolloff 0.5", "it takes 3 kHz"),
        ("link qpsk --bandwidth 4dB", "--bandwidth"),
        ("link qpsk --bit-rate 1k --plot x.jpg", ".png"),
        ("link qpsk --bit-rate 1k --plot nowhere/x.png", "no folder"),
        ("fsk --band 2k 1k", "low < high"),
        ("constellation", "NAME"),
        ("constellation --points 1,2,3", "2, 4, 8"),
        ("code turbo", "block code"),
        ("code hamming:size=3", "no option size"),
        ("code hamming(7,3)", "there is (7, 4)"),
        ("code golay:n=21", "there is (23, 12)"),
        ("code hamming --received 101", "whole words of 7"),
        ("code hamming --generator 111", "one code"),
        ("code 3/4 --received 1", "whole steps"),
        ("equalizer --channel 1,0.5 --ntaps 3 --kind mmse", "needs --noise-variance"),
        ("equalizer --channel '0,75;1,25' --ntaps 3", "--decimal"),
        ("equalizer --channel taps.csv --ntaps 3", "no file taps.csv"),
        ("code hamming --priors 1", "convolutional codes and TCM"),
        ("code conv(7,5) --samples 1,1 --priors 1", "needs --noise-variance"),
        ("code conv(7,5) --samples 1,1 --priors 1,2 --noise-variance 1", "priors must be 1 LLRs"),
        ("code hamming --inner conv(7,5)", "must be a block code"),
        ("code hamming --picture matrices", "needs --plot"),
        ("equalizer --channel 1,0.5 --samples 1 --before 3", "0 or the points -1, 1"),
        ("equalizer --channel 1,0.5 --ntaps 3 --after 1", "for MLSE"),
        ("fsk --order 4", "give a band"),
        ("nyquist --spectrum 1-x", "formula in f"),
        ("nyquist --spectrum exp(-f^2)", "no edge"),
        ("rates --sample-rate 1 encode:3", "k/n up to 1"),
        ("rake --chips 1,1 --gains 1,1 --delays 0 --symbols 1", "2 different"),
        ("ofdm --snr 10", "--fft-len"),
        ("equalizer --channel 1,1/0 --ntaps 3", "--channel"),
        ("equalizer --channel 1,1/2j --ntaps 3", "--channel"),
        ("ofdm --snr 10,10 --bit-rate 1k", "spacing"),
    ],
)
def test_bad_input_names_the_cause(problem, cause):
    result = call("design", *shlex.split(problem), status=2)
    assert cause in result.stderr
    assert not result.stdout


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("link --bit-rate 9.6 kbit/s --bandwidth 4 kHz", "link --bit-rate 9600 --bandwidth 4000"),
        ("fsk --band 1 MHz 2 MHz --ebn0 8 dB", "fsk --band 1e6 2e6 --ebn0 8"),
        (
            "link qpsk --ber 1e-6 --bit-rate 1M --n0 -170 dBm/Hz --power -100dBW",
            "link qpsk --ber 1e-6 --bit-rate 1M --n0 1e-20 --power 1e-10",
        ),
        (
            "ofdm --snr 20dB,30dB --sample-rate 2 MS/s --delay-spread 0.5 us",
            "ofdm --snr 20,30 --sample-rate 2e6 --delay-spread 5e-7",
        ),
        ("equalizer --channel 1,-1/2,1/4+j --ntaps 3", "equalizer --channel 1,-.5,.25+j --ntaps 3"),
        ("link qpsk --bandwidth 4mhz --ber 10^-6", "link qpsk --bandwidth 4e6 --ber 1e-6"),
        ("code hamming --message 1+X^2", "code hamming --message 1010"),
        ("code conv(7,5) --samples (1,-1),(0.5,1)", "code conv(111,101) --samples 1,-1,0.5,1"),
        ("constellation qpsk --samples (0.9,0.8)", "constellation qpsk --samples 0.9+0.8j"),
        ("ofdm --snr 20,30 --gap 10dB", "ofdm --snr 20,30 --gap 10"),
        ("constellation qpsk --labels 00,11,01,10", "constellation qpsk --labels 0,3,1,2"),
    ],
)
def test_values_as_a_problem_states_them(typed, plain):
    assert call("design", *typed.split()).stdout == call("design", *plain.split()).stdout


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("Hamming (15, 11)", (15, 11, 3)),
        ("hamming(8,4)", (8, 4, 4)),
        ("hamming:n=31", (31, 26, 3)),
        ("golay(24,12)", (24, 12, 8)),
        ("bch(15,5)", (15, 5, 7)),
    ],
)
def test_a_block_code_by_its_textbook_name(name, size):
    answer = call_json("design", "code", name)
    assert (answer["n"], answer["k"], answer["min_distance"]) == size


def test_points_may_stand_in_place_of_a_name():
    answer = call("design", "constellation", "(1,2),(-1,3)", "--json").stdout
    assert answer == call("design", "constellation", "--points", "1+2j,-1+3j", "--json").stdout
    assert "not '17-qam'" in call("design", "constellation", "17-qam", status=2).stderr


@pytest.mark.parametrize("typed", ["1+D+D^2, 1+D^2", "[7, 5]", "111,101"])
def test_bare_generators_get_the_command_that_takes_them(typed):
    advice = call("design", "code", typed, status=2).stderr.split('"')[1]
    assert "Convolutional code (7, 5)" in call("design", "code", advice).stdout


def test_a_short_name_with_sizes_is_not_taken_for_generators():
    assert "Reed-Solomon code (15, 11)" in call("design", "code", "rs(15,11)").stdout
