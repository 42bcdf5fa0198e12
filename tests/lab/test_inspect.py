import json

import numpy as np
import pytest
from gnuradio.commexam import Channel, Constellation, Cpm, Mode, Pulse, lab
from gnuradio.commexam.lab.inspection.band import measure
from gnuradio.commexam.lab.inspection.scan import Timeline
from scipy import signal

from support import noise
from support.commands import call


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def inspected(samples, *options):
    samples.astype(np.complex64).tofile("air.cf32")
    return json.loads(call("inspect", "--from", "air.cf32", "--json", *options).stdout)


@pytest.mark.parametrize("sps", [2, 3, 8, 50])
@pytest.mark.parametrize("name", ["bpsk", "8psk", "64qam", "msk"])
def test_rate_and_centre_at_5_db(name, sps, rng):
    if name == "msk":
        sent = Cpm.msk(sps).modulate(rng.integers(0, 2, 250_000 // sps))
    else:
        sent = Pulse.rrc(sps, 0.35).shape(
            rng.choice(Constellation.named(name).points, 250_000 // sps)
        )
    width, centre = 1.17 / sps, rng.uniform(-0.1, 0.1)
    n0 = np.mean(abs(sent) ** 2) / width / 10**0.5
    band = measure(Channel(n0, frequency_offset=centre, seed=sps)(sent))
    assert band.samples_per_symbol == pytest.approx(sps, rel=0.005)
    assert band.centre == pytest.approx(centre, abs=0.02 * width)
    assert band.bandwidth == pytest.approx(width, rel=0.15)
    assert 10 * np.log10(band.snr) == pytest.approx(5, abs=1)


@pytest.mark.parametrize("count", [1024, 5000, 50_000, 500_000])
def test_noise_and_a_tone_are_no_signal(count, rng):
    for _ in range(5):
        assert measure(noise(rng, count)).centre is None
    band = measure(noise(rng, count) + 3 * np.exp(0.7j * np.arange(count)) + 2)
    assert band.centre is None and band.spurs[0][0] == pytest.approx(0.7 / 2 / np.pi, abs=0.01)


@pytest.mark.parametrize(
    "mode, up, down",
    [
        ("16qam-1/2", 2, 1),
        ("qpsk-1/2", 128, 125),
        ("gmsk-1/2", 1, 1),
        ("ofdm-qpsk-1/2", 5, 2),
        ("dsss-1/2", 3, 1),
    ],
)
def test_its_options_receive_the_recording(mode, up, down, rng):
    size = 20 if "dsss" in mode else 600
    bursts = [np.pad(Mode.named(mode).transmit(rng.bytes(size)), 4000) for _ in range(5)]
    sent = signal.resample_poly(np.concatenate(bursts), up, down) * 0.3
    found = inspected(Channel(5e-4, frequency_offset=0.06, seed=1)(sent), "--plot", "air.png")
    assert (found["mode"], found["bursts"]) == (mode, 5)
    assert (
        len(json.loads(call("frames", "--from", "air.cf32", "--json", *found["options"]).stdout))
        == 5
    )


def test_the_stream_link_and_clipping():
    assert inspected(Channel(0.01)(lab.bert.transmit("qpsk", 5e4, [0])))["mode"] == "stream link"
    clipped = (3 * lab.bert.transmit("16qam", 5e4, [0])).view(np.float32).clip(-1, 1)
    found = inspected(clipped.view(np.complex64))
    assert found["clipped"] > 0.1 and "lower the gain" in found["advice"][-1]


def test_a_receiver_that_hears_nothing_says_what_is_there(rng):
    burst = np.tile(Mode.named("qpsk-1/2").transmit(rng.bytes(1000)), 4)
    for samples, advice in [
        (signal.resample_poly(burst, 2, 1), "2 times"),
        (0 * burst, "only noise"),
    ]:
        Channel(0.01, seed=1)(samples).tofile("air.cf32")
        assert advice in call("frames", "--from", "air.cf32").stderr


def test_a_history_stays_small_and_keeps_the_means():
    history, values = Timeline(8, 1), np.arange(1003.0)
    for part in np.array_split(values, 37):
        history.add(part)
    assert history.rows == pytest.approx(values[:896].reshape(7, 128).mean(axis=1))
