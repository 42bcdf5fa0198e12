#!/usr/bin/env python3
"""Decodes a recording of an FSK or GMSK satellite: a line a frame, with its bytes in hex."""

import argparse

import numpy as np
import satellite_common as common
from gnuradio import commexam
from gnuradio.filter import firdes
from satellite_sync import Carrier, Clock, Level, Matched, MskClock

TRISAT_CODE = commexam.ConvolutionalCode([0o133, 0o171], inverted=[1, 0])

GMSK = commexam.Cpm.gmsk(sps=4, bt=0.5, length=3)
GMSK_SYNC = "C3AA6655"
GMSK_CODE = commexam.ConvolutionalCode([0o133, 0o171])
# A header is 12 parity bits, each of the data bits that one row selects, and then the data.
PARITY = common.bits_of("8ED 1DB 3B5 769 ED1 DA3 B47 68F D1D A3B 477 FFE".replace(" ", ""))
GOLAY = commexam.BlockCode(np.hstack([PARITY.reshape(12, 12).T, np.eye(12, dtype=int)]))
CODED, SCRAMBLED = 1, 2  # flags
#: Wrong bits in the sync word and the header together. More would let noise pass for frames.
TOLERANCE = 4


def decode_fsk(wav: str, baud: float = 9766, frame_bytes: int = 255) -> list[str]:
    """TRISAT. An FM receiver has already turned the two tones into two levels."""
    source = common.open_wav(wav, baud)
    sps = source.sample_rate() / baud
    pulse = np.ones(round(sps))
    symbols = common.synchronised(source, Level(sps), Matched(pulse), Clock(sps, memory=256))
    streams = common.decode_both_pairings(
        symbols.real, lambda: [commexam.viterbi_decoder(TRISAT_CODE)]
    )
    return common.ccsds_frames([*streams, *(bits ^ 1 for bits in streams)], frame_bytes)


def decode_gmsk(wav: str, baud: float = 4800, carrier: float = 3600) -> list[str]:
    """AU03 and CZ02: GMSK on an audio carrier, and a header that describes the payload."""
    source = common.open_wav(wav, baud, carrier)
    rate = source.sample_rate()
    sps = rate / baud
    channel = firdes.low_pass(1, rate, 0.75 * baud, 0.3 * baud)
    samples = common.synchronised(
        source,
        Level(sps),
        Carrier(sps, guess=carrier / rate, lines=(-0.5, 0.5)),
        Matched(channel),
        MskClock(sps, memory=256),
    )
    bits = common.through(samples, commexam.cpm_noncoherent_demodulator(GMSK, window=5))
    hits = common.after_sync([bits, bits ^ 1], GMSK_SYNC, TOLERANCE)
    return [line for wrong, rest in hits if (line := read_frame(rest, TOLERANCE - wrong))]


def read_frame(bits: np.ndarray, tolerance: int) -> str | None:
    """The header and payload at the start of `bits`, unless the header is bad or bits run out."""
    decoder = commexam.block_decoder(GOLAY, correct_up_to=min(tolerance, GOLAY.corrects))
    header = common.through(bits[: GOLAY.n], decoder)
    report = decoder.report()
    if len(bits) < GOLAY.n or report["detected_words"]:
        return None
    flags, length = np.packbits(np.pad(header, (4, 0))).tolist()
    payload = bits[GOLAY.n :][: 8 * length]
    if len(payload) < 8 * length:
        return None
    if flags & CODED:
        viterbi = commexam.viterbi_decoder(GMSK_CODE, hard_input=True)
        payload = common.through(payload, viterbi)[:-8]  # the last byte is the code's tail
    if flags & SCRAMBLED:
        payload = common.through(payload, common.descrambler())
    text = np.packbits(payload).tobytes().hex()
    return f"flags={flags} length={length} corrected={report['corrected_bits']} {text}"


DECODERS = {"trisat": decode_fsk, "au03": decode_gmsk, "cz02": decode_gmsk}


def decode(wav: str, satellite: str, **options: float) -> list[str]:
    foreign = "carrier" if satellite == "trisat" else "frame_bytes"
    if foreign in options:
        raise ValueError(f"--{foreign.replace('_', '-')} does not apply to {satellite}")
    return DECODERS[satellite](wav, **options)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wav", metavar="WAV", help="mono audio")
    parser.add_argument(
        "--satellite", required=True, type=str.lower, choices=DECODERS, help="or one coded like it"
    )
    optional = parser.add_argument_group("to change the format", argument_default=argparse.SUPPRESS)
    optional.add_argument("--baud", type=float, help="default: 9766 for trisat, else 4800")
    optional.add_argument("--carrier", type=float, metavar="HZ", help="au03, cz02; default: 3600")
    optional.add_argument(
        "--frame-bytes", type=common.frame_bytes, metavar="N", help="trisat; default: 255"
    )
    common.show(parser, decode)
