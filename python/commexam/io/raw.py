"""Recordings that hold nothing but interleaved I and Q, little-endian."""

import os
import select
import sys
from typing import NamedTuple

import numpy as np

from .stream import NOTHING, PATIENCE, Reader, Writer

_READ_BYTES = 1 << 20


class RawFormat(NamedTuple):
    dtype: str
    #: The stored values of 0 and, from there, of 1.
    zero: float = 0
    full_scale: float = 1

    @property
    def sample_bytes(self) -> int:
        return 2 * np.dtype(self.dtype).itemsize

    def decode(self, data: bytes) -> np.ndarray:
        parts = np.frombuffer(data, self.dtype).astype(np.float32)
        if self.full_scale != 1:
            parts = (parts - np.float32(self.zero)) * np.float32(1 / self.full_scale)
        return parts.view(np.complex64)

    def encode(self, samples: np.ndarray) -> bytes:
        """An integer format clips what is beyond 1."""
        parts = samples.view(np.float32)
        if self.full_scale != 1:
            limits = np.iinfo(self.dtype)
            parts = np.rint(parts * self.full_scale + self.zero).clip(limits.min, limits.max)
        return parts.astype(self.dtype, copy=False).tobytes()


FORMATS = {
    **dict.fromkeys(["cf32", "fc32", "cfile"], RawFormat("<f4")),
    "cs16": RawFormat("<i2", 0, 32768),
    "cs8": RawFormat("i1", 0, 128),
    "cu8": RawFormat("u1", 127.5, 128),
}


class RawReader(Reader):
    """A file, or `-` for standard input. A cut last sample is dropped."""

    def __init__(self, path: str, layout: RawFormat) -> None:
        self._descriptor = os.dup(sys.stdin.fileno()) if path == "-" else os.open(path, os.O_RDONLY)
        self._layout, self._rest = layout, b""

    def read(self) -> np.ndarray | None:
        if not select.select([self._descriptor], [], [], PATIENCE)[0]:
            return NOTHING
        if not (fresh := os.read(self._descriptor, _READ_BYTES)):
            return None
        data = self._rest + fresh
        whole = len(data) - len(data) % self._layout.sample_bytes
        self._rest = data[whole:]
        return self._layout.decode(data[:whole])

    def close(self) -> None:
        os.close(self._descriptor)


class RawWriter(Writer):
    """A file, or `-` for standard output."""

    def __init__(self, path: str, layout: RawFormat) -> None:
        super().__init__()
        self._file = open(os.dup(sys.stdout.fileno()) if path == "-" else path, "wb")  # noqa: SIM115
        self._layout = layout

    def write(self, samples: np.ndarray) -> None:
        self._file.write(self._layout.encode(samples))
        self._file.flush()

    def close(self) -> None:
        self._file.close()
