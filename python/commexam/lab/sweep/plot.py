"""Measured points on their theory curves."""

import os
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ... import _checks as check
from ...plot._figures import checked_ending, new_figure, save
from .._scheme import RATES, Scheme, setup_of
from ..links.link import APPROXIMATE, EXACT, LOWER, UPPER
from ..theory import capacity_limit_db
from .axis import Axis

_TITLES = {"ber": "Bit error rate", "ser": "Symbol error rate", "fer": "Frame error rate"}
_STYLES = {EXACT: "-", UPPER: "--", LOWER: "-.", APPROXIMATE: ":"}
_EBN0 = Axis([])
_MARKERS = "osD^P<>Xph*"
_NO_ERRORS: dict[str, Any] = {"marker": "v", "markerfacecolor": "none", "linestyle": "none"}

#: Each scheme with its points, from `ber` or from `bert`.
Curves = list[tuple[Scheme, list[Any]]]


def checked_request(schemes: list[Scheme], path: str | os.PathLike | None, rate: str) -> str:
    """Gives the rate. Call it before a sweep, so that no work is lost to a typing error."""
    if path is not None:
        checked_ending(path)
    rate = check.choice("rate", rate, RATES)
    for scheme in schemes:
        if rate == "ser" and not setup_of(scheme).link.symbol_bits:
            raise ValueError(f"rate ser is for schemes without a code, not {scheme.name}")
    return rate


def draw(
    curves: Curves, path: str | os.PathLike | None, rate: str, axis: Axis, capacity: bool = False
) -> Figure:
    rate = checked_request([scheme for scheme, _ in curves], path, rate)
    figure = new_figure(9, 5.5)
    axes = figure.add_subplot()
    legend = draw_curves(axes, curves, rate, axis)
    if capacity and not axis.option:
        legend += _mark_capacity(axes, curves, axis)
    if axis.option:
        axes.set_title(
            f"At ${'E_s' if axis.is_per_symbol else 'E_b'}/N_0$ = {axis.levels_db[0]:g} dB"
        )
    elif len(channels := {scheme.channel for scheme, _ in curves}) == 1:
        axes.set_title(channels.pop()[:90])
    axes.legend(handles=legend, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    if path is not None:
        save(figure, path)
    return figure


def draw_curves(axes: Any, curves: Curves, rate: str, axis: Axis = _EBN0) -> list[Line2D]:
    """Gives the entries for a legend."""
    label = axis.option or f"${'E_s' if axis.is_per_symbol else 'E_b'}/N_0$ (dB)"
    axes.set(yscale="log", xlabel=label, ylabel=_TITLES[rate])
    legend, lowest = [], 0.1
    keys: dict[str, dict[str, Any]] = {}
    for index, (scheme, points) in enumerate(pair for pair in curves if pair[1]):
        look: dict[str, Any] = {"color": f"C{index}", "marker": _MARKERS[index % len(_MARKERS)]}
        points = sorted(points, key=axis.x)
        x, y, low, high = np.array([(axis.x(p), *_with_interval(p, rate)) for p in points]).T
        if kind := scheme.theory_kind(rate):
            grid = np.linspace(x[0] - 0.25, x[-1] + 0.25, 120)
            keys[f"theory: {kind}"] = line = {"linestyle": _STYLES[kind], "linewidth": 1.2}
            if axis.option:
                name = f"{rate}_theory".removeprefix("ber_")
                grid, curve = x, np.array([getattr(point, name) for point in points], float)
            else:
                curve = np.asarray(scheme.theory(grid + points[0].ebn0_db - x[0], rate))
            if (
                kind in (UPPER, APPROXIMATE) and rate == "ber"
            ):  # above this, a union bound says nothing
                curve = np.where(curve < 0.1, curve, np.nan)
            axes.plot(grid, curve, color=look["color"], **line)
        seen = y > 0
        bars, joined = np.array([y - low, high - y])[:, seen], "none" if kind else "-"
        axes.errorbar(x[seen], y[seen], bars, ms=4.5, elinewidth=1, ls=joined, lw=0.4, **look)
        # Only the first of a run of points without errors is drawn.
        if (clean := ~seen & np.r_[True, seen[:-1]]).any():
            axes.plot(x[clean], high[clean], color=look["color"], **_NO_ERRORS)
            keys["no errors: upper bound"] = _NO_ERRORS
        lowest = min([lowest, *y[seen], *high[clean]])
        legend.append(Line2D([], [], ls="none", label=scheme.name.replace("$", r"\$"), **look))
    legend += [Line2D([], [], color="0.3", label=key, **keys[key]) for key in sorted(keys)]
    axes.set_ylim(lowest / 3, 1.2 if rate == "fer" else 1)
    axes.locator_params("x", steps=[1, 2, 5, 10])
    axes.grid(which="major", color="0.85")
    axes.grid(which="minor", color="0.95")
    return legend


def _mark_capacity(axes: Any, curves: Curves, axis: Axis) -> list[Line2D]:
    """A scheme without a code has no such limit: its rate needs an infinite SNR."""
    marks = []
    for index, (scheme, points) in enumerate(pair for pair in curves if pair[1]):
        if (pipeline := getattr(setup_of(scheme).link, "pipeline", None)) is None:
            continue
        shape, bits = pipeline.modulation.points, float(pipeline.rate * pipeline.modulation.width)
        if shape is not None and bits < shape.bits_per_symbol:
            limit = capacity_limit_db(bits, shape) + 10 * np.log10(pipeline.overhead)
            place = limit + axis.x(points[0]) - points[0].ebn0_db
            label = f"capacity limit: {place:.2f} dB"
            marks.append(
                axes.axvline(place, color=f"C{index}", linewidth=2, alpha=0.4, label=label)
            )
    return marks


def _with_interval(point: Any, rate: str) -> tuple[float, float, float]:
    if rate == "ser":
        ser = point.ser or 0.0
        return ser, ser, ser or point.ber_high
    value, low, high = (getattr(point, rate + end) for end in ("", "_low", "_high"))
    return value, min(low, value), max(high, value)
