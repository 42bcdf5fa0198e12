"""What recordings and sockets have in common."""

import threading
from abc import ABC, abstractmethod
from typing import TypeVar

import numpy as np

NOTHING = np.empty(0, np.complex64)
#: No call waits longer than this without looking whether it should stop, in seconds.
PATIENCE = 0.1

S = TypeVar("S", bound="Stream")


class Stream(ABC):
    def __enter__(self: S) -> S:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    @abstractmethod
    def close(self) -> None: ...


class Reader(Stream):
    @abstractmethod
    def read(self) -> np.ndarray | None:
        """The next samples; none if a live source is quiet, and None once it has ended."""


class Writer(Stream):
    def __init__(self) -> None:
        #: Set from another thread to make a waiting `write` or `close` give up.
        self.cancelled = threading.Event()

    @abstractmethod
    def write(self, samples: np.ndarray) -> None:
        """Waits while the other side is busy."""
