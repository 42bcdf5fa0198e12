"""Tells the user of a flowgraph why it stands still while kernels compile."""

import sys
import threading
from functools import cache
from typing import Any

from ..jit import kernel_cache

_TEXT = "Compiling for the first use, which can take a minute.\n`commexam warm-up` does this ahead."
_POLL_MS = 700  # longer than most pauses between two kernels


def announce() -> None:
    """Called in the thread that is about to compile."""
    _say_once()
    qt = sys.modules.get("PyQt5.Qt")
    if qt is None or (application := qt.QApplication.instance()) is None:
        return
    if threading.current_thread() is threading.main_thread():
        _label(qt).show()  # no window is up yet, and no event loop runs
        qt.QTest.qWaitForWindowExposed(_label(qt), _POLL_MS)
        application.processEvents()
    qt.QMetaObject.invokeMethod(_timer(qt), "start", qt.Qt.QueuedConnection)


@cache
def _say_once() -> None:
    print("commexam:", _TEXT.replace("\n", " "), file=sys.stderr, flush=True)


@cache
def _timer(qt: Any) -> Any:
    """Only the main thread may touch a widget, so a timer there shows and hides the label."""

    def refresh() -> None:
        _label(qt).setVisible(kernel_cache.is_compiling())
        if not _label(qt).isVisible():
            timer.stop()

    timer = qt.QTimer(interval=_POLL_MS)
    timer.moveToThread(qt.QApplication.instance().thread())
    timer.timeout.connect(refresh, qt.Qt.DirectConnection)  # else it waits for this thread
    return timer


@cache
def _label(qt: Any) -> Any:
    label = qt.QLabel(_TEXT.replace("`", "'"), objectName="commexam_compiling", margin=24)
    label.setWindowFlags(qt.Qt.SplashScreen | qt.Qt.WindowStaysOnTopHint)
    label.setStyleSheet("font-size: 14pt; color: black; background: #ffe9a8")
    label.adjustSize()
    label.move(qt.QApplication.primaryScreen().geometry().center() - label.rect().center())
    return label
