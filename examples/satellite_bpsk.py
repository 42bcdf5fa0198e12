#!/usr/bin/env python3
"""Decodes a recording of a BPSK satellite that is coded as BY70-1 is: a line of hex a frame."""

import argparse

import satellite_common as common
from gnuradio import commexam, digital
from gnuradio.filter import firdes
from satellite_sync import Carrier, Clock, Level, Matched, Phase

CODE = commexam.ConvolutionalCode([0o171, 0o133], inverted=[0, 1])
ROLLOFF = 0.35


def decoder() -> list:
    """Inverted code bits decode to inverted bits, which have the same differences."""
    return [commexam.viterbi_decoder(CODE), digital.diff_decoder_bb(2)]


def decode(wav: str, carrier: float, frame_bytes: int, baud: float = 9600) -> list[str]:
    source = common.open_wav(wav, baud, carrier)
    rate = source.sample_rate()
    sps = rate / baud  # need not be whole, so the taps come from firdes
    taps = firdes.root_raised_cosine(1, rate, baud, ROLLOFF, round(11 * sps))
    soft_bits = common.synchronised(
        source,
        Level(sps),
        Carrier(sps, guess=carrier / rate),
        Matched(taps),
        Clock(sps, memory=1024),
        Phase(),
    )
    return common.ccsds_frames(common.decode_both_pairings(soft_bits, decoder), frame_bytes)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wav", metavar="WAV", help="mono audio")
    parser.add_argument(
        "--carrier", type=float, required=True, metavar="HZ", help="right to a fifth of the baud"
    )
    parser.add_argument(
        "--frame-bytes",
        type=common.frame_bytes,
        required=True,
        metavar="N",
        help="after each sync word",
    )
    parser.add_argument("--baud", type=float, default=9600, help="default: 9600")
    common.show(parser, decode)
