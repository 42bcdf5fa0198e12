"""`commexam bert`, through recordings."""

import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from gnuradio import commexam
from gnuradio.commexam import lab

from support import noise
from support.commands import call, call_json

OFFSETS = {"frequency_offset": 0.02, "clock_ppm": 100, "delay": 3.4, "dc_offset": 0.003}


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def sent(scheme, bits=60_000, levels="0"):
    call("bert", scheme, "--to", "sent.cf32", "--bits", bits, "--levels", levels)
    return np.fromfile("sent.cf32", np.complex64)


def spoil(samples, n0, **options):
    channel = commexam.Channel(n0, gain_db=-20, **OFFSETS | options)
    channel(np.pad(samples, 300)).tofile("heard.cf32")


def heard(scheme, status=0):
    return call_json("bert", scheme, "--from", "heard.cf32", status=status)


def test_a_curve_across_the_channel_command_lies_on_its_theory():
    done = call_json("bert", "16qam", "--to", "sent.cf32", "--bits", "2e5", "--levels", "0,-2,-4")
    assert (done["bits"], done["samples"]) == (196 * 1024, Path("sent.cf32").stat().st_size // 8)
    call("channel", "--from", "sent.cf32", "--to", "heard.cf32", "--noise-variance", 0.025)
    points = heard("16qam")["points"]
    assert [point["ebn0_db"] for point in points] == pytest.approx([10, 8, 6], abs=0.3)
    for point in points:
        assert point["theory"] == pytest.approx(
            lab.theory.bit_error_rate("16qam", point["ebn0_db"])
        )
        assert (
            point["ber_low"] < point["ber"] == point["errors"] / point["bits"] < point["ber_high"]
        )
        assert (point["bits"], point["lost_frames"]) == (done["bits"], 0)
        assert point["evm"] == pytest.approx((4 * 10 ** (point["ebn0_db"] / 10)) ** -0.5, rel=0.05)
        ideal_db = lab.theory.required_ebn0_db("16qam", ber=point["ber"])
        assert point["loss_db"] == pytest.approx(point["ebn0_db"] - ideal_db, abs=0.01)
        assert abs(point["loss_db"]) < 0.3


@pytest.mark.parametrize(
    ("scheme", "bit_energy", "ebn0_db"),
    [
        ("qpsk-1/2", 1, 2),
        ("8psk-golay", 23 / 12 / 3, 5),
        ("rs(15,11)", 15 / 11, 4),
        ("msk", 4, 3),
        ("gmsk-noncoherent", 4, 6),
        ("2fsk:sps=4", 4, 6),
        ("pi/4-dqpsk", 1 / 2, 6),
        ("oqpsk", 1 / 2, 4),
        ("duobinary", 2, 5),
        ("ofdm-qpsk", 1.25 / 2, 5),
        ("dsss:chips=1,1,1,-1,-1,1,-1", 1 / 2, 3),
        ("qpsk-mlse", 1 / 2, 4),
    ],
)
def test_each_kind_of_scheme_does_what_it_does_in_simulation(scheme, bit_energy, ebn0_db):
    spoil(sent(scheme), bit_energy / 10 ** (ebn0_db / 10))
    (point,) = heard(scheme)["points"]
    assert point["ebn0_db"] == pytest.approx(ebn0_db, abs=0.3)
    assert point["lost_frames"] == 0 and abs(point["loss_db"]) < 0.6
    better, worse = lab.ber(scheme, [ebn0_db + 0.1, ebn0_db - 0.4], max_bits=2e5, workers=1).points
    assert better.ber_low < point["ber_high"] and point["ber_low"] < worse.ber_high


@pytest.mark.parametrize(("scheme", "least", "most"), [("qpsk", 0.5, 3), ("qpsk-mlse", -0.3, 0.7)])
def test_multipath_shows_as_loss_unless_the_receiver_undoes_it(scheme, least, most):
    spoil(sent(scheme), 0.5 / 10**0.6, echoes=np.array([1, 0, 0.45j]) / 1.0966)
    (point,) = heard(scheme)["points"]
    assert point["ebn0_db"] == pytest.approx(6, abs=0.3)
    assert least < point["loss_db"] < most


def test_a_channel_that_is_too_long_for_mlse_is_shortened():
    taps = np.array([1, 0, 0.4j, 0, 0.3, 0, 0, 0, -0.25, 0, 0, 0, 0.2j])
    spoil(sent("16qam-mlse", 2000), 0.002, echoes=taps)
    done = call("bert", "16qam-mlse", "--from", "heard.cf32", "--json")
    assert json.loads(done.stdout)["points"][0]["ber"] < 0.002 and "shortens it" in done.stderr


@pytest.mark.parametrize("mode", ["ofdm-qpsk-1/2", "msk-1/2"])
def test_the_ebn0_of_a_modem_counts_all_the_energy_sent(mode, rng):
    energy = np.sum(abs(commexam.Mode.named(mode).transmit(rng.bytes(1000))) ** 2)
    spoil(sent(f"modem-{mode}", 400_000), energy / 8000 / 10, frequency_offset=0.002)
    assert heard(f"modem-{mode}")["points"][0]["ebn0_db"] == pytest.approx(10, abs=0.3)


def test_a_modem_counts_its_lost_packets():
    scheme, burst = "modem-qpsk:frame_bytes=200", commexam.Mode.named("qpsk").transmit(bytes(200))
    spoil(sent(scheme, 32_000, "0,-5"), np.sum(abs(burst) ** 2) / 1600 / 10**1.4)
    strong, weak = heard(scheme)["points"]
    assert [strong["ebn0_db"], weak["ebn0_db"]] == pytest.approx([14, 9], abs=0.3)
    assert (strong["frames"], strong["lost_frames"]) == (20, 0)
    assert 0 < weak["lost_frames"] == 20 - weak["frames"] and weak["errors"] == 0


def test_lost_frames_and_levels_are_counted_apart_and_shown():
    samples = sent("qpsk", 10 * 16384, "0,-60,-1")
    frame = len(samples) / 30
    samples[int(2.5 * frame) : int(4.5 * frame)] = 0
    spoil(samples[int(0.5 * frame) : int(28.5 * frame)], 0.01)
    result = heard("qpsk")
    assert [(p["level_db"], p["frames"], p["lost_frames"]) for p in result["points"]] == [
        (0, 6, 4),
        (-1, 8, 2),
    ]
    assert [(p["bits"], p["errors"]) for p in result["points"]] == [(6 * 16384, 0), (8 * 16384, 0)]
    assert (result["lost_frames"], result["lost_levels"]) == (16, 1)
    table = call("bert", "qpsk", "--from", "heard.cf32").stdout
    assert "4 of 10" in table and "Level 2 of 3 was not heard: 10 of 10 frames lost" in table


def test_a_test_frame_may_be_longer_than_a_frame_of_the_stream():
    spoil(sent("bpsk:frame_bits=70000", 140_000), 0.05)
    (point,) = heard("bpsk:frame_bits=70000")["points"]
    assert (point["bits"], point["errors"], point["lost_frames"]) == (140_000, 0, 0)


def test_each_run_in_a_recording_gets_its_own_points():
    spoil(np.concatenate([sent("qpsk", 1, "0,-3"), sent("qpsk", 1, "0,-3")]), 0.01)
    assert [point["level_db"] for point in heard("qpsk")["points"]] == [0, -3, 0, -3]


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("16qam", "qpsk"),
        ("8psk-tcm:states=16", "8psk-tcm"),
        ("qpsk", "modem-qpsk"),
        ("modem-qpsk-1/2", "qpsk"),
        ("modem-qpsk-1/2", "modem-qpsk"),
    ],
)
def test_a_wrong_scheme_is_named(theirs, ours):
    spoil(sent(theirs), 0.01)
    done = call("bert", ours, "--from", "heard.cf32", "--json", status=1)
    assert f"Wrong scheme: the transmitter sends {theirs}, not {ours}." in done.stderr
    result = json.loads(done.stdout)
    assert (result["diagnosis"], result["other_scheme"], result["points"]) == (
        "wrong_scheme",
        theirs,
        [],
    )


