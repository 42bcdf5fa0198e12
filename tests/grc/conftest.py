"""The Companion examples, compiled by grcc and run without a display."""

import os
import runpy
import shutil
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest
from gnuradio.commexam.blocks.graph import raise_first_error

from support import ROOT
from support.companion import EXAMPLES, HARDWARE


@pytest.fixture(scope="session")
def compiled(tmp_path_factory):
    """The folder of the generated programs."""
    folder = tmp_path_factory.mktemp("grcc")
    command = [sys.executable, shutil.which("grcc"), "-o", folder, *EXAMPLES.values()]
    environment = {**os.environ, "GRC_BLOCKS_PATH": str(ROOT / "grc")}
    done = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=200)
    assert done.returncode == 0, done.stdout + done.stderr
    shutil.copy(ROOT / "examples/grc/mine.py", folder)
    return folder


@pytest.fixture(scope="session")
def application():
    from PyQt5 import Qt

    return Qt.QApplication(["tests", "-platform", "offscreen"])


@pytest.fixture
def start(compiled, application, tmp_path, monkeypatch):
    """Starts an example by its name, and closes its window after the test."""
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))  # a window saves its place
    monkeypatch.syspath_prepend(compiled)
    graphs = []

    def run(name, taps=None, **parameters):
        """`taps` has a sink for each block whose output the test wants."""
        assert name not in HARDWARE
        program = runpy.run_path(str(compiled / f"{name}.py"))
        # A function probe's thread never ends: let it poll once.
        never = SimpleNamespace(sleep=lambda seconds: threading.Event().wait())
        program["main"].__globals__["time"] = never
        graph = program[name](**parameters)
        program.get("snippets_main_after_init", id)(graph)
        for block, sink in (taps or {}).items():
            graph.connect(getattr(graph, block), sink)
        graph.start()
        graphs.append(graph)
        return graph

    yield run
    for graph in graphs:
        assert graph.close()
        raise_first_error(graph)
