"""What goes into a compiled kernel, so that the cache can tell when any of it has changed."""

import hashlib
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np

_PACKAGE = str(Path(__file__).parents[1])


def sources(function: FunctionType) -> list[str]:
    compiler_options = _file_hash(os.path.join(_PACKAGE, "jit", "__init__.py"))
    return [compiler_options, *_ingredients(function, set())]


def _ingredients(value: Any, seen: set[int]) -> Iterator[str]:
    """What determines the compiled form of `value`: source files, and the constants they read."""
    # Numba wraps the Python function of a kernel, and that of an intrinsic.
    value = getattr(value, "py_func", None) or getattr(value, "_defn", value)
    if isinstance(value, FunctionType):
        if id(value) not in seen and not value.__module__.startswith(("numba", "numpy")):
            seen.add(id(value))
            yield from (value.__module__, value.__qualname__)
            yield _file_hash(value.__code__.co_filename)
            for used in _used_by(value):
                yield from _ingredients(used, seen)
    elif isinstance(value, tuple):
        for item in value:
            yield from _ingredients(item, seen)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, int | float | complex | str | np.generic | np.dtype):
        yield repr(value)
    elif isinstance(value, type | numba.types.Type):
        yield str(value)


def _used_by(function: FunctionType) -> Iterator[Any]:
    """Its defaults, its closure, the globals that it names, and what it takes from our modules."""
    yield from function.__defaults__ or ()
    yield from (cell.cell_contents for cell in function.__closure__ or ())
    names = sorted(set(_names(function.__code__)))
    for value in (function.__globals__.get(name) for name in names):
        if not isinstance(value, ModuleType):
            yield value
        elif str(getattr(value, "__file__", "")).startswith(_PACKAGE):
            yield from (vars(value).get(name) for name in names)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


@cache
def _file_hash(path: str) -> str:
    try:
        return hashlib.sha256(Path(path).read_bytes()).hexdigest()
    except OSError:  # without its source, a kernel cannot be told from an older one
        return os.urandom(16).hex()
