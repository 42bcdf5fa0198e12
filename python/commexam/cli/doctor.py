"""commexam doctor"""

import platform
import re
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, NamedTuple

import click
import numba
import numpy as np

from ..io.radio import drivers
from ..jit import kernel_cache
from ..jit.precompile import recipes
from ..jit.simd import LANES, load, store
from . import _companion as companion
from . import _options as options
from ._command import Command
from ._output import report

_OLDEST_NUMBA = (0, 57)
_PACKAGES = {"matplotlib": "matplotlib", "sigmf": "sigmf", "zmq": "pyzmq"}
_VECTOR_ADDS = {
    "AVX-512": r"vpaddw.*zmm",
    "AVX2": r"vpaddw.*ymm",
    "SSE2": r"paddw.*xmm",
    "NEON": r"add(\.8h|\s+v\d+\.8h)|vadd\.i16",
}
_THROUGH_A_PYTHON_BLOCK = """
import numpy as np
from gnuradio import blocks, gr
from gnuradio.commexam.cli._graph import do_without_a_home
do_without_a_home()
class Double(gr.sync_block):
    def work(self, inputs, outputs):
        outputs[0][:] = 2 * inputs[0]
        return len(inputs[0])
graph, sink = gr.top_block(), blocks.vector_sink_f()
double = Double("double", [np.float32], [np.float32])
graph.connect(blocks.vector_source_f(np.arange(3.0)), double, sink)
graph.run()
assert list(sink.data()) == [0, 2, 4]
"""


class Finding(NamedTuple):
    check: str
    #: A note is about something that only some users need.
    status: Literal["ok", "note", "problem"]
    found: str
    remedy: str | None = None


@click.command("doctor", cls=Command)
@options.as_json
def command(as_json: bool) -> None:
    """Check the install, and say how to mend it. It looks for drivers, never for devices."""
    findings = list(_examine())
    healthy = all(finding.status != "problem" for finding in findings)
    lines = [
        f"{status:8}{check:13}{found}" + (f"\n{'':21}To mend: {remedy}" if remedy else "")
        for check, status, found, remedy in findings
    ]
    result = {"ok": healthy, "checks": [finding._asdict() for finding in findings]}
    report(result, "\n".join(lines), as_json)
    raise SystemExit(0 if healthy else 1)


def _examine() -> Iterator[Finding]:
    yield (interpreter := _interpreter())
    if interpreter.status == "ok":
        yield _numpy()
    yield from (_numba(), _kernels(), _packages())
    if interpreter.status == "ok":
        yield from (_blocks(), _window(), _soapy(), _uhd())


def _interpreter() -> Finding:
    python = f"Python {platform.python_version()} ({sys.executable})"
    version = companion.python_says("from gnuradio import gr; print(gr.version())")
    if version is not None and _numbers(version) >= (3, 10):
        return Finding("interpreter", "ok", f"{python} with GNU Radio {version}")
    fault = "cannot import GNU Radio" if version is None else f"has GNU Radio {version}"
    remedy = (
        "install GNU Radio 3.10, and gr-commexam in a venv made with its Python and "
        "--system-site-packages; ./run does both. If that is so already, the venv's NumPy "
        f"({np.__version__}) may not be the one that GNU Radio was built for: pip uninstall numpy"
    )
    return Finding("interpreter", "problem", f"{python} {fault}", remedy)


def _numpy() -> Finding:
    if companion.python_says(_THROUGH_A_PYTHON_BLOCK) is not None:
        return Finding("numpy", "ok", f"{np.__version__} works in a GNU Radio block")
    return Finding(
        "numpy",
        "problem",
        f"{np.__version__} ({Path(np.__file__).parent}) fails in a GNU Radio block",
        "GNU Radio needs the NumPy that it was built for: remove the other (pip uninstall numpy)",
    )


