"""Gathers the frames of a file."""

import os
from collections.abc import Iterator
from pathlib import Path

from .partial import PartialFile
from .pieces import Identity, Piece

MAX_FILES = 8


class Inbox:
    """The pieces of different files are kept apart, and the first file to be whole is taken."""

    def __init__(self, out: Path) -> None:
        self._out = out.resolve()
        if not self._out.parent.is_dir() or (self._out.exists() and not self._out.is_file()):
            raise ValueError(f"out must be a regular file in a folder that exists, not {out}")
        if not os.access(self._out.parent, os.W_OK):
            raise ValueError(f"out must be in a folder that can be written, not {out}")
        self._files: dict[Identity, PartialFile] = {}
        self._frame_bytes: dict[Identity, int] = {}
        #: The file of which most has arrived.
        self.best: PartialFile | None = None
        #: Payloads that were no piece of a file, or of one file too many.
        self.ignored = 0

    @property
    def is_complete(self) -> bool:
        return self.best is not None and self.best.is_complete

    def add(self, payload: bytes) -> None:
        piece = Piece.parse(payload)
        if piece is None or len(self._files.keys() | {piece.file}) > MAX_FILES:
            self.ignored += 1
            return
        if piece.file not in self._files:
            self._files[piece.file] = PartialFile(self._out, piece.file)
        file, self._frame_bytes[piece.file] = self._files[piece.file], piece.frame_bytes
        file.add(piece)
        if not self.is_complete:
            self.best = max(self._files.values(), key=lambda f: (f.is_complete, f.spans.total))

    def missing(self) -> Iterator[range]:
        """The numbers of the frames that the best file lacks, as it was last sent."""
        if self.best is None:
            return
        step, run = self._frame_bytes[self.best.identity], range(0)
        for start, stop in self.best.spans.gaps(0, self.best.identity.size):
            if run and start // step > run.stop:
                yield run
                run = range(0)
            run = range(run.start if run else start // step, -(-stop // step))
        if run:
            yield run

    def close(self) -> None:
        for file in self._files.values():
            file.close()
