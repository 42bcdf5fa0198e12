"""Pictures of a whole chain."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from ..chain.chain import Chain, as_chain, pipeline_of
from ..chain.exit import transfer
from ..text import parse
from ._drawing import draw_plane
from ._figures import axes_for, new_figure
from ._signals import signal, spectrum

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SHOWN_BITS, _SHOWN_SAMPLES = 64, 200


def stages(chain: Chain | str, *, seed: int = 0) -> Figure:
    """The signal behind each stage, for random bits: over time, and in the plane or as a spectrum.

    >>> len(stages("hamming | qpsk | rrc").axes)
    6
    """
    pipeline, random = pipeline_of(as_chain(chain)), np.random.default_rng(seed)
    frames = -(-8192 // pipeline.frame_bits)
    bits = random.integers(0, 2, (frames, pipeline.frame_bits), np.uint8)
    signals = [bits.ravel(), *pipeline.signals(bits)]
    names = ["message", *(step.name for step in pipeline.steps)]
    heights = [0.9 if items.dtype == np.uint8 else 2.3 for items in signals]
    figure = new_figure(9, sum(heights) + 0.3 * len(heights))
    grid = figure.add_gridspec(len(names), 2, width_ratios=[3, 2], height_ratios=heights)
    for row, (name, items) in enumerate(zip(names, signals, strict=True)):
        items = np.atleast_2d(items)[0]  # the first antenna's
        if items.dtype == np.uint8:
            axes = figure.add_subplot(grid[row, :])
            axes.stairs(items[:_SHOWN_BITS], fill=True, alpha=0.6)
            axes.set(xlabel="Time (bits)", ylabel="Bit", yticks=[0, 1], xlim=(0, _SHOWN_BITS))
        else:
            axes, beside = figure.add_subplot(grid[row, 0]), figure.add_subplot(grid[row, 1])
            are_symbols = row == len(pipeline.codes) + 1 and pipeline.modulation.sps == 1
            signal(items[: _SHOWN_BITS if are_symbols else _SHOWN_SAMPLES], ax=axes)
            draw_plane(beside, None, np.unique(items)) if are_symbols else spectrum(
                items, ax=beside
            )
        axes.set_title(name.replace("$", r"\$"), loc="left", fontweight="bold")
    return figure


def exit_chart(
    chain: Chain | str,
    ebn0_db: float,
    channel: ArrayLike = (1,),
    *,
    seed: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """The EXIT chart of a chain with `iterations`, and the trajectory of real decoding.

    `channel` is the taps, one sample apart. After ten Brink, IEEE Trans. Commun. 49 (10), 2001.

    >>> chain = Chain("conv(7,5)", "interleave", "bpsk", "mlse", iterations=4)
    >>> len(exit_chart(chain, 4, [0.407, 0.815, 0.407]).lines)
    3
    """
    ebn0_db, pipeline = check.number("ebn0_db", ebn0_db, -30, 60), pipeline_of(as_chain(chain))
    if pipeline.iterations < 2 or pipeline.antennas:
        raise ValueError("chain must have iterations of 2 or more, and one antenna")
    taps = parse.taps("channel", channel, 4096)
    curves = transfer(pipeline, ebn0_db, taps, np.random.default_rng(seed))
    axes: Any = axes_for(ax, 5, 4.8)
    axes.plot(*curves.detector, label=f"detector at {ebn0_db:g} dB")
    axes.plot(*curves.decoder[::-1], label="decoder")
    axes.plot(*curves.trajectory, "k.-", linewidth=0.9, label="trajectory")
    axes.set(xlim=(0, 1), ylim=(0, 1), aspect="equal")
    axes.set(
        xlabel="Information from the decoder (bit)", ylabel="Information from the detector (bit)"
    )
    axes.grid(color="0.9")
    axes.legend(loc="lower right")
    return axes
