"""Calculators that show their work. Each gives an `Answer`; `commexam design` prints it."""

from ._answer import Answer
from ._code import code
from ._constellation import constellation
from ._equalizer import equalizer
from ._fsk import fsk
from ._link import link
from ._ofdm import ofdm

__all__ = ["Answer", "code", "constellation", "equalizer", "fsk", "link", "ofdm"]
