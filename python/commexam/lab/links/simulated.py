"""A chain across the simulated channel, or in two halves around a real one."""

import warnings
from collections.abc import Iterable
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...chain.modulations import Cancelling, Mapped, SequenceDetected, TrellisCoded
from ...chain.pipeline import Pipeline
from ...chain.short_form import has_independent_symbols
from ...chain.steps import TRELLIS_BURST, Arrival
from .link import BATCH_BITS, Link, Tally, Theory, compared
from .medium import Medium
from .prediction import predicted
from .propagation import Propagation

_MAX_FADES = 128  # in a batch, since each takes a turn of a Python loop
_OWN_COST = 4  # The user's code is slower than ours, so its batches are smaller.


class Batch(NamedTuple):
    """What the transmit half made."""

    #: The message, with a row for each frame that counts.
    bits: np.ndarray
    pipeline: Pipeline
    streams: list[np.ndarray]


class ChainLink(Link):
    """`is_short_form` keeps what saved sweeps and test frames of such names depend on."""

    def __init__(self, pipeline: Pipeline, medium: Medium, is_short_form: bool = False) -> None:
        medium.check_fits(pipeline)
        self.pipeline, self.medium, self.frame_bits = pipeline, medium, pipeline.frame_bits
        modulation, coders = pipeline.modulation, pipeline.coders
        # The short form's turbo equalizer has no guard, and so needs a frame after the last.
        is_turbo = isinstance(modulation, SequenceDetected | Cancelling) and not modulation.guard
        self.spare_frames = 1 if is_turbo else pipeline.spare_frames
        if not (coders or isinstance(modulation, TrellisCoded)):
            self.symbol_bits = modulation.width * (not pipeline.codes)
        self.burst = min(self._burst(is_turbo), self.frame_bits)
        cost = 2 if is_turbo else self._cost()
        if not is_short_form:
            cost *= max(1, 0.25 / pipeline.rate)
        if any(step.is_own for step in pipeline.steps):
            cost *= _OWN_COST
        self.batch_frames = max(1, int(BATCH_BITS / cost / self.frame_bits))
        self._splits = medium.splits_frames(pipeline)
        if self._splits:
            self.burst = max(self.burst, self.frame_bits // 10)
            self.batch_frames = min(self.batch_frames, _MAX_FADES)

    def run(self, frames: int, ebn0_db: float, seed: np.random.SeedSequence) -> Tally:
        random = Generator(np.random.SFC64(seed))
        batch = self.transmit(frames, random)
        n0 = self.pipeline.bit_energy / 10 ** (ebn0_db / 10)
        with warnings.catch_warnings():
            if self.medium.fades:  # The nulls that fading makes are part of what is measured.
                warnings.filterwarnings("ignore", ".*spectral null")
            arrivals = Propagation(self.medium, self.pipeline, n0, random)(batch.streams)
            return compared(batch.bits, self.receive(batch, arrivals), self.symbol_bits)

    def transmit(self, frames: int, random: Generator) -> Batch:
        """The transmit half, on random bits."""
        count = (frames + self.spare_frames) * self.frame_bits
        octets = random.bit_generator.random_raw(-(-count // 64)).view(np.uint8)
        rows = np.unpackbits(octets, count=count).reshape(-1, self.frame_bits)
        pipeline = self.pipeline.drawn(random)
        streams = pipeline.transmit(rows, len(rows) if self._splits else 1)
        return Batch(rows[:frames], pipeline, streams)

    def receive(self, batch: Batch, arrivals: Iterable[Arrival]) -> np.ndarray:
        """The receive half: what it finds for `batch.bits`."""
        frames = len(batch.bits)
        return batch.pipeline.receive(arrivals, frames + self.spare_frames, len(batch.streams))[
            :frames
        ]

    def theory(self, ebn0_db: np.ndarray) -> Theory:
        return predicted(self.pipeline, self.medium, ebn0_db)

    def _burst(self, is_turbo: bool) -> int:
        pipeline = self.pipeline
        if is_turbo or pipeline.iterations > 1:
            return max(TRELLIS_BURST, self.frame_bits // 10)
        if pipeline.coders:
            return pipeline.coders[0].burst(self.frame_bits)
        is_smeared = pipeline.waveforms and not has_independent_symbols(pipeline, self.medium.paths)
        return TRELLIS_BURST if is_smeared else pipeline.modulation.burst

    def _cost(self) -> float:
        """The work for a message bit, relative to that of adding noise."""
        step, of_waveforms = self.pipeline.modulation, prod(s.cost for s in self.pipeline.waveforms)
        if isinstance(step, Mapped):
            return max(1, of_waveforms / step.width)
        if isinstance(step, SequenceDetected):
            taps = len(self.medium.taps) if not self.pipeline.waveforms else 1
            return of_waveforms * max(2, min(step.points.order**taps, 1 << 16) / 16)
        return of_waveforms * (1 if isinstance(step, TrellisCoded) else step.cost)
