"""Figures without a display. Matplotlib is slow to import, so that waits until one is made."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import _checks as check
from .._files import FilePath, resolved, to_write

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def new_figure(width: float, height: float) -> Figure:
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), constrained_layout=True)


def checked_ending(path: FilePath) -> str:
    """Call it before a long computation, so that no work is lost to a typing error."""
    path = resolved(path)
    ending = check.choice("the ending of plot", path.suffix, (".png", ".svg", ".pdf"))
    if not path.resolve().parent.is_dir():
        raise ValueError(f"plot: there is no folder {path.parent}")
    return ending


def save(figure: Figure, path: FilePath) -> None:
    from matplotlib import rc_context

    undated = {"Date": None} if checked_ending(path) == ".svg" else None
    with rc_context({"svg.hashsalt": "commexam"}):  # the same file every time
        figure.savefig(to_write(path), dpi=120, metadata=undated)
