"""Calculators that show their work. Each gives an `Answer`; `commexam design` prints it."""

from ._answer import Answer
from ._cancellation import cancellation
from ._code import code
from ._constellation import constellation
from ._equalizer import equalizer
from ._fsk import fsk
from ._link import link
from ._matched_filter import matched_filter
from ._msk import msk
from ._nyquist import nyquist
from ._ofdm import ofdm
from ._partial_response import partial_response
from ._rake import rake
from ._rates import rates
from ._source import huffman, pcm

__all__ = [
    "Answer",
    "cancellation",
    "code",
    "constellation",
    "equalizer",
    "fsk",
    "huffman",
    "link",
    "matched_filter",
    "msk",
    "nyquist",
    "ofdm",
    "partial_response",
    "pcm",
    "rake",
    "rates",
]
