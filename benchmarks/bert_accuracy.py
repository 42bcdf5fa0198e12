"""How well `commexam bert` measures Eb/N0, across a channel with the usual offsets."""

import argparse
import re

import numpy as np
from gnuradio.commexam import Channel, lab
from gnuradio.commexam.lab.bert.receiver import BertReceiver
from gnuradio.commexam.lab.bert.results import Results, add_losses
from gnuradio.commexam.lab.bert.transmitter import Transmitter

HEADING = """\
| Scheme | True Eb/N0, dB | Largest error of the measured Eb/N0, dB | Loss, dB | Lost frames |
|---|---|--:|---|--:|"""
#: Each scheme with its Eb at level 0, worked out from its definition, and the Eb/N0 to test at.
CASES = {
    "bpsk": (1, [30, 6, 0]),
    "16qam": (1 / 4, [24, 10, 4]),
    "8psk-tcm": (1 / 2, [6, 5, 4]),
    "qpsk-1/2": (1, [3, 2, 1]),
    "qpsk-turbo": ((3 * 6144 + 12) / 2 / 6144, [1, 0.4, 0]),
    "dqpsk": (1 / 2, [9, 6, 3]),
    "msk": (4, [7, 4, 1]),
    "4fsk:sps=8": (4, [8, 5, 2]),
    "ofdm-16qam": (1.25 / 4, [12, 9, 6]),
    "dsss": (1 / 2, [7, 4, 1]),
}


def row(name: str, bits: float) -> str:
    scheme, (bit_energy, ebn0_db) = lab.Scheme.named(name), CASES[name]
    n0 = bit_energy / 10 ** (ebn0_db[0] / 10)
    transmitter = Transmitter(scheme, bits, [db - ebn0_db[0] for db in ebn0_db])
    channel = Channel(
        n0, frequency_offset=0.02, clock_ppm=100, delay=7.3, gain_db=-17, dc_offset=0.01
    )
    receiver = BertReceiver(scheme)
    for samples in [*transmitter.samples(), np.zeros(1000, np.complex64)]:
        receiver.process(channel.process(samples))
    receiver.flush()
    results = Results(receiver, 0.95)
    list(add_losses(results, receiver))
    errors = [point.ebn0_db - point.level_db - ebn0_db[0] for point in results.points]
    losses = (
        "-" if point.loss_db is None else f"{round(point.loss_db, 2) + 0:.2f}"
        for point in results.points
    )
    return (
        f"| `{name}` | {', '.join(map(str, ebn0_db))} | {max(errors, key=abs):+.2f} "
        f"| {', '.join(losses)} | {results.summary()['lost_frames']} of {3 * transmitter.frames} |"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="a pattern that picks schemes")
    parser.add_argument("--bits", type=float, default=2e5, help="test bits per level")
    options = parser.parse_args()
    print(HEADING)
    for name in filter(re.compile(options.only).search, CASES):
        print(row(name, options.bits), flush=True)
