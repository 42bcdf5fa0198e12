"""What `ber` and `bert` share: their SCHEME argument and their ways of showing results."""

import re
from typing import Any

import click

from ..lab import Scheme
from ..plot._figures import checked_ending
from . import _guard as guard
from ._command import Spaced

HELP = """\b
A SCHEME is words joined by hyphens, then :option=value for each option.
  modulation  bpsk qpsk 8psk 16qam 4pam ... custom, oqpsk,
              dbpsk dqpsk pi/4-dqpsk d8psk, msk gmsk cpfsk 4cpfsk cpm,
              2fsk 4fsk ..., duobinary dicode
  code        1/2 1/3 2/3 3/4 5/6 (K=7), conv(7,5), tcm, turbo, turbo-1/2,
              ldpc, ldpc-3/4, ldpc:alist=FILE, polar(1024,512), rs(255,223),
              golay hamming bch repetition parity cyclic block; hard, soft
  receiver    zf mmse dfe mlse ofdm dmt rake; coherent noncoherent
  antennas    alamouti mimo; with :diversity=2, mrc selection egc
  channel     awgn rayleigh rician epa eva etu tdl-a ... bsc bec
Or it is a chain: any codes, one modulation and any waveforms, between bars.
  'rs | 1/2 | interleave | 16qam | ofdm'; also scramble, rrc and dmt.
  FILE.py:NAME is your own stage, and :decoder=FILE.py:NAME or
  :demapper=FILE.py:NAME replaces half of one of ours.
modem-MODE is a whole packet modem, with its own synchronisation.
"""

confidence = click.option(
    "--confidence",
    type=click.FloatRange(0.5, 0.999999),
    default=0.95,
    show_default=True,
    help="The confidence level of the intervals.",
)
plot = click.option("--plot", metavar="FILE", help="Draw a .png, .svg or .pdf file.")
as_csv = click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")


class Decibels(Spaced):
    """A list or a range, which may have spaces in it. It stays text."""

    name, goes_on = "DB", re.compile(r"-?[\d.][-\d.,:]*]?(db)?|db", re.IGNORECASE)

    def convert(self, value: Any, param: Any, ctx: Any) -> str:
        return value


def check_outputs(plot: str | None, as_csv: bool, as_json: bool) -> None:
    if as_csv and as_json:
        raise ValueError("give --csv or --json, not both")
    guard.writes("--plot", plot)
    if plot is not None:
        checked_ending(plot)


def named(name: str, **options: Any) -> Scheme:
    with guard.opened_by("SCHEME"):
        return Scheme.named(name, **options)
