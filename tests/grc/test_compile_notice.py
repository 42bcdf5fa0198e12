import threading
import time

from gnuradio.commexam.blocks import _base  # noqa: F401 - it registers the notice
from gnuradio.commexam.jit import kernel


def shown(application):
    widgets = application.topLevelWidgets()
    return [w.text() for w in widgets if w.objectName() == "commexam_compiling" and w.isVisible()]


def wait_for(application, condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        application.processEvents()
        time.sleep(0.01)


def test_a_window_says_compiling_for_as_long_as_a_block_compiles(
    application, tmp_path, monkeypatch
):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    slow, seen = kernel(lambda x: x + 1), threading.Event()
    monkeypatch.setattr(slow._cache, "save_overload", lambda *arguments: seen.wait(60))
    thread = threading.Thread(target=slow, args=[1])
    thread.start()
    try:
        wait_for(application, lambda: shown(application))
        assert shown(application)[0].startswith("Compiling")
    finally:
        seen.set()
        thread.join()
    wait_for(application, lambda: not shown(application))

    kernel(lambda x: x + 2)(1)  # in the main thread, as a constructor does before any window is up
    assert shown(application)
    wait_for(application, lambda: not shown(application))
