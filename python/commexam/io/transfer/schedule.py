"""The bursts in which a file is sent, and where each lies among the samples."""

from collections.abc import Iterator

from ...modem import Mode
from ..stream import Annotation
from .pieces import HEADER_BYTES, OutgoingFile


class FileSchedule:
    def __init__(self, file: OutgoingFile, frame_bytes: int, mode: Mode, copies: int) -> None:
        self._file, self._mode, self._copies = file, mode, copies
        size, full_frames = file.identity.size, file.frames - 1
        self._usual = self._burst_samples(min(size, frame_bytes))
        self._last = self._burst_samples(size - full_frames * frame_bytes)
        self._copy_samples = full_frames * self._usual + self._last
        self.samples = copies * self._copy_samples
        self.frames_sent = 0

    def payloads(self) -> Iterator[bytes]:
        for _ in range(self._copies):
            for payload in self._file.payloads():
                self.frames_sent += 1
                yield payload

    def cut_short(self, samples: float) -> bool:
        """Count only the whole copies in so many samples, and say whether there is one."""
        self.frames_sent = int(samples / self._copy_samples) * self._file.frames
        return self.frames_sent > 0

    def annotations(self) -> Iterator[Annotation]:
        for index in range(self.frames_sent):
            copy, number = divmod(index, self._file.frames)
            start = copy * self._copy_samples + number * self._usual
            length = self._usual if number < self._file.frames - 1 else self._last
            yield Annotation(start, length, self._mode.name, f"frame {number}")

    def _burst_samples(self, file_bytes: int) -> int:
        return len(self._mode.transmit(bytes(HEADER_BYTES + file_bytes)))
