"""What holds for every format."""

import subprocess
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from gnuradio.commexam.io import ends
from gnuradio.commexam.io.stream import Description
from scipy import signal

from support.commands import PROGRAM, call, call_json
from support.recordings import assert_holds_the_file, read

NAMES = ["x.cf32", "x.FC32", "x.cfile", "x.Cs16", "x.cs8", "x.cu8", "X.WAV", "X.SIGMF-META"]


@pytest.mark.parametrize("name", [*NAMES, "x.sigmf-data", "x.sigmf"])
def test_a_file_crosses_each_format_unclipped(name):
    sent = call_json("tx", "sent", "--to", name, "--mode", "64qam", "--sample-rate", "48k")
    result = assert_holds_the_file(name)
    assert sent["clipped"] == result["clipped"] == 0 and result["snr_db"] > 35
    assert len(read(name)[0]) == sent["samples"]
    assert result["sample_rate"] == (
        48e3 if "wav" in name.lower() or "sigmf" in name.lower() else None
    )
    call("channel", "--from", name, "--to", "noisy.sigmf-meta", "--snr", 35)
    assert assert_holds_the_file("noisy.sigmf-meta")["sample_rate"] == result["sample_rate"]


@pytest.mark.parametrize(
    ("name", "stored"),
    [
        ("x.cf32", np.array([0.5, -1], "<f4")),
        ("x.cs16", np.array([16384, -32768], "<i2")),
        ("x.cs8", np.array([64, -128], "i1")),
        ("x.cu8", np.array([192, 0], "u1")),
    ],
)
def test_raw_values_and_a_cut_last_sample(name, stored):
    Path(name).write_bytes((stored.tobytes() * 3)[:-1])
    assert read(name)[0] == pytest.approx([0.5 - 1j] * 2, abs=0.006)
    with ends.open_writer(name) as writer:
        writer.write(np.array([0.5 - 1j], np.complex64))
    assert Path(name).read_bytes() == stored.tobytes()


def test_integers_clip_instead_of_wrapping_and_say_so():
    with ends.open_writer("x.cs8") as writer:
        writer.write(np.array([3 - 3j, 0.5, 1.1j], np.complex64))
    assert np.fromfile("x.cs8", "i1").tolist() == [127, -128, 64, 0, 0, 127]
    assert writer.clipped == 2


def test_a_channel_into_wav_takes_a_rate_and_counts_clipping():
    call("tx", "sent", "--to", "x.cf32")
    link = "channel", "--from", "x.cf32", "--to", "y.wav", "--sample-rate", "48", "kHz"
    assert call_json(*link, "--gain", 10)["clipped"] > 1000
    assert call_json(*link, "--gain", -10)["clipped"] == 0
    assert assert_holds_the_file("y.wav")["sample_rate"] == 48e3


@pytest.mark.parametrize("name", ["x.bin", "x.cf32", "x.wav", "x"])
def test_format_overrides_the_ending(name):
    sent = call_json("tx", "sent", "--to", name, "--format", "CU8")
    assert Path(name).stat().st_size == 2 * sent["samples"]
    assert_holds_the_file(name, "--format", "cu8")


@pytest.mark.parametrize("name", ["cu8", "wav"])
def test_standard_output_to_standard_input(name, sent):
    options = "--format", name, "--sample-rate", "48k"
    piped = subprocess.run([*PROGRAM, "tx", "sent", "--to", "-", *options], capture_output=True)
    receiver = [*PROGRAM, "rx", "--from", "-", "--out", "copy", *options]
    subprocess.run(receiver, input=piped.stdout + b"\0", check=True, capture_output=True)
    assert Path("copy").read_bytes() == sent


@pytest.mark.parametrize("name", ["x.cs16", "x.wav", "x.sigmf-meta", "x.sigmf"])
def test_recordings_are_streamed(name):
    read_back, chunk = 0, np.zeros(1 << 16, np.complex64)
    ends.open_writer(name, description=Description(48e3)).close()  # loads the packages
    tracemalloc.start()
    try:
        with ends.open_writer(name, description=Description(48e3)) as writer:
            for _ in range(100):
                writer.write(chunk)
        with ends.open_reader(name) as reader:
            while (samples := reader.read()) is not None:
                read_back += len(samples)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert read_back == 100 << 16 and peak < 15e6


def test_a_capture_by_rtl_sdr_at_another_rate_and_off_centre():
    call("tx", "sent", "--to", "x.cf32")
    fast = signal.resample_poly(np.fromfile("x.cf32", np.complex64), 1024, 125)
    fast = 0.2 * fast * np.exp(2j * np.pi * -301e3 / 2.048e6 * np.arange(len(fast))) + 0.3
    np.rint(fast.view(float) * 128 + 127.5).astype("u1").tofile("x.cu8")
    options = "--device-rate", "2.048", "MS/s", "--sample-rate", "250k", "--lo-offset", "-300k"
    result = assert_holds_the_file("x.cu8", *options)
    assert result["frequency_offset_hz"] == pytest.approx(-1000, abs=2) and result["snr_db"] > 35
    slow = [frame["sample"] * 8.192 for frame in call_json("frames", "--from", "x.cf32")]
    fast = [frame["sample"] for frame in call_json("frames", "--from", "x.cu8", *options)]
    assert fast == pytest.approx(slow, abs=9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("tx sent --to y.wav", "give --sample-rate"),
        ("tx sent --to y.wav --format wav-mono --sample-rate 8k", "--freq"),
        ("tx sent --to y.cf32 --lo-offset 1k", "give --sample-rate"),
        ("tx sent --to y.cf32 --device-rate 1G --sample-rate 1k", "within a factor of 1000"),
        ("tx sent --to y.cf32 --gain 3", "--gain is for a radio"),
        ("tx sent --to y.mp3", "or give --format"),
        ("tx sent --to y.sigmf.gz", "must be unpacked"),
        ("tx sent --to - --format sigmf", "cannot go to standard output"),
        ("frames --from x.cf32 --max-offset 10k", "give --sample-rate"),
        ("frames --from x.cf32 --max-offset 600k --sample-rate 1M", "which here is 1 MHz"),
        ("frames --from x.cf32 --record x.cf32", "destroy"),
        ("frames --from x.cf32 --annotate", "--record"),
        ("frames --from y.sigmf-meta", "no recording"),
        ("channel --from x.cf32 --to y.wav", "give --sample-rate"),
        ("channel --from x.cf32 --to y.wav --format wav-mono", "acts on I and Q"),
        ("channel --from x.cf32 --to soapy:driver=cheap", "only a recording or ZMQ"),
    ],
)
def test_what_is_needed_is_asked_for(arguments, message):
    Path("x.cf32").write_bytes(bytes(80))
    assert message in call(*arguments.split(), status=2).stderr
    assert sorted(path.name for path in Path().iterdir()) == ["sent", "x.cf32"]


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("tx sent --to y.cf32", "y.cf32"),
        ("tx sent --to y.wav --sample-rate 48k", "y.wav"),
        ("tx sent --to y.sigmf-meta", "y.sigmf-data"),
        ("tx sent --to y.sigmf", "y.sigmf"),
        ("channel --from x.cf32 --to y.cs8", "y.cs8"),
        ("rx --from x.cf32 --out copy --record y.cf32", "y.cf32"),
    ],
)
def test_a_full_disk_is_named(command, name):
    call("tx", "sent", "--to", "x.cf32")
    Path(name).symlink_to("/dev/full")
    errors = call(*command.split(), status=1).stderr
    assert errors.count(f"Error: cannot write {name}: No space left on device") == 1
    assert list(Path().glob(".*")) == []
