"""The commands through the real gr-soapy sink and source, on the driver in cheap_radio.cpp."""

import json
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from gnuradio.commexam.cli import _listener
from gnuradio.commexam.io.radio import pace
from gnuradio.commexam.io.settings import Settings
from gnuradio.commexam.io.transfer.pieces import OutgoingFile

from support.commands import call, call_json, run_script
from support.radios import cheap_radio as radio


@pytest.fixture(autouse=True)
def file(tmp_path, monkeypatch, rng):
    monkeypatch.chdir(tmp_path)
    Path("sent").write_bytes(rng.bytes(3000))


def send(*options, freq="915M", **faults):
    return call_json("tx", "sent", "--to", radio(**faults), "--freq", freq, *options)


def receive(*options, freq="915M", status=0, **faults):
    """The receiver's clock gives other rates than the transmitter's."""
    end = radio(clock=28.8e6, **faults)
    arguments = "rx", "--from", end, "--freq", freq, "--out", "copy", "--json", *options
    done = call(*arguments, "--timeout", 1 if status else 30, status=status)
    assert status or Path("copy").read_bytes() == Path("sent").read_bytes()
    return json.loads(done.stdout) | {"stderr": done.stderr}


def settings():
    return dict(line.split() for line in Path("log").read_text().splitlines())


def air():
    """The transmitter's true frequency and rate, and its samples."""
    return *np.fromfile("air", np.float64, 2), np.fromfile("air", np.complex64, offset=16)


@pytest.mark.parametrize("mode", ["64qam-2/3", "ofdm-16qam-1/2", "gmsk-1/2", "dsss-1/2"])
def test_a_file_crosses_two_cheap_radios_in_each_waveform(mode):
    if mode.startswith("dsss"):
        Path("sent").write_bytes(Path("sent").read_bytes()[:200])
    sent = send("--mode", mode, "--gain", "10 dB", "--frame-bytes", 150, ppm=15)
    result = receive("--mode", mode, ppm=-10)
    assert sent["clipped"] == result["clipped"] == 0
    assert result["frames_ok"] == sent["frames"]
    assert result["frequency_offset_hz"] == pytest.approx(25 * 915, abs=50)
    assert all(word in result["stderr"] for word in ("level", "SNR", "offset +22.9 kHz"))


def test_no_kernel_is_compiled_or_loaded_while_a_radio_streams():
    """The receiver is told another mode than the sender's, with another decoder."""
    pairs = [("qpsk-turbo-1/3", "qpsk"), ("ofdm-64qam-3/4", "ofdm")]
    pairs += [("gmsk-1/2", "gmsk-1/2"), ("dsss-1/2", "dsss-1/2")]
    run_script(f"""
from gnuradio import gr
from numba.core.dispatcher import Dispatcher
from support.commands import call

late, streaming = [], []
start, load = gr.top_block.start, Dispatcher.compile
gr.top_block.start = lambda graph: (streaming.append(True), start(graph))
Dispatcher.compile = lambda f, types: (streaming and late.append(f), load(f, types))[1]
open("sent", "wb").write(bytes(300))
for mode, told in {pairs}:
    for command in (
        ["tx", "sent", "--mode", mode, "--gain", 10, "--to", {radio()!r}],
        ["rx", "--out", "copy", "--mode", told, "--from", {radio(clock=28.8e6, ppm=9)!r}],
    ):
        streaming.clear()
        call(*command, "--freq", "915M")
        assert streaming and not late, (command, late)
""")


def test_the_signal_is_on_its_frequency_and_rate_and_beside_the_dc_spike():
    send("--mode", "qpsk", "--sample-rate", "800k", "--ppm", 40, freq="433.92 MHz", ppm=40)
    centre, rate, samples = air()
    samples = samples[int(0.021 * rate) :][: int(0.025 * rate)]
    samples = samples - samples.mean()
    frequencies = np.fft.fftfreq(1 << 20, 1 / rate)

    def strongest(signal, near):
        spectrum = abs(np.fft.fft(signal, len(frequencies))) * (abs(frequencies - near) < 1e5)
        return frequencies[spectrum.argmax()]

    offset = 433.92e6 - centre
    assert offset > 400e3
    baseband = samples * np.exp(-2j * np.pi * offset / rate * np.arange(len(samples)))
    assert strongest(baseband**4, 0) / 4 == pytest.approx(0, abs=5)  # QPSK's carrier
    assert strongest(abs(samples) ** 2, 400e3) == pytest.approx(400e3, abs=4)  # its symbol rate
    assert abs(samples).max() == pytest.approx(10 ** (-3 / 20), rel=0.15)


