"""The disk cache of kernels, and compiling ahead."""

import importlib
import os
import sys

import pytest
from gnuradio.commexam.cli import doctor, warm_up
from gnuradio.commexam.jit import kernel_cache, precompile

from support.commands import call, call_json

IMPORTS = "from gnuradio.commexam.jit import inlined, kernel\n"
HELPER = IMPORTS + "STEP = {}\n@inlined\ndef scaled(x):\n    return {} * x\n"
CALLER = (
    IMPORTS + "from helper import STEP, scaled\n@kernel\ndef f(x):\n    return scaled(x) + STEP"
)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return kernel_cache.folder()


@pytest.fixture
def run(cache, tmp_path, monkeypatch):
    """Imports a kernel anew, as a new process would. Gives its result, and whether it compiled."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "caller.py").write_text(CALLER)

    def run(step=1, factor=2):
        (tmp_path / "helper.py").write_text(HELPER.format(step, factor))
        for name in ("caller", "helper"):
            sys.modules.pop(name, None)
        importlib.invalidate_caches()
        importlib.import_module("gnuradio.commexam.jit.kernel_sources")._file_hash.cache_clear()
        kernel = importlib.import_module("caller").f
        return kernel(10), bool(kernel.stats.cache_misses)

    return run


def test_a_kernel_is_renewed_when_another_file_that_it_uses_changes(run):
    assert [run(), run()] == [(21, True), (21, False)]
    assert run(factor=3) == (31, True)
    assert run(step=5) == (25, True)


@pytest.mark.parametrize("damage", [lambda b: b[:1000], lambda b: b[:900] + b"x" * 9 + b[909:]])
def test_a_damaged_entry_is_compiled_again(run, cache, damage):
    run()
    (entry,) = cache.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [run(), run()] == [(21, True), (21, False)]


def test_a_cache_that_cannot_be_written_is_done_without(run, cache):
    cache.parent.write_text("a file in the folder's place")
    assert run() == (21, True)
    assert "cannot be written; set NUMBA_CACHE_DIR" in call("warm-up", status=1).stderr


def test_warm_up_compiles_what_is_missing_and_doctor_knows(cache, monkeypatch):
    few = [recipe for recipe in precompile.recipes() if recipe.kernel == "_items._is_bounded"][:1]
    for module in (warm_up, doctor):
        monkeypatch.setattr(module, "recipes", lambda: few)
    assert doctor._kernels()[1:] == ("note", doctor._kernels().found, "commexam warm-up")
    for name in ("old.nbc", "theirs.txt"):
        (cache / name).touch()
        os.utime(cache / name, (0, 0))
    assert [call_json("warm-up")["compiled"] for _ in range(2)] == [1, 0]
    assert doctor._kernels().status == "ok"
    assert sorted(path.name[:6] for path in cache.iterdir()) == ["is_bou", "theirs"]


def test_the_list_names_only_kernels_that_exist():
    """If not, run tools/list_kernels.py."""
    assert [recipe.kernel for recipe in precompile.recipes() if recipe.path() is None] == []
