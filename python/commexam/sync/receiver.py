"""What every receiver of frames offers."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .._items import as_samples
from .frame import Frame


class Receiver(ABC):
    """Samples in, frames out. The frames never depend on how the input is cut.

    A frame is given as soon as its last sample is in, and memory is bounded.
    """

    _slice = 1 << 17  # A longer chunk is taken in parts, which bounds memory and suits the cache.

    def process(self, samples: ArrayLike) -> list[Frame]:
        """Take the next chunk, which is not kept."""
        chunk = np.asarray(samples, np.complex64).ravel()
        parts = (chunk[at : at + self._slice] for at in range(0, len(chunk), self._slice))
        return [frame for part in parts for frame in self._process(_valid(part))]

    def flush(self) -> list[Frame]:
        """End the stream, and be ready for a new one."""
        frames = self._flush()
        self._reset()
        return frames

    def __call__(self, samples: ArrayLike) -> list[Frame]:
        """Receive one whole stream."""
        return self.process(samples) + self.flush()

    @abstractmethod
    def _process(self, samples: np.ndarray) -> list[Frame]: ...

    @abstractmethod
    def _flush(self) -> list[Frame]: ...

    @abstractmethod
    def _reset(self) -> None: ...


def restart(receiver: Receiver) -> None:
    """Drop the stream without a report, and be ready for a new one."""
    receiver._reset()  # noqa: SLF001 - a method would become public


def _valid(samples: np.ndarray) -> np.ndarray:
    """Read-only samples are copied, or every kernel would be compiled a second time for them."""
    return as_samples(samples if samples.flags.writeable else samples.copy())
