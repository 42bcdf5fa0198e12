"""Whole modem modes, which must find their frames."""

import numpy as np

from ... import _checks as check
from ...chain.options import Options
from ...modem import Mode
from ...modem.trial import link_trial
from .link import Link, Tally
from .medium import Medium


class Modem(Link):
    """A modem delivers only frames whose CRC holds, so a lost frame counts as half wrong."""

    def __init__(self, mode: Mode, medium: Medium, options: Options) -> None:
        if medium.branches > 1:
            raise ValueError("diversity is for constellations and TCM, without a further receiver")
        doppler = options.take("doppler", 0.0) if medium.fades else None
        frame_bytes, clock_ppm = options.take("frame_bytes", 1000), options.take("clock_ppm", 20)
        self.mode = mode
        self._bytes = check.integer("frame_bytes", frame_bytes, 8, mode.max_payload)
        self._channel = medium.taps, check.number("clock_ppm", clock_ppm, 0, 1e4), doppler
        self.frame_bits, self.burst = 8 * self._bytes, 4 * self._bytes
        self.batch_frames = 8

    def run(self, frames: int, ebn0_db: float, seed: np.random.SeedSequence) -> Tally:
        trial = link_trial(self.mode, ebn0_db, frames, seed, self._bytes, *self._channel)
        lost = frames - trial.delivered
        return Tally(frames, lost, lost * self.burst, lost * self.burst**2)
