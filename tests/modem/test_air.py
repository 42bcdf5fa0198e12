"""What real air does to frames. The impairments are written apart from `Channel`."""

import numpy as np
import pytest
from gnuradio.commexam import Mode

from support import air, noise

every_waveform = pytest.mark.parametrize("name", air.THRESHOLDS)
WIDE_SEARCH = 0.046  # that of two cheap radios at 915 MHz and 1 MS/s


def assert_nine_in_ten_arrive(name, impairment, ebn0_db=None, frames=10, **options):
    ebn0_db = ebn0_db or air.THRESHOLDS[name] + 6
    assert air.arrived(Mode.named(name, **options), ebn0_db, impairment, frames) >= 0.9 * frames


def only_frames(name, impairment, ebn0_db=None, frames=2):
    heard = air.receive(Mode.named(name), ebn0_db or air.THRESHOLDS[name] + 6, impairment, frames)
    return [frame for _, (frame,) in heard]


@every_waveform
@pytest.mark.parametrize("kind", [air.tone, air.neighbour], ids=lambda kind: kind.__name__)
@pytest.mark.parametrize("search", [None, WIDE_SEARCH])
def test_a_signal_25_db_stronger_just_outside_the_search(name, kind, search):
    edge = air.EDGES[name] + Mode.named(name, max_offset=search).max_offset
    assert_nine_in_ten_arrive(name, kind(25, edge, edge + 0.03), frames=4, max_offset=search)


@every_waveform
def test_a_neighbour_that_comes_on_during_the_frame(name):
    assert_nine_in_ten_arrive(name, air.neighbour(25, 0.46, 0.49, keyed=True), frames=4)


@every_waveform
@pytest.mark.parametrize("level_db", [-5, 10])
def test_a_spur_inside_the_band(name, level_db):
    assert_nine_in_ten_arrive(name, air.tone(level_db, 0, air.EDGES[name]), frames=5)


@every_waveform
def test_frames_far_apart_under_a_steady_spur(name, rng):
    mode, sent = Mode.named(name), [rng.bytes(100) for _ in range(4)]
    bursts = [mode.transmit(payload) for payload in sent]
    stream = np.concatenate([np.pad(burst / np.std(burst), (50_000, 0)) for burst in bursts])
    stream = air.tone(10, 0, 0.1)(stream, rng) + noise(rng, len(stream), 0.05) + 0.5
    assert [frame.payload for frame in mode.receiver()(stream)] == sent


@every_waveform
def test_a_spur_close_to_dc(name):
    assert_nine_in_ten_arrive(name, air.tone(10, 2e-4, 2e-3), frames=4)


@every_waveform
@pytest.mark.parametrize(("level_db", "margin_db"), [(40, 6), (20, 25)])
def test_clicks(name, level_db, margin_db):
    assert_nine_in_ten_arrive(name, air.clicks(level_db), air.THRESHOLDS[name] + margin_db, 5)


@every_waveform
def test_a_spur_and_clicks_together(name):
    spur, clicks = air.tone(10, 0, air.EDGES[name]), air.clicks(40)
    assert_nine_in_ten_arrive(name, lambda x, rng: clicks(spur(x, rng), rng), frames=4)


@every_waveform
def test_phase_noise_costs_no_frames_and_shows_no_clock_error(name):
    frames = only_frames(name, air.phase_noise(300), ebn0_db=20, frames=5)
    assert all(frame.ok and abs(frame.clock_ppm) < 20 for frame in frames)


@every_waveform
def test_a_carrier_that_settles(name):
    assert_nine_in_ten_arrive(name, air.settling(1000))


@every_waveform
def test_multipath_that_moves(name):
    assert_nine_in_ten_arrive(name, air.moving_paths(30), ebn0_db=99)


@pytest.mark.parametrize("name", ["16qam-1/2", "gmsk-1/2"])
def test_the_adaptive_equalizer_follows_a_clock_beyond_its_taps(name, rng):
    burst = Mode.named(name).transmit(payload := rng.bytes(16000))
    spectrum = np.fft.fft(np.pad(burst, (500, 500 + -len(burst) % 4096 + 3096)))
    half, extra = len(spectrum) // 2, round(len(spectrum) * 1e-4)  # The clock is 100 ppm slow.
    samples = np.fft.ifft(np.r_[spectrum[:half], np.zeros(extra), spectrum[half:]])
    second_path = 0.8 * np.roll(samples, 2) * air.carrier(2e-5, len(samples), rng)
    (frame,) = Mode.named(name).receiver()(samples + second_path + noise(rng, len(samples), 1e-3))
    assert frame.payload == payload


@pytest.mark.parametrize("name", [*air.THRESHOLDS, "dsss-1/2"])
def test_either_spectrum_is_decoded_and_reported(name, rng):
    mode = Mode.named(name)
    offset, burst = mode.max_offset / 2, np.pad(mode.transmit(b"mirror"), 100)
    upright = burst * air.carrier(offset, len(burst), rng)
    swapped = upright.imag + 1j * upright.real
    stream = np.r_[swapped, swapped, upright, swapped]
    frames = mode.receiver()(stream + noise(rng, len(stream), np.var(burst) / 100))
    assert [frame.payload for frame in frames] == 4 * [b"mirror"]
    assert [frame.report().get("inverted") for frame in frames] == [True, True, None, True]
    offsets = [frame.frequency_offset for frame in frames]
    assert offsets == pytest.approx([-offset, -offset, offset, -offset], rel=0.05)


