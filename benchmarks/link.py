"""The share of 1000-byte frames that each mode delivers at its target link Eb/N0."""

import argparse
import re
from typing import NamedTuple

from gnuradio.commexam import Mode
from gnuradio.commexam.modem.trial import link_trial
from scipy.stats import binomtest

from page import add_write_option, publish

MULTIPATH = (1, 0, 0.3 + 0.3j, 0, 0, -0.2j)
HEADING = """\
| Mode | Eb/N0, dB | Delivered there (95 % interval) | 90 % arrive at, dB |
|---|--:|--:|--:|"""


class Target(NamedTuple):
    mode: str
    ebn0_db: float
    taps: tuple[complex, ...] = (1,)
    clock_ppm: float = 100


TARGETS = [
    Target("qpsk-1/2", 4.8),
    Target("8psk-1/2", 6.9),
    Target("16qam-1/2", 7.7),
    Target("16qam-1/2", 8.2, MULTIPATH),
    Target("8psk-tcm", 7.6),
    Target("qpsk-turbo-1/3", 2.4),
    Target("qpsk-ldpc-1/2", 2.0),
    Target("16qam-ldpc-3/4", 6.5),
    Target("ofdm-qpsk-1/2", 6.6),
    Target("ofdm-16qam-1/2", 9.5),
    Target("msk-1/2", 5.5),
    Target("dsss-1/2", 6.0, clock_ppm=20),
]


def delivered(target: Target, ebn0_db: float, frames: int) -> int:
    mode = Mode.named(target.mode)
    return link_trial(mode, ebn0_db, frames, 1, 1000, target.taps, target.clock_ppm).delivered


def threshold(target: Target, frames: int) -> float:
    """By bisection, to 0.1 dB."""
    low, high = target.ebn0_db - 4.8, target.ebn0_db + 1.6
    while high - low > 0.11:
        middle = (low + high) / 2
        enough = delivered(target, middle, frames) >= 0.9 * frames
        low, high = (low, middle) if enough else (middle, high)
    return high


def row(target: Target, frames: int, search: bool) -> str:
    count = delivered(target, target.ebn0_db, frames)
    low, high = binomtest(count, frames).proportion_ci()
    taps = " with multipath" if len(target.taps) > 1 else ""
    return (
        f"| `{target.mode}`{taps} | {target.ebn0_db} "
        f"| {100 * count / frames:.1f} % ({100 * low:.1f} to {100 * high:.1f}) "
        f"| {f'{threshold(target, frames):.1f}' if search else ''} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=500)
    parser.add_argument("--quick", action="store_true", help="leave the last column out")
    options = add_write_option(parser)
    chosen = (target for target in TARGETS if re.search(options.only, target.mode))
    publish(HEADING, (row(t, options.frames, not options.quick) for t in chosen), options.write)


if __name__ == "__main__":
    main()
