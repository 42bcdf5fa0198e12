"""Readers and writers as the ends of a flowgraph."""

import time

import numpy as np

from ..blocks._base import Block, Outputs
from .stream import Reader, Writer


class reader_source(Block):
    """Ends with its reader, or once that has been quiet for `timeout` seconds after some data."""

    def __init__(self, reader: Reader, timeout: float | None = None) -> None:
        self._reader, self._timeout = reader, timeout
        self._quiet_since: float | None = None
        self.samples = 0
        super().__init__([], [np.complex64])

    def _process(self, *chunks: np.ndarray) -> Outputs | None:
        samples = self._reader.read()
        if samples is None:
            return None
        self.samples += len(samples)
        if len(samples) or not self.samples:
            self._quiet_since = None
        elif self._quiet_since is None:
            self._quiet_since = time.monotonic()
        elif self._timeout and time.monotonic() - self._quiet_since > self._timeout:
            return None
        return [samples]


class writer_sink(Block):
    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self.samples = 0
        super().__init__([np.complex64], [])

    def _process(self, *chunks: np.ndarray) -> Outputs:
        self._writer.write(chunks[0])
        self.samples += len(chunks[0])
        return ()
