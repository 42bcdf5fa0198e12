"""A trellis as it is drawn on a blackboard, and the set partition of TCM."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ... import _checks as check
from ...trellis import Trellis
from ...trellis.steps import ViterbiSteps
from .._figures import new_figure
from ._answer import Answer
from ._writing import inline

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_STATES, _MAX_STEPS = 64, 32
_MAX_LEVELS = 4
_BOX = {"boxstyle": "round,pad=0.2", "facecolor": "white"}


def trellis_picture(
    answer: Answer,
    trellis: Trellis,
    outputs: list[str],
    steps: ViterbiSteps | None = None,
    points: np.ndarray | None = None,
) -> Figure:
    check.integer("the number of states, for a plot,", trellis.states, 1, _MAX_STATES)
    count = 0 if steps is None else len(steps.inputs)
    check.integer("the number of steps, for a plot,", count, 0, _MAX_STEPS)
    heights = [2 + max(2.2, 0.32 * trellis.states)]
    if points is not None:
        heights.append(1.3 * min(len(answer["partition_distances_squared"]), _MAX_LEVELS))
    bundles = [_bundles(trellis, state, outputs) for state in range(trellis.states)]
    left = 2 + 0.075 * max(map(len, bundles))
    figure = new_figure(max(left + 1.05 * count + 1, 7), sum(heights))
    grid = figure.add_gridspec(len(heights), 1, height_ratios=heights)
    widths = [left, 1.05 * count + 1][: 1 + bool(count)]
    panels = grid[0].subgridspec(1, len(widths), width_ratios=widths).subplots(squeeze=False)[0]
    _section(panels[0], trellis, bundles)
    if steps is not None:
        _search(panels[1], trellis, steps, answer["path"])
    for axes in panels:
        axes.set(ylim=(trellis.states - 0.6, -0.4), frame_on=False)
        axes.tick_params(length=0, labelsize=8)
    if points is not None:
        _partition(figure.add_subplot(grid[1]), answer, points)
    return figure


def _bundles(trellis: Trellis, state: int, outputs: list[str]) -> str:
    """The outputs out of a state, top branch first. Those of parallel branches are joined."""
    targets, sent = trellis.next_state[state], trellis.output[state]
    groups = [[outputs[i] for i in sent[targets == target]] for target in np.unique(targets)]
    return "  ".join(",".join(group[:4]) + "..." * (len(group) > 4) for group in groups)


def _section(axes: Any, trellis: Trellis, bundles: list[str]) -> None:
    states, binary = np.arange(trellis.states), trellis.inputs == 2
    for word, targets in enumerate(trellis.next_state.T):
        style = "--" if binary and word else "-"
        axes.plot([0, 1], [states, targets], style, color="C0", linewidth=1)
    axes.plot([0, 1], [states, states], "ok", markersize=5)
    width = max(1, (trellis.states - 1).bit_length())
    axes.set_yticks(states, [f"{text}   [{state:0{width}b}]" for state, text in enumerate(bundles)])
    axes.set(xticks=[], xlabel="dashed: input 1" if binary else "")
    axes.set_title("outputs, top\nbranch first; [state]", fontsize=9)


def _search(axes: Any, trellis: Trellis, steps: ViterbiSteps, path: list[dict[str, Any]]) -> None:
    for label, drawn, look in (
        ("dropped", np.isfinite(steps.candidates) & ~steps.survives, {"color": "0.75", "ls": ":"}),
        ("survivor", steps.survives, {"color": "C0"}),
    ):
        step, state, word = np.nonzero(drawn)
        gaps = np.full(len(step), np.nan)
        x, y = np.c_[step, step + 1, gaps], np.c_[state, trellis.next_state[state, word], gaps]
        axes.plot(x.ravel(), y.ravel(), linewidth=1, label=label, **look)
    axes.plot(steps.states, color="C3", linewidth=3, label="best path")
    for time, state in np.argwhere(np.isfinite(steps.metrics)):
        box = _BOX | {"edgecolor": "C3" if steps.states[time] == state else "C0"}
        text = f"{steps.metrics[time, state]:.3g}"
        axes.text(time, state, text, ha="center", va="center", fontsize=8, bbox=box)
    middles = np.arange(len(path)) + 0.5
    axes.set_xticks(middles, [f"{inline(row['input'])} / {inline(row['output'])}" for row in path])
    axes.set(yticks=[], xlim=(-0.3, len(path) + 0.3), xlabel="input / output on the best path")
    above = axes.secondary_xaxis("top")
    above.set_xticks(middles, [row["received"] for row in path], fontsize=7)
    above.set_xlabel("received")
    axes.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, -0.6 / max(3.2, 0.32 * trellis.states)),
        ncol=3,
        frameon=False,
    )


def _partition(axes: Any, answer: Answer, points: np.ndarray) -> None:
    """A tree: the two halves of each subset hang under it."""
    squares = answer["partition_distances_squared"][:_MAX_LEVELS]
    dots, width = 0.34 * points / abs(points).max(), 1 << len(squares) - 1
    size = min(5, 18 / len(points) ** 0.5)
    for level in range(len(squares)):
        subsets = [row["points"] for row in answer["partition"] if row["level"] == level]
        for number, subset in enumerate(subsets):
            place = int(f"{number:0{level}b}"[::-1], 2)
            centre = width * (place + 0.5) / len(subsets) - 1.2j * level
            for shown, colour in ((dots, "0.85"), (dots[subset], "k")):
                at = centre + shown
                axes.plot(at.real, at.imag, "o", color=colour, markersize=size, markeredgewidth=0)
            if level:
                parent = width * (place // 2 * 2 + 1) / len(subsets)
                axes.plot([centre.real, parent], centre.imag + np.array([0.48, 0.72]), "C0", lw=0.8)
    axes.set_yticks(-1.2 * np.arange(len(squares)), [f"$d^2$ = {d:.3g}" for d in squares])
    axes.set(xticks=[], aspect="equal", frame_on=False, title="Set partition")
    axes.tick_params(length=0)
