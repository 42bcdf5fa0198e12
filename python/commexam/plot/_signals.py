"""Pictures of one array."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from .. import _checks as check
from .._items import as_bits, finite_signal
from ..dsp.spectrum import frequencies, occupied_band, welch
from ..modulation.constellation import Constellation, as_constellation
from ._drawing import draw_plane, draw_traces
from ._figures import axes_for

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLUMNS = 2000  # more points than this across a picture cannot be told apart


def constellation(
    symbols: ArrayLike | Constellation,
    constellation: Constellation | str | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """Symbols in the plane, up to 20,000 spread over the array.

    With `constellation`, they lie on its labelled points and decision regions.

    >>> constellation([1 + 1j, -0.8 + 0.9j], "qpsk").get_xlabel()
    'In phase'
    """
    shape: Constellation | None
    if isinstance(symbols, Constellation):
        shape, samples = symbols, np.empty(0, complex)
    else:
        samples = finite_signal("symbols", symbols)
        shape = None if constellation is None else as_constellation(constellation)
    draw_plane(axes := axes_for(ax, 4.6, 4.4), shape, samples)
    return axes


def eye(
    samples: ArrayLike, sps: int, *, traces: int = 300, offset: int = 0, ax: Axes | None = None
) -> Axes:
    """The in-phase part over two symbols, around the samples `offset`, `offset + sps`...

    Give it the output of `Pulse.match(samples, decimate=False)`.

    >>> eye(np.repeat([1.0, -1, -1, 1, 1], 8), 8, offset=4).get_xlabel()
    'Time (symbols)'
    """
    sps = check.integer("sps", sps, 2, 1 << 16)
    start = check.integer("offset", offset, -(1 << 30), 1 << 30) % sps
    values = finite_signal("samples", samples, start + 2 * sps + 1).real[start:]
    rows = sliding_window_view(values, 2 * sps + 1)[::sps]
    chosen = np.linspace(0, len(rows) - 1, min(len(rows), check.integer("traces", traces, 1, 5000)))
    draw_traces(axes := axes_for(ax), np.linspace(-1, 1, 2 * sps + 1), rows[chosen.astype(int)])
    axes.set_ylabel("In-phase amplitude")
    return axes


def spectrum(
    samples: ArrayLike,
    sample_rate: float | None = None,
    *,
    channel_width: float | None = None,
    label: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The power density by Welch's method, with the band that holds 99 % of the power.

    The legend also has the power in the stronger adjacent channel, relative to the signal's own.
    A channel is `channel_width` wide, in the unit of the axis; by default 1.2 times that band.

    >>> spectrum(np.exp(0.2j * np.arange(4096)), 48e3).get_xlabel()
    'Frequency (kHz)'
    """
    values = finite_signal("samples", samples, 16)
    rate = 1 if sample_rate is None else check.number("sample_rate", sample_rate, 1e-9, 1e15)
    bins = min(int(np.clip(1 << int(np.log2(len(values) / 16)), 128, 2048)), len(values))
    if not (density := welch(values, bins)).any():
        raise ValueError("samples are all 0, so they have no spectrum")
    scale, unit = 1.0, "cycles per sample"
    if sample_rate is not None:
        power = int(np.clip(np.log10(rate / 4) // 3, 0, 3))
        scale, unit = rate / 1000**power, ("Hz", "kHz", "MHz", "GHz")[power]
    places = frequencies(bins)
    low, high = (places[0] + edge / bins for edge in occupied_band(density))
    width = 1.2 * (high - low)
    if channel_width is not None:
        width = check.number("channel_width", channel_width, rate / bins, rate) / rate
    text = f"99 % within {(high - low) * scale:.3g}"
    if 3 * width <= 1:
        channels = np.rint(((places - (low + high) / 2 + 0.5) % 1 - 0.5) / width)
        below, own, above = (density[channels == n].sum() for n in (-1, 0, 1))
        text += f", adjacent channel {10 * np.log10(max(below, above) / own + 1e-20):.1f} dB"
    axes, levels = axes_for(ax), 10 * np.log10(np.maximum(density, 1e-12 * density.max()))
    name = f"{label}: {text}" if label else text
    (line,) = axes.plot(places * scale, levels, linewidth=0.9, label=name)
    axes.axvspan(low * scale, high * scale, color=line.get_color(), alpha=0.08, linewidth=0)
    axes.set(
        xlabel=f"Frequency ({unit})", ylabel="Power density (dB)", xlim=(-scale / 2, scale / 2)
    )
    return _finished(axes, "lower center")


def signal(samples: ArrayLike, sample_rate: float | None = None, *, ax: Axes | None = None) -> Axes:
    """I and Q over time. A long signal is drawn as the band between its extremes.

    >>> signal(np.sin(np.arange(50) / 4)).get_xlabel()
    'Time (samples)'
    """
    values = finite_signal("samples", samples)
    rate = 1 if sample_rate is None else check.number("sample_rate", sample_rate, 1e-9, 1e15)
    axes, span = axes_for(ax, 7, 3), -(-len(values) // _COLUMNS)
    parts = {"I": values.real, "Q": values.imag} if values.imag.any() else {"": values.real}
    starts = np.arange(0, len(values), span)
    for name, part in parts.items():
        if span > 2:
            extremes = np.stack([f.reduceat(part, starts) for f in (np.minimum, np.maximum)], 1)
            axes.plot(starts.repeat(2) / rate, extremes.ravel(), label=name, alpha=0.6, lw=0.6)
        else:
            times = np.arange(len(part)) / rate
            axes.plot(times, part, ".-" if len(part) <= 80 else "-", label=name, linewidth=1)
    axes.set(xlabel=f"Time ({'samples' if sample_rate is None else 's'})", ylabel="Amplitude")
    return _finished(axes, "upper right")


def llrs(llrs: ArrayLike, bits: ArrayLike | None = None, *, ax: Axes | None = None) -> Axes:
    """A histogram of LLRs. With the `bits` that were sent, one for each of their values.

    >>> llrs([-3.0, 2.5, 0.4, -1.0], [0, 1, 0, 0]).get_xlabel()
    'LLR'
    """
    values = finite_signal("llrs", llrs)
    if values.imag.any():
        raise ValueError("llrs must be real: demap the symbols first")
    values, groups = values.real, {"": values.real}
    if bits is not None:
        if len(sent := as_bits(bits)) != len(values):
            raise ValueError(f"bits must be as many as llrs, {len(values)}; not {len(sent)}")
        groups = {f"{bit} sent": values[sent == bit] for bit in (0, 1)}
    axes, reach = axes_for(ax), float(abs(values).max()) or 1
    for name, group in groups.items():
        counts, edges = np.histogram(group, 101, (-reach, reach))
        axes.stairs(counts / len(values), edges, fill=True, alpha=0.55, label=name)
    axes.axvline(0, color="0.3", linewidth=0.8)
    axes.set(xlabel="LLR", ylabel="Share of the bits")
    return _finished(axes, "upper right")


def ccdf(samples: ArrayLike, *, label: str | None = None, ax: Axes | None = None) -> Axes:
    """How often the power of a sample exceeds the mean by so many dB.

    >>> ccdf([1.0, 1, 1, 3]).get_xlabel()
    'Power above the mean (dB)'
    """
    power = abs(finite_signal("samples", samples)) ** 2
    if not (mean := power.mean(dtype=float)):
        raise ValueError("samples are all 0, so they have no mean power")
    peak_db = max(0.0, 10 * np.log10(power.max() / mean))
    counts, edges = np.histogram(
        10 * np.log10(power[power >= mean] / mean), 200, (0, peak_db + 0.1)
    )
    axes, above = axes_for(ax), counts[::-1].cumsum()[::-1] / len(power)
    name = f"{label}: " * bool(label) + f"peak {peak_db:.1f} dB"
    axes.semilogy(edges[:-1], np.where(above > 0, above, np.nan), label=name)
    axes.set(xlabel="Power above the mean (dB)", ylabel="Probability of exceeding it")
    return _finished(axes, "lower left")


def _finished(axes: Axes, legend: str) -> Axes:
    axes.grid(color="0.9")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc=legend, fontsize=8)
    return axes
