"""commexam channel between files."""

import os
import threading
from pathlib import Path

import numpy as np
import pytest
from gnuradio.commexam import Channel
from gnuradio.commexam.cli import _impairments
from scipy.io import wavfile

from support import noise
from support.commands import call, call_json
from support.recordings import read

COUNT = 1 << 16


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The input is a steady carrier of power 0.01."""
    monkeypatch.chdir(tmp_path)
    np.full(COUNT, 0.1, np.complex64).tofile("a.cf32")


def through(*options):
    call("channel", "--from", "a.cf32", "--to", "b.cf32", *options)
    return np.fromfile("b.cf32", np.complex64)


def test_every_argument_of_channel_has_an_option():
    assert {*_impairments._OPTIONS, "noise_variance", "taps"} == set(_impairments._DEFAULTS)


def test_levels_are_over_the_signal_and_frequencies_may_be_in_hertz():
    heard = through("--spur", 10, "dB", "--spur-frequency", "-125", "kHz", "--sample-rate", "1M")
    assert abs(np.fft.fft(heard)[-COUNT // 8] / COUNT) ** 2 == pytest.approx(0.1, rel=1e-3)
    assert through("--neighbour", 20).var() == pytest.approx(1, rel=0.1)
    clicks = through("--click-rate", 0.01, "--click-length", 1) - np.complex64(0.1)
    assert np.mean(abs(clicks[clicks != 0]) ** 2) == pytest.approx(100, rel=0.2)
    assert abs(through("--saturation", -20)).max() == pytest.approx(0.01, rel=0.01)
    assert through("--inverted") == pytest.approx(0.1j)
    steps = np.diff(np.unwrap(np.angle(through("--linewidth", 300, "--sample-rate", "1M"))))
    assert steps.var() == pytest.approx(2 * np.pi * 3e-4, rel=0.05)
    turn = np.angle(through("--frequency-offset", "0.25Hz", "--sample-rate", 100)[1])
    assert turn == pytest.approx(2 * np.pi * 0.0025, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--linewidth 300", "to give it in Hz, give --sample-rate"),
        ("--doppler 200k --sample-rate 1M", "from 0 to 0.1, not 0.2; its unit is one cycle"),
        ("--spur-frequency 0.2", "--spur-frequency needs --spur"),
        ("--iq-gain 30", "--iq-gain must be a number from -20 to 20"),
    ],
)
def test_wrong_impairments_are_named(options, message):
    done = call("channel", "--from", "a.cf32", "--to", "b.cf32", *options.split(), status=2)
    assert message in done.stderr and not Path("b.cf32").exists()


@pytest.mark.parametrize("floor_db", [-60, -15])
@pytest.mark.parametrize("is_live", [False, True])
def test_snr_is_not_fooled_by_a_quiet_start_a_click_or_pauses(floor_db, is_live, rng):
    burst = np.pad(noise(rng, 20_000, 1), (0, 20_000))
    capture = np.concatenate([np.zeros(200_000, np.complex64), burst, burst, burst])
    capture += noise(rng, len(capture), 10 ** (floor_db / 10))
    capture[[1000, 210_000]] = 100
    if is_live:
        os.mkfifo("x.cf32")
        threading.Thread(target=Path("x.cf32").write_bytes, args=[capture.tobytes()]).start()
    else:
        capture.tofile("x.cf32")
    result = call_json("channel", "--from", "x.cf32", "--to", "b.cf32", "--snr", 0)
    assert result["noise_variance"] == pytest.approx(1, rel=0.15)
    added = np.fromfile("b.cf32", np.complex64) - capture
    assert added[205_000 if is_live else 0 :][:50_000].var() == pytest.approx(1, rel=0.15)


def test_rx_and_frames_report_what_the_channel_did(rng):
    Path("sent").write_bytes(rng.bytes(3000))
    call("tx", "sent", "--to", "a.cf32")
    through("--snr", 15, "--inverted")
    assert call_json("rx", "--from", "b.cf32", "--out", "copy")["inverted"]
    assert [frame["inverted"] for frame in call_json("frames", "--from", "b.cf32")] == [True] * 3
    for cause, options in [
        ("clicks", ["--snr", 10, "--click-rate", 0.003, "--click-length", 100]),
        ("interference", ["--snr", -30, "--spur", 50]),  # No frame is seen at all.
    ]:
        through(*options)
        assert call_json("rx", "--from", "b.cf32", "--out", "o", status=1)["diagnosis"] == cause


def test_format_does_not_make_an_output_belie_its_name():
    np.array([192, 0] * 9, "u1").tofile("rtl.bin")
    start = "channel", "--from", "rtl.bin", "--format", "cu8", "--sample-rate", "1M", "--to"
    for name in "o.cf32", "o.wav", "o.bin", "o.sigmf-meta":
        assert call(*start, name).stderr == ""
    assert np.fromfile("o.cf32", np.complex64) == pytest.approx([0.5 - 1j] * 9, abs=0.01)
    assert wavfile.read("o.wav")[1].shape == (9, 2)
    assert {Path(n).read_bytes() for n in ("rtl.bin", "o.bin", "o.sigmf-data")} == {b"\xc0\0" * 9}
    call(*start, "o.bin", "--to-format", "cs16")
    assert read("o.bin", "cs16")[0] == pytest.approx([0.5 - 1j] * 9, abs=0.01)
    assert "though its ending means cf32" in call(*start, "o.cf32", "--to-format", "cs16").stderr


def test_an_interrupted_copy_is_no_success(monkeypatch):
    def interrupt(channel, samples):
        raise KeyboardInterrupt

    monkeypatch.setattr(Channel, "process", interrupt)
    done = call("channel", "--from", "a.cf32", "--to", "b.cf32", status=1)
    assert "b.cf32 is not whole" in done.stderr and not done.stdout
