"""The parts that several pictures share. Their input has been checked."""

from typing import Any

import numpy as np

from ..modulation import Constellation
from ..modulation.geometry import borders

_MAX_LABELLED = 64
_MAX_DOTS = 20_000


def draw_plane(
    axes: Any, shape: Constellation | None, samples: np.ndarray, marker: str = ""
) -> None:
    """Samples as dots, on the points of `shape` with their labels and decision regions."""
    samples = samples[:: max(1, -(-len(samples) // _MAX_DOTS)) | 1]
    points = np.empty(0) if shape is None else shape.points
    sizes = abs(np.r_[samples.real, samples.imag, 0])
    widest = sizes.max() if marker else np.percentile(sizes, 99.98)
    reach = max(1.1 * widest, 1.3 * abs(np.r_[points.real, points.imag, 0]).max()) or 1
    if len(samples):
        is_cloud = len(samples) > 200 and not marker
        look = {"ms": 1.5, "alpha": 0.4, "rasterized": True} if is_cloud else {}
        axes.plot(samples.real, samples.imag, marker or ".C0", label="samples", **look)
    if shape is not None:
        scale = shape.mean_energy**0.5
        first, second, ends = borders(points / scale)
        a, b, ends = points[first], points[second], (ends * scale).clip(-4 * reach, 4 * reach)
        bisectors = (a + b) / 2 + 1j * ends * (b - a) / abs(b - a)
        segments(axes, bisectors, "decision boundaries", "0.6")
        few = shape.order <= _MAX_LABELLED
        axes.plot(points.real, points.imag, "ok", markersize=5 if few else 2)
        for index, point in enumerate(points if few else ()):
            text = f"{index}\n" * bool(marker) + f"{shape.labels[index]:0{shape.bits_per_symbol}b}"
            at = point.real, point.imag
            axes.annotate(text, at, (3, 4), textcoords="offset points", fontsize=7)
    limits = -reach, reach
    axes.set(xlim=limits, ylim=limits, aspect="equal", xlabel="In phase", ylabel="Quadrature")


def segments(axes: Any, ends: np.ndarray, label: str, colour: str) -> None:
    path = np.vstack([ends, np.full(ends.shape[1], np.nan)]).T.ravel()
    axes.plot(path.real, path.imag, color=colour, linewidth=0.8, label=label)


def draw_traces(axes: Any, times: np.ndarray, traces: np.ndarray) -> None:
    """An eye diagram, with a row for each trace."""
    axes.plot(times, traces.T, "C0", alpha=float(np.clip(45 / len(traces), 0.15, 1)), linewidth=0.7)
    axes.set(xlabel="Time (symbols)", xlim=times[[0, -1]])
