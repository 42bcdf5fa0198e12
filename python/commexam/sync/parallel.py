"""One receiver on several cores.

Threads would not do: half of a frame's time is Python between short kernels, under the global lock.
So a long chunk is cut into overlapping stretches, and helper processes receive all but the first.
Two receivers that have heard the same sound frame, and a little before it, agree from there on.
The stretches are joined at such frames, and where there is none, this process does the work.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from .frame import Frame
from .helper import Helper
from .receiver import Receiver, restart
from .recovery import RecoveringReceiver

_LEAST_SHARE = 1 << 15  # samples; a shorter stretch is not worth handing over
_MOST_SHARE = 1 << 20
_STEP = 1 << 12  # the fewest samples at a time, while waiting for the frame at which to join


class ParallelReceiver(Receiver):
    """`make` builds the like of `own` in each helper process, and must be picklable."""

    def __init__(
        self, own: RecoveringReceiver, make: Callable[[], RecoveringReceiver], workers: int
    ) -> None:
        self._helpers = [Helper(partial(_listener, make)) for _ in range(workers - 1)]
        self._own = own
        self._slice = workers * _MOST_SHARE
        #: Those that this process has met, which is all of them unless frames are sound.
        self.disturbances = self._own.disturbances
        for helper in self._helpers:
            helper.answer()
        self._reset()

    def _reset(self) -> None:
        #: The places in the stream where the own receiver began, and where it is.
        self._origin = self._place = 0
        #: Those of the latest frame, of the latest sound one, and of the latest from a helper.
        self._latest = self._sound = self._joined = -self._own.memory
        self._spacing = 0  # between the latest two sound frames
        self._frames: list[Frame] = []

    def _process(self, samples: np.ndarray) -> list[Frame]:
        first, end = self._place, self._place + len(samples)

        def run_to(stop: int) -> None:
            self._give_own(self._own.process(samples[self._place - first : stop - first]))
            self._place = stop

        stretches = self._stretches(first, end)
        for helper, start, stop in stretches:
            helper.ask(start, samples[start - first : stop - first])
        for helper, start, stop in stretches:
            while self._sound < start + self._own.memory and self._place < stop:
                step = max(_STEP, (self._place - start) // 4)
                run_to(min(max(self._place + step, start + self._spacing), stop))
            self._join(helper.answer())
        run_to(end)
        frames, self._frames = self._frames, []
        return frames

    def _flush(self) -> list[Frame]:
        self._give_own(self._own.flush())
        return self._frames

    def _join(self, theirs: list[Frame]) -> None:
        """Take a helper's frames up to its last sound one, and start again just before that."""
        sound = [frame.sample for frame in theirs if _is_sound(frame)]
        if self._sound not in sound or sound[-1] - self._own.memory <= self._place:
            return
        self._joined = sound[-1]
        self._give([frame for frame in theirs if self._latest < frame.sample <= self._joined])
        self._origin = self._place = self._on_grid(self._joined - self._own.memory)
        restart(self._own)

    def _stretches(self, first: int, end: int) -> list[tuple[Helper, int, int]]:
        """Each overlaps the next by two frames, so that a frame to join at lies in both."""
        overlap = min(2 * self._spacing + self._own.memory, _MOST_SHARE // 2)
        count = max((end - first - overlap) // max(_LEAST_SHARE, overlap), 1)
        helpers = [helper for helper in self._helpers if helper.is_alive][: count - 1]
        bounds = np.linspace(first, end - overlap, len(helpers) + 2).astype(int)[1:].tolist()
        return [
            (helper, self._on_grid(start), stop + overlap)
            for helper, (start, stop) in zip(helpers, pairwise(bounds), strict=True)
        ]

    def _on_grid(self, place: int) -> int:
        return place + -place % self._own.grid

    def _give_own(self, frames: list[Frame]) -> None:
        self._give([each for each in _placed(frames, self._origin) if each.sample > self._joined])

    def _give(self, frames: list[Frame]) -> None:
        self._frames += frames
        for frame in frames:
            self._latest = frame.sample
            if _is_sound(frame):
                self._spacing, self._sound = frame.sample - self._sound, frame.sample


def _listener(make: Callable[[], RecoveringReceiver]) -> Callable[..., list[Frame]]:
    receiver = make()

    def listen(origin: int, samples: np.ndarray) -> list[Frame]:
        restart(receiver)
        return _placed(receiver.process(samples), origin)

    return listen


def _placed(frames: list[Frame], origin: int) -> list[Frame]:
    return [replace(frame, sample=frame.sample + origin) for frame in frames] if origin else frames


def _is_sound(frame: Frame) -> bool:
    """Whether it was read without any cleaning."""
    return frame.ok and frame.impairment is None
