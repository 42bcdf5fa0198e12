"""The loss of a chain against its reference, from the same bits and the same noise."""

import time
from typing import NamedTuple

import numpy as np

from ...chain.pipeline import Pipeline
from .._decibels import decibels
from ..links.link import EXACT
from ..links.medium import Medium
from ..links.simulated import ChainLink

#: The reference is run at each of these many dB below the chain.
_LOSSES_DB = np.array([-6, -3, -1.5, -0.7, -0.3, 0, 0.3, 0.6, 1, 1.5, 2.2, 3, 4.5, 6, 9, 14, 25])
_ERROR_RATE = 4e-3  # low enough to show a decoder's gain, and high enough to count quickly
_BATCH_BITS = 4096
_BATCHES = 24, 48, 96, 192  # More are run only while the verdict is in doubt.


class Loss(NamedTuple):
    loss_db: float
    uncertainty_db: float
    ebn0_db: float
    speed: float
    our_speed: float | None


def measured(
    pipeline: Pipeline, other: Pipeline | None, medium: Medium, limit: float
) -> Loss | None:
    """Without an `other`, against the exact theory; None if there is none."""
    link, ours = ChainLink(pipeline, medium), ChainLink(other, medium) if other else None
    frames = -(-_BATCH_BITS // link.frame_bits)
    bits = frames * link.frame_bits
    if ours is None and getattr(link.theory(np.zeros(1)).get("ber"), "kind", None) != EXACT:
        return None
    # A waveform of the user's may spend energy, on a prefix for instance, that is no fault.
    spent_db = decibels(pipeline.overhead / other.overhead) if other else 0

    def expected(ebn0_db: float, batch: int, scale: int = 1) -> float:
        """The reference's errors in one batch."""
        if ours is None:
            return bits * float(link.theory(np.array([ebn0_db]))["ber"].values[0])
        count = scale * -(-bits // ours.frame_bits)
        tally = ours.run(count, ebn0_db - spent_db, np.random.SeedSequence(batch))
        return tally.bit_errors * bits / (count * ours.frame_bits)

    low, high = -10.0, 50.0
    while high - low > 0.05:
        middle = (low + high) / 2
        low, high = (
            (middle, high) if expected(middle, 0, 24) > _ERROR_RATE * bits else (low, middle)
        )
    rows: list[list[float]] = []
    seconds = np.zeros(2)
    for count in _BATCHES:
        for batch in range(len(rows), count):
            started = time.perf_counter()
            errors = link.run(frames, low, np.random.SeedSequence(batch)).bit_errors
            between = time.perf_counter()
            rows.append([errors, *(expected(low - each, batch) for each in _LOSSES_DB)])
            seconds += between - started, (time.perf_counter() - between) / len(_LOSSES_DB)
        loss_db, uncertainty_db = _estimate(np.array(rows))
        if abs(loss_db - limit) > uncertainty_db:
            break
    speed, our_speed = (len(rows) * bits / seconds).tolist()
    return Loss(loss_db, uncertainty_db, low, speed, our_speed if ours else None)


def _estimate(rows: np.ndarray) -> tuple[float, float]:
    """The loss at which the reference has as many errors, and its uncertainty by the bootstrap."""

    def loss_of(chosen: np.ndarray) -> float:
        errors, *curve = np.log(chosen.sum(axis=0) + 0.5)
        rising = np.maximum.accumulate(curve) + 1e-9 * np.arange(len(curve))
        return float(np.interp(errors, rising, _LOSSES_DB))

    draws = np.random.RandomState(0).randint(len(rows), size=(200, len(rows)))
    low, high = np.percentile([loss_of(rows[each]) for each in draws], [2.5, 97.5])
    return round(loss_of(rows), 3) + 0, round(float(high - low) / 2, 3)
