"""SciPy's `loadmat`, made safe: on some damaged files it crashes the whole process."""

import os
import subprocess
from typing import Any

from .._python import running_code

_TRIAL = """
from scipy.io import loadmat
loadmat(sys.argv[1], appendmat=False, variable_names=sys.argv[2:] or None)
"""
_PYTHON_ERROR = 1


def load(path: str | os.PathLike, *names: str) -> dict[str, Any]:
    """The named variables, or all. Another process tries the file first, in about half a second."""
    from scipy.io import loadmat

    trial = [*running_code(_TRIAL), os.fspath(path), *names]
    done = subprocess.run(trial, stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode not in (0, _PYTHON_ERROR):
        raise ValueError("it is damaged")
    return loadmat(os.fspath(path), appendmat=False, variable_names=names or None)
