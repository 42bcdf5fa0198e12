"""Frames through a simulated link with unknown offsets: the one way a mode is measured."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..channel.model import RELATIVE_LEVELS, Channel
from ..sync.frame import Frame
from .mode import Mode


@dataclass(frozen=True)
class Trial:
    sent: list[bytes]
    received: list[Frame]

    @property
    def delivered(self) -> int:
        return len(set(self.sent) & {frame.payload for frame in self.received if frame.ok})


def link_trial(
    mode: Mode,
    ebn0_db: float,
    frames: int,
    seed: int | np.random.SeedSequence,
    frame_bytes: int = 1000,
    echoes: ArrayLike = (1,),
    clock_ppm: float = 100,
    doppler: float | None = None,
    **further: Any,
) -> Trial:
    """Each frame gets its own delay, phase, gain and DC, and the full offsets with either sign.

    `ebn0_db` is the link's: all the energy sent, over the payload bits. The taps are normalised.
    The carrier offset is `mode.max_offset`. With a `doppler`, each path fades. `further`
    arguments of `Channel` overrule these, and have their levels over the burst's power.
    """
    random = np.random.default_rng(seed)
    taps = np.asarray(echoes) / np.linalg.norm(echoes)
    receiver, sent, received = mode.receiver(), [], []
    for _ in range(frames):
        sent.append(random.bytes(frame_bytes))
        burst = mode.transmit(sent[-1])
        energy = float(np.sum(burst.real**2 + burst.imag**2, dtype=float))
        gain_db = random.uniform(-30, 30)
        level = (energy / len(burst)) ** 0.5 * 10 ** (gain_db / 20)
        power_db = 10 * np.log10(energy / len(burst))
        given = {k: v + power_db if k in RELATIVE_LEVELS else v for k, v in further.items()}
        channel = partial(
            Channel,
            noise_variance=energy / (8 * frame_bytes) / 10 ** (ebn0_db / 10),
            echoes=taps,
            frequency_offset=random.choice([-1, 1]) * mode.max_offset,
            phase=random.uniform(0, 2 * np.pi),
            clock_ppm=random.choice([-1, 1]) * clock_ppm,
            delay=random.uniform(0, 1),
            gain_db=gain_db,
            dc_offset=0.1 * level * np.exp(2j * np.pi * random.uniform()),
            seed=int(random.integers(2**62)),
            doppler=doppler,
        )(**given)
        received += receiver.process(channel(np.pad(burst, (random.integers(100, 400), 100))))
    return Trial(sent, received + receiver.flush())
