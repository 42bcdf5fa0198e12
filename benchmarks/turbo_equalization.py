#!/usr/bin/env python3
"""How far the turbo equalizer lies from the same code without ISI, at an error rate of 1e-4."""

import argparse

import numpy as np
from gnuradio import commexam

CHANNEL = [0.407, 0.815, 0.407]
FRAME_BITS = 32768
CODE = commexam.ConvolutionalCode([0o5, 0o7], termination="terminated", frame_bits=FRAME_BITS)
ORDER = commexam.Interleaver.random(CODE.encoded_length(FRAME_BITS))
RECEIVERS = {"no ISI": ([1], 1, "bcjr"), "BCJR": (CHANNEL, 10, "bcjr"), "SIC": (CHANNEL, 10, "sic")}
DECIBELS = [4.5, 5.0, 5.5]


def errors_by_frame(receiver: str, decibels: float, frames: int) -> np.ndarray:
    channel, iterations, method = RECEIVERS[receiver]
    n0 = ORDER.length / FRAME_BITS / 10 ** (decibels / 10)
    bits = np.random.default_rng(1).integers(0, 2, frames * FRAME_BITS, dtype=np.uint8)
    symbols = commexam.Constellation.named("bpsk").map(ORDER.interleave(CODE.encode(bits)))
    samples = commexam.Channel(n0, channel, seed=int(10 * decibels))(symbols)
    decoded = commexam.turbo_equalize(samples, channel, "bpsk", n0, CODE, ORDER, iterations, method)
    return (decoded != bits).reshape(frames, -1).sum(axis=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=128, help="for each point")
    frames = parser.parse_args().frames
    print("| Receiver |", *(f"{level} dB |" for level in DECIBELS), "Eb/N0 for 1e-4 |")
    for receiver in RECEIVERS:
        rates = np.array([errors_by_frame(receiver, x, frames) for x in DECIBELS]) / FRAME_BITS
        means, spreads = rates.mean(axis=1), 2 * rates.std(axis=1) / frames**0.5
        crossing = np.interp(4, -np.log10(means), DECIBELS, np.nan, np.nan)
        cells = (
            f"{mean:.1e} ± {spread / mean:.0%} |"
            for mean, spread in zip(means, spreads, strict=True)
        )
        print(f"| {receiver} |", *cells, f"{crossing:.2f} dB |", flush=True)


if __name__ == "__main__":
    main()
