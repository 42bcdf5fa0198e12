"""The one place where the name of a file becomes its path."""

import os
from pathlib import Path

FilePath = str | os.PathLike


def to_read(name: FilePath) -> Path:
    return Path(name).expanduser()


def to_write(name: FilePath) -> Path:
    return Path(name).expanduser()
