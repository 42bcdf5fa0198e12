"""The phases of MSK and of other CPFSK."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._items import bit_table
from ._answer import Answer, Sheet
from ._pictures import whole_ticks
from ._words import bit_words, numbers
from ._writing import Grid, Words

_MAX_TABLE_BITS = 12
_MAX_DRAWN_STEPS = 32


def msk(
    steps: int = 2,
    *,
    initial_phase: ArrayLike = 0,
    message: ArrayLike | None = None,
    index: float = 0.5,
    order: int = 2,
) -> Answer:
    """The phase after every sequence of `steps` symbols, in units of pi.

    A symbol a = -(M - 1), ..., -1, 1, ..., M - 1 turns the phase by a `index` pi. The symbols have
    Gray labels from the lowest up, as in `Cpm`, so in MSK a 1 advances the phase by pi/2.

    Args:
        initial_phase: one or several, in units of pi.
        message: bits, whose phase is followed from the first initial phase.

    >>> msk(2)["terminal_phases"].tolist()
    [[-1.0, 0.0, 0.0, 1.0]]
    """
    if order not in (2, 4, 8, 16):
        raise ValueError(f"order must be 2, 4, 8 or 16, not {order!r}")
    width = int(order).bit_length() - 1
    steps = check.integer("steps", steps, 1, _MAX_TABLE_BITS // width)
    h = Fraction(check.number("index", index, 1e-3, 16)).limit_denominator(1 << 16)
    starts, levels = numbers("initial_phase", initial_phase, most=16), np.arange(1 << width)
    symbols = 2 * np.argsort(levels ^ levels >> 1) - (len(levels) - 1)
    turns = float(h) * symbols

    is_msk = (h, order) == (Fraction(1, 2), 2)
    sheet = Sheet("msk", "Phases of MSK" if is_msk else f"Phases of {order}-ary CPFSK, h = {h}")
    sheet.section = "One symbol; every phase is in units of pi"
    sheet.add("index", "modulation index", h, "h")
    label = "a symbol a turns the phase by a h, at a frequency of a h / 2T from the carrier"
    sheet.table("turns", label, bits=bit_table(width), a=symbols, turn=turns, frequency=turns / 2)
    count = h.denominator * (1 + h.numerator % 2)
    sheet.add("phase_states", "phases at the symbol boundaries", count)

    sheet.section = (
        f"The phase after {steps} symbols: a row for each start, a column for each input"
    )
    sequences = bit_table(steps * width)
    weights = 1 << np.arange(width)[::-1]
    ends = starts[:, None] + turns[sequences.reshape(-1, steps, width) @ weights].sum(axis=1)
    sheet.add(
        "terminal_phases", "unwrapped", Grid(ends.round(12), "start", starts, list(sequences))
    )
    sheet.add("wrapped_phases", "modulo 2", Grid(_wrapped(ends), "start", starts, list(sequences)))
    if message is not None:
        sheet.section = "The message"
        words = bit_words("message", message, width)
        sheet.add("message", "message", Words(words))
        phases = starts[0] + np.r_[0, turns[words @ weights].cumsum()]
        sheet.add("phases", "phase at each boundary", phases.round(12))
        sheet.add("wrapped", "modulo 2", _wrapped(phases))
        steps = max(steps, len(words))
    obstacle = f"is drawn for up to {_MAX_DRAWN_STEPS} symbols" * (steps > _MAX_DRAWN_STEPS)
    size = max(7, 2 + 0.45 * steps), 4.5
    sheet.picture("phase-tree", size, _tree, starts, turns, steps, obstacle=obstacle)
    return Answer(sheet)


def _wrapped(phases: np.ndarray) -> np.ndarray:
    return (phases.round(12) % 2).round(12)


def _tree(figure: Any, answer: Answer, starts: np.ndarray, turns: np.ndarray, steps: int) -> None:
    axes, phases = figure.subplots(), starts
    for step in range(steps):
        for word, (turn, row) in enumerate(zip(turns, answer["turns"], strict=True)):
            lines = np.c_[phases, phases + turn, np.full(len(phases), np.nan)].ravel()
            label = "" if step else f"input {''.join(map(str, row['bits']))}"
            look = {"color": f"C{(0, 1, 2, 4, 5, 6, 8, 9)[word % 8]}", "linewidth": 0.9}
            axes.plot(np.tile([step, step + 1, np.nan], len(phases)), lines, label=label, **look)
        phases = np.unique(np.add.outer(phases, turns).round(9))
        axes.plot(np.full(len(phases), step + 1), phases, "ok", markersize=2.5)
    if "phases" in answer:
        axes.plot(answer["phases"], "o-C3", linewidth=3, label="message")
    axes.set(title="Phase tree", xlabel="Time, symbols", ylabel=r"Phase / $\pi$")
    whole_ticks(axes.xaxis)
    axes.grid(color="0.92")
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize=8)
