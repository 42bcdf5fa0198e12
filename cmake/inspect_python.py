"""Prints where modules go under a prefix, and says on standard error what this Python lacks."""

import site
import sys
from importlib.util import find_spec
from pathlib import Path

NEEDED = {
    "click": "click",
    "matplotlib": "matplotlib",
    "numba": "numba",
    "scipy": "scipy",
    "sigmf": "sigmf",
    "tqdm": "tqdm",
    "zmq": "pyzmq",
}


def module_folder(prefix: Path) -> Path:
    """One that this Python searches, if the prefix has such a folder."""
    for folder in map(Path, [*site.getsitepackages(), site.getusersitepackages()]):
        if folder.parents[2] == prefix:
            return folder.relative_to(prefix)
    return Path("lib/python{}.{}/site-packages".format(*sys.version_info))


if __name__ == "__main__":
    import numpy
    from gnuradio import gr

    if int(gr.api_version()) < 10:
        sys.exit(f"GNU Radio 3.10 is needed, and {sys.executable} has {gr.version()}")
    if missing := [package for module, package in NEEDED.items() if find_spec(module) is None]:
        print(
            f"{sys.executable} lacks {', '.join(missing)}. Before you use the blocks, run\n"
            f"  {sys.executable} -m pip install numpy=={numpy.__version__} {' '.join(missing)}\n"
            "or see docs/install.md for a venv.",
            file=sys.stderr,
        )
    print(module_folder(Path(sys.argv[1])))
