"""A further process that receives stretches of a stream.

Questions and answers are pickled into a file that both have mapped. The pipes carry one byte each.
"""

import logging
import mmap
import os
import pickle
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .._python import running_code

_BYTES = 1 << 25  # enough for the longest stretch, and for its frames with their symbols
# Without the last two, glibc gives back each stretch's memory, and it must be faulted in again.
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(64 << 20),
}


class Helper:
    """Runs the function that `make` gives. The first `answer` only says that it has started."""

    def __init__(self, make: Callable[[], Callable[..., list]]) -> None:
        self.is_alive, self._is_busy = True, False
        with tempfile.NamedTemporaryFile(prefix="commexam-", delete=False) as file:
            file.write(bytes(_BYTES))  # Writing into a hole would crash once the disk is full.
            file.flush()
            self._memory = mmap.mmap(file.fileno(), _BYTES)
        self._process: Any = subprocess.Popen(
            [*running_code(f"from {__name__} import serve; serve()"), file.name],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ENVIRONMENT,
            start_new_session=True,  # Ctrl-C is for the receiver, which may have frames to finish.
        )
        weakref.finalize(self, _end, self._process, file.name)
        self.ask(make)

    def ask(self, *arguments: Any) -> None:
        if self._is_busy:  # An interruption left the last answer unread.
            self.answer()
        _put(self._memory, arguments)
        self._is_busy = True
        with suppress(OSError):  # `answer` finds that it has died.
            self._process.stdin.write(b".")

    def answer(self) -> list:
        has_answered, self._is_busy = self._process.stdout.read(1), False
        if has_answered:
            return pickle.loads(self._memory)
        self.is_alive = False
        logging.getLogger("commexam").warning(
            "a worker process has died, and the receiver goes on without it"
        )
        return []


def serve() -> None:
    """A helper's life. It ends with its input, and so never outlives the receiver."""
    answers, work = os.dup(1), None
    os.dup2(2, 1)  # Anything that a library prints would pass for an answer.
    with open(sys.argv[1], "r+b") as file:
        memory = mmap.mmap(file.fileno(), _BYTES)
    with suppress(OSError):  # Windows refuses while the file is mapped.
        os.unlink(sys.argv[1])
    while os.read(0, 1):
        arguments = pickle.loads(memory)
        _put(memory, work(*arguments) if work else [])
        work = work or arguments[0]()
        os.write(answers, b".")


def _put(memory: mmap.mmap, value: Any) -> None:
    memory.seek(0)
    pickle.dump(value, memory, pickle.HIGHEST_PROTOCOL)


def _end(process: subprocess.Popen, path: str) -> None:
    with suppress(OSError), process:
        process.kill()
        os.unlink(path)
