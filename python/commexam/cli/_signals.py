"""Ctrl-C and SIGTERM, as a `KeyboardInterrupt` that is not lost."""

import signal
import threading
import traceback
from types import FrameType

#: As Numba loads a kernel, these would swallow the exception or turn it into another.
_CALLED_FROM_C = ("llvmlite.binding", "numba.core.serialize")
_RETRY = 0.01  # seconds


def interrupt_on_signals() -> None:
    signal.signal(signal.SIGTERM, _interrupt)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)


def _interrupt(number: int, frame: FrameType | None) -> None:
    modules = (each.f_globals.get("__name__") or "" for each, _ in traceback.walk_stack(frame))
    if not any(name.startswith(_CALLED_FROM_C) for name in modules):
        raise KeyboardInterrupt
    threading.Timer(_RETRY, signal.pthread_kill, (threading.get_ident(), number)).start()
