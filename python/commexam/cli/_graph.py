"""Runs the flowgraph of a command."""

import logging
import os
import tempfile
import threading
from collections.abc import Callable
from typing import Any

from ..io.stream import PATIENCE


def run_chain(
    *chain: Any, watch: Callable[[], bool], cancel: Callable[[], None] = lambda: None
) -> bool:
    """Run blocks in a row to their end, or until `watch` says True. False after Ctrl-C.

    `cancel` releases a block that may be waiting. A block's error is raised here.
    """
    from gnuradio import gr

    from ..blocks.graph import raise_first_error

    do_without_a_home()
    log = logging.getLogger("commexam")
    graph = gr.top_block()
    graph.connect(*chain)
    ended = threading.Event()

    def wait() -> None:
        graph.wait()
        ended.set()

    log.disabled = True  # the command reports the error itself
    waiter = threading.Thread(target=wait, daemon=True)
    try:
        graph.start()
        waiter.start()
        while not ended.wait(PATIENCE) and not watch():
            pass
    except KeyboardInterrupt:
        return False
    finally:
        if not ended.is_set():
            cancel()
            graph.stop()
            (ended if waiter.ident else graph).wait()  # Ctrl-C may have come before the waiter
        log.disabled = False
    raise_first_error(graph)
    watch()
    return True


def do_without_a_home() -> None:
    """GNU Radio notes its kind of buffer in the home folder, and fails if it cannot write there.

    It does so once in a process, so a first graph with a borrowed home serves all later ones.
    """
    home = os.environ.get("HOME")
    if home is None or (os.path.isdir(home) and os.access(home, os.W_OK)):
        return
    from gnuradio import blocks, gr

    graph = gr.top_block()
    graph.connect(blocks.vector_source_b([0]), blocks.null_sink(1))
    with tempfile.TemporaryDirectory(prefix="commexam-") as os.environ["HOME"]:
        try:
            graph.run()
        finally:
            os.environ["HOME"] = home
