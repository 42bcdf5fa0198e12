"""Samples saved as an array: NumPy's .npy and MATLAB's .mat."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from .. import _checks as check
from ..text import mat_files
from .raw import RawFormat
from .stream import Description, Reader

#: SciPy loads a variable of a .mat file whole.
MOST_MAT_SAMPLES = 1 << 27
_READ_SAMPLES = 1 << 17
_NUMERIC = ("double", "single", "int", "uint")
_RATES = ("fs", "sample_rate", "samplerate", "samp_rate")
_CENTRES = ("fc", "center_freq", "center_frequency", "centerfrequency")


def is_npy(start: bytes) -> bool:
    return start.startswith(b"\x93NUMPY")


def is_mat(start: bytes) -> bool:
    return start.startswith(b"MATLAB ") and b"MAT-file" in start


def split_variable(end: str) -> tuple[str, str | None]:
    """The path and the variable of FILE.mat:NAME. Any other name is all path."""
    path, _, variable = end.rpartition(":")
    is_split = path.lower().endswith(".mat") and not os.path.exists(end)
    return (path, variable) if is_split else (end, None)


def read_npy(path: str) -> Reader:
    def mapped() -> np.ndarray:
        """Each read maps the file afresh, so that the pages already read are let go."""
        with _failures(f"{path} is not a whole NumPy array of numbers"):
            return np.lib.format.open_memmap(path, "r")

    return _ArrayReader(path, mapped)


def read_mat(path: str, variable: str | None = None) -> Reader:
    """The one array in the file, or the one named. Scalars may give the rate and the centre."""
    from scipy.io import whosmat

    unreadable = f"{path} is not a MAT-file of version 4 to 7 (save it with -v7)"
    with _failures(unreadable):
        listed = whosmat(path, appendmat=False)
    sizes = {name: math.prod(shape) for name, shape, kind in listed if kind.startswith(_NUMERIC)}
    arrays = [name for name, size in sizes.items() if size > 1]
    if variable is None and len(arrays) == 1:
        variable = arrays[0]
    if variable is None or variable not in arrays:
        found = f"one of {', '.join(arrays)}" if arrays else "a numeric array; it has none"
        raise ValueError(f"name the samples as {path}:NAME, where NAME is {found}")
    check.integer(f"the size of {variable} in {path}", sizes[variable], 0, MOST_MAT_SAMPLES)
    scalars = [n for n, size in sizes.items() if size == 1 and n.lower() in _RATES + _CENTRES]
    with _failures(unreadable):
        values = mat_files.load(path, variable, *scalars)
        array = values[variable]
    is_float = any(name == variable and "int" not in kind for name, _, kind in listed)
    if is_float and array.dtype.kind in "iu":  # MATLAB stores whole doubles as integers.
        array = array.astype(np.float32)

    def stated(names: tuple[str, ...], low: float) -> float | None:
        found = (name for name in scalars if name.lower() in names)
        numbers = (check.number(f"{n} in {path}", values[n].item(), low, 1e12) for n in found)
        return next(numbers, None)

    rate, centre = stated(_RATES, 1e-3), stated(_CENTRES, -1e12)
    reader = _ArrayReader(f"{path}:{variable}", lambda: array)
    is_real = reader.description.real
    reader.description = Description(rate, 0 if is_real else centre, is_real)
    return reader


class _ArrayReader(Reader):
    """A complex vector, two real rows or columns for I and Q, or a real vector."""

    def __init__(self, name: str, array: Callable[[], np.ndarray]) -> None:
        self._array, self._position = array, 0
        shape, kind = (samples := self._samples()).shape, samples.dtype
        is_pairs = len(shape) == 2 and shape[1] == 2 and kind.kind != "c"
        if kind.kind not in "iufc" or not (len(shape) == 1 or is_pairs):
            raise ValueError(
                f"{name} must be a vector of numbers, or two real rows or columns for I and Q; "
                f"not {kind} in the shape {array().shape}"
            )
        is_real = not is_pairs and kind.kind != "c"
        self._layout = RawFormat.of(samples.real.dtype, is_real)
        if kind.itemsize > 4:  # Such integers are Python's, and no converter's.
            self._layout = self._layout._replace(zero=0, full_scale=1)
        self.bounded = self._layout.bounded
        self.description = Description(None, 0 if is_real else None, is_real)

    def read(self) -> np.ndarray | None:
        part = self._samples()[self._position :][:_READ_SAMPLES]
        self._position += len(part)
        return self._layout.decode(part.tobytes()) if len(part) else None

    def close(self) -> None:
        pass

    def _samples(self) -> np.ndarray:
        array = np.atleast_1d(self._array().squeeze())
        return array.T if array.ndim == 2 and array.shape[1] != 2 else array


@contextmanager
def _failures(message: str) -> Iterator[None]:
    """On a damaged file, NumPy and SciPy raise errors of many classes."""
    try:
        yield
    except Exception as error:
        raise ValueError(f"{message}: {error}") from None
