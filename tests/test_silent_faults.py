"""What must not go wrong without a word."""

import itertools
import json
import os
import subprocess
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio import commexam as cx
from gnuradio.commexam import lab
from gnuradio.commexam.blocks import _silence
from gnuradio.commexam.cli import _bert_receive
from gnuradio.commexam.coding.synchronizer import CodeSynchronizer
from gnuradio.commexam.dsp.limiter import count_on_rails
from gnuradio.commexam.text import parse
from hypothesis import given, settings
from hypothesis import strategies as st

from support import noise, random_bits
from support.commands import call
from support.companion import wait_for
from support.graphs import through


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def python(script, **options):
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, **options)


@settings(max_examples=300)
@given(st.integers(0, 10**6), st.sampled_from([int, float, np.float32, complex, np.complex64]))
def test_any_array_as_numpy_prints_it(seed, kind):
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 40)
    parts = rng.normal(size=(2, count)) * 10.0 ** rng.integers(-rng.integers(1, 9), 3, (2, 1))
    parts = parts.round(rng.integers(0, 12)) * (rng.random((2, count)) < 0.9)
    values = (parts[0] + 1j * parts[1] if np.dtype(kind).kind == "c" else parts[0]).astype(kind)
    Path("taps.txt").write_text(repr(values))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = [parse.complex_list("h", str(values)), parse.complex_list("h", repr(values))]
        found.append(lab.tables.read_vector("taps.txt"))
    for each in found:
        np.testing.assert_allclose(each, values, rtol=1e-6, atol=1e-8)


def test_a_wide_matrix_that_numpy_has_wrapped(rng):
    matrix = random_bits(rng, 3 * 72).reshape(3, 72)
    assert np.array_equal(parse.bit_rows("H", str(matrix)), matrix)


@pytest.mark.filterwarnings("ignore:its . lines")
@pytest.mark.parametrize(
    "text", ["1 % main\n2 # echo\n3 // 2nd echo\n", "1, 2,\n3\n", "h = [1 ... \n 2 3]; % taps"]
)
def test_a_list_with_comments_or_over_lines(text):
    Path("taps.txt").write_text(text)
    assert lab.tables.read_vector("taps.txt").tolist() == [1, 2, 3]
    assert "taps 1 2 3" in call("ber", "qpsk", "--echoes", "taps.txt", "--ebn0", 0).stdout


@pytest.mark.parametrize("text", ["0-10", "4 - 8", "0\u201310", "-2-6 dB", "1,2-5"])
def test_a_range_with_a_hyphen_is_no_difference(text):
    with pytest.raises(ValueError, match="range or a difference"):
        lab.ber("bpsk", text)


@pytest.mark.parametrize(
    ("make", "shape"),
    [
        (lambda: cx.BlockCode("101 011").generator, (2, 3)),
        (lambda: cx.BlockCode("1111 111").generator, (1, 7)),
        (lambda: cx.BlockCode("101 101").generator, (1, 6)),
        (lambda: cx.BlockCode.from_parity_check("11 10").generator, (3, 4)),
        (lambda: cx.Pulse("1,2, 3", 1).taps, (3,)),
        (lambda: cx.Constellation("1,,-1").points, (2,)),
    ],
)
def test_text_of_the_first_release_is_taken_with_a_warning(make, shape):
    with pytest.warns(UserWarning, match="is read as"):
        assert make().shape == shape


def test_calculators_take_the_names_of_the_command_line():
    assert lab.design.code("golay")["min_distance"] == 7
    assert lab.theory.distance_spectrum("conv(7,5)").distances[0] == 5
    assert lab.theory.union_bound("1/2", 5) == lab.theory.union_bound(
        cx.ConvolutionalCode("133 171"), 5
    )


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.filterwarnings("ignore:generators")
def test_viterbi_and_bcjr_steps_on_a_random_code(seed):
    rng = np.random.default_rng(seed)
    generators = np.r_[7, rng.integers(1, 8, rng.integers(1, 4))]
    code = cx.ConvolutionalCode(generators, termination="terminated", allow_catastrophic=True)
    messages = np.array(list(itertools.product((0, 1), repeat=4)))
    words = 2.0 * np.array([code.encode(each) for each in messages]) - 1
    samples = words[rng.integers(16)] + rng.normal(0, 0.8, words.shape[1])
    scores = -((samples - words) ** 2).sum(axis=1)
    llrs = [
        np.logaddexp.reduce(scores[bit == 1]) - np.logaddexp.reduce(scores[bit == 0])
        for bit in messages.T
    ]
    answer = lab.design.code(code, samples=samples, noise_variance=1)
    assert np.ravel(answer["decoded"]).tolist() == messages[scores.argmax()].tolist()
    np.testing.assert_allclose(answer["llrs"][:4], llrs, atol=1e-6)


