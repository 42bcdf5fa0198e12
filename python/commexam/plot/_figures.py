"""Figures without a display. Matplotlib is slow to import, so that waits until one is made."""

from __future__ import annotations

import io
from functools import partial
from typing import TYPE_CHECKING, Any

from .. import _checks as check
from .._files import FilePath, resolved, to_write

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def new_figure(width: float, height: float) -> Figure:
    """Jupyter shows it even where pyplot has not been used."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), constrained_layout=True)
    vars(figure)["_repr_png_"] = partial(as_bytes, figure)
    return figure


def as_bytes(figure: Figure, ending: str = "png", dpi: int = 90) -> bytes:
    from matplotlib import rc_context

    undated: Any = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(ending)
    with rc_context({"svg.hashsalt": "commexam"}):  # the same file every time
        figure.savefig(file := io.BytesIO(), format=ending, dpi=dpi, metadata=undated)
    return file.getvalue()


def axes_for(ax: Axes | None, width: float = 6.4, height: float = 3.8) -> Axes:
    """The user's, or new ones from pyplot, which a notebook or `plt.show()` shows."""
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=(width, height), constrained_layout=True)[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be one of Matplotlib's Axes, not {type(ax).__name__}")
    return ax


def checked_ending(path: FilePath) -> str:
    """Call it before a long computation, so that no work is lost to a typing error."""
    path = resolved(path)
    ending = check.choice("the ending of plot", path.suffix, (".png", ".svg", ".pdf"))
    if not path.resolve().parent.is_dir():
        raise ValueError(f"plot: there is no folder {path.parent}")
    return ending


def save(figure: Figure, path: FilePath) -> None:
    picture = as_bytes(figure, checked_ending(path)[1:], 120)
    to_write(path).write_bytes(picture)