def test_gain_starts_low_and_settings_reach_the_driver():
    send("--antenna", "aux")
    assert settings().items() >= {"gain": "0", "antenna": "AUX", "bandwidth": "3500000"}.items()
    result = receive("--gain", 25, "--lo-offset", "-750k", "--device-rate", "8M")
    assert "gain 25 dB (0 to 40), antenna TX/RX" in result["stderr"]
    wanted = {"gain": "25", "agc": "0", "rate": "7200000", "frequency": "915750000"}
    assert settings().items() >= wanted.items()


def test_a_radio_with_no_room_is_tuned_to_the_centre():
    send("--sample-rate", "7M", "--gain", 10)
    assert settings()["frequency"] == "915000000"
    receive("--sample-rate", "7M")


def test_radios_100_khz_apart_need_ppm_or_a_wider_search():
    send("--gain", 10, freq="2.4G", ppm=42)
    narrow = receive("--max-offset", "20 kHz", freq="2.4G", status=1)
    assert narrow["diagnosis"] in ("no_preamble", "bad_headers")
    assert "within \u00b120 kHz" in narrow["stderr"] and "--max-offset" in narrow["stderr"]
    wide = receive("--max-offset", "110k", freq="2.4G")
    assert wide["frequency_offset_hz"] == pytest.approx(100_800, abs=50)
    assert wide["max_offset_hz"] == pytest.approx(110e3)
    mended = receive("--max-offset", "20k", "--ppm", -42, freq="2.4G")
    assert abs(mended["frequency_offset_hz"]) < 50 and abs(mended["clock_ppm"]) < 10


def test_repeats_fill_what_overflows_lose():
    send("--gain", 10, "--frame-bytes", 200, "--repeat", 4)
    result = receive(overflow=7)
    assert result["bad_payloads"] + result["frames_cut"] > 0


def test_a_frame_that_lasts_longer_than_the_timeout_is_waited_for(monkeypatch):
    send("--gain", 10)
    tuned = Settings(freq=915e6, sample_rate=1e6)
    with _listener.Listener(radio(), tuned, "qpsk-1/2", {}, None, 0, None, False) as listener:
        listener.run(listener.tally.add, done=lambda: listener.tally.statuses["ok"] > 0)
        listener._timeout = 0.005
        for seconds, has_ended in ((0.017, False), (0.03, True)):  # a frame takes 0.018
            clock = SimpleNamespace(monotonic=lambda late=seconds: listener._heard_at + late)
            monkeypatch.setattr(_listener, "time", clock)
            assert listener._has_timed_out() == has_ended


def test_frames_and_a_recording_of_what_was_heard():
    send("--gain", 10)
    heard = call_json(
        "frames", "--from", radio(), "--freq", "915M", "--timeout", 1, "--record", "x.sigmf-meta"
    )
    again = call_json("frames", "--from", "x.sigmf-meta")
    assert len(heard) == 3 and [f["hex"] for f in heard] == [f["hex"] for f in again]
    metadata = json.loads(Path("x.sigmf-meta").read_text())
    assert metadata["captures"][0]["core:frequency"] == 915e6
    starts = [annotation["core:sample_start"] for annotation in metadata["annotations"]]
    assert starts == pytest.approx([frame["sample"] for frame in again], abs=2)


def test_rx_says_why_nothing_decodes():
    send("--mode", "64qam", "--gain", 10)
    for cause, advice, options, faults in [
        ("silence", "Is the transmitter on", ["--freq", "900M"], {}),
        ("clipping", "lower --gain", ["--gain", 40], {}),
        ("bad_payloads", "sturdier --mode", [], {"noise": -15}),
        ("no_preamble", "check --mode", ["--sample-rate", "700k"], {}),
    ]:
        result = receive(*options, status=1, **faults)
        assert result["diagnosis"] == cause and advice in result["stderr"]


