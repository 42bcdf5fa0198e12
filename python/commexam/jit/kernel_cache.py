"""The disk cache of compiled kernels.

Numba's own cache lies beside the source, and notices a change only in the kernel's own file. This
one is in the user's cache folder, and names each entry by a hash of all that went into it.
"""

import hashlib
import os
import pickle
import sys
import tempfile
import time
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cached_property
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import compiler, serialize
from numba.core.caching import NullCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

from .kernel_sources import sources

#: Each is called when a kernel is about to be compiled.
ON_COMPILING: list[Callable[[], None]] = []

_DIGEST_BYTES = 32
_KEPT_SECONDS = 30 * 24 * 3600  # another install may still be using an entry
#: False while Companion builds a block only to check its arguments.
may_compile = ContextVar("may_compile", default=True)


class NotCompiledError(Exception):
    """A kernel that is not in the cache was called inside `without_compiling`."""


class KernelCache(NullCache):
    """A damaged entry is compiled again, and one that cannot be written is done without."""

    def __init__(self, function: Any) -> None:
        self._function = function
        #: When each signature was first wanted.
        self.asked_at: dict[str, float] = {}

    def load_overload(self, signature: Any, context: Any) -> Any:
        self.asked_at.setdefault(str(signature), time.monotonic())
        if body := read(self.path(signature, context.codegen())):
            rtsys.initialize(context)  # all that loading needs of Numba's slow `context.refresh()`
            return compiler.CompileResult._rebuild(context, *pickle.loads(body))
        if not may_compile.get():
            raise NotCompiledError(self._function.__name__)
        for tell in ON_COMPILING:
            tell()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:
            return
        body = serialize.dumps(result._reduce())
        with suppress(OSError):
            _write(self.path(signature, result.codegen), hashlib.sha256(body).digest() + body)

    def path(self, signature: Any, codegen: Any) -> Path:
        target = sys.version, numba.__version__, np.__version__, codegen.magic_tuple()
        key = repr((self._sources, str(signature), target, numba.config.BOUNDSCHECK))
        name = self._function.__name__.strip("_")
        return folder() / f"{name}-{hashlib.sha256(key.encode()).hexdigest()[:24]}.nbc"

    @cached_property
    def _sources(self) -> list[str]:
        return sources(self._function)


def entry_path(kernel: Any, signature: Any) -> Path:
    return kernel._cache.path(signature, kernel.targetctx.codegen())


@contextmanager
def without_compiling() -> Iterator[None]:
    token = may_compile.set(False)
    try:
        yield
    finally:
        may_compile.reset(token)


def is_compiling() -> bool:
    """Whether another thread is compiling."""
    if is_free := global_compiler_lock._lock.acquire(blocking=False):
        global_compiler_lock._lock.release()
    return not is_free


def folder() -> Path:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen, "commexam")
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(base or os.path.expanduser("~/.cache"), "commexam", "kernels")


def is_writable() -> bool:
    with suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True)
    return os.access(folder(), os.W_OK)


def remove_old(kept: Container[Path | None]) -> None:
    """Remove the entries of earlier sources and versions, once they are a month old."""
    for path in folder().glob("*"):
        with suppress(OSError):
            is_ours = path.suffix in (".nbc", ".tmp")
            if is_ours and path not in kept and path.stat().st_mtime < time.time() - _KEPT_SECONDS:
                path.unlink()


def read(path: Path) -> bytes | None:
    """An entry's content, or None if it is missing or damaged."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    digest, body = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
    return body if hashlib.sha256(body).digest() == digest else None


def _write(path: Path, content: bytes) -> None:
    """Other processes see the whole file or none of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    handle, temporary = tempfile.mkstemp(".tmp", dir=path.parent)
    try:
        with open(handle, "wb") as file:
            file.write(content)
        os.chmod(temporary, 0o644)  # a class may share one cache
        os.replace(temporary, path)
    finally:
        Path(temporary).unlink(missing_ok=True)
