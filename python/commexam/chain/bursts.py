"""An endless stream as bursts of one size, each of which can be decoded alone."""

import numpy as np

from .pipeline import USUAL_FRAME_BITS, Pipeline
from .steps import Arrival, fitted

_LEAST_BITS = 4096  # in a burst with guards, so that they cost little
_GUARD = 32  # zeros, in which the multipath of a burst dies away


class Bursts:
    def __init__(self, pipeline: Pipeline) -> None:
        self.pipeline = pipeline = pipeline.sealed()
        is_bare = pipeline.lengths(1)[-1] == pipeline.frame_samples and not pipeline.uses_taps
        #: Whether several bursts are the same as one long one, which is quicker.
        self._can_join = is_bare and not any(step.is_own for step in pipeline.steps)
        least = 1 if self._can_join else USUAL_FRAME_BITS if is_bare else _LEAST_BITS
        self._frames = pipeline.frames_in(pipeline.lengths(-(-least // pipeline.frame_bits))[-1])
        #: The message bits and the samples of a burst.
        self.bits = self._frames * pipeline.frame_bits
        self.samples = pipeline.lengths(self._frames)[-1] + _GUARD * pipeline.uses_taps

    def encode(self, bits: np.ndarray) -> np.ndarray:
        """Any number of whole bursts."""
        rows = bits.reshape(-1, self._frames, self.pipeline.frame_bits)
        if self._can_join:
            return self.pipeline.transmit(rows[:, 0])[0]
        return np.concatenate([fitted(self.pipeline.transmit(r)[0], self.samples) for r in rows])

    def decode(self, arrival: Arrival) -> np.ndarray:
        count = len(arrival.samples) // self.samples
        if self._can_join:
            return self.pipeline.receive([arrival], count).ravel()
        noise = arrival.noise_variance
        parts = zip(
            np.split(arrival.samples, count),
            np.split(noise, count) if np.ndim(noise) else [noise] * count,
            strict=True,
        )
        bursts = (arrival._replace(samples=samples, noise_variance=n0) for samples, n0 in parts)
        return np.concatenate(
            [self.pipeline.receive([each], self._frames).ravel() for each in bursts]
        )
