"""The user's own code: in every place where a chain runs, and when it is wrong."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio import commexam as cx
from gnuradio.commexam import Chain, lab, testing

from support import ROOT, noise, q_function, random_bits
from support.commands import call, call_json
from support.graphs import through

MINE = "conv(7,5):decoder=mine.py:viterbi | qpsk"
POINTS = cx.Constellation.named("16qam").by_label
BITS = np.arange(16)[:, None] >> np.arange(3, -1, -1) & 1


class Repeat:
    k, n = 1, 3

    def encode(self, bits):
        return np.repeat(bits, 3).tolist()

    def decode(self, llrs):
        return llrs.reshape(-1, 3).sum(axis=1)

    def extrinsic(self, llrs):
        return np.repeat(self.decode(llrs), 3) - llrs


class Majority(Repeat):
    def decode(self, llrs):
        return ((llrs > 0).reshape(-1, 3).sum(axis=1) > 1).astype(float)


class Bpsk:
    bits_per_symbol = 1

    def modulate(self, bits):
        return 3 * (2 * bits - 1)

    def soft_demodulate(self, samples, noise_variance):
        return 12 * samples.real / noise_variance


class Detector:
    bits_per_symbol = 1

    def modulate(self, bits):
        return 2 * bits - 1

    def detect(self, samples, channel, noise_variance, priors):
        return cx.SequenceDetector(channel, "bpsk").soft_detect(samples, noise_variance, priors)


class Ofdm:
    def transmit(self, symbols):
        rows = np.fft.ifft(symbols.reshape(-1, 48), norm="ortho")
        return np.hstack([rows[:, -12:], rows])

    def receive(self, samples, channel, noise_variance):
        gains = np.fft.fft(channel, 48)
        rows = np.fft.fft(samples.reshape(-1, 60)[:, 12:], norm="ortho") / gains
        return rows, np.tile(noise_variance / abs(gains) ** 2, len(rows))


def zero_forcing(samples, channel, noise_variance):
    gains = np.fft.fft(channel, len(samples))
    return np.fft.ifft(np.fft.fft(samples) / gains), noise_variance * np.mean(abs(gains) ** -2)


def max_log(symbols, noise_variance):
    scores = -(abs(symbols[:, None, None] - POINTS[:, None]) ** 2) / noise_variance
    return np.where(BITS, scores, -np.inf).max(1) - np.where(BITS, -np.inf, scores).max(1)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "examples/grc/mine.py", tmp_path)


def edit(old, new):
    text = Path("mine.py").read_text()
    assert old in text
    Path("mine.py").write_text(text.replace(old, new))


def measured(chain, ebn0_db, **options):
    options = {"errors": 10**9, "max_bits": 2e5, "workers": 1} | options
    return lab.ber(chain, ebn0_db, confidence=0.9999, **options).points[0]


def assert_near(point, expected):
    assert point.ber_low < expected < point.ber_high


def test_own_stages_meet_their_closed_forms():
    antipodal = q_function(np.sqrt(2 * 10**0.4))
    assert_near(measured(Chain(Repeat, Bpsk()), 4, workers=2), antipodal)
    assert_near(measured(Chain(Bpsk, Ofdm), 4 + 10 * np.log10(1.25)), antipodal)
    p = q_function(np.sqrt(2 * 10**0.4 / 3))
    assert_near(measured(Chain(Majority, "bpsk"), 4), 3 * p**2 - 2 * p**3)
    assert_near(measured(Chain(Bpsk), 10, channel="rayleigh"), (1 - (10 / 11) ** 0.5) / 2)
    gain = 1.25 / 0.75  # of the noise, behind the inverse of (1, 0.5) at unit energy
    point = measured(Chain("qpsk", zero_forcing), 7, taps=[1, 0.5])
    assert_near(point, q_function(np.sqrt(2 * 10**0.7 / gain)))


def test_a_replaced_half_keeps_the_theory():
    point = measured("16qam", 12, demapper=max_log, channel="rayleigh")
    assert_near(point, lab.theory.bit_error_rate("16qam", 12, 1))
    ours, mine = measured("conv(7,5):termination=terminated | qpsk", 4), measured(MINE, 4)
    assert mine.theory == pytest.approx(ours.theory) and mine.theory_kind == "upper bound"
    assert mine.ber_low < ours.ber_high and ours.ber_low < mine.ber_high


def test_own_stages_iterate():
    once, often = (
        measured(Chain(Repeat, "interleave", Detector, iterations=n), 6, taps=[1, 2, 1])
        for n in (1, 5)
    )
    assert often.ber_high < once.ber_low


def test_a_subclass_runs_its_override_or_is_refused(rng):
    class Sloppy(cx.ConvolutionalCode):
        def decode(self, soft_bits):
            return super().decode(np.sign(soft_bits))

    for options in {}, {"termination": "terminated", "frame_bits": 100}:
        soft, hard = (
            measured(kind([7, 5], **options), 4) for kind in (cx.ConvolutionalCode, Sloppy)
        )
        assert hard.ber_low > 5 * soft.ber
    assert 1.5 < testing.check(Chain(Sloppy([7, 5]), "bpsk")).loss_db < 2.6
    cx.conv_encoder(Sloppy([7, 5]))
    with pytest.raises(TypeError, match=r"Sloppy\.decode would not run"):
        cx.viterbi_decoder(Sloppy([7, 5]))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("llrs.reshape", "-llrs.reshape", "sign of its LLRs is reversed"),
        ("[:-2]", "", r"wrong length: 1026 bits in place of 1024.*mine.py, line 9"),
        ("chosen[state]", "chosen[state + 4]", r"IndexError.*mine.py, line 19: state = BEFORE"),
        ("bits[::-1][:-2]", "np.full(len(bits) - 2, np.nan)", "NaN"),
        ("bits[::-1][:-2]", "bits[::-1][1:-1]", "1 too early"),
        ("bits[::-1][:-2]", "None", "returned nothing"),
        ("return bits", "return bits +* ", r"SyntaxError.*line 20"),
        ("def viterbi", "def other", "has no viterbi; it defines: other"),
    ],
)
def test_a_fault_names_the_stage_and_the_line(old, new, message):
    edit(old, new)
    with pytest.raises(ValueError, match=message):
        Chain.named(MINE)


def test_a_stage_that_lacks_something_is_told_what():
    with pytest.raises(TypeError, match="looks like a code, but has no decode, k, n"):
        Chain(type("Half", (), {"encode": 1}), "bpsk")
    with pytest.raises(ValueError, match="must return two things"):
        Chain("bpsk", lambda samples, channel, noise_variance: samples)


def test_check_passes_what_is_right():
    found = call_json("check", MINE)
    assert found["passed"] and abs(found["loss_db"]) < 0.01 and not found["problems"]
    for chain in (
        Chain(Repeat, "bpsk"),
        Chain(Bpsk),
        Chain(Detector),
        Chain("qpsk", Ofdm),
        Chain("qpsk", zero_forcing),
        Chain.named("16qam", demapper=max_log),
    ):
        assert abs(testing.assert_passes(chain).loss_db) < 0.2


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("llrs.reshape", "np.sign(llrs).reshape", "dB more Eb/N0"),
        ("llrs.reshape", "np.log(np.exp(llrs)).reshape", "size 1000"),
        ("    gains =", "    assert llrs.all()\n    gains =", "erased"),
        ("    gains =", "    llrs.reshape(-1, 4)\n    gains =", "message of 1 bit"),
        ("llrs.reshape", "-llrs.reshape", "sign"),
    ],
)
def test_check_fails_what_is_wrong(old, new, problem):
    edit(old, new)
    found = json.loads(call("check", MINE, "--json", status=1).stdout)
    assert not found["passed"] and problem in " ".join(found["problems"])
    if "dB" in problem:
        assert 1.5 < found["loss_db"] < 2.6 and len(found["shortest_failure"]["message"]) < 20
        assert call_json("check", MINE, "--max-loss", 3)["passed"]


def test_check_sees_a_demapper_that_gives_only_signs():
    chain = Chain.named("16qam", demapper=lambda y, n0: np.sign(max_log(y, n0)))
    with pytest.raises(AssertionError, match="more Eb/N0"):
        testing.assert_passes(chain)


@pytest.mark.parametrize("kind", ["viterbi", "demapper", "equalizer"])
def test_a_starter_fails_until_it_is_filled_in(kind):
    call("check", "--starter", kind)
    text = Path(f"{kind}.py").read_text()
    chain = text.split("commexam check '")[1].split("'")[0]
    assert "NotImplementedError" in call("check", chain, status=1).stdout
    call("check", "--starter", kind, status=2)
    assert Path(f"{kind}.py").read_text() == text


def test_saved_counts_end_with_an_edit():
    def saved_points():
        call("ber", MINE, "--ebn0", 2, "--errors", 5, "--save", "counts.json", "--workers", 1)
        return len(json.loads(Path("counts.json").read_text())["points"])

    assert saved_points() == saved_points() == 1
    edit("-np.inf]", "-1e30]")
    assert saved_points() == 2
    assert "would destroy" in call("ber", MINE, "--save", "mine.py", status=2).stderr


def test_a_stage_of_a_plain_script_runs_on_workers_that_are_not_forked():
    Path("script.py").write_text("""
