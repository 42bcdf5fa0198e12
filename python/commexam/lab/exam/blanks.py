"""What a question sheet gives the student to fill in."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...plot._figures import as_bytes, new_figure
from ..documents.parts import Part, Picture, Table


class EmptyTrellis(NamedTuple):
    states: tuple[str, ...]
    steps: int


class EmptyPlane(NamedTuple):
    across: tuple[float, float]
    up: tuple[float, float]
    labels: tuple[str, str] = "In phase", "Quadrature"


class EmptyTable(NamedTuple):
    heads: tuple[str, ...]
    #: The first column.
    rows: tuple[str, ...]


Blank = EmptyTrellis | EmptyPlane | EmptyTable


@lru_cache(64)
def blank_part(blank: Blank, ending: str) -> Part:
    if isinstance(blank, EmptyTable):
        return Table(
            [], list(blank.heads), [[row, *[""] * (len(blank.heads) - 1)] for row in blank.rows]
        )
    if isinstance(blank, EmptyTrellis):
        width, count = 1 + 0.9 * blank.steps, len(blank.states)
        axes = (figure := new_figure(width, 0.8 + 0.5 * count)).subplots()
        axes.plot(*np.indices((blank.steps + 1, count)).reshape(2, -1), "ok", markersize=4)
        axes.set_yticks(range(count), blank.states)
        axes.set(xticks=range(blank.steps + 1), ylim=(count - 0.6, -0.4), frame_on=False)
        axes.set(xlabel="Time", ylabel="State")
        axes.tick_params(length=0)
    else:
        is_square = blank.across == blank.up
        width = 3.4 if is_square else 5.5
        axes = (figure := new_figure(width, 3.3 if is_square else 2.5)).subplots()
        axes.set(xlim=blank.across, ylim=blank.up, xlabel=blank.labels[0], ylabel=blank.labels[1])
        axes.locator_params(integer=True, nbins=14)
        axes.axhline(0, color="k", linewidth=0.6)
        axes.grid(color="0.85")
    return Picture("blank", width, as_bytes(figure, ending))
