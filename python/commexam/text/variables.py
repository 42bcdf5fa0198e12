"""Named variables in a MATLAB file, in the text that Octave saves, or in a script."""

import math
import os
import re
from typing import TypeVar

import numpy as np

from . import mat_files

T = TypeVar("T")

_OCTAVE_NAME = re.compile(r"^[#%] name: (\w+)\s*[#%] type: ", re.M)
_OCTAVE_TYPES = re.compile(r"(global )?(float )?(complex |bool )?(scalar|matrix|bool)\s*")
_ASSIGNMENT = re.compile(r"(?:^|(?<=;))[ \t]*([A-Za-z]\w*)[ \t]*=", re.M)


def chosen(variables: dict[str, T], name: str | None) -> T:
    if name is None and len(variables) == 1:
        (name,) = variables
    if name not in variables:
        names = ", ".join(list(variables)[:20])
        raise ValueError(f"it has the variables {names}; choose one, as in FILE:NAME")
    return variables[name]


def of_mat_file(path: str | os.PathLike, name: str | None) -> np.ndarray:
    try:
        found = {key: value for key, value in mat_files.load(path).items() if key[0] != "_"}
    except Exception:  # SciPy raises many kinds.
        raise ValueError("it is damaged or of version 7.3; save it with -v7") from None
    value = chosen(found, name)
    value = value.toarray() if hasattr(value, "toarray") else value
    if value.dtype.kind not in "biufc" or value.ndim != 2:
        raise ValueError(f"{name or 'it'} must be a vector or a matrix of numbers")
    return value


def of_octave_text(text: str) -> dict[str, str]:
    """The lines of each variable, starting with its type."""
    _, *parts = _OCTAVE_NAME.split(text)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def octave_literal(variable: str) -> str:
    """One variable of `of_octave_text` as a typed matrix."""
    kind, _, lines = variable.partition("\n")
    if not _OCTAVE_TYPES.fullmatch(kind) or "ndims:" in lines:
        raise ValueError(f"Octave's type {kind!r} is not read as text; save it with -v7")
    literal = re.sub(r"\((\S+), ?(\S+)\)", r"complex(\1,\2)", _without_comments(lines))
    sides = re.findall(r"(?:rows|columns): (\d{1,9})", lines)
    if len(sides) == 2 and len(literal.split()) != (size := math.prod(map(int, sides))):
        raise ValueError(f"its header promises {size} values, but {len(literal.split())} follow")
    return literal


def of_script(text: str) -> dict[str, str]:
    """The right side of each `name = value`. A list without a name has the name "".

    The result is empty for a table, even if its title is like `N = 3`.
    """
    start, *parts = _ASSIGNMENT.split(re.sub(r",\s*dtype=[\w.]+", "", _without_comments(text)))
    if re.match(r"\s*(\[|(np\.)?array\()[\s\[(]*[-+\u2212.0-9]", start) and not parts:
        return {"": start}
    values = [value.strip("; \t\n") for value in parts[1::2]]
    if start.strip() or not all(
        "[" in value.split("\n")[0] or "\n" not in value for value in values
    ):
        return {}
    if len(set(names := parts[::2])) < len(names):
        raise ValueError("it assigns one variable twice")
    return dict(zip(names, values, strict=True))


def _without_comments(text: str) -> str:
    return re.sub(r"%.*|#(?=\s|$).*|^(```|(import|from|clear|clc|close)\b).*", "", text, flags=re.M)