def test_clipping_at_the_transmitter_is_counted():
    done = call("tx", "sent", "--to", radio(), "--freq", "915M", "--backoff", -6, "--json")
    assert json.loads(done.stdout)["clipped"] > 1000 and "--backoff" in done.stderr


def test_full_scale_does_not_wrap_round():
    send("--mode", "gmsk-1/2", "--backoff", -3, "--lo-offset", 0, "--frame-bytes", 3000)
    assert abs(np.diff(air()[2])[50_000:]).max() < 1


@pytest.mark.parametrize("queue", [1 << 16, 1 << 24])
def test_a_transmission_lasts_as_long_as_its_samples_need(queue):
    """The deep queue takes all the samples and all the padding at once."""
    sent = send("--gain", 10, "--repeat", 10, queue=queue)
    _, rate, samples = air()
    last = np.flatnonzero(samples != samples[0])[-1]
    assert last == pytest.approx(0.02 * rate + sent["samples"], abs=300)
    assert queue > 1 << 16 or len(samples) < last + 2.5 * rate  # The padding is cut short.


def test_tx_says_when_the_computer_falls_behind(monkeypatch):
    """The pause comes after 0.36 s of frames, when the radio has started."""

    def pausing(file):
        for number, payload in enumerate(payloads(file)):
            time.sleep(2 if number == 20 else 0)
            yield payload

    Path("sent").write_bytes(bytes(25_000))
    payloads = OutgoingFile.payloads
    monkeypatch.setattr(OutgoingFile, "payloads", pausing)
    done = call("tx", "sent", "--to", radio(), "--freq", "915M", "--json")
    assert "fallen behind" in done.stderr and "underrun" in settings()
    assert json.loads(done.stdout)["seconds_behind"] > 0.3


def test_rx_says_when_samples_are_lost():
    result = receive(status=1, overflow=2)
    assert "fallen behind" in result["stderr"] and result["seconds_behind"] >= 0.3


def test_nothing_is_opened_without_a_frequency():
    assert "--freq" in call("tx", "sent", "--to", radio(), status=2).stderr
    assert not Path("log").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--freq", "915"], "--freq must be 24 MHz to 2.5 GHz"),
        (["--gain", "41"], "--gain must be 0 to 40 dB"),
        (["--antenna", "RX2"], "TX/RX, AUX"),
        (["--sample-rate", "20M"], "at most the 8.333333 MS/s"),
        (["--lo-offset", "2M"], "too far from the signal"),
    ],
)
def test_wrong_settings_send_nothing(options, message):
    done = call("tx", "sent", "--to", radio(), "--freq", "915M", *options, status=2)
    assert message in done.stderr and "stream" not in settings()


@pytest.mark.parametrize(
    ("fault", "message"),
    [("absent", "no cheap radio is on the bus. Is it plugged in"), ("mute", "cannot transmit")],
)
def test_a_missing_device_gets_one_line(fault, message, capfd):
    done = call("tx", "sent", "--to", radio(fault=fault), "--freq", "915M", status=1)
    (line,) = (done.stderr + capfd.readouterr().err).splitlines()
    assert message in line


def test_a_missing_driver_gets_one_line(monkeypatch):
    def no_such_driver(*arguments):
        raise RuntimeError("SoapySDR::Device::make() no match")

    monkeypatch.setattr("gnuradio.soapy.source", no_such_driver)
    (line,) = call("frames", "--from", "soapy:lime", "--freq", "1G", status=1).stderr.splitlines()
    assert "no driver lime" in line and "soapysdr-module-lms7" in line
    unnamed = call("frames", "--from", "soapy:serial=1", "--freq", "1G", status=2)
    assert "must name a driver" in unnamed.stderr


@pytest.mark.parametrize("command", [["tx", "sent", "--to"], ["frames", "--from"]])
def test_an_unplugged_radio_ends_the_command(command, monkeypatch):
    monkeypatch.setattr(pace, "STALL", 0.3)
    done = call(*command, radio(fault="unplugged"), "--freq", "915M", status=1)
    assert "unplugged?" in done.stderr


def test_a_driver_that_fills_each_read_is_not_taken_for_unplugged():
    send("--sample-rate", "20k")
    assert receive("--sample-rate", "20k", "--device-rate", "100k", fault="whole_reads")["complete"]
