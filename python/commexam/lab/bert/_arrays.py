"""`bert` on arrays."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._items import as_samples
from .._decibels import typed_decibels
from .._scheme import as_scheme
from .receiver import BertReceiver
from .results import Results, add_losses
from .transmitter import Transmitter

_CHUNK = 1 << 18


def transmit(scheme: Any, bits: float = 2e5, levels_db: ArrayLike = "0:-2:-10") -> np.ndarray:
    """The samples of a test, two for each symbol, as `commexam bert --to` sends them.

    Args:
        scheme: a `Chain`, or anything else that `lab.ber` takes.
        bits: at least this many are sent at each level.
        levels_db: the transmit levels, so that a fixed noise floor gives a whole curve.

    >>> transmit("qpsk", 1000, [0]).dtype.name
    'complex64'
    """
    is_text = isinstance(levels_db, str)
    levels = (
        typed_decibels("levels_db", str(levels_db)) if is_text else np.ravel(levels_db).tolist()
    )
    return np.concatenate(list(Transmitter(as_scheme(scheme), bits, levels).samples()))


def receive(
    scheme: Any, samples: ArrayLike, confidence: float = 0.95, max_offset: float | None = None
) -> Results:
    """Find the test frames in `samples`, with no help from the transmitter, and count the errors.

    It raises `ValueError` if they are those of another scheme, or if there are none.

    Args:
        max_offset: the carrier search, in cycles per sample.

    >>> from gnuradio.commexam import Channel
    >>> heard = Channel(0.25, phase=1, seed=1)(transmit("qpsk", 1e5, [0]))
    >>> point = receive("qpsk", heard).points[0]
    >>> round(point.ebn0_db), abs(point.loss_db) < 0.3
    (3, True)
    """
    confidence = check.number("confidence", confidence, 0.5, 0.999999)
    receiver, values = BertReceiver(as_scheme(scheme)), as_samples(samples)
    if max_offset is not None:
        receiver.transport.listen(max_offset)
    for start in range(0, len(values), _CHUNK):
        receiver.process(values[start : start + _CHUNK])
    receiver.flush()
    if not receiver.levels:
        other = receiver.other_scheme
        found = f"those of {other[0]}" if other else "none"
        raise ValueError(
            f"samples must hold test frames of {receiver.scheme.name}, but hold {found}"
        )
    results = Results(receiver, confidence)
    list(add_losses(results, receiver))
    return results
