import numpy as np
import pytest
from gnuradio.commexam import Channel, Cpm, Mode, framing
from gnuradio.commexam.modem.trial import link_trial

from support import noise, rate_interval

MSK, GMSK = Mode.named("msk-1/2"), Mode.named("gmsk-1/2")
both_modes = pytest.mark.parametrize("mode", [MSK, GMSK], ids=lambda mode: mode.name)


def delivered(frames):
    return [frame.payload for frame in frames if frame.ok]


@pytest.mark.parametrize(
    ("mode", "number", "cpm"), [(MSK, 64, Cpm.msk(4)), (GMSK, 65, Cpm.gmsk(4, 0.3, 4))]
)
def test_the_burst_is_as_documented(mode, number, cpm):
    segment = np.array(list(f"{0x8A48BE37:032b}"), np.uint8)
    bits = np.concatenate(
        [
            *(segment ^ int(flip) for flip in "0111001011"),
            framing.header_bits(number, 5, 324),
            framing.PayloadCode(framing.terminated_code()).encode(b"hello"),
            framing.whitening_bits(32),
        ]
    )
    burst = mode.transmit(b"hello")
    assert len(burst) == 64 * 5 + 3008
    np.testing.assert_allclose(burst, cpm.modulate(bits ^ np.r_[0, bits[:-1]]), atol=1e-6)
    np.testing.assert_allclose(abs(burst), 1, atol=1e-6)


@both_modes
def test_nine_frames_in_ten_arrive_at_the_target(mode):
    assert rate_interval(link_trial(mode, 5.5, frames=80, seed=1).delivered, 80).low > 0.9


@both_modes
def test_the_link_is_measured(mode, rng):
    payload = rng.bytes(1000)
    channel = Channel(0.4, [1], -0.0125, 1, 100, delay=500.2, gain_db=-40, dc_offset=1j)
    (frame,) = mode.receiver()(channel(np.pad(mode.transmit(payload), (0, 600))))
    assert (frame.payload, frame.mode) == (payload, mode.name)
    assert frame.sample == pytest.approx(500, abs=1)
    assert frame.snr_db == pytest.approx(10, abs=0.6)
    assert frame.evm == pytest.approx(0.05**0.5, rel=0.12)
    assert frame.frequency_offset == pytest.approx(-0.0125, abs=3e-6)
    assert frame.clock_ppm == pytest.approx(100, abs=4)
    assert frame.level_db == pytest.approx(10 * np.log10(1.4) - 40, abs=0.3)
    assert np.mean(abs(frame.symbols) ** 2) == pytest.approx(1.05, abs=0.05)


@both_modes
def test_paths_of_up_to_four_symbols_are_equalized(mode):
    taps = np.zeros(17, complex)
    taps[[0, 8, 16]] = 1, 0.7j, 0.6
    assert link_trial(mode, 11, 20, 2, 300, taps).delivered == 20


@both_modes
def test_a_wandering_carrier_is_followed(mode, rng):
    burst = mode.transmit(payload := rng.bytes(1000))
    times = np.arange(len(burst)) / 4
    phase = np.cumsum(rng.normal(0, 0.005, len(burst))) + np.pi * 3e-7 * times**2
    assert delivered(mode.receiver()(Channel(1)(burst * np.exp(1j * phase)))) == [payload]


@pytest.mark.parametrize(
    ("sps", "offset"), [(2, 0.025), (3, -0.016), (4, 0.2), (5, -0.1), (40, 0.03), (64, 0)]
)
def test_other_sample_rates_and_wider_searches(sps, offset):
    mode = Mode.named("gmsk-1/2", sps=sps, max_offset=abs(offset))
    channel = Channel(sps / 4, frequency_offset=offset)
    (frame,) = mode.receiver()(channel(mode.transmit(b"far off")))
    assert frame.payload == b"far off"
    assert frame.frequency_offset == pytest.approx(offset, abs=3e-4 / sps)


@pytest.mark.parametrize(("clock_ppm", "length"), [(100, 0), (100, 16384), (-100, 16384)])
def test_a_frame_comes_out_by_the_end_of_its_burst(clock_ppm, length, rng):
    payload, late = rng.bytes(length), [0.3] + [0] * 15 + [1]
    received = Channel(0.5, late, clock_ppm=clock_ppm)(GMSK.transmit(payload))
    assert delivered(GMSK.receiver().process(received)) == [payload]


@both_modes
def test_one_receiver_takes_both_modes_back_to_back_in_any_chunks(mode, rng):
    sent = [MSK.transmit(b"one"), GMSK.transmit(b""), MSK.transmit(b"three")]
    stream, receiver = Channel(1, delay=0.5)(np.concatenate(sent)), mode.receiver()
    whole = receiver(stream)
    assert delivered(whole) == [b"one", b"", b"three"]
    assert [frame.mode for frame in whole] == ["msk-1/2", "gmsk-1/2", "msk-1/2"]
    chunks = np.split(stream, np.sort(rng.integers(0, len(stream), 500)))
    assert [frame for chunk in chunks for frame in receiver.process(chunk)] == whole


MISHAPS = {
    "cut short": ("cut", lambda x: x[:6000]),
    "no header": ("bad_header", lambda x: np.r_[x[:1280], np.zeros(1400), x[2680:]]),
    "NaN": ("bad_payload", lambda x: np.r_[x[:3000], np.nan * x[3000:]]),
    "a short NaN": ("ok", lambda x: np.r_[x[:5000], np.full(200, np.nan), x[5200:]]),
    "a click": ("ok", lambda x: np.r_[x[:5000], 1e14, x[5001:]]),
    "dropped samples": ("bad_payload", lambda x: np.delete(x, np.s_[8000:8050])),
    "a strong tone": ("bad_payload", lambda x: x + np.r_[np.zeros(3000), 1e4 * _tone(x[3000:])]),
    "gain up": ("ok", lambda x: np.r_[x[:8000], 3 * x[8000:]]),
    "gain down": ("ok", lambda x: np.r_[1000 * x[:3000], 500 * x[3000:]]),
    "clipping": ("ok", lambda x: np.sign(x.real) + 1j * np.sign(x.imag)),
}


def _tone(like):
    return np.exp(0.2j * np.arange(len(like)))


@pytest.mark.parametrize("mishap", MISHAPS)
def test_a_mishap_does_not_cost_the_next_frame(mishap):
    status, spoil = MISHAPS[mishap]
    stream = np.r_[spoil(MSK.transmit(bytes(200))), MSK.transmit(b"next")]
    frames = MSK.receiver()(Channel(0.4)(stream))
    assert [(frame.status, frame.payload[:4]) for frame in frames[1:]] == [("ok", b"next")]
    assert frames[0].status == status


@pytest.mark.parametrize("gain_db", [-200, 200])
def test_the_level_does_not_matter(gain_db):
    assert delivered(GMSK.receiver()(Channel(gain_db=gain_db)(GMSK.transmit(b"x")))) == [b"x"]


def test_only_bursts_give_frames(rng):
    data = Cpm.msk(4).modulate(rng.integers(0, 2, 300_000))
    steady = np.ones(20_000)
    assert (
        MSK.receiver()(np.r_[noise(rng, 2_000_000), 0 * steady, steady, _tone(steady), data]) == []
    )


@pytest.mark.parametrize(("option", "value"), [("sps", 1), ("max_offset", 0.6), ("rolloff", 0.3)])
def test_bad_options_are_named(option, value):
    with pytest.raises(ValueError, match=option):
        Mode.named("msk-1/2", **{option: value})
