"""Samples as bytes, in a file or a pipe: all of a raw recording, and the body of the others."""

import os
import select
import sys
from typing import BinaryIO, NamedTuple

import numpy as np

from ..dsp.limiter import limited
from .stream import NOTHING, PATIENCE, Reader, Writer, writing

_READ_BYTES = 1 << 20


class RawFormat(NamedTuple):
    """Interleaved I and Q, or I alone."""

    dtype: str
    #: The stored values of 0 and, from there, of 1.
    zero: float = 0
    full_scale: float = 1
    real: bool = False

    @property
    def sample_bytes(self) -> int:
        return (1 if self.real else 2) * np.dtype(self.dtype).itemsize

    @property
    def bounded(self) -> bool:
        return self.full_scale != 1

    def decode(self, data: bytes) -> np.ndarray:
        with np.errstate(all="ignore"):  # NaN is dealt with further on
            parts = _numbers(data, self.dtype).astype(np.float32)
        if self.bounded:
            parts = (parts - np.float32(self.zero)) * np.float32(1 / self.full_scale)
        return parts.astype(np.complex64) if self.real else parts.view(np.complex64)

    def encode(self, samples: np.ndarray) -> bytes:
        """An integer format clips what is beyond 1."""
        parts = samples.real if self.real else samples.view(np.float32)
        if self.bounded:
            limits = np.iinfo(self.dtype)
            parts = np.rint(parts * self.full_scale + self.zero).clip(limits.min, limits.max)
        return parts.astype(self.dtype, copy=False).tobytes()


#: Three bytes, little-endian, which NumPy has no type for. It can only be read.
INT24 = "V3"
FORMATS = {
    **dict.fromkeys(["cf32", "fc32", "cfile"], RawFormat("<f4")),
    **dict.fromkeys(["cs16", "sc16"], RawFormat("<i2", 0, 32768)),
    **dict.fromkeys(["cs8", "sc8"], RawFormat("i1", 0, 128)),
    "cu8": RawFormat("u1", 127.5, 128),
}


def open_bytes(path: str | os.PathLike) -> BinaryIO:
    """A file, or `-` for standard input; unbuffered, so that `select` tells the truth."""
    return open(os.dup(0) if path == "-" else path, "rb", buffering=0)


class RawReader(Reader):
    """The rest of `file`, or so many bytes of it. A cut last sample is dropped."""

    def __init__(self, file: BinaryIO, layout: RawFormat, length: int | None = None) -> None:
        self._file, self._layout, self._rest = file, layout, b""
        self._left = sys.maxsize if length is None else length
        self.bounded = layout.bounded

    def read(self) -> np.ndarray | None:
        if not select.select([self._file], [], [], PATIENCE)[0]:
            return NOTHING
        if not (fresh := self._file.read(min(_READ_BYTES, self._left))):
            return None
        self._left -= len(fresh)
        data = self._rest + fresh
        whole = len(data) - len(data) % self._layout.sample_bytes
        self._rest = data[whole:]
        return self._layout.decode(data[:whole])

    def close(self) -> None:
        self._file.close()


class RawWriter(Writer):
    """A file, or `-` for standard output."""

    def __init__(self, path: str | os.PathLike, layout: RawFormat) -> None:
        super().__init__()
        self._name = "standard output" if path == "-" else path
        with writing(self._name):
            self._file = open(os.dup(sys.stdout.fileno()) if path == "-" else path, "wb")  # noqa: SIM115
        self._layout, self.bounded = layout, layout.bounded

    def write(self, samples: np.ndarray) -> None:
        if self.bounded:
            samples, clipped = limited(samples)
            self.clipped += clipped
        with writing(self._name):
            self._file.write(self._layout.encode(samples))
            self._file.flush()

    def close(self) -> None:
        with writing(self._name):
            self._file.close()


def _numbers(data: bytes, dtype: str) -> np.ndarray:
    if dtype != INT24:
        return np.frombuffer(data, dtype)
    triples = np.frombuffer(data, np.uint8).reshape(-1, 3)
    return np.pad(triples, [(0, 0), (1, 0)]).view("<i4").ravel() >> 8
