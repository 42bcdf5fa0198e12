"""A further process that receives stretches of a stream. They cross its pipes as pickles."""

import logging
import os
import pickle
import subprocess
import sys
import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .._python import running_code

# Without the last two, glibc gives back each stretch's memory, and it must be faulted in again.
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(64 << 20),
}


class Helper:
    """Runs the function that `make` gives. The first `answer` only says that it has started."""

    def __init__(self, make: Callable[[], Callable[..., list]]) -> None:
        self.is_alive = True
        self._process: Any = subprocess.Popen(
            running_code(f"from {__name__} import serve; serve()"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ENVIRONMENT,
            pipesize=1 << 20,
            start_new_session=True,  # Ctrl-C is for the receiver, which may have frames to finish.
        )
        weakref.finalize(self, _end, self._process)
        self.ask(make)

    def ask(self, *arguments: Any) -> None:
        with suppress(OSError):  # `answer` finds that it has died.
            pickle.dump(arguments, self._process.stdin, pickle.HIGHEST_PROTOCOL)
            self._process.stdin.flush()

    def answer(self) -> list:
        try:
            return pickle.load(self._process.stdout)
        except (EOFError, pickle.UnpicklingError):
            self.is_alive = False
            logging.getLogger("commexam").warning(
                "a worker process has died, and the receiver goes on without it"
            )
            return []


def serve() -> None:
    """A helper's life. It ends with its input, and so never outlives the receiver."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Anything that a library prints would pass for an answer.
    work = pickle.load(sys.stdin.buffer)[0]()
    answer: list = []
    while True:
        pickle.dump(answer, answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()
        answer = work(*pickle.load(sys.stdin.buffer))


def _end(process: subprocess.Popen) -> None:
    with suppress(OSError), process:
        process.kill()
