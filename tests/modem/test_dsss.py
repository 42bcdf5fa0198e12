import numpy as np
import pytest
from gnuradio.commexam import Channel, Mode, Pulse, framing
from gnuradio.commexam.channel.fading import Fader
from gnuradio.commexam.modem.trial import link_trial

from support import noise, rate_interval

MODE = Mode.named("dsss-1/2")
PERIOD = 62
PAYLOADS = [b"first", b"second frame"]


def payloads(frames):
    return [frame.payload for frame in frames if frame.ok]


def test_the_burst_is_as_documented():
    code = 2 * np.array(list("1111100011011101010000100101100"), int) - 1
    word = 2 * np.array(list("11100010010"), int) - 1
    burst = MODE.transmit(b"hello")
    pulse = Pulse.rrc(2, 0.35)
    chips = np.convolve(burst, pulse.taps)[2 * pulse.delay :: 2]
    symbols = chips[: len(chips) // 31 * 31].reshape(-1, 31) @ code / 31
    preamble, body, guard = symbols[:122], symbols[122:-4], symbols[-4:]
    np.testing.assert_allclose(preamble, np.cumprod([1, *np.kron(word, word)]), atol=0.01)
    np.testing.assert_allclose(body[::9], 1, atol=0.01)
    np.testing.assert_allclose(guard, 0, atol=0.01)
    bits = np.delete(body, np.s_[::9]).view(float) > 0
    assert np.array_equal(bits[:320], framing.header_bits(96, 5, 320))
    assert np.array_equal(
        bits[320:], framing.PayloadCode(framing.terminated_code()).encode(b"hello")
    )
    assert np.mean(abs(burst) ** 2) == pytest.approx(0.5, abs=0.01)


def test_nine_frames_in_ten_arrive_at_the_target():
    trial = link_trial(MODE, 6.0, frames=30, seed=1, clock_ppm=20)
    assert rate_interval(trial.delivered, 30, confidence=0.9).low > 0.9


def test_a_burst_below_the_noise_is_measured(rng):
    payload, offset = rng.bytes(500), -0.05 / PERIOD
    channel = Channel(31 / 10**0.7, [1], offset, 1, 20, delay=1000.3, gain_db=-40, dc_offset=1j)
    (frame,) = MODE.receiver()(channel(np.pad(MODE.transmit(payload), (0, 1000))))
    assert (frame.payload, frame.mode, frame.sample) == (payload, "dsss-1/2", 1000)
    assert frame.snr_db == pytest.approx(7, abs=0.7)
    assert frame.frequency_offset == pytest.approx(offset, rel=0.005)
    assert frame.clock_ppm == pytest.approx(20, abs=1)
    assert frame.level_db == pytest.approx(10 * np.log10(0.5 + 31 / 10**0.7) - 40, abs=0.3)
    assert np.mean(abs(frame.symbols) ** 2) == pytest.approx(1 + frame.evm**2, abs=0.05)


def test_paths_are_combined():
    """Each of these paths alone is 2 dB too weak for the code."""
    taps = np.zeros(25, complex)
    taps[[0, 7, 16, 24]] = 1, 1j, -1, 1
    assert link_trial(MODE, 7.5, 8, 2, 300, taps, clock_ppm=20).delivered == 8


def test_fading_paths_are_followed(rng):
    fading = Fader(np.bincount([0, 9, 20]) / np.sqrt(3), doppler=0.004 / PERIOD)
    sent = [rng.bytes(200) for _ in range(6)]
    stream = fading(np.concatenate([MODE.transmit(payload) for payload in sent]))
    assert payloads(MODE.receiver()(Channel(31 / 10**1.2, clock_ppm=20)(stream))) == sent


@pytest.mark.parametrize("offset", [-0.02, -0.25 / PERIOD, 0.5 / PERIOD, 1 / PERIOD])
def test_the_carrier_search_can_be_widened(offset):
    mode = Mode.named("dsss-1/2", max_offset=0.02, rolloff=0.2)
    (frame,) = mode.receiver()(Channel(6, frequency_offset=offset)(mode.transmit(b"far off")))
    assert frame.payload == b"far off"
    assert frame.frequency_offset == pytest.approx(offset, abs=2e-5)


@pytest.mark.parametrize("clock_ppm, length", [(100, 0), (100, 2000), (-100, 2000)])
def test_a_frame_comes_out_by_the_end_of_its_burst(rng, clock_ppm, length):
    payload, late = rng.bytes(length), [0.5] + [0] * 27 + [1]
    received = Channel(1, late, clock_ppm=clock_ppm)(MODE.transmit(payload))
    assert payloads(MODE.receiver().process(received)) == [payload]


def test_chunks_change_nothing_in_bursts_back_to_back(rng):
    stream = Channel(4, delay=0.5)(np.concatenate([MODE.transmit(p) for p in PAYLOADS]))
    receiver = MODE.receiver()
    whole = receiver(stream)
    assert payloads(whole) == PAYLOADS
    chunks = np.split(stream, [0, 1, 2, *np.sort(rng.integers(2, len(stream), 200))])
    assert [frame for chunk in chunks for frame in receiver.process(chunk)] == whole


def _overwritten(burst, start, stop, value):
    burst[start * PERIOD : stop * PERIOD] = value
    return burst


@pytest.mark.parametrize(
    "status, spoil",
    [
        ("cut", lambda x: x[: 400 * PERIOD]),
        ("bad_header", lambda x: _overwritten(x, 122, 302, 0)),
        ("bad_payload", lambda x: _overwritten(x, 400, 2000, np.nan)),
        ("bad_payload", lambda x: np.delete(x, np.s_[500 * PERIOD : 500 * PERIOD + 130])),
        ("bad_payload", lambda x: np.r_[x[: 400 * PERIOD], 1e4 * 1j ** np.arange(len(x))]),
        ("ok", lambda x: x * np.where(np.arange(len(x)) < 1000 * PERIOD, 1, 1.5)),
        ("ok", lambda x: _overwritten(x, 900, 901, 1e6)),
        ("ok", lambda x: np.sign(x.real) + 1j * np.sign(x.imag)),
        ("ok", lambda x: x + 2 * np.exp(0.3j * np.arange(len(x)))),
    ],
)
def test_a_spoilt_frame_does_not_cost_the_next(status, spoil):
    stream = np.r_[spoil(MODE.transmit(bytes(200))), MODE.transmit(b"next")]
    frames = MODE.receiver()(Channel(1)(stream))
    assert [frame.status for frame in frames] == [status, "ok"]
    assert frames[1].payload == b"next"


@pytest.mark.parametrize("gain_db", [-200, 200])
def test_any_level_will_do(gain_db):
    assert payloads(MODE.receiver()(Channel(gain_db=gain_db)(MODE.transmit(b"x")))) == [b"x"]


def test_noise_silence_dc_and_tones_give_nothing(rng):
    steady = np.ones(30_000)
    stream = np.r_[noise(rng, 3_000_000), 0 * steady, steady, np.exp(0.1j * np.cumsum(steady))]
    assert MODE.receiver()(stream) == []


@pytest.mark.parametrize("option, value", [("rolloff", 0.9), ("max_offset", 0.2), ("sps", 4)])
def test_bad_options_are_named(option, value):
    with pytest.raises(ValueError, match=option):
        Mode.named("dsss-1/2", **{option: value})