@pytest.mark.parametrize("name", ["ofdm-qpsk-1/2", "ofdm-16qam-1/2"])
def test_a_weak_frame_with_a_third_of_its_short_training_clear(name, rng):
    mode, arrived = Mode.named(name, backoff_db=0), 0
    for lead in range(40):
        strong, weak = 10**0.5 * mode.transmit(rng.bytes(100)), mode.transmit(b"weak")
        stream = np.pad(strong, (lead, len(weak) - 107))
        stream[-len(weak) :] += weak
        stream *= air.carrier(rng.uniform(-1, 1) * mode.max_offset, len(stream), rng)
        stream += noise(rng, len(stream), 0.13 if "qpsk" in name else 0.04)
        arrived += mode.receiver()(stream)[-1].payload == b"weak"
    assert arrived >= 36


def test_spread_spectrum_gains_too():
    def impair(samples, rng):
        return air.clicks(50)(air.tone(30, 0, 0.3)(samples, rng), rng)

    assert air.arrived(Mode.named("dsss-1/2"), 20, impair, 2, frame_bytes=50) == 2


@pytest.mark.parametrize("name", ["16qam-1/2", "ofdm-qpsk-1/2", "gmsk-1/2"])
def test_a_spoilt_stream_gives_each_frame_once_in_order_whatever_the_chunks(name, rng):
    mode = Mode.named(name)
    sent = [rng.bytes(size) for size in [3, 200, 20, 20, 400, 8, 90] * 4]
    gaps = rng.choice([0, 0, 300, 5000, 20_000], len(sent))
    bursts = [
        np.pad(mode.transmit(payload), (gap, 0)) for payload, gap in zip(sent, gaps, strict=True)
    ]
    stream = np.concatenate(bursts) / np.std(mode.transmit(bytes(100)))
    third = len(stream) // 3
    stream[:third] += 10 * air.carrier(0.1, third, rng)
    stream[third:] = air.clicks(40, count=30)(stream[third:], rng)
    stream += noise(rng, len(stream), 0.01)
    receiver = mode.receiver()
    whole = receiver(stream)
    good = [frame.payload for frame in whole if frame.ok]
    assert good == [payload for payload in sent if payload in good]
    assert len(good) >= len(sent) - 1 and len(whole) <= len(sent)  # The spur may end inside one.
    for count in (7, 400):
        chunks = np.split(stream, np.sort(rng.integers(len(stream), size=count)))
        frames = [frame for chunk in chunks for frame in receiver.process(chunk)]
        assert frames + receiver.flush() == whole


@pytest.mark.parametrize("place", [30, 150, 400])
def test_a_click_at_the_edge_of_a_short_frame_is_found(place, rng):
    mode = Mode.named("16qam-1/2")
    stream = np.pad(mode.transmit(b"abc"), 3000) + noise(
        rng, 6000 + len(mode.transmit(b"abc")), 1e-3
    )
    stream[3000 + place : 3003 + place] += 100
    assert [frame.payload for frame in mode.receiver()(stream) if frame.ok] == [b"abc"]


@every_waveform
def test_a_frame_says_what_was_taken_out(name):
    assert {f.impairment for f in only_frames(name, air.tone(10, 0.05, 0.1))} == {"interference"}
    assert {f.impairment for f in only_frames(name, air.clicks(40, 100))} == {"clicks"}
    weak = only_frames(name, lambda samples, rng: samples, air.THRESHOLDS[name] - 1.5)
    assert {(frame.status, frame.impairment) for frame in weak} == {("bad_payload", None)}


@every_waveform
def test_a_fade_and_a_collision_are_told_apart(name):
    def fade(samples, rng):
        return samples * np.cos(np.linspace(0, np.pi, len(samples))) ** 2

    def collide(samples, rng):
        return samples + noise(rng, len(samples), 30) * (np.arange(len(samples)) > len(samples) / 3)

    assert {frame.impairment for frame in only_frames(name, fade, 14)} == {"fading"}
    assert {frame.impairment for frame in only_frames(name, collide)} == {"interference"}


@every_waveform
def test_no_frame_is_invented_from_what_cleaning_leaves(name, rng):
    stream = noise(rng, 200_000)
    for impair in (air.tone(30, 0, 0.3), air.neighbour(25, 0.46, 0.5), air.clicks(40, 50)):
        assert Mode.named(name).receiver()(impair(stream, rng)) == []


@pytest.mark.parametrize("name", [*air.THRESHOLDS, "dsss-1/2"])
def test_dc_80_db_above_the_signal(name):
    assert air.arrived(Mode.named(name), 25, lambda x, rng: x + 1e4, 1, frame_bytes=50) == 1
