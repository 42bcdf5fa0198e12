"""Loading the user's code from a file, calling it, and saying where it failed."""

import inspect
import linecache
import re
import sys
import sysconfig
import traceback
import types
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np

from .. import _files

#: `FILE.py:NAME`, and what follows it.
REFERENCE = re.compile(r"\s*([^=]+?\.py)\s*:\s*(\w+)\s*(:.*)?", re.IGNORECASE | re.DOTALL)
#: A loaded file's global of this name is a hash of it, and of the modules beside it that it
#: imports.
DIGEST = "__source_digest__"
#: Companion sets it, so that a file is found beside the flowgraph.
FOLDER: ContextVar[str] = ContextVar("folder", default="")
_INPUTS: ContextVar[list[np.ndarray] | None] = ContextVar("inputs", default=None)
_INSTALLED = (
    *{sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")},
    str(Path(np.__file__).parents[1]),
    str(Path(__file__).parents[1]),
)


class StageError(ValueError):
    """The user's own stage has failed."""


def load(reference: str) -> tuple[Any, str]:
    """The object and its name. The file is sought in the working folder, and beside the program.

    This runs the file. Call it only on text that the user gave, never on any that was received.
    """
    if not (found := REFERENCE.fullmatch(reference)) or found[3]:
        raise ValueError(f"{reference!r} must be FILE.py:NAME, such as mine.py:viterbi")
    file, name = found[1], found[2]
    places = (Path(folder, _files.resolved(file)) for folder in (FOLDER.get(), "", sys.path[0]))
    if (path := next((place for place in places if place.is_file()), None)) is None:
        raise ValueError(f"there is no file {file}")
    module = _run(_files.to_read(path).resolve(), file)
    if name not in vars(module):
        own = [key for key, value in vars(module).items() if _is_defined_in(value, module)]
        raise ValueError(f"{file} has no {name}; it defines: {', '.join(own) or 'nothing'}")
    return vars(module)[name], f"{file}:{name}"


def call(name: str, function: Callable[..., Any], *arguments: Any) -> Any:
    """Overflows raise no warning here, since the result is checked."""
    if arguments and (inputs := _INPUTS.get()) is not None:
        inputs.append(arguments[0].copy())
    try:
        with np.errstate(divide="ignore", over="ignore", invalid="ignore", under="ignore"):
            return function(*arguments)
    except (Exception, SystemExit) as error:
        raise StageError(f"{name} raised {_described(error, function)}") from error


@contextmanager
def recording() -> Iterator[list[np.ndarray]]:
    """Gathers the first argument of each `call`."""
    inputs: list[np.ndarray] = []
    token = _INPUTS.set(inputs)
    try:
        yield inputs
    finally:
        _INPUTS.reset(token)


def fault(name: str, function: Any, problem: str) -> StageError:
    """For a result that is wrong."""
    return StageError(f"{name} {problem}{_definition(function)}")


def is_installed(file: str | None) -> bool:
    """Whether the file belongs to a library, and so is not the user's own."""
    return (
        not file or file.startswith(_INSTALLED) or "-packages" in file or file.startswith("<frozen")
    )


def _run(path: Path, shown: str) -> types.ModuleType:
    """No module stays in `sys.modules`. So an edit is seen, and workers get the code by value."""
    source, known = path.read_bytes(), set(sys.modules)
    module = types.ModuleType(f"_user_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    sys.path.append(str(path.parent))
    linecache.checkcache(str(path))
    saved_flag, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        with redirect_stdout(sys.stderr):
            call(shown, lambda: exec(compile(source, str(path), "exec"), vars(module)))
    finally:
        sys.dont_write_bytecode = saved_flag
        sys.path.remove(str(path.parent))
        files = {key: getattr(sys.modules[key], "__file__", None) for key in {*sys.modules} - known}
        beside = {
            key: Path(file or "")
            for key, file in files.items()
            if not is_installed(file) and path.parent in Path(file or "").parents
        }
        for key in {*beside, module.__name__}:
            sys.modules.pop(key, None)
    others = [_files.to_read(file).read_bytes() for file in sorted({*beside.values()} - {path})]
    vars(module)[DIGEST] = sha256(b"\0".join([source, *others])).hexdigest()
    return module


def _is_defined_in(value: Any, module: types.ModuleType) -> bool:
    return getattr(value, "__module__", None) == module.__name__


def _described(error: BaseException, function: Any) -> str:
    what = f"{type(error).__name__}: {error}".rstrip(": ")
    if isinstance(error, SyntaxError):
        return f"SyntaxError: {error.msg}{_place(error.filename or '', error.lineno or 0)}"
    frames = [f for f in traceback.extract_tb(error.__traceback__) if not is_installed(f.filename)]
    frames = [frame for frame in frames if not frame.filename.startswith("<__array")]
    return what + (
        _place(frames[-1].filename, frames[-1].lineno or 0) if frames else _definition(function)
    )


def _definition(function: Any) -> str:
    function = inspect.unwrap(getattr(function, "func", function))
    code = getattr(function, "__code__", None) or getattr(type(function).__call__, "__code__", None)
    return _place(code.co_filename, code.co_firstlineno) if code else ""


def _place(file: str, number: int) -> str:
    line = linecache.getline(file, number).strip()
    return f" ({Path(file).name}, line {number}{': ' if line else ''}{line[:100]})"