def _numba() -> Finding:
    version = numba.__version__
    if numba.config.DISABLE_JIT:
        return Finding("numba", "problem", "compiling is off", "unset NUMBA_DISABLE_JIT")
    upgrade = f"pip install --upgrade numba numpy=={np.__version__}"
    if _numbers(version) < _OLDEST_NUMBA:
        return Finding("numba", "problem", f"{version} makes slow decoders", upgrade)

    @numba.njit
    def double(metrics: np.ndarray) -> None:
        store(metrics, 0, load(metrics, 0) + load(metrics, LANES))

    double(np.zeros(2 * LANES, np.int16))
    code = double.inspect_asm(double.signatures[0])
    kind = next((name for name, add in _VECTOR_ADDS.items() if re.search(add, code)), "no known")
    found = f"{version} compiles {kind} vector code"
    if kind in ("AVX-512", "AVX2", "NEON"):
        return Finding("numba", "ok", found)
    remedy = (
        "this slows the decoders. Unset NUMBA_CPU_NAME, NUMBA_CPU_FEATURES and NUMBA_ENABLE_AVX; "
        "in a virtual machine, pass the host's processor through"
    )
    return Finding("numba", "note", found, remedy)


def _kernels() -> Finding:
    folder, every = kernel_cache.folder(), recipes()
    done = sum(recipe.is_compiled() for recipe in every)
    if done == len(every):
        return Finding("warm-up", "ok", f"done: all {done} kernels are compiled, in {folder}")
    found = f"not done: {done} of {len(every)} kernels are compiled, the rest wait for first use"
    if kernel_cache.is_writable():
        return Finding("warm-up", "note", found, "commexam warm-up")
    remedy = f"the cache {folder} cannot be written: set NUMBA_CACHE_DIR, then commexam warm-up"
    return Finding("warm-up", "note", found, remedy)


def _packages() -> Finding:
    """A CMake install brings none of them."""
    if missing := [name for module, name in _PACKAGES.items() if find_spec(module) is None]:
        remedy = f"pip install numpy=={np.__version__} {' '.join(missing)}"
        return Finding("packages", "problem", f"no {', '.join(missing)}", remedy)
    return Finding("packages", "ok", ", ".join(_PACKAGES.values()))


def _blocks() -> Finding:
    from gnuradio.grc.core.Config import Config

    if (folder := companion.block_folder()) is None:
        return Finding(
            "block path", "problem", "no block descriptions", "install gr-commexam again"
        )
    found = f"{len(list(folder.glob('*commexam_*.block.yml')))} blocks in {folder}"
    searched = Config(**companion.config_arguments()).block_paths
    if any(any(Path(path).rglob("commexam_*.block.yml")) for path in searched):
        return Finding("block path", "ok", found)
    remedy = f"start it with `commexam grc`, or export GRC_BLOCKS_PATH={folder}"
    return Finding("block path", "note", f"{found}, where Companion does not look", remedy)


def _window() -> Finding:
    if companion.has_gtk():
        return Finding("companion", "ok", "GTK 3 is there for its window")
    remedy = f"./run grc, or (Debian and Ubuntu) install {companion.GTK_PACKAGES}"
    return Finding("companion", "note", "its window needs GTK 3", remedy)


def _soapy() -> Finding:
    if find_spec("gnuradio.soapy") is None:
        return Finding("soapy", "note", "no gr-soapy", "install a GNU Radio that has it")
    if modules := drivers.soapy_modules():
        return Finding("soapy", "ok", f"drivers: {', '.join(module.stem for module in modules)}")
    names = ", ".join(drivers.SOAPY_MODULES.values())
    remedy = f"for a radio (Debian and Ubuntu), install soapysdr-module-NAME: {names}"
    return Finding("soapy", "note", "gr-soapy has no drivers", remedy)


def _uhd() -> Finding:
    if find_spec("gnuradio.uhd") is None:
        return Finding("uhd", "note", "no gr-uhd", "install a GNU Radio that has it")
    if images := drivers.uhd_images():
        return Finding("uhd", "ok", f"gr-uhd, with {len(images)} images in {images[0].parent}")
    remedy = "for a USRP, run uhd_images_downloader (Debian and Ubuntu: in uhd-host)"
    return Finding("uhd", "note", "gr-uhd has no FPGA images", remedy)


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", version)[:2]))
