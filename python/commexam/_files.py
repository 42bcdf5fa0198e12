"""The one place where the name of a file becomes its path.

Every file that is read or written passes through here just before it is opened. A command watches
this place, so that it learns of each input, and refuses an output that would destroy one.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

FilePath = str | os.PathLike
#: Gets a path and whether it is to be written, and may refuse it with a `ValueError`.
Watcher = Callable[[Path, bool], None]

_watchers: list[Watcher] = []  # Not per thread: blocks open files on their own.


def to_read(name: FilePath) -> Path:
    return _watched(resolved(name), is_written=False)


def to_write(name: FilePath) -> Path:
    return _watched(resolved(name), is_written=True)


def resolved(name: FilePath) -> Path:
    """The path alone, for a look at whether a file is there. An unknown `~user` stays as it is."""
    return Path(os.path.expanduser(name))


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Only the innermost watcher is told."""
    _watchers.append(watcher)
    try:
        yield
    finally:
        _watchers.remove(watcher)


def _watched(path: Path, is_written: bool) -> Path:
    if _watchers:
        _watchers[-1](path, is_written)
    return path
