"""Compiles kernels ahead of their use, side by side.

Numba compiles one kernel at a time in a process, and only when it sees the argument types. So
`kernels.json`, which `tools/list_kernels.py` writes, lists each kernel with the types that it is
called with, and worker processes compile from that list into the disk cache.
"""

import gc
import importlib
import json
import os
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from numba import types

from .._python import running_code, with_roomy_stack
from . import kernel_cache

LIST = Path(__file__).with_name("kernels.json")
_MOST_AHEAD = 3  # workers for one mode; more would spend their time on starting


class Recipe(NamedTuple):
    #: The module below the package, and the kernel's name in it.
    kernel: str
    #: Each argument's type, as `_numba_type` reads it.
    arguments: list[Any]

    def is_compiled(self) -> bool:
        path = self.path()
        return path is None or kernel_cache.read(path) is not None

    def path(self) -> Path | None:
        """Where the cache keeps it; None if the list is older than the source."""
        try:
            return kernel_cache.entry_path(*self._resolved())
        except (ImportError, AttributeError):
            return None

    def compile(self) -> None:
        kernel, signature = self._resolved()
        kernel.compile(signature)

    def _resolved(self) -> tuple[Any, tuple[Any, ...]]:
        return _member(self.kernel), tuple(map(_numba_type, self.arguments))


def recipes(mode: str | None = None) -> list[Recipe]:
    """All of them, or those of one packet mode in the order of their first use."""
    listed = _listed()
    every = [Recipe(*entry) for entry in listed["kernels"]]
    return every if mode is None else [every[index] for index in listed["modes"].get(mode, ())]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def compiling(
    wanted: Iterable[Recipe], workers: int, on_compiled: Callable[[], Any] = lambda: None
) -> Iterator[Callable[[], bool]]:
    """Workers compile `wanted` until the context ends. It gives a test of whether they are done."""
    queue = deque(wanted)
    processes: list[subprocess.Popen] = []

    def supply(process: Any) -> None:
        with suppress(IndexError, OSError, ValueError):  # no work is left, or the worker has ended
            while True:
                print(json.dumps(queue.popleft()), file=process.stdin, flush=True)
                if not process.stdout.readline():
                    break
                on_compiled()

    try:
        processes += (_start_worker() for _ in range(min(workers, len(queue))))
        threads = [threading.Thread(target=supply, args=[each], daemon=True) for each in processes]
        for thread in threads:
            thread.start()
        yield lambda: not any(thread.is_alive() for thread in threads)
    finally:
        for process in processes:
            with suppress(OSError), process:
                process.kill()


@contextmanager
def compiling_ahead(mode: str) -> Iterator[None]:
    """While the caller compiles a mode's first kernels by using them, other cores take the last."""
    with ExitStack() as stack:

        @cache
        def start() -> None:
            if kernel_cache.is_writable():
                missing = [recipe for recipe in recipes(mode) if not recipe.is_compiled()]
                stack.enter_context(compiling(missing[:0:-1], min(cores() - 1, _MOST_AHEAD)))

        kernel_cache.ON_COMPILING.append(start)
        stack.callback(kernel_cache.ON_COMPILING.remove, start)
        yield


def serve() -> None:
    """A worker: compile each recipe that comes on standard input, and answer with a line."""
    gc.disable()  # compiling makes many objects, and few of them become garbage
    if hasattr(os, "nice"):
        os.nice(5)
    for line in sys.stdin:
        with suppress(Exception):  # the caller finds that this kernel is still missing
            with_roomy_stack(Recipe(*json.loads(line)).compile)
        print(flush=True)


def _start_worker() -> subprocess.Popen:
    return subprocess.Popen(
        running_code(f"from {__name__} import serve; serve()"),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )


@cache
def _listed() -> dict[str, Any]:
    return json.loads(LIST.read_text())


def _member(path: str) -> Any:
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(f"..{module}", __package__), name)


def _numba_type(described: Any) -> Any:
    """`"int64"` is a scalar, `"float32 2 C const"` an array, a list a tuple, a dictionary a named
    tuple under its class's path, or an argument that was left at its default."""
    if isinstance(described, list):
        return types.BaseTuple.from_types([*map(_numba_type, described)])
    if isinstance(described, dict):
        ((name, content),) = described.items()
        if name == "default":
            return types.Omitted(content)
        return types.BaseTuple.from_types([*map(_numba_type, content)], _member(name))
    name, *shape = described.split()
    scalar = types.boolean if name == "bool" else getattr(types, name)
    return types.Array(scalar, int(shape[0]), shape[1], "const" in shape) if shape else scalar
