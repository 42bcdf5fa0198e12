"""Writes the list from which `commexam warm-up` compiles: each kernel with its argument types.

Run it after adding a kernel, or calling one with other types. It runs the tests and notes what they
load, so the cache must be warm: run the tests once before. Arguments go to pytest, and what those
tests use is then added to the list.

    ./run python tools/list_kernels.py [TESTS]
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = "gnuradio.commexam."
# Every Python process that the tests start runs this, and tells at its end what it has used.
_NOTE_AT_EXIT = f"""
import atexit, sys
def note():
    if "{PACKAGE}jit" in sys.modules:
        sys.path.append({str(ROOT / "tools")!r})
        import list_kernels
        list_kernels.note_loaded()
atexit.register(note)
"""


def loaded() -> list[str]:
    """The recipe of each kernel that this process has loaded, as JSON."""
    from gnuradio.commexam.jit.kernel_cache import KernelCache

    modules = [module for name, module in list(sys.modules.items()) if name.startswith(PACKAGE)]
    found = []
    for module in modules:
        for name, kernel in vars(module).items():
            is_cached = isinstance(getattr(kernel, "_cache", None), KernelCache)
            if is_cached and kernel.__module__ == module.__name__:
                path = f"{module.__name__.removeprefix(PACKAGE)}.{name}"
                for signature in kernel.signatures:
                    try:
                        recipe = [path, [_described(kind) for kind in signature]]
                    except TypeError:  # only another kernel calls it so
                        continue
                    found.append((kernel._cache.asked_at[str(signature)], json.dumps(recipe)))
    return [recipe for _, recipe in sorted(found)]


def note_loaded() -> None:
    with open(os.environ["COMMEXAM_KERNEL_NOTES"], "a") as notes:
        notes.write("".join(f"{recipe}\n" for recipe in loaded()))


def _described(kind: object) -> object:
    from numba import types

    if isinstance(kind, types.Array) and kind.aligned:
        return f"{kind.dtype} {kind.ndim} {kind.layout}" + " const" * (not kind.mutable)
    if isinstance(kind, types.BaseNamedTuple):
        named = kind.instance_class
        path = f"{named.__module__.removeprefix(PACKAGE)}.{named.__name__}"
        return {path: [_described(item) for item in kind]}
    if isinstance(kind, types.BaseTuple):
        return [_described(item) for item in kind]
    if isinstance(kind, types.Omitted):
        return {"default": kind.value}
    if isinstance(kind, types.Number | types.Boolean | types.NoneType) and "Literal" not in str(
        kind
    ):
        return str(kind)
    raise TypeError(kind)


def _used_by_mode(name: str) -> list[str]:
    from gnuradio.commexam.modem.catalogue import as_mode
    from gnuradio.commexam.modem.mode import warm_up

    warm_up(as_mode(name))
    return loaded()


def _used_by_tests(arguments: list[str]) -> set[str]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sitecustomize.py").write_text(_NOTE_AT_EXIT)
        (notes := Path(folder, "notes")).touch()
        environment = os.environ | {"PYTHONPATH": folder, "COMMEXAM_KERNEL_NOTES": str(notes)}
        command = [sys.executable, "-m", "pytest", "-q", "-n", "2", *arguments]
        subprocess.run(command, cwd=ROOT, env=environment, check=False)
        return set(notes.read_text().splitlines())


def main(arguments: list[str]) -> None:
    import multiprocessing

    from gnuradio.commexam import Mode
    from gnuradio.commexam.jit.precompile import LIST, recipes

    used = _used_by_tests(arguments)
    if arguments:
        used |= {
            json.dumps(recipe) for recipe in recipes() if recipe.path() and recipe.is_compiled()
        }
    names = sorted(Mode.names(), key=lambda name: name != "qpsk-1/2")  # the usual mode comes first
    with multiprocessing.get_context("fork").Pool(maxtasksperchild=1) as pool:
        modes = dict(zip(names, pool.map(_used_by_mode, names, 1), strict=True))
    kernels = list(dict.fromkeys([*(r for each in modes.values() for r in each), *sorted(used)]))
    rows = [f'"{name}": {[*map(kernels.index, each)]}' for name, each in modes.items()]
    LIST.write_text(
        '{"kernels": [\n' + ",\n".join(kernels) + '\n],\n"modes": {\n' + ",\n".join(rows) + "\n}}\n"
    )
    print(f"wrote {len(kernels)} kernels to {LIST.relative_to(ROOT)}")


if __name__ == "__main__":
    main(sys.argv[1:])
