"""The one guard of a command's files: no output may be an input, or another output.

A command declares its outputs before it writes any, and the guard learns of its inputs as they pass
through `_files`. Files are compared by identity, so another spelling, a link, the samples behind a
SigMF name and the shell's redirections are all seen through.
"""

import os
import stat
from collections.abc import Hashable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import NamedTuple

import click

from .. import _files
from .._files import FilePath
from ..io import ends

_STDIN, _STDOUT, _STDERR = 0, 1, 2
_COMMAND = "the command"


class _Use(NamedTuple):
    option: str
    is_written: bool


def opened_by(option: str) -> AbstractContextManager[None]:
    """Whatever file is opened in this context belongs to `option`."""
    uses = _uses()
    return _files.watching(lambda path, is_written: _add(uses, path, _Use(option, is_written)))


def whole_command() -> AbstractContextManager[None]:
    """Watches the files that are opened outside `opened_by`, most of which were declared."""
    uses, params = _uses(), click.get_current_context().params
    written: set[Hashable] = set()

    def watch(path: Path, is_written: bool) -> None:
        name, known = os.path.realpath(path), uses.get(_identity(path))
        if is_written:
            written.add(name)
        if known and known.is_written:  # What is being made or resumed may be read back.
            is_allowed = name in written or known.option == "--save"
        else:  # The command may renew a file of its own, and --annotate an input.
            is_allowed = bool(known and (known.option == _COMMAND or params.get("annotate")))
        if not is_allowed:
            _add(uses, path, _Use(_COMMAND, is_written))

    return _files.watching(watch)


def reads(option: str, *paths: FilePath | None) -> None:
    """Declare files that `option` will open only later. None is an option that was not given."""
    for path in filter(None, paths):
        _add(_uses(), path, _Use(option, is_written=False))


def writes(option: str, *paths: FilePath | None) -> None:
    """Declare the files that `option` writes, or reads and then writes."""
    for path in filter(None, paths):
        _add(_uses(), path, _Use(option, is_written=True))


def reads_end(option: str, end: str, sample_format: str | None = None) -> None:
    if end == "-":
        _add(_uses(), _STDIN, _Use(option, is_written=False))
    else:
        reads(option, *ends.files_read(end, sample_format))


def writes_end(option: str, end: str, sample_format: str | None = None) -> None:
    if end != "-":
        writes(option, *ends.files_written(end, sample_format))
    elif (file := _identity(_STDOUT)) is not None and file == _identity(_STDERR):
        raise ValueError(f"standard error goes to the same file as the samples of {option}")


def _uses() -> dict[Hashable, _Use]:
    """The first use of each file in the current command."""
    context = click.get_current_context(silent=True)
    redirected = {
        _identity(_STDERR): _Use("standard error", is_written=True),
        _identity(_STDOUT): _Use("standard output", is_written=True),
    }
    redirected.pop(None, None)
    return context.meta.setdefault(__name__, redirected) if context else {}


def _add(uses: dict[Hashable, _Use], path: FilePath | int, use: _Use) -> None:
    if (file := _identity(path if isinstance(path, int) else _files.resolved(path))) is None:
        return
    other = uses.setdefault(file, use)
    name = "standard input" if isinstance(path, int) else os.fspath(path)
    if use.is_written != other.is_written:
        written, read = (use, other) if use.is_written else (other, use)
        raise ValueError(
            f"{name} is the input of {read.option}, and {written.option} would destroy it"
        )
    if use.is_written and use != other:
        raise ValueError(f"{other.option} and {use.option} must differ; both would write {name}")


def _identity(path: Path | int) -> Hashable | None:
    """A file that does not exist yet is known by its folder and name. A pipe or device has none."""
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        if isinstance(path, int) or "\0" in os.fspath(path):
            return None
        folder, name = os.path.split(os.path.realpath(path))
        return (os.stat(folder)[1:3], os.path.normcase(name)) if os.path.isdir(folder) else None
    return (found.st_ino, found.st_dev) if stat.S_ISREG(found.st_mode) else None
