"""The modem against the standard's example and against real radios."""

import json

import numpy as np
import pytest
from gnuradio import commexam as cx

from support import data_path
from support.commands import call

MEGABITS = dict(
    zip([n for n in cx.Mode.names() if "ofdm-" in n], [6, 9, 12, 18, 24, 36, 48, 54], strict=True)
)
CAPTURES = ["cable_6mbps", "cable_18mbps", "cable_24mbps", "cable_48mbps", "air_mixed"]


def test_the_transmitter_reproduces_annex_g_to_the_sample():
    annex = json.loads(data_path("vectors/ieee80211a_annex_g.json").read_text())
    mode = cx.Mode.named("ofdm-16qam-3/4", backoff_db=0)
    burst = mode.transmit_psdu(bytes.fromhex(annex["G1_message_hex"]), scrambler_state=0b1011101)
    scaled = burst * np.sqrt(52) / 64  # the standard divides its inverse FFT by 64
    np.testing.assert_allclose(scaled.real, annex["G24_packet_time"]["re"], atol=0.001, rtol=0)
    np.testing.assert_allclose(scaled.imag, annex["G24_packet_time"]["im"], atol=0.001, rtol=0)
    # Its last four bytes are not its CRC.
    assert [(f.status, f.mode) for f in mode.receiver()(burst)] == [("bad_payload", mode.name)]


@pytest.mark.parametrize("name", MEGABITS)
def test_a_burst_lasts_as_long_as_the_standard_says(name):
    symbols = -(-(16 + 8 * 1004 + 6) // (4 * MEGABITS[name]))
    assert len(cx.Mode.named(name).transmit(bytes(1000))) == 401 + 80 * symbols


@pytest.mark.parametrize("name", CAPTURES)
def test_every_listed_frame_of_a_capture_is_found(name):
    lines = call("frames", "--mode", "ofdm", "--from", data_path(f"wifi/{name}.cs16")).stdout
    found = {frame["sample"]: frame for frame in map(json.loads, lines.splitlines())}
    listed = json.loads(data_path(f"wifi/{name}.expected.json").read_text())["frames"]
    for expected in listed:
        frame = found[expected["long_training_sample"]]
        assert frame["hex"] == expected["psdu_hex"]
        assert MEGABITS[frame["mode"]] == expected["rate_mbps"]
        assert frame["frequency_offset"] * 20e6 == pytest.approx(expected["cfo_hz"], abs=3000)
