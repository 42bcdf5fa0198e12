"""Imports point one way."""

import ast
import graphlib
import importlib.util
import re
import subprocess
import sys
from collections import Counter

import pytest
from gnuradio import commexam

from support import ROOT

PACKAGE = ROOT / "python/commexam"
LAYERS = [
    ["trellis", "dsp"],
    ["channel"],
    ["coding", "modulation", "equalization", "multicarrier", "spreading", "source"],
    ["sync", "framing"],
    ["stream", "chain"],
    ["modem", "plot"],
    ["blocks"],
    ["io", "lab"],
    ["cli", "testing", "starters"],
]
HEIGHT = {name: height for height, names in enumerate(LAYERS) for name in names}
HEIGHT |= {"jit": -1, "text": -1}  # beside the files of the top folder
FOLDERS = [path.name for path in PACKAGE.iterdir() if (path / "__init__.py").exists()]


def imports(path):
    package = ".".join(["ours", *path.parent.relative_to(PACKAGE).parts])
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from ([*module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("layer", [*sorted(FOLDERS), "."])
def test_a_layer_imports_nothing_above_it(layer):
    height = HEIGHT[layer] if layer != "." else -1
    for path in (PACKAGE / layer).glob("**/*.py" if layer != "." else "_[a-z]*.py"):
        if path.name == "_api.py":  # it gathers the public names of all layers
            continue
        for first, *rest in imports(path):
            if first == "ours":
                assert HEIGHT.get(rest[0], -1) <= height, f"{path} imports {rest}"
            if first in ("gnuradio", "pmt") or (first == "ours" and rest[0] == "blocks"):
                assert layer in ("blocks", "io", "cli", "testing", "starters"), (
                    f"{path} needs GNU Radio"
                )


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
def test_an_example_uses_only_public_names(path):
    text = path.read_text()
    assert not re.search(r"gnuradio\.commexam\.|\._[a-z]", text)
    assert set(re.findall(r"\bcommexam\.(\w+)", text)) <= {*dir(commexam), "lab"}


def test_importing_compiles_nothing_and_loads_nothing_slow():
    script = """
import gc, sys
from gnuradio import commexam
commexam.Mode
from numba.core.dispatcher import Dispatcher
print([f.__name__ for f in gc.get_objects() if isinstance(f, Dispatcher) and f.overloads])
print({"gnuradio.gr", "matplotlib", "scipy.signal", "scipy.stats"} & set(sys.modules))
"""
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert output.stdout.split() == ["[]", "set()"], output.stderr


def test_no_modules_import_each_other_in_a_cycle():
    """Imports inside functions, and those for type checking, count too."""
    modules = {}
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        modules[parts[:-1] if parts[-1] == "__init__" else parts] = path
    graph = {name: set() for name in modules}
    for name, path in modules.items():
        for first, *rest in imports(path):
            if first == "ours":
                graph[name].add(tuple(rest) if tuple(rest) in modules else tuple(rest[:-1]))
    graphlib.TopologicalSorter(graph).prepare()


def test_only_files_among_those_that_users_see_have_an_underscore():
    seen = {"", "blocks", "blocks/equalization", "cli", "lab", "lab/design", "lab/theory"}
    seen |= {"lab/bert", "testing", "plot"}
    folders = {path.parent.relative_to(PACKAGE) for path in PACKAGE.rglob("_[a-z]*.py")}
    assert {"/".join(folder.parts) for folder in folders} <= seen


def test_no_two_classes_share_a_name():
    sources = "".join(path.read_text() for path in PACKAGE.rglob("*.py"))
    counts = Counter(re.findall(r"^class ([A-Z]\w*)", sources, re.M))
    assert [name for name, count in counts.items() if count > 1] == []
