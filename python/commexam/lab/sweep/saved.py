"""The file from which a sweep resumes: JSON, with the counts of each scheme, seed and Eb/N0."""

import json
import os
import time
from pathlib import Path
from typing import Any

from ..._files import to_write
from .._scheme import Scheme, setup_of
from ..links.link import Tally
from .work import Counted

FORMAT, VERSION = "commexam-ber", 1
_SECONDS_BETWEEN_WRITES = 2

#: By fingerprint, seed and Eb/N0: the name of the scheme, and the counts.
_Points = dict[tuple[str, int, float], tuple[str, Counted]]


class Saved:
    """Points that a sweep does not ask for stay in the file, even those that another sweep adds.

    Without a path, nothing is kept.
    """

    def __init__(self, path: str | os.PathLike | None) -> None:
        self._path = None if path is None else to_write(path).resolve()
        self._points = _read(self._path) if self._path else {}
        self._written = time.monotonic()
        self.write()  # a path that cannot be written fails before the work

    def counted(self, scheme: Scheme, seed: int, ebn0_db: float) -> Counted:
        """The counts of one point, to which the caller adds."""
        key = setup_of(scheme).fingerprint, seed, ebn0_db
        return self._points.setdefault(key, (scheme.name, Counted()))[1]

    def write_when_due(self) -> None:
        if time.monotonic() > self._written + _SECONDS_BETWEEN_WRITES:
            self.write()

    def write(self) -> None:
        """The file is replaced in one step, so a crash leaves the old one or the new."""
        if self._path is None:
            return
        merged = dict(self._points)
        for key, theirs in _read(self._path).items():
            if key not in merged or theirs[1].total.frames > merged[key][1].total.frames:
                merged[key] = theirs
        points = [
            {"scheme": name, "fingerprint": fingerprint, "seed": seed, "ebn0_db": ebn0_db}
            | {part: tally._asdict() for part, tally in vars(counted).items()}
            for (fingerprint, seed, ebn0_db), (name, counted) in merged.items()
        ]
        draft = self._path.with_name(f".{self._path.name}.{os.getpid()}")
        try:
            with draft.open("w") as file:
                json.dump({"format": FORMAT, "version": VERSION, "points": points}, file)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self._path)
        except OSError as error:
            raise OSError(f"cannot save to {self._path}: {error.strerror}") from None
        finally:
            draft.unlink(missing_ok=True)
        self._written = time.monotonic()


def _read(path: Path) -> _Points:
    points: _Points = {}
    if not path.exists():
        return points
    foreign = ValueError(f"save: {path} is not a saved sweep, or is damaged; it is left alone")
    if not path.is_file():
        raise foreign
    if not path.stat().st_size:  # as mktemp leaves it
        return points
    try:
        document = json.loads(path.read_bytes())
        if document["format"] != FORMAT:
            raise foreign
        version = document["version"]
        for point in document["points"] if version == VERSION else ():
            key = point["fingerprint"], point["seed"], point["ebn0_db"]
            counted = Counted(_tally(point["whole"]), _tally(point["short"]))
            points[key] = point["scheme"], counted
    except (ValueError, KeyError, TypeError):
        raise foreign from None
    if version != VERSION:
        raise ValueError(f"save: {path} has version {version}; this release reads {VERSION}")
    return points


def _tally(fields: dict[str, Any]) -> Tally:
    tally = Tally(*(fields[name] for name in Tally._fields))
    if not all(type(count) is int and count >= 0 for count in tally):
        raise ValueError
    if tally.frame_errors > min(tally.frames, tally.bit_errors):
        raise ValueError
    return tally
