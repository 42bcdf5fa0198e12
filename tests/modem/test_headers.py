"""A header with a valid check sum may still claim anything."""

import tracemalloc

import numpy as np
import pytest
from gnuradio.commexam import Mode, framing
from gnuradio.commexam.modem.cpm.layout import lead_bits
from gnuradio.commexam.modem.ofdm import fields
from gnuradio.commexam.modem.single_carrier.layout import lead_symbols

from support import noise

own_families = pytest.mark.parametrize("name", ["16qam-1/2", "gmsk-1/2", "dsss-1/2"])


def forged(mode, version=framing.VERSION, number=None, length=20):
    """A burst of 20 bytes whose header says something else."""
    honest = framing.header_bits

    def lying(own_number, _, count):
        return honest(own_number if number is None else number, length, count)

    def forget_headers():
        lead_symbols.cache_clear()
        lead_bits.cache_clear()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(framing, "VERSION", version)
        patch.setattr(framing, "header_bits", lying)
        forget_headers()
        burst = mode.transmit(b"twenty bytes of text")
    forget_headers()
    return burst


@own_families
@pytest.mark.parametrize(
    ("claim", "status"),
    [
        ({}, "ok"),
        ({"version": 2}, "bad_header"),
        ({"number": 255}, "bad_header"),
        ({"length": 0xFFFF}, "bad_header"),
        ({"length": framing.MAX_PAYLOAD + 1}, "bad_header"),
        ({"length": framing.MAX_PAYLOAD}, "cut"),
        ({"length": 0}, "bad_payload"),
    ],
    ids=str,
)
def test_a_false_claim_costs_neither_memory_nor_the_next_frame(name, claim, status):
    mode = Mode.named(name)
    stream = np.r_[forged(mode, **claim), mode.transmit(b"next")]
    first, second = mode.receiver()(stream)
    assert (first.status, second.payload) == (status, b"next")
    tracemalloc.start()  # only now, when the kernels are loaded
    try:
        mode.receiver()(stream)
        assert tracemalloc.get_traced_memory()[1] < 40 * stream.nbytes + 1e6
    finally:
        tracemalloc.stop()


def test_any_mode_and_length_over_noise_is_a_bad_payload(rng):
    mode = Mode.named("qpsk")
    numbers = [each._number for each in map(Mode.named, Mode.names()) if type(each) is type(mode)]
    for number in numbers:
        for length in (0, 1, int(rng.integers(21, 300))):
            stream = np.r_[forged(mode, number=number, length=length), noise(rng, 15_000)]
            assert [frame.status for frame in mode.receiver()(stream)] == ["bad_payload"]


def test_any_soft_bits_give_no_header_or_one_within_the_limits(rng):
    rows = rng.standard_normal((2000, 2 * framing.HEADER_BITS), np.float32)
    rows *= 10.0 ** rng.integers(-40, 15, (len(rows), 1))
    assert not any(map(framing.read_header, rows))
    # The SIGNAL field of OFDM has only a parity bit, so noise often passes.
    signals = list(filter(None, map(fields.decode_signal, rows[:, : fields.SIGNAL_CODE_BITS])))
    assert signals and all(framing.CRC_BYTES <= size <= fields.MAX_PSDU for _, size in signals)