def test_bert_tells_apart_all_schemes_that_send_other_samples():
    names = ["rs-dvb", "rs(204,188)", "conv(171,133)", "conv(171,165)", "hamming", "bch"]
    names += ["conv(7,5):feedback=7", "conv(15,13):feedback=15", "gmsk", "gmsk:bt=0.31"]
    sent = {name: lab.bert.transmit(name, 1, [0]) for name in names}
    for theirs, ours in itertools.pairwise(names):
        with pytest.raises(ValueError, match="but hold those of"):
            lab.bert.receive(ours, sent[theirs])


@pytest.mark.parametrize("share", [0, 0.5, 0.15])
def test_bert_says_when_the_snr_was_not_steady(share, rng):
    sent = lab.bert.transmit("qpsk", 1e5, [0])
    sizes = np.where(np.arange(len(sent)) < share * len(sent), 1, 10**-0.75)
    results = lab.bert.receive("qpsk", sent + noise(rng, len(sent), 0.3) * sizes)
    assert results.points[0].steady == (not share) != ("not steady" in str(results))
    assert results.points[0].loss_db is None


def test_ctrl_c_while_bert_simulates_keeps_the_measurement(monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(_bert_receive, "add_losses", interrupt)
    call("bert", "1/2", "--to", "sent.cf32", "--bits", 1e4, "--levels", "0,-1")
    found = json.loads(call("bert", "1/2", "--from", "sent.cf32", "--json", status=1).stdout)
    assert len(found["points"]) == 2 and not found["complete"]


@pytest.mark.parametrize("mode", ["16qam-1/2", "gmsk-1/2", "dsss-1/2", "ofdm-qpsk-1/2"])
def test_clipping_is_seen_at_any_scale_and_only_where_it_is(mode, rng):
    clean = cx.Mode.named(mode).transmit(rng.bytes(300))
    noisy = (clean + noise(rng, len(clean), 0.01)).astype(np.complex64).view(np.float32)
    for parts in clean.view(np.float32), noisy, (noisy * 3).round(), (noisy * 400).round():
        assert count_on_rails(parts.view(np.complex64)) == 0
    for parts in 37 * (3 * noisy).clip(-1, 1), (6000 * noisy).round().clip(-2048, 2047):
        assert count_on_rails(parts.view(np.complex64)) > 0.1 * len(clean)


def test_displays_say_when_a_link_has_died(monkeypatch):
    monkeypatch.setattr(_silence, "_SHORTEST", 1)
    graph, channel = gr.top_block(), cx.channel_model(0.02, seed=1)
    receiver, monitor, counter = cx.stream_receiver(), cx.link_monitor(), cx.prbs_error_rate()
    sender = (
        cx.prbs_source(),
        blocks.throttle(1, 100e3),
        cx.mapper("qpsk"),
        cx.stream_transmitter(2048),
    )
    rates = blocks.probe_signal_f()
    graph.connect(*sender, channel, receiver, cx.demapper("qpsk"), counter, rates)
    graph.msg_connect(receiver, "reports", monitor, "reports")
    graph.start()
    try:
        for _ in range(2):
            channel.set_frequency_offset(0)
            wait_for(graph, lambda: monitor.report()["snr_db"] > 10 and counter.report()["aligned"])
            channel.set_frequency_offset(0.2)
            wait_for(graph, lambda: np.isnan([monitor.report()["per"], rates.level()]).all())
            assert counter.report()["silent_seconds"] >= 1
    finally:
        graph.stop()
        graph.wait()


def test_paired_changes_at_any_pace_lose_no_bit(rng):
    bits, graph, sink = random_bits(rng, 900_000), gr.top_block(), blocks.vector_sink_b()
    ends = cx.mapper("qpsk"), cx.demapper("qpsk")
    graph.connect(blocks.vector_source_b(bits.tolist()), blocks.throttle(1, 3e5), *ends, sink)
    graph.start()
    wait_for(graph, lambda: sink.nitems_read(0))
    while sink.nitems_read(0) < 500_000:
        name = rng.choice(["bpsk", "qpsk", "16qam"])
        for end in ends:
            end.set_constellation(str(name))
        time.sleep(0.0003)
    graph.wait()
    assert np.array_equal(sink.data()[: len(bits)], bits)


@pytest.mark.parametrize("is_restart", [True, False])
def test_a_restart_is_told_from_a_gap_even_beyond_the_old_offset(is_restart, rng):
    transmitter = cx.StreamLink(1000).transmitter()
    frames = [transmitter.process(noise(rng, 1000)) for _ in range(8)]
    silence = np.zeros(len(frames[0]) * (5 if is_restart else 2))
    heard = cx.StreamLink().receive(np.concatenate([*frames[:3], silence, *frames[5:]]))
    assert any(frame.restarted for frame in heard.frames) == is_restart


def test_equalized_items_have_unit_gain_across_strong_multipath(rng):
    link, items = cx.StreamLink(), cx.Constellation.named("qpsk").map(random_bits(rng, 60_000))
    heard = cx.Channel(0.15, [0.75, 0, 0.66], seed=1)(link.transmit(items))
    assert np.mean(link.receive(heard).items * items.conj()) == pytest.approx(1, abs=0.04)


def test_an_ambiguous_lock_says_so_and_can_be_moved(rng):
    code = cx.ConvolutionalCode("171 133", puncture="101;110")
    message = random_bits(rng, 30_000)
    symbols = cx.Constellation.named("16qam").map(code.encode(message)).conj()
    with pytest.warns(UserWarning, match="ambiguous"):
        through(symbols, block := cx.code_synchronizer(code, "16qam"))
    assert block.locked and block.status["ambiguous"]
    aligner = CodeSynchronizer(code, cx.Constellation.named("16qam"))
    first = aligner.process(symbols[:5000])
    aligner.take_rival()
    found = code.decode(np.r_[first, aligner(symbols[5000:])])
    assert np.mean(found[:9000] != message[:9000]) > 0.3
    assert np.array_equal(found[-9000:], message[-9000:])
    through(
        cx.Constellation.named("qpsk").map(code.encode(message)),
        plain := cx.code_synchronizer(code, "qpsk"),
    )
    assert plain.locked and not plain.status["ambiguous"]


def test_channels_with_the_default_seed_warn_once():
    script = """
import numpy as np, warnings
from gnuradio.commexam import Channel
warnings.simplefilter("always")
shared = np.random.default_rng(1)
for seed in [{"seed": None}, {"seed": shared}, {"seed": 0}, {}]:
    first, *others = (Channel(1, doppler=0, **seed)(np.ones(9)) for _ in range(3))
    print(np.array_equal(first, others[0]))
    print(seed.keys(), file=__import__("sys").stderr)
"""
    done = python(script)
    assert done.stdout.split() == ["False", "False", "True", "True"]
    assert (
        done.stderr.count("default seed")
        == done.stderr.split("['seed']")[-1].count("default seed")
        == 1
    )


def test_a_misspelt_name_is_no_fault_of_gnu_radio():
    script = "import sys; sys.modules['pmt'] = None; from gnuradio import commexam; commexam."
    assert "AttributeError" in python(script + "Constelation").stderr
    assert "need GNU Radio" in python(script + "mapper").stderr.splitlines()[-1]


def test_a_sound_card_that_takes_another_rate_and_never_waits():
    Path("alsa.conf").write_text(
        "pcm.card { type rate converter linear "
        "slave { pcm { type null } rate 48000 format S16_LE } }"
    )
    Path("note").write_text("hello")
    only_that = {
        "ALSA_CONFIG_PATH": os.path.abspath("alsa.conf"),
        "GR_CONF_AUDIO_AUDIO_MODULE": "alsa",
    }
    command = "-m", "gnuradio.commexam", "tx", "note", "--to", "audio:card", "--device-rate", "960k"
    done = subprocess.run(
        [sys.executable, *command], env=os.environ | only_that, capture_output=True, text=True
    )
    assert done.returncode == 0 and "cannot run at 960 kS/s, so its own 768 kS/s" in done.stderr
