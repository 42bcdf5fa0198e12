"""Where the symbols of a stream frame lie. docs/frame-format.md describes it."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from .. import framing
from ..sync.preamble import PREAMBLE
from ..sync.training import MAX_DRIFT, Training
from .header import HEADER_SYMBOLS, StreamHeader, label_length, qpsk

LEAD = len(PREAMBLE) + HEADER_SYMBOLS
#: The preamble and the header are 3 dB stronger than the training, so that they are the last
#: part of a frame to fail.
LEAD_GAIN = np.float32(2**0.5)
_PREAMBLE = PREAMBLE * LEAD_GAIN
_TRAINING_PERIOD = 32749  # symbols; a prime


class Segments(NamedTuple):
    """Runs of unknown symbols. A block of training follows each."""

    #: Which of the frame's segments these are.
    which: slice
    starts: np.ndarray
    lengths: np.ndarray
    #: The place of every symbol in them.
    at: np.ndarray


class StreamLayout(NamedTuple):
    training: Training
    #: The symbols from which the blocks of any frame of this layout are cut.
    sequence: np.ndarray
    label: Segments
    items: Segments

    def known(self, header: StreamHeader) -> np.ndarray:
        """The symbol at each place of `training.at`."""
        # Each frame has other training, so that a drop of a whole frame's samples shows.
        first, count = header.offset % _TRAINING_PERIOD, len(self.training.at) - LEAD
        blocks = self.sequence[first : first + count]
        return np.concatenate([_PREAMBLE, header.symbols() * LEAD_GAIN, blocks])


def layout_of(header: StreamHeader) -> StreamLayout:
    return _layout(header.training_len, header.training_interval, header.label_len, header.length)


def clock_slack(symbols: int) -> int:
    """How much longer a frame may take on the receiver's clock."""
    return int(symbols * MAX_DRIFT)


def guard_symbols(symbols: int) -> int:
    """Silence, so that a receiver has all that it waits for even if nothing follows."""
    return 48 + 2 * clock_slack(symbols)


@cache
def _training_sequence() -> np.ndarray:
    return qpsk(framing.whitening_bits(2 * _TRAINING_PERIOD))


@lru_cache(8)
def _layout(training_len: int, interval: int, label_len: int, length: int) -> StreamLayout:
    label, items = (
        np.diff(np.r_[0:count:interval, count]) for count in (label_length(label_len), length)
    )
    lengths = np.concatenate([label, items])
    blocks = LEAD + np.cumsum(lengths + training_len) - training_len
    training = Training.of(LEAD, blocks, training_len)
    unknown = np.delete(np.arange(training.length), training.at)
    starts = blocks - lengths
    first, second = slice(0, len(label)), slice(len(label), len(lengths))
    return StreamLayout(
        training,
        np.resize(_training_sequence(), _TRAINING_PERIOD + len(training.at)),
        Segments(first, starts[first], label, unknown[: label.sum()]),
        Segments(second, starts[second], items, unknown[label.sum() :]),
    )
