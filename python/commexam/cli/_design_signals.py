"""The topics of `commexam design` that are about rates, constellations and waveforms."""

from typing import Any

import click

from ..lab import design
from ..lab.design._fsk import SCHEMES
from ..lab.design._source import LAWS
from ..modulation import Constellation
from ._design_topic import BIT_RATE, HERTZ, LEVEL, SAMPLE_RATE, SECONDS, topic
from ._numbers import (
    BITS,
    LABELS,
    POINTS,
    REAL,
    REALS,
    SAMPLES,
    VECTOR,
    Power,
    Quantity,
    decimal,
    is_name,
)

_n0 = click.option("--n0", type=Power("W/Hz"), help="The one-sided noise density.")


@topic
@click.argument("constellation", required=False)
@click.option("--bit-rate", type=BIT_RATE, help="Such as 9600 or 9.6k.")
@click.option("--bandwidth", type=HERTZ, help="Such as 4k.")
@click.option("--band", type=HERTZ, nargs=2, metavar="LOW HIGH", help="In place of --bandwidth.")
@click.option("--rolloff", type=REAL, help="The roll-off of the raised-cosine spectrum.")
@click.option("--min-rolloff", type=REAL, help="The least roll-off, if it is to fill the band.")
@click.option("--baseband", is_flag=True, help="Send real symbols without a carrier.")
@click.option("--ber", type=REAL, help="The target, as a bit error rate.")
@click.option("--ser", type=REAL, help="The target, as a symbol error rate.")
@_n0
@click.option("--power", type=Power("W"), help="The received power, which gives the margin.")
def link(**given: Any) -> design.Answer:
    """Rate, bandwidth, roll-off, constellation and power.

    CONSTELLATION is a name such as 16qam; or qam (the default), psk or pam, for the smallest of
    those that fits.
    """
    return design.link(**given)


@topic
@click.argument("stages", nargs=-1, required=True)
@click.option("--sample-rate", type=SAMPLE_RATE, required=True, help="Input items per second.")
def rates(**given: Any) -> design.Answer:
    """The item rates along a chain of blocks.

    \b
    Each of the STAGES is one of:
      quantize:BITS  pack:BITS  unpack:BITS  map:BITS  demap:BITS
      encode:K/N  decode:K/N  spread:N  despread:N  upsample:N  downsample:N
    """
    return design.rates(**given)


@topic
@click.argument("name", required=False)
@click.option("--points", type=VECTOR, help="Your own points, such as 1+j,-1+j or (1,1),(-1,1).")
@click.option("--labels", type=LABELS, help="The number, or the bits, that each point carries.")
@click.option("--normalize", is_flag=True, help="Scale to unit mean energy, as the blocks do.")
@click.option("--within", type=REAL, help="Gray labels must suit pairs up to this far apart.")
@click.option("--samples", type=SAMPLES, help="Received samples, to decide.")
@click.option(
    "--snr", "snr_db", type=LEVEL, help="Es/N0. It adds error rates, posteriors and LLRs."
)
@click.option("--noise-variance", type=REAL, help="N0, in place of --snr.")
@click.option("--versus", type=POINTS, help="A second constellation, to compare with.")
@click.option("--bit-rate", type=BIT_RATE, help="It adds the symbol rate.")
@click.option("--partition", is_flag=True, help="Add the set partition.")
@decimal
def constellation(normalize: bool, **given: Any) -> design.Answer:
    """Energy, distance, Gray labels, decisions, LLRs and set partition.

    NAME is such as 8psk, 16qam, 4pam, 8qam, 32cross or v29. Points may stand in its place.
    """
    name, points, labels = (given.pop(key, None) for key in ("name", "points", "labels"))
    if (name is None) == (points is None):
        raise ValueError("give either a NAME, such as 16qam, or --points")
    if name is not None and not is_name(name):
        name, points = None, VECTOR.convert(name, None, click.get_current_context())
    if name is None:
        shape = Constellation(points, labels, normalize)
    else:
        shape = Constellation.named(name, normalize)
        shape = shape if labels is None else Constellation(shape.points, labels, normalize=False)
    if not isinstance(given.get("versus", ""), str):
        given["versus"] = Constellation(given["versus"], normalize=normalize)
    return design.constellation(shape, **given)


@topic
@click.option("--band", type=HERTZ, nargs=2, metavar="LOW HIGH", help="Such as 1M 2M.")
@click.option("--order", default=2, show_default=True, help="The number of tones.")
@click.option("--scheme", type=click.Choice(SCHEMES, False), default="msk", show_default=True)
@click.option("--ebn0", "ebn0_db", type=LEVEL, help="It adds the error rates.")
@click.option("--symbol-energy", type=Quantity("J"), help="With --n0, in place of --ebn0.")
@_n0
def fsk(**given: Any) -> design.Answer:
    """The fastest frequency plan in a band, and the error rates of FSK."""
    return design.fsk(given.pop("band", None), **given)


@topic
@click.option("--steps", type=int, help="The symbols in the table and the tree.  [default: 2]")
@click.option("--initial-phase", type=REALS, help="One or more, in units of pi.  [default: 0]")
@click.option("--message", type=BITS, help="Bits, to follow through the tree.")
@click.option("--index", type=REAL, help="The modulation index h.  [default: 1/2]")
@click.option("--order", type=int, help="The number of frequencies.  [default: 2]")
@decimal
def msk(**given: Any) -> design.Answer:
    """The phase table and phase tree of MSK and other CPFSK."""
    return design.msk(**given)


@topic
@click.option("--chips", type=VECTOR, required=True, help="The amplitudes of the signal's chips.")
@click.option("--chip-duration", type=SECONDS, help="Tc.  [default: 1]")
@click.option("--received", type=VECTOR, help="The chips of another input than the signal.")
@_n0
@decimal
def matched_filter(**given: Any) -> design.Answer:
    """The taps, the output and the SNR of a matched filter."""
    return design.matched_filter(**given)


@topic
@click.option("--bits", type=int, required=True, help="For each sample, 1 to 16.")
@click.option("--peak", type=REAL, help="A: the range is -A to A.  [default: 1]")
@click.option("--law", type=click.Choice(LAWS), help="[default: uniform]")
@click.option("--samples", type=REALS, help="To quantise and encode.")
@click.option("--sample-rate", type=SAMPLE_RATE, help="It adds the bit rate.")
@decimal
def pcm(**given: Any) -> design.Answer:
    """A quantiser: its step, SQNR, bit rate and words."""
    return design.pcm(**given)


@topic
@click.option("--probabilities", type=REALS, required=True, help="Of each symbol.")
@click.option("--message", type=REALS, help="The numbers of symbols to encode, from 0 on.")
@decimal
def huffman(**given: Any) -> design.Answer:
    """The entropy of a source, and its Huffman code."""
    return design.huffman(**given)


TOPICS = [pcm, huffman, link, rates, constellation, fsk, msk, matched_filter]