import multiprocessing, os
context = multiprocessing.get_context
multiprocessing.get_context = lambda method=None: context("spawn")
from gnuradio.commexam import Chain, lab
def scale(samples, channel, noise_variance):
    open(f"ran-{os.getpid()}", "w").close()
    return samples / channel[0], noise_variance
print(lab.ber(Chain("qpsk", scale), 4, workers=2).points[0].ber)
""")
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, check=True)
    assert float(done.stdout) == pytest.approx(q_function(np.sqrt(2 * 10**0.4)), rel=0.1)
    assert len(list(Path().glob("ran-*"))) > 1


def test_a_file_runs_on_dask():
    from distributed import Client

    with Client(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as client:
        there = measured(MINE, 3, scheduler=client, workers=None, max_bits=2e4)
    assert there == measured(MINE, 3, max_bits=2e4)


def test_a_file_crosses_with_tx_and_rx(rng):
    Path("sent").write_bytes(rng.bytes(2500))
    call("tx", "sent", "--mode", MINE, "--to", "air.cf32")
    call("channel", "--from", "air.cf32", "--to", "heard.cf32", "--snr", 7, "--ppm", 50)
    call("rx", "--mode", MINE, "--from", "heard.cf32", "--out", "copy")
    assert Path("copy").read_bytes() == Path("sent").read_bytes()
    other = call(
        "rx", "--mode", "1/2 | qpsk", "--from", "heard.cf32", "--out", "x", "--json", status=1
    )
    assert json.loads(other.stdout)["diagnosis"] == "other_chain"


@pytest.mark.parametrize("stages", [("1/2", "qpsk", zero_forcing), ("8psk-tcm",), ("bpsk", "rake")])
def test_packets_of_any_length_cross_multipath(stages, rng):
    mode = cx.Mode.named(Chain(*stages))
    payloads = [rng.bytes(size) for size in (0, 1, 700, 300)]
    air = np.pad(np.concatenate([mode.transmit(each) for each in payloads]), 500)
    heard = cx.Channel(0.004, [1, 0, 0.4j], frequency_offset=0.01, seed=1)(air)
    assert [frame.payload for frame in mode.receiver()(heard)] == payloads
    assert not mode.receiver()(heard[: len(heard) - len(mode.transmit(payloads[-1])) // 2])[-1].ok


def test_a_name_from_the_air_is_never_run():
    call("bert", MINE, "--to", "air.cf32", "--levels", 0, "--bits", 5e4)
    edit("import numpy", "open('ran', 'w'); import numpy")
    done = call("bert", "qpsk", "--from", "air.cf32", status=1)
    assert MINE in done.stderr and "Receive it with" not in done.stderr
    assert not Path("ran").exists()


def test_bert_in_python_loses_little():
    chain = Chain(Repeat, "interleave", "qpsk", zero_forcing)
    sent = lab.bert.transmit(chain, 1e5, [0])
    heard = cx.Channel(chain.bit_energy / 10**0.4, frequency_offset=0.01, clock_ppm=50, seed=1)(
        sent
    )
    (point,) = lab.bert.receive(chain, heard).points
    assert point.ebn0_db == pytest.approx(4, abs=0.3) and abs(point.loss_db) < 0.3
    with pytest.raises(ValueError, match="but hold those of Repeat"):
        lab.bert.receive("qpsk", heard)


def test_the_blocks_cross_zmq():
    result = testing.loopback(Chain("1/2", "qpsk", Ofdm), noise_variance=0.05, echoes=[1, 0, 0.5])
    assert (result.errors, result.lost_frames, len(result.sent)) == (0, 0, 20_000)
    result = testing.loopback(
        transmit=[cx.mapper("bpsk")], receive=[cx.demapper("bpsk")], noise_variance=0.5
    )
    assert result.ber == pytest.approx(q_function(2), rel=0.25)


def test_a_decoder_that_joins_late_finds_its_bursts(rng):
    chain, bits = Chain("1/2", "interleave", "16qam"), random_bits(rng, 8 * 1024)
    items = through(bits, cx.chain_encoder(chain))
    heard = (items + noise(rng, len(items), 0.02))[700:].astype(np.complex64)
    heard[1500:1540] = 0
    tags = [(0, "stream_offset", 700), (1500, "erasure", 40)]
    found = through(heard, cx.chain_decoder(chain, 0.02), tags=tags)
    assert np.array_equal(found[1024:], bits[2048:])