def test_another_spelling_or_decoder_is_the_same_scheme():
    spoil(sent("qpsk-1/2"), 0.3)
    soft, hard = (heard(name)["points"][0] for name in ("QPSK-conv(133,171)", "qpsk-1/2-hard"))
    assert soft["errors"] < hard["errors"]


def test_what_is_no_test_is_diagnosed(rng):
    for samples, cause in [
        (noise(rng, 50_000), "no_preamble"),
        (np.zeros(50_000, np.complex64), "silence"),
        (commexam.StreamLink().transmit(noise(rng, 5000)), "not_a_test"),
    ]:
        samples.tofile("heard.cf32")
        assert heard("qpsk", status=1)["diagnosis"] == cause


def test_csv_and_plot_from_an_integer_recording():
    assert not call_json("bert", "8psk", "--to", "x.cs8", "--bits", 3e4, "--levels", "0:-20:-20")[
        "clipped"
    ]
    done = call("bert", "8psk", "--from", "x.cs8", "--csv", "--plot", "x.svg")
    strong, weak = csv.DictReader(done.stdout.splitlines())
    assert float(strong["evm"]) < 0.03 < float(weak["evm"]) and "\r" not in done.stderr
    assert len(ElementTree.parse("x.svg").findall(".//*[@id='axes_3']")) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("qpsk", "either --to"),
        ("qpsk --to a.cf32 --from b.cf32", "either --to"),
        ("qpsk --to a.cf32 --plot a.png", "--plot belongs on the side that has --from"),
        ("qpsk --from old.cf32 --levels 0", "--levels belongs on the side that has --to"),
        ("qpsk --from old.cf32 --csv --json", "not both"),
        ("qpsk --from old.cf32 --plot a.txt", ".png"),
        ("qpsk --from old.cf32 --plot old.cf32", "would destroy it"),
        ("qpks --to old.cf32", "'qpks' is unknown"),
        ("qpsk --to old.cf32 --bits 0", "bits must be"),
        ("qpsk --to old.cf32 --levels 0:-10", "steps away"),
        ("qpsk --to old.cf32 --levels -200", "from -100 to 100"),
        ("qpsk-rayleigh:diversity=2 --to old.cf32", "one antenna"),
        ("modem-qpsk:frame_bytes=8 --to old.cf32", "at least 24"),
    ],
)
def test_wrong_usage_is_explained_and_destroys_nothing(arguments, message):
    Path("old.cf32").write_bytes(bytes(80))
    assert message in call("bert", *arguments.split(), status=2).stderr
    assert Path("old.cf32").read_bytes() == bytes(80)
