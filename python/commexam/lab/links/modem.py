"""Whole modem modes, which must find their frames."""

from typing import Any

import numpy as np

from ... import _checks as check
from ...chain.options import Options
from ...channel import Fading
from ...modem import Mode
from ...modem.trial import link_trial
from .link import Link, Tally
from .medium import Medium


class Modem(Link):
    """A modem delivers only frames whose CRC holds, so a lost frame counts as half wrong."""

    OPTIONS = ("doppler", "clock_ppm")

    def __init__(self, mode: Mode, medium: Medium, options: Options) -> None:
        if medium.branches > 1:
            raise ValueError("diversity is for constellations and TCM, without a further receiver")
        if medium.is_binary:
            raise ValueError(
                f"{medium.kind} carries bits: give it codes and bpsk, and nothing else"
            )
        fading, taps = medium.profile, medium.taps
        doppler = options.take("doppler", medium.doppler) if medium.fades and not fading else None
        if medium.k and not fading:
            paths = np.flatnonzero(taps)
            fading = Fading(
                paths, 20 * np.log10(abs(taps[paths])), 1, doppler or 0, 10 * np.log10(medium.k)
            )
        self._further: dict[str, Any] = medium.impairments | ({"fading": fading} if fading else {})
        frame_bytes, clock_ppm = options.take("frame_bytes", 1000), options.take("clock_ppm", 20)
        self.mode = mode
        self._bytes = check.integer("frame_bytes", frame_bytes, 8, mode.max_payload)
        self._channel = (
            np.ones(1) if fading else taps,
            check.number("clock_ppm", clock_ppm, 0, 1e4),
            None if fading else doppler,
        )
        self.frame_bits, self.burst = 8 * self._bytes, 4 * self._bytes
        self.batch_frames = 8

    def run(self, frames: int, ebn0_db: float, seed: np.random.SeedSequence) -> Tally:
        trial = link_trial(
            self.mode, ebn0_db, frames, seed, self._bytes, *self._channel, **self._further
        )
        lost = frames - trial.delivered
        return Tally(frames, lost, lost * self.burst, lost * self.burst**2)
